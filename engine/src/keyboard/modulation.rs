//! A note's sources of modulation, and where they have brought its parameters.

use super::controls::Controls;
use super::key_note::KeyNote;
use super::lfo::Lfos;
use super::matrix::{modulated, moves_by_itself};
use super::voicing::{Playing, note_values};
use crate::envelope::{Envelope, EnvelopePlayer};
use crate::patch::NoteValues;
use crate::random::noise;
use crate::sound::{EnvelopeParams, ModSource, Mode, Param, Sound};

/// How far down a mono voice's delay line and tables have to reach: the piano's lowest A.
const LOWEST_MONO_PITCH: f64 = 21.0;

pub(super) struct Modulation {
    /// The settings, before modulation.
    base: Sound,
    pub current: Sound,
    lfos: Lfos,
    spare: EnvelopePlayer,
    bend_semitones: f64,
    pub began_seconds: f64,
}

fn spare_envelope(sound: &Sound) -> Envelope {
    Envelope::Adsr(sound.adsr(EnvelopeParams::SPARE))
}

impl Modulation {
    pub fn start(controls: &Controls, note: &KeyNote, now: u64) -> Self {
        let sound = controls.sound;
        let mut modulation = Self {
            base: sound,
            current: sound,
            lfos: controls.lfos.for_note(&sound, controls.clock, note.serial),
            spare: EnvelopePlayer::start(&spare_envelope(&sound), now, controls.sample_rate_hz),
            bend_semitones: note.bend_semitones(controls),
            began_seconds: controls.clock.seconds,
        };
        modulation.current = modulation.target(controls, note, now);
        modulation
    }

    pub fn rearticulate(&mut self, controls: &Controls, note: &KeyNote, now: u64) {
        self.spare.restart(&spare_envelope(&self.current), now, None);
        self.lfos = controls.lfos.for_note(&self.current, controls.clock, note.serial);
        self.began_seconds = controls.clock.seconds;
        // What is set at note-on may change now, as far as the patch allows.
        self.jump(Param::PluckPosition, controls, note, now);
        self.jump(Param::PluckNoise, controls, note, now);
    }

    pub fn release(&mut self, now: u64) {
        self.spare.release(&spare_envelope(&self.current), now);
    }

    /// Takes a parameter to where it is heading.
    pub fn jump(&mut self, param: Param, controls: &Controls, note: &KeyNote, now: u64) {
        self.current.values[param as usize] = self.target(controls, note, now).get(param);
    }

    fn source(&self, source: ModSource, controls: &Controls, note: &KeyNote, now: u64) -> f64 {
        let master = controls.master(note.name.channel);
        let own = &note.expressions;
        match source {
            ModSource::Lfo1 => self.lfos.value(0, &self.current),
            ModSource::Lfo2 => self.lfos.value(1, &self.current),
            ModSource::Envelope => self.spare.level(now),
            ModSource::Velocity => note.velocity.into(),
            ModSource::Key => (f64::from(note.name.key) - 60.0) / 60.0,
            ModSource::Wheel => master.wheel.max(own.vibrato).into(),
            ModSource::Breath => master.breath.max(own.breath).into(),
            ModSource::Pressure => {
                master.touch.pressure.max(note.touch(controls).pressure).max(own.pressure).into()
            }
            ModSource::Timbre => {
                let of_channels = master.touch.timbre.max(note.touch(controls).timbre);
                own.brightness.unwrap_or(of_channels).into()
            }
            ModSource::Random => noise(note.serial, u64::MAX),
            ModSource::Bend => master.touch.bend.into(),
            _ => source.macro_param().map_or(0.0, |param| self.current.share(param)),
        }
    }

    fn target(&self, controls: &Controls, note: &KeyNote, now: u64) -> Sound {
        let offsets = [&note.expressions.offsets, &controls.offsets];
        modulated(&self.base, offsets, |source| self.source(source, controls, note, now))
    }

    /// Takes one step. Returns whether another is needed.
    pub fn step(&mut self, controls: &Controls, note: &KeyNote, now: u64) -> bool {
        if note.generation == controls.generation {
            self.base = controls.sound;
        }
        self.lfos = self.lfos.at(&self.current, controls.clock);
        let envelope = spare_envelope(&self.current);
        self.spare.follow(&envelope, now);
        self.spare.advance(&envelope, now);
        let target = self.target(controls, note, now);
        let is_smoothing = controls.smoothing.step(&mut self.current, &target);

        let bend_gap = note.bend_semitones(controls) - self.bend_semitones;
        let is_bending = bend_gap.abs() > 1e-4;
        self.bend_semitones +=
            if is_bending { bend_gap * controls.smoothing.rate } else { bend_gap };

        let seconds = controls.clock.seconds - self.began_seconds;
        let is_swelling = self.current.is_on(Param::VibratoOn)
            && seconds < self.current.number(Param::VibratoDelay);
        let is_gliding = note.glide_semitones(&self.current, controls.clock) != 0.0;
        is_smoothing || is_bending || is_swelling || is_gliding || moves_by_itself(&self.base)
    }

    /// What a patch that is bound to these sources knows of the note.
    pub fn note_values(
        &self,
        controls: &Controls,
        note: &KeyNote,
        sources: &[ModSource],
        now: u64,
    ) -> NoteValues {
        let master = controls.master(note.name.channel);
        let glide = note.glide_semitones(&self.current, controls.clock);
        let is_poly = self.current.mode() == Mode::Poly;
        let playing = Playing {
            pitch: note.pitch + glide + self.bend_semitones,
            key_pitch: note.pitch,
            lowest_pitch: if is_poly {
                note.pitch.min(note.pitch + glide)
            } else {
                LOWEST_MONO_PITCH
            },
            velocity: note.velocity.into(),
            gain: master.gain() * f64::from(note.expressions.gain.unwrap_or(1.0)),
            pan: (master.pan + note.expressions.pan).into(),
            copy: note.copy,
            seconds: controls.clock.seconds - self.began_seconds,
            seed: note.serial,
        };
        let mut values = note_values(&self.current, playing);
        for &source in sources {
            values.sources[source as usize] = self.source(source, controls, note, now);
        }
        values
    }
}
