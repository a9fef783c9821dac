//! The SynthPatch that plays phrases.

use super::parameters::NoteParams;
use super::phrase::Phrase;
use crate::instrument::{Stage, SynthPatch, Wake};
use crate::orchestra::Shortage;
use crate::template::PatchTemplate;
use crate::voice::{Tone, Voice, Workshop};

/// The note of a [`PhraseVoice`]: a phrase, and the tone that it comes to.
pub struct PhraseNote {
    phrase: Phrase,
    tone: Tone,
}

impl PhraseNote {
    /// The note for a phrase that has just been articulated.
    pub fn new(phrase: Phrase) -> Self {
        Self { tone: phrase.tone(), phrase }
    }

    /// The phrase, for the next noteOn with its tag to go on from.
    pub fn phrase(&self) -> &Phrase {
        &self.phrase
    }

    /// Takes the parameters of a noteUpdate or a noteOff.
    pub fn update(&mut self, params: &NoteParams) {
        if !params.is_empty() {
            self.phrase.update(params);
            self.tone = self.phrase.tone();
        }
    }
}

/// A [`Voice`] that lasts as long as its phrase.
pub struct PhraseVoice {
    voice: Voice,
    is_held: bool,
}

impl SynthPatch for PhraseVoice {
    type Note = PhraseNote;
    type Shared = Workshop;

    fn template(workshop: &mut Workshop, note: &PhraseNote) -> Option<PatchTemplate> {
        Voice::template(workshop, &note.tone)
    }

    fn note_on(
        stage: &mut Stage<Workshop>,
        note: &PhraseNote,
        offset_samples: usize,
    ) -> Result<Self, Shortage> {
        Ok(Self { voice: Voice::note_on(stage, &note.tone, offset_samples)?, is_held: true })
    }

    fn rearticulate(&mut self, stage: &mut Stage<Workshop>, note: &PhraseNote) {
        self.is_held = true;
        self.voice.rearticulate(stage, &note.tone);
    }

    fn note_update(&mut self, stage: &mut Stage<Workshop>, note: &PhraseNote) {
        self.voice.note_update(stage, &note.tone);
    }

    fn note_off(&mut self, stage: &mut Stage<Workshop>, note: &PhraseNote) {
        self.is_held = false;
        self.voice.note_off(stage, &note.tone);
    }

    fn preempt(&mut self, stage: &mut Stage<Workshop>, fade_seconds: f64) {
        self.voice.preempt(stage, fade_seconds);
    }

    fn wake(&mut self, stage: &mut Stage<Workshop>, note: &PhraseNote) -> Wake {
        match self.voice.wake(stage, &note.tone) {
            // A string that has died away keeps its phrase, for the next note on its tag.
            Wake::Finished if self.is_held => Wake::Never,
            wake => wake,
        }
    }

    fn note_end(self, stage: &mut Stage<Workshop>) {
        self.voice.note_end(stage);
    }

    fn moved(&mut self, stage: &mut Stage<Workshop>) {
        self.voice.moved(stage);
    }
}
