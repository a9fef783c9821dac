//! What a project holds beside the host's parameters.

use std::sync::Arc;

use patchpoint_engine::RegisteredParameters;
use patchpoint_engine::sound::Sound;
use patchpoint_engine::tuning::{MidiTuning, Tuning};
use patchpoint_engine::waves::Harmonics;
use patchpoint_presets::{Preset, PresetId, ScalaTuning, factory};
use serde::{Deserialize, Serialize};

/// The preset that a sound began as, with its name and its macros' names.
#[derive(Clone, PartialEq)]
pub struct Origin {
    pub preset: Arc<Preset>,
    /// Where it was found. It may be gone from there.
    pub id: Option<PresetId>,
}

impl Default for Origin {
    fn default() -> Self {
        let preset = Preset::default();
        Self { id: Some(PresetId::Factory(preset.about.name.clone())), preset: preset.into() }
    }
}

impl Origin {
    /// For a preset from a file outside the library, which may be a copy of the factory's.
    pub fn of_file(preset: Preset) -> Self {
        let is_factory = factory().iter().any(|own| **own == preset);
        let id = is_factory.then(|| PresetId::Factory(preset.about.name.clone()));
        Self { preset: preset.into(), id }
    }

    /// Whether a sound differs from it in anything that a preset stores.
    pub fn differs_from(&self, sound: &Sound) -> bool {
        let mut sound = *sound;
        sound.keep_setup_of(&self.preset.sound);
        sound != self.preset.sound
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Page {
    Browse,
    Modulation,
    Orchestra,
    #[default]
    #[serde(other)]
    Sound,
}

/// How the editor was left.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    /// The width and the height, before scaling.
    pub size_points: [f32; 2],
    pub scale: f32,
    pub page: Page,
    pub audition: bool,
}

impl Default for View {
    fn default() -> Self {
        Self { size_points: [1120.0, 720.0], scale: 1.0, page: Page::default(), audition: false }
    }
}

impl View {
    pub const MIN_POINTS: [f32; 2] = [1040.0, 680.0];
    pub const MAX_POINTS: [f32; 2] = [3840.0, 2160.0];
    pub const SCALES: [f32; 6] = [0.75, 1.0, 1.25, 1.5, 1.75, 2.0];

    /// The nearest that can be shown.
    pub fn within_limits(self) -> Self {
        let limited = |axis: usize| {
            self.size_points[axis].round().clamp(Self::MIN_POINTS[axis], Self::MAX_POINTS[axis])
        };
        let scale = if Self::SCALES.contains(&self.scale) { self.scale } else { 1.0 };
        Self { size_points: [limited(0), limited(1)], scale, ..self }
    }
}

/// The pitches of Scala files, if a project can hold them.
pub fn playable_tuning(scala: &ScalaTuning) -> Option<Tuning> {
    scala.tuning().ok().filter(|tuning| tuning.overflowing_key().is_none())
}

/// What MIDI sends once and expects to hold: MPE zones, bend ranges and tunings.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct MidiSetup {
    pub registered: RegisteredParameters,
    pub tuning: MidiTuning,
}

#[derive(Clone, Default)]
pub struct Project {
    pub origin: Origin,
    pub harmonics: Harmonics,
    pub scala: Arc<ScalaTuning>,
    /// What `scala` comes to.
    pub tuning: Tuning,
    pub midi_setup: MidiSetup,
    pub view: View,
    /// The state of a later version, which is saved again until the user makes another sound.
    pub unread: Option<Arc<str>>,
}
