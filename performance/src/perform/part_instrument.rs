//! The instrument of a score's part, and what each type of note does to it.

use patchpoint_engine::instrument::{Revision, SynthInstrument};
use patchpoint_engine::music_kit::{
    MusicKitPatch, NoteParam, NoteParams, NoteValue, Phrase, PhraseNote, PhraseVoice,
};
use patchpoint_engine::orchestra::Orchestra;
use patchpoint_engine::voice::Workshop;

use crate::score::{Facts, Note, NoteType, Part};

const MAX_VOICES: usize = 256;
/// How long a preempted voice fades, unless it is a string.
const FADE_SECONDS: f64 = 0.006;
/// Parts begin their counts of noteOns this far apart, so that their noise differs.
const NOTE_ONS_APART: u32 = 0x1_0001;
/// The golden ratio's bits, which turn a count into seeds that are far apart.
const SEED_FACTOR: u32 = 0x9e37_79b9;

pub struct PartInstrument<'a> {
    pub instrument: SynthInstrument<PhraseVoice>,
    part: &'a Part,
    facts: &'a Facts,
    patch: Option<MusicKitPatch>,
    reserves_voices: bool,
    /// What the noteUpdates without a tag have said.
    stored: NoteParams,
    note_ons: u32,
}

impl<'a> PartInstrument<'a> {
    pub fn new(part: &'a Part, facts: &'a Facts) -> Self {
        let mut new = Self {
            instrument: SynthInstrument::new(Workshop::default(), MAX_VOICES),
            part,
            facts,
            patch: None,
            reserves_voices: false,
            stored: NoteParams::default(),
            note_ons: part.number as u32 * NOTE_ONS_APART,
        };
        new.set_patch_and_count(&part.info);
        new
    }

    pub fn play(&mut self, orchestra: &mut Orchestra, note: Note, offset_samples: usize) {
        let Note { kind, tag, params, .. } = note;
        match (kind, tag) {
            (NoteType::On, Some(tag)) => self.note_on(orchestra, tag, params, offset_samples),
            (NoteType::Mute, _) => self.set_patch_and_count(&params),
            (NoteType::Off, _) => self.revise(orchestra, tag, params, Revision::Off),
            _ => self.revise(orchestra, tag, params, Revision::Update),
        }
    }

    fn set_patch_and_count(&mut self, params: &NoteParams) {
        if let Some(NoteValue::Text(name)) = params.get(NoteParam::SynthPatch) {
            self.patch = MusicKitPatch::named(name);
            let is_plucked = self.patch.is_some_and(MusicKitPatch::is_plucked);
            self.instrument.set_fade_seconds(if is_plucked { 0.0 } else { FADE_SECONDS });
        }
        // The pool is large enough that a count need only be a cap.
        if let Some(count) = params.number(NoteParam::SynthPatchCount) {
            self.reserves_voices = count.abs() >= 1.0;
            self.instrument.set_limit(if count >= 1.0 { count as usize } else { MAX_VOICES });
        }
    }

    /// Updates or releases the phrase with a tag, or with none, every phrase.
    fn revise(
        &mut self,
        orchestra: &mut Orchestra,
        tag: Option<u64>,
        mut params: NoteParams,
        revision: Revision,
    ) {
        if tag.is_none() {
            self.stored.merge(&params);
        }
        self.facts.tuning.resolve_key(&mut params);
        self.instrument.revise(orchestra, |voice_tag, note| {
            if tag.is_some_and(|tag| tag != voice_tag) {
                return Revision::Keep;
            }
            note.update(&params);
            revision
        });
    }

    fn note_on(
        &mut self,
        orchestra: &mut Orchestra,
        tag: u64,
        mut params: NoteParams,
        offset_samples: usize,
    ) {
        let ongoing = self.resume_phrase(orchestra, tag);
        // A voice that ends in this tick is free for this note.
        self.instrument.tick(orchestra);
        let mut phrase = match (ongoing, self.patch) {
            (Some(phrase), _) => phrase,
            (None, None) => return,
            (None, Some(patch)) => {
                let mut all = self.stored.clone();
                all.merge(&params);
                params = all;
                self.new_phrase(patch, &params, orchestra.sample_rate_hz())
            }
        };
        self.facts.tuning.resolve_key(&mut params);
        self.note_ons = self.note_ons.wrapping_add(1);
        phrase.articulate(&params, self.note_ons.wrapping_mul(SEED_FACTOR));
        self.instrument.note_on(orchestra, tag, PhraseNote::new(phrase), offset_samples);
    }

    /// The phrase that is sounding on a tag. A string's voice is cut, since a pluck replaces all
    /// that is in it, and on a new voice can start on its sample.
    fn resume_phrase(&mut self, orchestra: &mut Orchestra, tag: u64) -> Option<Phrase> {
        let mut ongoing = None;
        // `revise` leaves out a voice that is being stolen, whose phrase is over.
        self.instrument.revise(orchestra, |voice_tag, note| {
            if voice_tag != tag {
                return Revision::Keep;
            }
            ongoing = Some(note.phrase().clone());
            if note.phrase().patch().is_plucked() { Revision::Cut } else { Revision::Keep }
        });
        ongoing
    }

    fn new_phrase(&self, patch: MusicKitPatch, note_on: &NoteParams, rate_hz: f64) -> Phrase {
        // Reserved voices are made before any note, so the part's info chooses their flavor.
        let first = if self.reserves_voices { &self.part.info } else { note_on };
        Phrase::new(patch, &self.part.mentioned, first, rate_hz, self.facts.written_rate_hz())
    }
}
