//! Recompiled routines, and the record of where they match a chip's memory.

use std::ops::Range;

use super::execution::{Execution, VectorWidth};
use super::state::State;
use crate::isa::Space;
use crate::runtime::{NO_PLAN, Plan};

/// The most routines that one chip can have attached. Code beyond them is interpreted.
const MAX_ATTACHED: usize = 256;

type VectorForm = fn(&mut State, &mut Plan, VectorWidth) -> Option<()>;

/// Relocatable machine code with its translation to Rust, as [`recompile`](crate::recompile)
/// writes it.
///
/// Each function either runs the code from its first word to its end, or declines and leaves the
/// chip as it was.
pub struct Routine {
    words: &'static [u32],
    relocations: &'static [u16],
    scalar: fn(&mut State) -> Option<()>,
    vector: Option<VectorForm>,
}

impl Routine {
    #[doc(hidden)]
    pub const fn new(
        words: &'static [u32],
        relocations: &'static [u16],
        scalar: fn(&mut State) -> Option<()>,
        vector: Option<VectorForm>,
    ) -> Self {
        Self { words, relocations, scalar, vector }
    }

    /// The machine code, as assembled for address 0.
    pub const fn words(&self) -> &'static [u32] {
        self.words
    }

    /// The offsets of the words to which the load address has to be added.
    pub const fn relocations(&self) -> &'static [u16] {
        self.relocations
    }

    /// Whether the recompiler found work to do in vectors.
    pub const fn is_vectorised(&self) -> bool {
        self.vector.is_some()
    }

    fn matches(&self, cells: &[i32], address: u16) -> bool {
        relocated(self.words, self.relocations, address)
            .zip(cells)
            .all(|(word, &cell)| word == cell as u32 & 0xFF_FFFF)
    }
}

/// Relocatable code as it has to stand in memory at `address`.
pub fn relocated<'a>(
    words: &'a [u32],
    relocations: &'a [u16],
    address: u16,
) -> impl ExactSizeIterator<Item = u32> + 'a {
    let first_from = |offset: usize| {
        let offsets = relocations.iter().map(|&own| usize::from(own));
        offsets.filter(|&own| own >= offset).min().unwrap_or(usize::MAX)
    };
    let mut next_relocation = first_from(0);
    words.iter().enumerate().map(move |(offset, &word)| {
        if offset > next_relocation {
            next_relocation = first_from(offset);
        }
        if offset == next_relocation { word.wrapping_add(address.into()) & 0xFF_FFFF } else { word }
    })
}

/// How a chip's work has been done since reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Instructions interpreted. Each repetition under REP counts.
    pub interpreted_instructions: u64,
    /// Routines run in their scalar form.
    pub scalar_routines: u64,
    /// Routines run in their vector form.
    pub vector_routines: u64,
}

#[derive(Clone)]
struct Attachment {
    address: u16,
    cells: Range<usize>,
    routine: &'static Routine,
    plan: Plan,
}

pub(super) struct Attached {
    /// In order of address.
    list: Vec<Attachment>,
    /// One bit for each address in the list, so that the interpreter can ask at every instruction.
    entry_points: Box<[u64; 1024]>,
}

impl Attached {
    pub fn new() -> Self {
        Self { list: Vec::with_capacity(MAX_ATTACHED), entry_points: Box::new([0; 1024]) }
    }

    pub fn attach(&mut self, state: &mut State, address: u16, routine: &'static Routine) -> bool {
        let words = routine.words.len();
        // Routines take it that their addresses do not wrap.
        let window = state
            .memory
            .writable_window(Space::P, address, words)
            .filter(|_| usize::from(address) + words <= 0xFFFF);
        let Some(cells) = window.map(|first| first..first + words) else { return false };
        if words == 0 || !routine.matches(&state.memory.cells[cells.clone()], address) {
            return false;
        }
        let attachment = Attachment { address, cells, routine, plan: NO_PLAN };
        match self.list.binary_search_by_key(&address, |attachment| attachment.address) {
            Ok(index) => self.list[index] = attachment,
            Err(_) if self.list.len() == MAX_ATTACHED => return false,
            Err(index) => self.list.insert(index, attachment),
        }
        self.entry_points[usize::from(address / 64)] |= 1 << (address % 64);
        self.watch(state);
        true
    }

    /// Forgets the routines that were matched against any of these cells.
    #[cold]
    pub fn detach(&mut self, state: &mut State, written: Range<usize>) {
        self.list.retain(|Attachment { address, cells, .. }| {
            let intact = written.end <= cells.start || cells.end <= written.start;
            if !intact {
                self.entry_points[usize::from(address / 64)] &= !(1 << (address % 64));
            }
            intact
        });
        self.watch(state);
    }

    fn watch(&mut self, state: &mut State) {
        self.forget_plans();
        let cells = self.list.iter().map(|attachment| attachment.cells.clone());
        state.watched = cells.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
    }

    /// A plan holds only for the memory map and the watched range that it was made under.
    pub fn forget_plans(&mut self) {
        self.list.iter_mut().for_each(|attachment| attachment.plan[0] = NO_PLAN[0]);
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    #[inline(always)]
    pub fn begins_at(&self, address: u16) -> bool {
        self.entry_points[usize::from(address / 64)] & (1 << (address % 64)) != 0
    }

    /// Runs routines for as long as one follows another and accepts. Returns whether any ran.
    pub fn run(&mut self, state: &mut State, execution: Execution, tally: &mut Tally) -> bool {
        let width = match execution {
            Execution::Interpreted => return false,
            Execution::Scalar => None,
            Execution::Vector(width) => Some(width),
        };
        let first = self.list.partition_point(|attachment| attachment.address < state.pc());
        let mut any = false;
        let mut vectors = width.filter(|_| state.suits_vectors());
        for Attachment { address, routine, plan, .. } in &mut self.list[first..] {
            if *address != state.pc() {
                break;
            }
            if vectors
                .zip(routine.vector)
                .and_then(|(width, vector)| vector(state, plan, width))
                .is_some()
            {
                tally.vector_routines += 1;
            } else if (routine.scalar)(state).is_some() {
                tally.scalar_routines += 1;
                vectors = width.filter(|_| state.suits_vectors());
            } else {
                break;
            }
            any = true;
        }
        any
    }
}
