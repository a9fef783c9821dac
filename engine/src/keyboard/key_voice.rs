//! The SynthPatch that a key plays: the generic voice under control-rate modulation.

use super::key_note::KeyNote;
use super::modulation::Modulation;
use super::shared::Shared;
use crate::instrument::{Stage, SynthPatch, Wake};
use crate::orchestra::{Patch, Shortage};
use crate::patch::{NoteValues, PatchVoice, Resources, Values};
use crate::template::PatchTemplate;

pub(super) struct KeyVoice {
    voice: PatchVoice,
    /// Its index among the [`Descriptions`](super::descriptions::Descriptions).
    description: usize,
    modulation: Modulation,
    note_values: NoteValues,
    /// The note that it has taken up, and the tick at which that was struck.
    serial: u64,
    struck_tick: u64,
    /// A new note waits for the rest of its tick's events, such as its tuning, and is then taken up.
    awaits: Option<Onset>,
    /// The note-off, until it is acted on. A note lasts at least one step, or it would be silent.
    release_tick: Option<u64>,
    /// The tick of the next step of modulation, if it has one to take.
    next_step: Option<u64>,
    /// The tick of the last. Steps keep their distance, so that smoothing takes its time.
    last_step: Option<u64>,
}

#[derive(Clone, Copy)]
enum Onset {
    /// The voice is new, and more has come since its note-on.
    Amended,
    Restrike,
    Slur,
}

type KeyStage<'a> = Stage<'a, Shared>;
type Message = fn(&mut PatchVoice, &mut Stage<Resources>, Values);

fn inner<'a>(stage: &'a mut KeyStage) -> Stage<'a, Resources> {
    Stage { orchestra: stage.orchestra, patch: stage.patch, shared: &mut stage.shared.resources }
}

impl KeyVoice {
    /// Whether a restrike would leave something of its note in it.
    pub fn remembers(&self, shared: &mut Shared, patch: Patch) -> bool {
        self.voice.remembers(&mut shared.resources, patch)
    }

    fn read_note(&mut self, shared: &mut Shared, note: &KeyNote) {
        let patch = shared.descriptions.get(self.description);
        self.note_values = self.modulation.note_values(&shared.controls, note, patch);
        self.make_known(shared, note);
    }

    /// The newest note is where a glide begins, and sets the speed of the shared LFOs.
    fn make_known(&self, Shared { controls, newest, .. }: &mut Shared, note: &KeyNote) {
        if note.serial >= newest.serial {
            newest.serial = note.serial;
            newest.sounding_pitch = Some(self.modulation.sounding_pitch(controls, note));
        }
        if note.generation == controls.generation && Some(note.serial) >= newest.lfo_leader {
            newest.lfo_leader = Some(note.serial);
            controls.lead_lfos(&self.modulation.current);
        }
    }

    fn tell(&mut self, stage: &mut KeyStage, message: Message) {
        let Shared { descriptions, resources: shared, .. } = &mut *stage.shared;
        let patch = descriptions.get(self.description);
        let values = Values { patch, sound: &self.modulation.current, note: &self.note_values };
        let mut stage = Stage { orchestra: stage.orchestra, patch: stage.patch, shared };
        message(&mut self.voice, &mut stage, values);
    }

    fn take_up(&mut self, stage: &mut KeyStage, note: &KeyNote, onset: Onset) {
        let now = stage.orchestra.now();
        let Shared { controls, descriptions, .. } = &*stage.shared;
        let before = self.note_values;
        match onset {
            Onset::Amended => self.modulation = Modulation::start(controls, note, now),
            Onset::Restrike => self.modulation.restrike(controls, note, now),
            Onset::Slur => self.modulation.slur(controls, note, descriptions.get(self.description)),
        }
        self.serial = note.serial;
        self.read_note(stage.shared, note);
        let is_same = self.note_values.hertz == before.hertz
            && self.note_values.amplitude == before.amplitude;
        match onset {
            Onset::Slur => self.tell(stage, PatchVoice::update),
            Onset::Amended if is_same => self.tell(stage, PatchVoice::update),
            Onset::Amended | Onset::Restrike => self.tell(stage, PatchVoice::restrike),
        }
    }

