//! Where a note's parameters, pitch and gain have got to, step by step.

use super::controls::Controls;
use super::glide::Glide;
use super::key_note::KeyNote;
use super::matrix::{modulated, moves_by_itself};
use super::sources::{Generators, Levels};
use super::voicing::{Playing, note_values};
use crate::envelope::Adsr;
use crate::patch::{Description, NoteValues};
use crate::sound::{Mode, Model, Param, Sound};

/// How far down a mono voice's delay line and tables have to reach: the piano's lowest A.
const LOWEST_MONO_PITCH: f64 = 21.0;
/// A string or a pipe whose length jumped would click, so its slurs take at least this long.
const LEAST_RINGING_SLUR_SECONDS: f64 = 0.025;
/// A note that half pedal has damped by this much, 80 dB, gives up its voice.
const DAMPED_OUT_NEPERS: f64 = 9.2;

/// What jumps with a controller or a slur, and has to be smoothed somewhere.
#[derive(Clone, Copy)]
struct Placing {
    gain: f64,
    pan: f64,
    key_pitch: f64,
}

impl Placing {
    fn of(controls: &Controls, note: &KeyNote) -> Self {
        let master = controls.master(note.name.channel);
        Self {
            gain: master.gain() * f64::from(note.expressions.gain.unwrap_or(1.0) * note.soft_gain),
            pan: (master.pan + note.expressions.pan).into(),
            key_pitch: note.pitch,
        }
    }

    fn approach(&mut self, goal: Self, rate: f64) {
        self.gain += (goal.gain - self.gain) * rate;
        self.pan += (goal.pan - self.pan) * rate;
        self.key_pitch += (goal.key_pitch - self.key_pitch) * rate;
    }
}

pub(super) struct Modulation {
    /// The settings, before modulation.
    base: Sound,
    pub current: Sound,
    generators: Generators,
    levels: Levels,
    bend_semitones: f64,
    glide: Glide,
    /// Set once an LFO or the spare envelope has moved it. Every step is then taken, the chip no longer
    /// smooths its gains, and this is smoothed here.
    smoothed: Option<Placing>,
    damped_nepers: f64,
    began_seconds: f64,
}

fn transposition_semitones(sound: &Sound) -> f64 {
    sound.number(Param::Pitch) + sound.number(Param::Fine) / 100.0
}

/// The time in which a note falls silent after its note-off.
fn release_seconds(sound: &Sound) -> f64 {
    let of_string = (sound.model() == Model::Pluck).then(|| sound.number(Param::PluckDamping));
    sound.number(Param::AmpRelease).min(of_string.unwrap_or(f64::MAX))
}

impl Modulation {
    pub fn start(controls: &Controls, note: &KeyNote, now: u64) -> Self {
        let sound = controls.sound;
        let mut modulation = Self {
            base: sound,
            current: sound,
            generators: Generators::start(controls, note, &sound, now),
            levels: Levels::default(),
            bend_semitones: note.bend_semitones(controls),
            glide: Glide::default(),
            smoothed: None,
            damped_nepers: 0.0,
            began_seconds: controls.clock.seconds,
        };
        modulation.settle(controls, note, now);
        if moves_by_itself(&sound) {
            // The spare envelope's own times may be modulated.
            modulation.generators = Generators::start(controls, note, &modulation.current, now);
            modulation.settle(controls, note, now);
        }
        // The envelope is the new note's own doing, and comes on top of the glide.
        let levels = Levels { envelope: 0.0, ..modulation.levels };
        modulation.begin_glide(controls, note, levels, 0.0);
        modulation
    }

    /// Starts afresh for a note that takes the voice over.
    pub fn restrike(&mut self, controls: &Controls, note: &KeyNote, now: u64) {
        let last = std::mem::replace(self, Self::start(controls, note, now));
        self.smoothed =
            last.smoothed.map(|last| Placing { pan: last.pan, ..Placing::of(controls, note) });
        if self.glide.seconds > 0.0 && moves_by_itself(&self.base) {
            self.generators.take_over(&last.generators, &self.current, now);
            self.settle(controls, note, now);
            self.begin_glide(controls, note, self.levels, 0.0);
        }
    }

    /// Goes on to another key.
    pub fn slur(&mut self, controls: &Controls, note: &KeyNote, patch: &Description) {
        let target = self.target(controls, note, self.levels);
        for param in [Param::Pitch, Param::Fine, Param::Glide] {
            self.current.values[param as usize] = target.get(param);
        }
        self.bend_semitones = note.bend_semitones(controls);
        let least_seconds = if patch.rings() { LEAST_RINGING_SLUR_SECONDS } else { 0.0 };
        self.begin_glide(controls, note, self.levels, least_seconds);
    }

    pub fn release(&mut self, now: u64) {
        self.generators.release(&self.current, now);
    }

    /// Takes every parameter straight to where it is heading.
    fn settle(&mut self, controls: &Controls, note: &KeyNote, now: u64) {
        self.levels = self.generators.advance(controls, note, &self.current, now);
        self.current = self.target(controls, note, self.levels);
    }

