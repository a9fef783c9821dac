//! Which of the factory's numbered presets is loaded. The audio thread can load one too.

use std::sync::atomic::Ordering::{AcqRel, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

use patchpoint_presets::{PresetId, programs};

use crate::project::Origin;

#[derive(Default)]
pub struct Program {
    /// The last that was loaded. It stays under a user's preset, since a host may send it again.
    number: AtomicUsize,
    /// Whether another preset has been loaded since.
    is_replaced: AtomicBool,
    /// Whether the audio thread has loaded it, and the project has yet to hear of that.
    is_unsettled: AtomicBool,
    /// One more than the number of a VST3 program change that the switch has turned away, or else 0.
    declined: AtomicUsize,
    /// Likewise for a choice from a VST3 host's menu, which the processor has yet to be sent.
    chosen: AtomicUsize,
}

pub fn origin_of(number: usize) -> Option<Origin> {
    let preset = programs().get(number)?.clone();
    Some(Origin { id: Some(PresetId::Factory(preset.about.name.clone())), preset })
}

pub fn number_named(name: &str) -> Option<usize> {
    programs().iter().position(|preset| preset.about.name == name)
}

fn number_of(origin: &Origin) -> Option<usize> {
    let Some(PresetId::Factory(name)) = &origin.id else { return None };
    number_named(name)
}

impl Program {
    pub fn number(&self) -> usize {
        self.number.load(Relaxed)
    }

    pub fn is_loaded(&self, number: usize) -> bool {
        number == self.number() && !self.is_replaced.load(Relaxed)
    }

    /// Comes when a preset is loaded anywhere but on the audio thread.
    pub fn follow(&self, origin: &Origin) {
        self.restore(number_of(origin).unwrap_or(self.number()), origin);
    }

    pub fn restore(&self, number: usize, origin: &Origin) {
        self.number.store(number.min(programs().len() - 1), Relaxed);
        self.is_replaced.store(number_of(origin) != Some(self.number()), Relaxed);
    }

    pub fn load_on_audio_thread(&self, number: usize) {
        self.number.store(number, Relaxed);
        self.is_replaced.store(false, Relaxed);
        self.is_unsettled.store(true, Release);
    }

    /// What the audio thread has loaded since the last call.
    pub fn take_unsettled(&self) -> Option<Origin> {
        self.is_unsettled.swap(false, AcqRel).then(|| origin_of(self.number()))?
    }

    pub fn expect_echo(&self, number: usize) {
        self.chosen.store(number + 1, Relaxed);
    }

    /// Whether a number that the processor is given is only the echo of a choice from the menu.
    pub fn take_echo(&self, number: usize) -> bool {
        self.chosen.swap(0, Relaxed) == number + 1
    }

    pub fn decline(&self, number: usize) {
        self.declined.store(number + 1, Relaxed);
    }

    /// Whether a number that the controller is given is only the echo of a declined program change.
    pub fn was_declined(&self, number: usize) -> bool {
        self.declined.swap(0, Relaxed) == number + 1
    }
}