    fn step(&mut self, stage: &mut KeyStage, note: &KeyNote) {
        let now = stage.orchestra.now();
        let Shared { controls, descriptions, .. } = &*stage.shared;
        let goes_on = self.modulation.step(controls, note, descriptions.get(self.description), now);
        self.next_step = goes_on.then_some(now + controls.control_ticks);
        self.last_step = Some(now);
        self.read_note(stage.shared, note);
        self.tell(stage, PatchVoice::update);
    }

    fn ask_for_step(&mut self, stage: &KeyStage) {
        let now = stage.orchestra.now();
        let control_ticks = stage.shared.controls.control_ticks;
        self.next_step
            .get_or_insert(self.last_step.map_or(now, |tick| now.max(tick + control_ticks)));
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
        let note = &modulation.note_values(&shared.controls, note, patch);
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
        let note_values = modulation.note_values(controls, note, patch);
        let values = Values { patch, sound: &modulation.current, note: &note_values };
        let mut inner = Stage { orchestra: stage.orchestra, patch: stage.patch, shared };
        let voice = match PatchVoice::start(&mut inner, values, offset_samples) {
            Ok(voice) => voice,
            Err(shortage) => {
                descriptions.release(description);
                return Err(shortage);
            }
        };
        let voice = Self {
            voice,
            description,
            modulation,
            note_values,
            serial: note.serial,
            struck_tick: now,
            awaits: None,
            release_tick: None,
            next_step: Some(now + controls.control_ticks),
            last_step: None,
        };
        voice.make_known(stage.shared, note);
        Ok(voice)
    }

    fn rearticulate(&mut self, stage: &mut KeyStage, _: &KeyNote) {
        self.awaits = Some(Onset::Restrike);
        self.struck_tick = stage.orchestra.now();
        self.release_tick = None;
        self.ask_for_step(stage);
    }

    fn note_update(&mut self, stage: &mut KeyStage, note: &KeyNote) {
        let is_new = self.struck_tick == stage.orchestra.now() && self.last_step.is_none();
        if is_new && note.generation == stage.shared.controls.generation {
            self.awaits.get_or_insert(Onset::Amended);
        } else if note.serial != self.serial {
            self.awaits.get_or_insert(Onset::Slur);
        }
        self.ask_for_step(stage);
    }

    fn note_off(&mut self, stage: &mut KeyStage, _: &KeyNote) {
        self.release_tick = Some(self.struck_tick + stage.shared.controls.control_ticks);
    }

    fn preempt(&mut self, stage: &mut KeyStage, fade_seconds: f64) {
        self.awaits = None;
        self.voice.preempt(&mut inner(stage), fade_seconds);
    }

    fn wake(&mut self, stage: &mut KeyStage, note: &KeyNote) -> Wake {
        let now = stage.orchestra.now();
        if let Some(onset) = self.awaits.take() {
            self.take_up(stage, note, onset);
        }
        if self.release_tick.take_if(|&mut tick| tick <= now).is_some() {
            self.modulation.release(now);
            self.tell(stage, PatchVoice::release);
        }
        if self.next_step.is_some_and(|tick| tick <= now) {
            self.step(stage, note);
        }
        if self.voice.follows_at(now) {
            self.tell(stage, PatchVoice::follow);
        }
        if self.modulation.is_damped_out() {
            return Wake::Finished;
        }
        self.voice.wake(&mut inner(stage)).or_at(self.next_step).or_at(self.release_tick)
    }

    fn note_end(self, stage: &mut KeyStage) {
        self.voice.end(&mut inner(stage));
        let Shared { descriptions, newest, .. } = &mut *stage.shared;
        descriptions.release(self.description);
        newest.sounding_pitch.take_if(|_| newest.serial == self.serial);
        newest.lfo_leader.take_if(|&mut serial| serial == self.serial);
    }

    fn is_held(note: &KeyNote) -> bool {
        note.key_down
    }

    fn retire(shared: &mut Shared, note: KeyNote) {
        shared.retire(note.name);
    }
}
