//! When the effects' settings are worked out again, which costs too much to do at every tick.

use crate::Ensemble;
use crate::effects::EffectSettings;
use crate::sound::Sound;

/// Keeps the effects' settings up to date with the first part of an [`Ensemble`].
#[derive(Clone)]
pub struct EffectFollower {
    /// None if they are out of date.
    settings: Option<EffectSettings>,
    /// Whether the matrix reaches an effect, so that they can change at any step of modulation.
    is_modulated: bool,
}

impl EffectFollower {
    /// For a part that has just been given this sound.
    pub fn new(sound: &Sound) -> Self {
        let is_modulated = sound.routes().any(|route| route.target.is_of_effects());
        Self { settings: None, is_modulated }
    }

    /// Has the settings worked out again at the next tick, as a change of tempo needs.
    pub fn invalidate(&mut self) {
        self.settings = None;
    }

    /// The settings for the present tick, once its events have been sent.
    pub fn settings(&mut self, ensemble: &Ensemble) -> EffectSettings {
        let tick = ensemble.orchestra().now();
        if self.is_modulated && tick.is_multiple_of(ensemble.control_ticks()) {
            self.invalidate();
        }
        *self.settings.get_or_insert_with(|| ensemble.effect_settings(0))
    }
}
