//! A ready-made SynthPatch. It takes a [`Tone`], which holds a note's settings in human units, and has
//! the generic voice play that tone's [description](Tone::describe).

mod describe;
mod tone;
pub use crate::music_kit::{MusicKitPatch, music_kit_patches};
pub use tone::*;

use crate::instrument::{Stage, SynthPatch, Wake};
pub use crate::models::Style;
pub use crate::models::fm::Routing;
pub use crate::modules::pipe::Pipe;
use crate::orchestra::Shortage;
use crate::patch::{Description, NoteValues, PatchVoice, Resources, Values};
use crate::sound::Sound;
use crate::template::PatchTemplate;

/// The output level that one chip's full scale stands for.
pub const CHIP_FULL_SCALE: f64 = crate::modules::CHIP_FULL_SCALE;

/// Makes the templates and tables that [`Voice`]s need, without allocating.
pub struct Workshop {
    resources: Resources,
    /// The tone that was last described.
    patch: Box<Description>,
    note: NoteValues,
    /// No binding of a tone reads it.
    sound: Sound,
}

impl Default for Workshop {
    fn default() -> Self {
        Self {
            resources: Resources::new(),
            patch: Box::default(),
            note: NoteValues::default(),
            sound: Sound::default(),
        }
    }
}

impl Workshop {
    fn describe(&mut self, tone: &Tone) -> (&mut Resources, Values<'_>) {
        self.patch.clear();
        tone.describe(&mut self.patch);
        self.note = tone.note_values();
        (&mut self.resources, Values { patch: &self.patch, sound: &self.sound, note: &self.note })
    }
}

/// Gives the generic voice its stage, and a tone's description.
fn with_tone<T>(
    stage: &mut Stage<Workshop>,
    tone: &Tone,
    act: impl FnOnce(&mut Stage<Resources>, Values) -> T,
) -> T {
    let (shared, values) = stage.shared.describe(tone);
    let result = act(&mut Stage { orchestra: stage.orchestra, patch: stage.patch, shared }, values);
    // The tone's envelopes and partials have to be freed when it is, and not on a later call.
    stage.shared.patch.clear();
    result
}

fn inner<'a>(stage: &'a mut Stage<Workshop>) -> Stage<'a, Resources> {
    Stage { orchestra: stage.orchestra, patch: stage.patch, shared: &mut stage.shared.resources }
}

/// One sounding [`Tone`].
pub struct Voice(PatchVoice);

impl SynthPatch for Voice {
    type Note = Tone;
    type Shared = Workshop;

    fn template(workshop: &mut Workshop, tone: &Tone) -> Option<PatchTemplate> {
        let (resources, values) = workshop.describe(tone);
        let template = resources.template(values);
        workshop.patch.clear();
        template
    }

    fn note_on(
        stage: &mut Stage<Workshop>,
        tone: &Tone,
        offset_samples: usize,
    ) -> Result<Self, Shortage> {
        with_tone(stage, tone, |stage, values| PatchVoice::start(stage, values, offset_samples))
            .map(Self)
    }

    fn rearticulate(&mut self, stage: &mut Stage<Workshop>, tone: &Tone) {
        with_tone(stage, tone, |stage, values| self.0.rearticulate(stage, values));
    }

    fn note_update(&mut self, stage: &mut Stage<Workshop>, tone: &Tone) {
        with_tone(stage, tone, |stage, values| self.0.update(stage, values));
    }

    fn note_off(&mut self, stage: &mut Stage<Workshop>, tone: &Tone) {
        with_tone(stage, tone, |stage, values| self.0.release(stage, values));
    }

    fn preempt(&mut self, stage: &mut Stage<Workshop>, fade_seconds: f64) {
        self.0.preempt(&mut inner(stage), fade_seconds);
    }

    fn wake(&mut self, stage: &mut Stage<Workshop>, tone: &Tone) -> Wake {
        if self.0.follows_at(stage.orchestra.now()) {
            with_tone(stage, tone, |stage, values| self.0.follow(stage, values));
        }
        self.0.wake(&mut inner(stage))
    }

    fn note_end(self, stage: &mut Stage<Workshop>) {
        self.0.end(&mut inner(stage));
    }
}
