//! What the voices of a keyboard share.

use super::NoteName;
use super::controls::Controls;
use super::descriptions::Descriptions;
use crate::patch::Resources;

const MAX_RETIRED: usize = 8192;

/// What the newest notes have made known.
#[derive(Default)]
pub(super) struct Newest {
    /// The newest note that has sounded, and its pitch until it ends.
    pub serial: u64,
    pub sounding_pitch: Option<f64>,
    /// The note that sets the speed of the shared LFOs: the preset's newest that sounds.
    pub lfo_leader: Option<u64>,
}

pub(super) struct Shared {
    pub controls: Controls,
    pub descriptions: Descriptions,
    pub resources: Resources,
    pub newest: Newest,
    /// The notes that have lost a voice or their key, and so may have ended.
    pub retired: Vec<NoteName>,
}

impl Shared {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            controls: Controls::new(sample_rate_hz),
            descriptions: Descriptions::new(),
            resources: Resources::new(),
            newest: Newest::default(),
            retired: Vec::with_capacity(MAX_RETIRED),
        }
    }

    pub fn reset(&mut self) {
        self.controls.reset();
        self.descriptions.clear();
        self.resources.clear();
        self.newest = Newest::default();
    }

    /// If nobody collects them, the newest are forgotten.
    pub fn retire(&mut self, name: NoteName) {
        if self.retired.len() < MAX_RETIRED && self.retired.last() != Some(&name) {
            self.retired.push(name);
        }
    }
}
