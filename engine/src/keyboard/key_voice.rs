//! The SynthPatch that a key plays: a [`Voice`] under control-rate modulation.

use super::channels::{Channels, Touch};
use super::lfo::{Clock, Lfos};
use super::matrix::{Offsets, Smoothing, modulated, moves_by_itself};
use super::voicing::{Playing, tone};
use super::{Expression, NoteName};
use crate::envelope::{Envelope, EnvelopePlayer};
use crate::instrument::{Stage, SynthPatch, Wake};
use crate::orchestra::Shortage;
use crate::random::noise;
use crate::sound::{ModSource, Mode, Param, Sound};
use crate::template::PatchTemplate;
use crate::voice::{Tone, Voice, Workshop};

/// How far down a mono voice's delay line and tables have to reach: the piano's lowest A.
const LOWEST_MONO_PITCH: f64 = 21.0;

/// What the voices of a keyboard share.
pub(super) struct Console {
    pub sound: Sound,
    /// For every note that has none of its own, and for the effects.
    pub offsets: Offsets,
    /// Counts the presets. A note keeps the one that it began with.
    pub generation: u32,
    pub channels: Channels,
    pub lfos: Lfos,
    pub clock: Clock,
    pub smoothing: Smoothing,
    /// The ticks from one step of modulation to the next.
    pub control_ticks: u64,
    pub workshop: Workshop,
    /// The notes that have lost a voice, with their serial numbers.
    pub retired: Vec<(NoteName, u64)>,
}

/// What a host has given one note.
#[derive(Clone, Default)]
pub(super) struct Expressions {
    tuning: f32,
    gain: Option<f32>,
    pan: f32,
    pressure: f32,
    brightness: Option<f32>,
    vibrato: f32,
    breath: f32,
    offsets: Offsets,
}

impl Expressions {
    pub fn set(&mut self, expression: Expression, value: f32) {
        let share = value.clamp(0.0, 1.0);
        match expression {
            Expression::Tuning => self.tuning = value.clamp(-120.0, 120.0),
            Expression::Volume => self.gain = Some(value.clamp(0.0, 4.0)),
            Expression::Pan => self.pan = value.clamp(-1.0, 1.0),
            Expression::Pressure => self.pressure = share,
            Expression::Brightness => self.brightness = Some(share),
            Expression::Vibrato => self.vibrato = share,
            Expression::Breath => self.breath = share,
            Expression::Offset(param) => self.offsets.set(param, Some(value)),
        }
    }
}

#[derive(Clone)]
pub(super) struct KeyNote {
    pub name: NoteName,
    /// The same for all of a note's unison voices.
    pub serial: u64,
    pub copy: (u8, u8),
    pub generation: u32,
    pub velocity: f32,
    pub pitch: f64,
    /// The pitch that it glides from.
    pub from_pitch: f64,
    pub began_seconds: f64,
    pub key_down: bool,
    pub sostenuto: bool,
    /// Its channel as it was when the key came up. In MPE, the next finger may take the channel.
    pub last_touch: Touch,
    pub expressions: Expressions,
}

impl KeyNote {
    fn touch(&self, console: &Console) -> Touch {
        let is_member =
            console.channels.master(self.name.channel, &console.sound) != self.name.channel;
        if is_member && !self.key_down {
            self.last_touch
        } else {
            console.channels.get(self.name.channel).touch
        }
    }

    fn bend_semitones(&self, console: &Console) -> f64 {
        let (channel, master) =
            (self.name.channel, console.channels.master(self.name.channel, &console.sound));
        let of_master = if master == channel {
            0.0
        } else {
            console.channels.semitones(
                master,
                console.channels.get(master).touch.bend,
                &console.sound,
            )
        };
        console.channels.semitones(channel, self.touch(console).bend, &console.sound)
            + of_master
            + f64::from(self.expressions.tuning)
    }

    /// How far its glide still is from its pitch.
    pub fn glide_semitones(&self, sound: &Sound, clock: Clock) -> f64 {
        let seconds = sound.number(Param::Glide);
        if seconds > 0.0 {
            (self.from_pitch - self.pitch)
                * (1.0 - (clock.seconds - self.began_seconds) / seconds).max(0.0)
        } else {
            0.0
        }
    }
}

/// A note's sources of modulation, and where they have brought its parameters.
struct Modulation {
    /// The settings, before modulation.
    base: Sound,
    current: Sound,
    lfos: Lfos,
    spare: EnvelopePlayer,
    bend_semitones: f64,
    began_seconds: f64,
}