    fn begin_glide(
        &mut self,
        controls: &Controls,
        note: &KeyNote,
        levels: Levels,
        least_seconds: f64,
    ) {
        let seconds = self.current.number(Param::Glide).max(least_seconds);
        let moved_semitones =
            self.bend_semitones + transposition_semitones(&self.target(controls, note, levels));
        self.glide =
            Glide::new(note.from, note.pitch, moved_semitones, controls.clock.seconds, seconds);
    }

    fn target(&self, controls: &Controls, note: &KeyNote, levels: Levels) -> Sound {
        let offsets = [&note.expressions.offsets, &controls.offsets];
        modulated(&self.base, offsets, |source| levels.of(source, controls, note, &self.current))
    }

    /// Takes one step. Returns whether another is needed.
    pub fn step(
        &mut self,
        controls: &Controls,
        note: &KeyNote,
        patch: &Description,
        now: u64,
    ) -> bool {
        if note.generation == controls.generation {
            self.base = controls.sound;
        }
        self.watch_for_generators(controls, note, patch);
        let levels = self.generators.advance(controls, note, &self.current, now);
        let last_levels = std::mem::replace(&mut self.levels, levels);
        let target = self.target(controls, note, levels);
        if let Some(mut placing) = self.smoothed {
            // What the LFOs and the envelope have moved is not smoothed, or they would lag and shrink.
            let unmoved = self.target(controls, note, last_levels);
            controls.smoothing.move_along(&mut self.current, &unmoved, &target);
            placing.approach(Placing::of(controls, note), controls.smoothing.rate);
            self.smoothed = Some(placing);
        }
        let is_smoothing = controls.smoothing.step(&mut self.current, &target);

        let bend_gap = note.bend_semitones(controls) - self.bend_semitones;
        let is_bending = bend_gap.abs() > 1e-4;
        self.bend_semitones +=
            if is_bending { bend_gap * controls.smoothing.rate } else { bend_gap };

        let is_damped = note.damping > 0.0;
        if is_damped {
            let steps = release_seconds(&self.current) / controls.step_seconds();
            self.damped_nepers += f64::from(note.damping) * Adsr::RELEASE_NEPERS / steps.max(1.0);
        }

        let seconds = controls.clock.seconds - self.began_seconds;
        let is_swelling = self.current.is_on(Param::VibratoOn)
            && seconds < self.current.number(Param::VibratoDelay);
        let is_gliding = self.glide.semitones(controls.clock.seconds) != 0.0;
        is_smoothing
            || is_bending
            || is_damped
            || is_swelling
            || is_gliding
            || self.smoothed.is_some()
    }

    fn watch_for_generators(&mut self, controls: &Controls, note: &KeyNote, patch: &Description) {
        let is_bound_to_one = || patch.sources().iter().any(|source| source.moves_by_itself());
        if self.smoothed.is_none() && (moves_by_itself(&self.base) || is_bound_to_one()) {
            self.smoothed = Some(Placing::of(controls, note));
        }
    }

    pub fn is_damped_out(&self) -> bool {
        self.damped_nepers > DAMPED_OUT_NEPERS
    }

    /// The pitch that is heard, in semitones, but for what the chip adds to it.
    pub fn sounding_pitch(&self, controls: &Controls, note: &KeyNote) -> f64 {
        let glide_semitones = self.glide.semitones(controls.clock.seconds);
        note.pitch + glide_semitones + self.bend_semitones + transposition_semitones(&self.current)
    }

    /// What a patch knows of the note.
    pub fn note_values(
        &self,
        controls: &Controls,
        note: &KeyNote,
        patch: &Description,
    ) -> NoteValues {
        let placing = self.smoothed.unwrap_or_else(|| Placing::of(controls, note));
        let glide_semitones = self.glide.semitones(controls.clock.seconds);
        let lowest_pitch = match self.current.mode() {
            Mode::Poly => note.pitch + glide_semitones.min(0.0),
            _ => LOWEST_MONO_PITCH,
        };
        let playing = Playing {
            pitch: note.pitch + glide_semitones + self.bend_semitones,
            key_pitch: placing.key_pitch,
            lowest_pitch,
            velocity: note.velocity.into(),
            gain: placing.gain * (-self.damped_nepers).exp(),
            pan: placing.pan,
            copy: note.copy,
            seconds: controls.clock.seconds - self.began_seconds,
            seed: note.serial,
        };
        let mut values = NoteValues {
            bend_range_semitones: controls.channels.bend_range(note.name.channel, &controls.sound),
            glide_seconds: self.glide.seconds,
            step_ticks: self.smoothed.map(|_| controls.control_ticks),
            ..note_values(&self.current, playing)
        };
        for &source in patch.sources() {
            values.sources[source as usize] = self.levels.of(source, controls, note, &self.current);
        }
        values
    }
}
