//! The templates that were needed last. Deriving one takes longer than starting a note.

use super::Values;
use crate::reserve::reserved;
use crate::template::{PatchGraph, PatchTemplate};

const REMEMBERED: usize = 8;

pub(super) struct Templates {
    graph: Box<PatchGraph>,
    known: Vec<(PatchGraph, PatchTemplate)>,
    /// How many have been derived. The oldest makes way for the next.
    derived: usize,
}

impl Templates {
    pub fn new() -> Self {
        Self { graph: Box::default(), known: reserved(REMEMBERED, REMEMBERED), derived: 0 }
    }

    pub fn get(&mut self, values: Values) -> Option<&PatchTemplate> {
        self.graph.clear();
        values.add_units(&mut self.graph).ok()?;
        let known = self.known.iter().position(|(graph, _)| *graph == *self.graph);
        let index = known.or_else(|| self.derive())?;
        Some(&self.known[index].1)
    }

    fn derive(&mut self) -> Option<usize> {
        let entry = ((*self.graph).clone(), self.graph.build().ok()?);
        let index = self.derived % REMEMBERED;
        self.derived += 1;
        match self.known.get_mut(index) {
            Some(oldest) => *oldest = entry,
            None => self.known.push(entry),
        }
        Some(index)
    }
}