impl Modulation {
    fn spare_envelope(&self) -> Envelope {
        Envelope::Adsr(self.current.adsr(Param::SpareAttack, 1.0))
    }

    fn start(console: &Console, note: &KeyNote, now: u64, sample_rate_hz: f64) -> Self {
        let sound = console.sound;
        let spare = EnvelopePlayer::start(
            &Envelope::Adsr(sound.adsr(Param::SpareAttack, 1.0)),
            now,
            sample_rate_hz,
        );
        let lfos = console.lfos.for_note(&sound, console.clock, note.serial);
        let mut modulation = Self {
            base: sound,
            current: sound,
            lfos,
            spare,
            bend_semitones: note.bend_semitones(console),
            began_seconds: console.clock.seconds,
        };
        modulation.current = modulation.target(console, note, now);
        modulation
    }

    fn target(&self, console: &Console, note: &KeyNote, now: u64) -> Sound {
        let master =
            console.channels.get(console.channels.master(note.name.channel, &console.sound));
        let (touch, own) = (note.touch(console), &note.expressions);
        modulated(&self.base, [&own.offsets, &console.offsets], |source| match source {
            ModSource::Lfo1 => self.lfos.value(0, &self.current),
            ModSource::Lfo2 => self.lfos.value(1, &self.current),
            ModSource::Envelope => self.spare.level(now),
            ModSource::Velocity => note.velocity.into(),
            ModSource::Key => (f64::from(note.name.key) - 60.0) / 60.0,
            ModSource::Wheel => master.wheel.max(own.vibrato).into(),
            ModSource::Breath => master.breath.max(own.breath).into(),
            ModSource::Pressure => {
                master.touch.pressure.max(touch.pressure).max(own.pressure).into()
            }
            ModSource::Timbre => {
                own.brightness.unwrap_or(master.touch.timbre.max(touch.timbre)).into()
            }
            ModSource::Random => noise(note.serial, u64::MAX),
            _ => master.touch.bend.into(),
        })
    }

    /// Takes one step. Returns whether another is needed.
    fn step(&mut self, console: &Console, note: &KeyNote, now: u64) -> bool {
        if note.generation == console.generation {
            self.base = console.sound;
        }
        self.lfos = self.lfos.at(&self.current, console.clock);
        let envelope = self.spare_envelope();
        self.spare.follow(&envelope, now);
        self.spare.advance(&envelope, now);
        let target = self.target(console, note, now);
        let smoothing = console.smoothing.step(&mut self.current, &target);
        let bend_gap = note.bend_semitones(console) - self.bend_semitones;
        let bending = bend_gap.abs() > 1e-4;
        self.bend_semitones += if bending { bend_gap * console.smoothing.rate } else { bend_gap };
        let swelling = self.current.is_on(Param::VibratoOn)
            && console.clock.seconds - self.began_seconds
                < self.current.number(Param::VibratoDelay);
        smoothing
            || bending
            || swelling
            || note.glide_semitones(&self.current, console.clock) != 0.0
            || moves_by_itself(&self.base)
    }

    fn tone(&self, console: &Console, note: &KeyNote) -> Tone {
        let master =
            console.channels.get(console.channels.master(note.name.channel, &console.sound));
        let glide = note.glide_semitones(&self.current, console.clock);
        let playing = Playing {
            pitch: note.pitch + glide + self.bend_semitones,
            key_pitch: note.pitch,
            lowest_pitch: if self.current.mode() == Mode::Poly {
                note.pitch.min(note.pitch + glide)
            } else {
                LOWEST_MONO_PITCH
            },
            velocity: note.velocity.into(),
            gain: master.gain() * f64::from(note.expressions.gain.unwrap_or(1.0)),
            pan: (master.pan + note.expressions.pan).into(),
            copy: note.copy,
            seconds: console.clock.seconds - self.began_seconds,
            seed: note.serial,
        };
        tone(&self.current, playing)
    }
}

pub(super) struct KeyVoice {
    voice: Voice,
    tone: Tone,
    modulation: Modulation,
    /// The tick of the next step of modulation, if it has one to take.
    next_step: Option<u64>,
    /// The tick of the last. Steps keep their distance, so that smoothing takes its time.
    last_step: Option<u64>,
}

type KeyStage<'a> = Stage<'a, Console>;

