//! How long a sound goes on after its last note has been let go.

use crate::effects::EffectSettings;
use crate::keyboard::at_greatest_modulation;
use crate::sound::{Param, Sound};

/// For the fade that ends a voice, the chorus and the latency.
const MARGIN_SECONDS: f64 = 0.1;

impl Sound {
    /// The longest that it takes from the last note-off to stay under -96 dBFS, whatever the
    /// controllers do.
    pub fn tail_seconds(&self, tempo_bpm: f64) -> f64 {
        let longest = at_greatest_modulation(self);
        let effects_seconds = EffectSettings::of(&longest, tempo_bpm).tail_seconds();
        longest.number(Param::AmpRelease) + effects_seconds + MARGIN_SECONDS
    }
}
