//! MIDI learn. The audio thread does the learning and the following, so both work with the editor closed.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use patchpoint_engine::sound::Param;

/// A parameter, or none.
#[derive(Default)]
struct Slot(AtomicUsize);

impl Slot {
    fn get(&self) -> Option<Param> {
        Param::ALL.get(self.0.load(Relaxed).checked_sub(1)?).copied()
    }

    fn set(&self, param: Option<Param>) {
        self.0.store(param.map_or(0, |param| param as usize + 1), Relaxed);
    }
}

/// The parameter that each controller moves, on any channel.
pub struct Controllers {
    bound: [Slot; 128],
    learning: Slot,
}

impl Default for Controllers {
    fn default() -> Self {
        Self { bound: std::array::from_fn(|_| Slot::default()), learning: Slot::default() }
    }
}

/// Bank select, data entry, the pedals and the mode messages keep their meaning: a sustain pedal that
/// was learnt while down would hang its notes.
pub fn is_learnable(controller: u8) -> bool {
    !matches!(controller, 0 | 6 | 32 | 38 | 64 | 66 | 96..=101 | 120..)
}

impl Controllers {
    /// The parameter that waits for a controller to move.
    pub fn learning(&self) -> Option<Param> {
        self.learning.get()
    }

    pub fn learn(&self, param: Option<Param>) {
        self.learning.set(param);
    }

    pub fn forget(&self, param: Param) {
        self.bound.iter().filter(|slot| slot.get() == Some(param)).for_each(|slot| slot.set(None));
    }

    /// Whether a controller stands for a parameter, or would come to.
    pub fn listens_to(&self, controller: u8) -> bool {
        let is_bound = self.bound.get(usize::from(controller)).and_then(Slot::get).is_some();
        is_bound || self.learning().is_some()
    }

    /// The parameter that a moving controller stands for, which it may have become just now.
    pub fn moved(&self, controller: u8) -> Option<Param> {
        let slot = self.bound.get(usize::from(controller)).filter(|_| is_learnable(controller))?;
        if let Some(param) = self.learning() {
            self.forget(param);
            slot.set(Some(param));
            self.learn(None);
        }
        slot.get()
    }

    pub fn bindings(&self) -> impl Iterator<Item = (u8, Param)> {
        (0..).zip(&self.bound).filter_map(|(controller, slot)| Some((controller, slot.get()?)))
    }

    pub fn controller_of(&self, param: Param) -> Option<u8> {
        self.bindings().find(|binding| binding.1 == param).map(|binding| binding.0)
    }

    pub fn replace(&self, bindings: &BTreeMap<u8, Param>) {
        (0..).zip(&self.bound).for_each(|(number, slot)| slot.set(bindings.get(&number).copied()));
    }
}
