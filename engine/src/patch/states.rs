//! The host-side state of every sounding module. It lies in one pool, so that a small voice does not
//! pay for the room that a large one needs.

use super::ModuleKind;
use super::description::Name;
use crate::modules::State;
use crate::orchestra::{Orchestra, Patch};
use crate::reserve::{CHORD_VOICES, reserved};

/// Twice the modules that fill the instrument's pool of chips.
const CAPACITY: usize = 8192;
const READY: usize = 16 * CHORD_VOICES;

pub(super) struct SoundingModule {
    pub owner: Patch,
    pub name: Name,
    pub kind: &'static ModuleKind,
    pub state: State,
}

pub(super) struct States {
    slots: Vec<Option<SoundingModule>>,
    free: Vec<u16>,
}

impl States {
    pub fn new() -> Self {
        Self { slots: reserved(CAPACITY, READY), free: reserved(CAPACITY, READY) }
    }

    pub fn clear(&mut self) {
        self.slots.clear();
        self.free.clear();
    }

    /// Whether so many more fit. Voices that a reset has taken away never ended, so their slots are
    /// taken back here.
    pub fn make_room(&mut self, modules: usize, orchestra: &Orchestra) -> bool {
        if self.room() < modules {
            for (index, slot) in (0..).zip(&mut self.slots) {
                if slot.take_if(|module| orchestra.patch_status(module.owner).is_none()).is_some() {
                    self.free.push(index);
                }
            }
        }
        self.room() >= modules
    }

    /// There has to be room.
    pub fn insert(&mut self, module: SoundingModule) -> u16 {
        let index = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u16 - 1
        });
        self.slots[usize::from(index)] = Some(module);
        index
    }

    /// A voice whose chip was restarted may have lost the slot.
    pub fn get(&mut self, index: u16, owner: Patch) -> Option<&mut SoundingModule> {
        self.slots.get_mut(usize::from(index))?.as_mut().filter(|module| module.owner == owner)
    }

    pub fn remove(&mut self, index: u16) {
        self.slots[usize::from(index)] = None;
        self.free.push(index);
    }

    fn room(&self) -> usize {
        CAPACITY - self.slots.len() + self.free.len()
    }
}
