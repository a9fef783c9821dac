//! The SynthPatch that a key plays: the generic voice under control-rate modulation.

use super::NoteName;
use super::controls::Controls;
use super::descriptions::Descriptions;
use super::key_note::KeyNote;
use super::modulation::Modulation;
use crate::instrument::{Stage, SynthPatch, Wake};
use crate::orchestra::Shortage;
use crate::patch::{NoteValues, PatchVoice, Resources, Values};
use crate::sound::Param;
use crate::template::PatchTemplate;

const MAX_RETIRED: usize = 8192;

/// What the voices of a keyboard share.
pub(super) struct Shared {
    pub controls: Controls,
    pub descriptions: Descriptions,
    resources: Resources,
    /// The notes that have lost a voice, with their serial numbers.
    pub retired: Vec<(NoteName, u64)>,
}

impl Shared {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            controls: Controls::new(sample_rate_hz),
            descriptions: Descriptions::new(),
            resources: Resources::new(),
            retired: Vec::with_capacity(MAX_RETIRED),
        }
    }

    pub fn reset(&mut self) {
        self.controls.reset();
        self.descriptions.clear();
        self.resources.clear();
        self.retired.clear();
    }

    /// If nobody collects them, the newest are forgotten.
    pub fn retire(&mut self, name: NoteName, serial: u64) {
        if self.retired.len() < MAX_RETIRED && self.retired.last() != Some(&(name, serial)) {
            self.retired.push((name, serial));
        }
    }
}

pub(super) struct KeyVoice {
    voice: PatchVoice,
    /// Its index among the [`Descriptions`].
    description: usize,
    modulation: Modulation,
    note_values: NoteValues,
    /// The tick of the next step of modulation, if it has one to take.
    next_step: Option<u64>,
    /// The tick of the last. Steps keep their distance, so that smoothing takes its time.
    last_step: Option<u64>,
}

type KeyStage<'a> = Stage<'a, Shared>;
type Message = fn(&PatchVoice, &mut Stage<Resources>, Values);

fn inner<'a>(stage: &'a mut KeyStage) -> Stage<'a, Resources> {
    Stage { orchestra: stage.orchestra, patch: stage.patch, shared: &mut stage.shared.resources }
}

impl KeyVoice {
    fn read_note(&mut self, stage: &KeyStage, note: &KeyNote) {
        let Shared { controls, descriptions, .. } = &*stage.shared;
        let sources = descriptions.get(self.description).sources();
        self.note_values =
            self.modulation.note_values(controls, note, sources, stage.orchestra.now());
    }

    fn tell(&self, stage: &mut KeyStage, message: Message) {
        let Shared { descriptions, resources: shared, .. } = &mut *stage.shared;
        let patch = descriptions.get(self.description);
        let values = Values { patch, sound: &self.modulation.current, note: &self.note_values };
        let mut stage = Stage { orchestra: stage.orchestra, patch: stage.patch, shared };
        message(&self.voice, &mut stage, values);
    }

    fn step(&mut self, stage: &mut KeyStage, note: &KeyNote) {
        let now = stage.orchestra.now();
        let Shared { controls, descriptions, .. } = &*stage.shared;
        let sources = descriptions.get(self.description).sources();
        let goes_on = self.modulation.step(controls, note, now)
            || sources.iter().any(|source| source.moves_by_itself());
        self.next_step = goes_on.then_some(now + controls.control_ticks);
        self.last_step = Some(now);
        self.read_note(stage, note);
        self.tell(stage, PatchVoice::update);
    }
}

impl SynthPatch for KeyVoice {
    type Note = KeyNote;
    type Shared = Shared;

    fn template(shared: &mut Shared, note: &KeyNote) -> Option<PatchTemplate> {
        // Every source starts alike at any tick.
        let modulation = Modulation::start(&shared.controls, note, 0);
        let sound = &modulation.current;
        let patch = shared.descriptions.describe(sound);
        let note = &modulation.note_values(&shared.controls, note, patch.sources(), 0);
        shared.resources.template(Values { patch, sound, note })
    }

    fn note_on(
        stage: &mut KeyStage,
        note: &KeyNote,
        offset_samples: usize,
    ) -> Result<Self, Shortage> {
        let now = stage.orchestra.now();
        let Shared { controls, descriptions, resources: shared, .. } = &mut *stage.shared;
        let modulation = Modulation::start(controls, note, now);
        let description = descriptions.keep(&modulation.current)?;
        let patch = descriptions.get(description);
        let note_values = modulation.note_values(controls, note, patch.sources(), now);
        let values = Values { patch, sound: &modulation.current, note: &note_values };
        let mut stage = Stage { orchestra: stage.orchestra, patch: stage.patch, shared };
        match PatchVoice::start(&mut stage, values, offset_samples) {
            Ok(voice) => Ok(Self {
                voice,
                description,
                modulation,
                note_values,
                next_step: Some(now + controls.control_ticks),
                last_step: None,
            }),
            Err(shortage) => {
                descriptions.release(description);
                Err(shortage)
            }
        }
    }

    fn rearticulate(&mut self, stage: &mut KeyStage, note: &KeyNote) {
        self.modulation.rearticulate(&stage.shared.controls, note, stage.orchestra.now());
        self.read_note(stage, note);
        self.tell(stage, PatchVoice::rearticulate);
        self.note_update(stage, note);
    }

    fn note_update(&mut self, stage: &mut KeyStage, note: &KeyNote) {
        let now = stage.orchestra.now();
        let controls = &stage.shared.controls;
        let now_seconds = controls.clock.seconds;
        let follows_sound = note.generation == controls.generation;
        if follows_sound && self.last_step.is_none() && self.modulation.began_seconds == now_seconds
        {
            // What comes along with the note-on, such as its tuning, holds from the first sample.
            self.modulation = Modulation::start(controls, note, now);
            self.read_note(stage, note);
            self.tell(stage, PatchVoice::update);
        }
        let controls = &stage.shared.controls;
        if follows_sound && note.began_seconds == now_seconds {
            self.modulation.jump(Param::Glide, controls, note, now);
        }
        let earliest = self.last_step.map_or(now, |tick| now.max(tick + controls.control_ticks));
        self.next_step.get_or_insert(earliest);
    }

    fn note_off(&mut self, stage: &mut KeyStage, _: &KeyNote) {
        self.modulation.release(stage.orchestra.now());
        self.tell(stage, PatchVoice::release);
    }

    fn preempt(&mut self, stage: &mut KeyStage, fade_seconds: f64) {
        self.voice.preempt(&mut inner(stage), fade_seconds);
    }

    fn wake(&mut self, stage: &mut KeyStage, note: &KeyNote) -> Wake {
        if self.next_step.is_some_and(|tick| tick <= stage.orchestra.now()) {
            self.step(stage, note);
        }
        self.voice.wake(&mut inner(stage)).or_at(self.next_step)
    }

    fn note_end(self, stage: &mut KeyStage) {
        self.voice.end(&mut inner(stage));
        stage.shared.descriptions.release(self.description);
    }

    fn retire(shared: &mut Shared, note: KeyNote) {
        shared.retire(note.name, note.serial);
    }
}
