//! The audio thread's copy of what MIDI has set up, which it keeps the project told of.

use patchpoint_engine::RegisteredParameters;
use patchpoint_engine::tuning::Tuning;

use crate::link::{AudioEnd, Handover, MasterTuning, Received};
use crate::project::MidiSetup;

#[derive(Default)]
pub struct MidiKeeper {
    pub setup: MidiSetup,
    /// The project's, which MIDI's tuning lies over.
    pub base_tuning: Tuning,
    /// That of the last handover.
    replacements: u64,
    pub is_unpublished: bool,
}

impl MidiKeeper {
    /// Returns whether the handover has another set-up or tuning.
    pub fn take(&mut self, handover: &Handover) -> bool {
        let is_replaced = self.replacements != handover.midi_replacements;
        let is_retuned = self.base_tuning != handover.tuning;
        if is_replaced {
            self.replacements = handover.midi_replacements;
            self.setup = handover.midi_setup;
        }
        self.base_tuning = handover.tuning;
        is_replaced || is_retuned
    }

    pub fn see(&mut self, registered: RegisteredParameters) {
        self.is_unpublished |= self.setup.registered != registered;
        self.setup.registered = registered;
    }

    pub fn publish(&mut self, link: &mut AudioEnd, master: Option<MasterTuning>) {
        let Self { setup: midi_setup, replacements: midi_replacements, .. } = *self;
        link.received.write(Received { midi_setup, midi_replacements, master });
        self.is_unpublished = false;
    }
}
