//! Keeps the Synth's sound in step with the parameters and the mailbox.

use patchpoint_engine::Synth;

use crate::link::Handover;
use crate::parameters::POLYPHONIC;
use crate::shared::Shared;

/// A host sends a preset's parameters back in its own time, and they may by then be those of the
/// preset before. For this long after a load, or three blocks, they are not followed.
const ECHO_SECONDS: f64 = 0.1;

pub struct Follower {
    loads: u64,
    echo_samples: usize,
    /// What is left of that time.
    deaf_samples: usize,
}

impl Follower {
    pub fn new(
        synth: &mut Synth,
        shared: &Shared,
        handover: &Handover,
        max_block_samples: usize,
    ) -> Self {
        let mut sound = handover.sound;
        shared.parameters.read_all(&mut sound);
        synth.load_sound(&sound);
        let sample_rate_hz = synth.ensemble().orchestra().sample_rate_hz();
        // Some hosts name a greatest block far above any that they use.
        let blocks_samples = 3 * max_block_samples.min(4096);
        let echo_samples = ((ECHO_SECONDS * sample_rate_hz) as usize).max(blocks_samples);
        Self { loads: handover.loads, echo_samples, deaf_samples: 0 }
    }

    /// Takes the sound of a new handover. Returns whether one has been loaded.
    pub fn take(&mut self, synth: &mut Synth, handover: &Handover) -> bool {
        let is_load = std::mem::replace(&mut self.loads, handover.loads) != handover.loads;
        if is_load {
            synth.load_sound(&handover.sound);
            self.deaf_samples = if handover.is_echoed { self.echo_samples } else { 0 };
        } else if synth.sound().harmonics != handover.sound.harmonics {
            let mut sound = *synth.sound();
            sound.harmonics = handover.sound.harmonics;
            synth.set_sound(&sound);
        }
        is_load
    }

    pub fn is_deaf(&self) -> bool {
        self.deaf_samples > 0
    }

    /// Has the next block take every parameter, as after a pause in processing.
    pub fn expect_no_echoes(&mut self) {
        self.deaf_samples = self.deaf_samples.min(1);
    }

    /// Takes the parameters that have changed, before a block of this length.
    pub fn follow(&mut self, synth: &mut Synth, shared: &Shared, block_samples: usize) {
        for param in POLYPHONIC {
            synth.set_note_offset(param, shared.parameters.modulation(param));
        }
        if self.deaf_samples == 0 {
            if let Some(sound) = shared.parameters.take_changes(synth.sound())
                && sound != *synth.sound()
            {
                synth.set_sound(&sound);
                shared.meters.announce();
            }
            return;
        }
        self.deaf_samples = self.deaf_samples.saturating_sub(block_samples);
        if self.deaf_samples == 0 {
            // This also brings back what the host's modulation adds.
            let mut sound = *synth.sound();
            shared.parameters.read_all(&mut sound);
            if sound != *synth.sound() {
                synth.set_sound(&sound);
                shared.meters.announce();
            }
        }
    }
}