fn inner<'a>(stage: &'a mut KeyStage) -> Stage<'a, Workshop> {
    Stage { orchestra: stage.orchestra, patch: stage.patch, shared: &mut stage.shared.workshop }
}

impl SynthPatch for KeyVoice {
    type Note = KeyNote;
    type Shared = Console;

    fn template(console: &mut Console, note: &KeyNote) -> Option<PatchTemplate> {
        // The flavor does not depend on the time or the rate.
        let tone = Modulation::start(console, note, 0, 48_000.0).tone(console, note);
        Voice::template(&mut console.workshop, &tone)
    }

    fn note_on(
        stage: &mut KeyStage,
        note: &KeyNote,
        offset_samples: usize,
    ) -> Result<Self, Shortage> {
        let now = stage.orchestra.now();
        let modulation =
            Modulation::start(stage.shared, note, now, stage.orchestra.sample_rate_hz());
        let tone = modulation.tone(stage.shared, note);
        let voice = Voice::note_on(&mut inner(stage), &tone, offset_samples)?;
        Ok(Self {
            voice,
            tone,
            modulation,
            next_step: Some(now + stage.shared.control_ticks),
            last_step: None,
        })
    }

    fn rearticulate(&mut self, stage: &mut KeyStage, note: &KeyNote) {
        let (now, modulation) = (stage.orchestra.now(), &mut self.modulation);
        modulation.spare.restart(&modulation.spare_envelope(), now, None);
        modulation.lfos =
            stage.shared.lfos.for_note(&modulation.current, stage.shared.clock, note.serial);
        modulation.began_seconds = stage.shared.clock.seconds;
        // What is set at note-on may change now, as far as the patch allows.
        for param in [Param::PluckPosition, Param::PluckNoise] {
            modulation.current.values[param as usize] =
                modulation.target(stage.shared, note, now).get(param);
        }
        self.tone = modulation.tone(stage.shared, note);
        self.voice.rearticulate(&mut inner(stage), &self.tone);
        self.note_update(stage, note);
    }

    fn note_update(&mut self, stage: &mut KeyStage, note: &KeyNote) {
        let now = stage.orchestra.now();
        if self.last_step.is_none()
            && note.generation == stage.shared.generation
            && self.modulation.began_seconds == stage.shared.clock.seconds
        {
            // What comes along with the note-on, such as its tuning, holds from the first sample.
            self.modulation =
                Modulation::start(stage.shared, note, now, stage.orchestra.sample_rate_hz());
            self.tone = self.modulation.tone(stage.shared, note);
            self.voice.note_update(&mut inner(stage), &self.tone);
        }
        if note.began_seconds == stage.shared.clock.seconds
            && note.generation == stage.shared.generation
        {
            self.modulation.current.values[Param::Glide as usize] =
                self.modulation.target(stage.shared, note, now).get(Param::Glide);
        }
        self.next_step.get_or_insert(
            self.last_step.map_or(now, |tick| now.max(tick + stage.shared.control_ticks)),
        );
    }

    fn note_off(&mut self, stage: &mut KeyStage, _: &KeyNote) {
        self.modulation.spare.release(&self.modulation.spare_envelope(), stage.orchestra.now());
        self.voice.note_off(&mut inner(stage), &self.tone);
    }

    fn preempt(&mut self, stage: &mut KeyStage, fade_seconds: f64) {
        self.voice.preempt(&mut inner(stage), fade_seconds);
    }

    fn wake(&mut self, stage: &mut KeyStage, note: &KeyNote) -> Wake {
        let now = stage.orchestra.now();
        if self.next_step.is_some_and(|tick| tick <= now) {
            self.next_step = self
                .modulation
                .step(stage.shared, note, now)
                .then_some(now + stage.shared.control_ticks);
            self.last_step = Some(now);
            self.tone = self.modulation.tone(stage.shared, note);
            self.voice.note_update(&mut inner(stage), &self.tone);
        }
        self.voice.wake(&mut inner(stage), &self.tone).or_at(self.next_step)
    }

    fn note_end(self, stage: &mut KeyStage) {
        self.voice.note_end(&mut inner(stage));
    }

    fn retire(console: &mut Console, note: KeyNote) {
        console.retire(note.name, note.serial);
    }
}

impl Console {
    /// If nobody collects them, the newest are forgotten.
    pub fn retire(&mut self, name: NoteName, serial: u64) {
        if self.retired.len() < self.retired.capacity()
            && self.retired.last() != Some(&(name, serial))
        {
            self.retired.push((name, serial));
        }
    }
}
