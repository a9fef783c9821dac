//! What the string and the pipes share: a delay line, and tuning it to a fraction of a sample.

use std::f64::consts::TAU;

use patchpoint_emulator::ExternalRam;
use patchpoint_unit_generators::classes::{clarinet, flute, string};
use patchpoint_unit_generators::{Argument, UnitClass};

use super::swing;
use crate::orchestra::{Data, DataKind, Orchestra, Shortage, TICK, Unit};
use crate::patch::NoteValues;
use crate::units::{allpass_coefficient, entries};

/// The level of the wave in the line, which leaves room for its peaks to grow as it disperses.
pub(super) const LEVEL: f64 = 0.5;
/// The largest modulo buffer that a chip with 32K words has a place for.
const MAX_LINE_WORDS: usize = 16_384;
/// The allpass is at its flattest with a delay from here to one sample more.
const LEAST_ALLPASS_SAMPLES: f64 = 0.5;
const SHORTEST_PERIOD_SAMPLES: f64 = 4.0;

/// A waveguide unit generator, with its own arguments.
pub(super) struct Class {
    pub unit: &'static UnitClass,
    /// The share of a period that the wave takes to go round.
    periods: f64,
    pub pitch: &'static Argument,
    pub input: &'static Argument,
    line: &'static Argument,
    mask: &'static Argument,
    history: &'static Argument,
    delay: &'static Argument,
    swing: &'static Argument,
    swing_scale: &'static Argument,
    allpass_curve: &'static Argument,
    allpass_slope: &'static Argument,
    allpass_base: &'static Argument,
}

macro_rules! class {
    ($class:ident, $periods:literal) => {
        Class {
            unit: &$class::CLASS,
            periods: $periods,
            pitch: $class::PITCH,
            input: $class::IN,
            line: $class::LINE,
            mask: $class::MASK,
            history: $class::HISTORY,
            delay: $class::DELAY,
            swing: $class::SWING,
            swing_scale: $class::SWING_SCALE,
            allpass_curve: $class::ALLPASS_CURVE,
            allpass_slope: $class::ALLPASS_SLOPE,
            allpass_base: $class::ALLPASS_BASE,
        }
    };
}

pub(super) static STRING: Class = class!(string, 1.0);
pub(super) static CLARINET: Class = class!(clarinet, 0.5);
pub(super) static FLUTE: Class = class!(flute, 1.0);

/// A one-pole lowpass with a gain of 1 at 0 Hz.
#[derive(Clone, Copy)]
pub(super) struct LoopFilter {
    pub pole: f64,
}

impl LoopFilter {
    /// The one whose power gain is `1 / (1 + steepness * sin(radians / 2)^2)`.
    pub fn of_steepness(steepness: f64) -> Self {
        let root = (1.0 + steepness.max(0.0)).sqrt();
        Self { pole: (root - 1.0) / (root + 1.0) }
    }

    pub fn gain(self, radians: f64) -> f64 {
        (1.0 - self.pole) / (1.0 - 2.0 * self.pole * radians.cos() + self.pole * self.pole).sqrt()
    }

    pub fn delay_samples(self, radians: f64) -> f64 {
        (self.pole * radians.sin()).atan2(1.0 - self.pole * radians.cos()) / radians
    }
}

/// How low a waveguide goes.
#[derive(Clone, Copy)]
pub(super) struct Depth {
    hertz: f64,
    /// How far down the pitch signal takes it from there.
    lowest_ratio: f64,
}

impl Depth {
    pub fn new(hertz: f64, lowest_ratio: f64) -> Self {
        Self { hertz, lowest_ratio: lowest_ratio.clamp(0.2, 1.0) }
    }

    /// Where a glide or the wheel may take it, and at least an octave down.
    fn foreseen_hertz(self, note: &NoteValues) -> f64 {
        let bent_hertz = note.lowest_for(self.hertz) * (-note.bend_range_semitones / 12.0).exp2();
        self.lowest_ratio * bent_hertz.min(self.hertz / 2.0)
    }

    /// Where it is now, with room for a vibrato.
    fn present_hertz(self) -> f64 {
        const VIBRATO_RATIO: f64 = 0.8;
        self.lowest_ratio * self.hertz * VIBRATO_RATIO
    }
}

impl Class {
    fn line_words(&self, lowest_hertz: f64, orchestra: &Orchestra) -> usize {
        // A tick in which a pointer wraps cannot run in vectors, so lines are longer where there is room.
        let least_words =
            if orchestra.config().ram == ExternalRam::Words32K { 1024.0 } else { 32.0 };
        let samples = self.periods * orchestra.sample_rate_hz() / lowest_hertz.max(1.0);
        (samples.clamp(least_words, MAX_LINE_WORDS as f64) as usize).next_power_of_two()
    }
}

/// A waveguide unit generator with its delay line.
#[derive(Clone, Copy)]
pub(super) struct Waveguide {
    pub unit: Unit,
    pub line: Data,
    class: &'static Class,
    /// The word of the line that was to be written next at the tick `cursor_tick`.
    cursor: usize,
    cursor_tick: u64,
}

impl Waveguide {
    /// Gives the unit generator an empty line, which the caller releases.
    pub fn start(
        orchestra: &mut Orchestra,
        unit: Unit,
        class: &'static Class,
        depth: Depth,
        note: &NoteValues,
    ) -> Result<Self, Shortage> {
        let words = class.line_words(depth.foreseen_hertz(note), orchestra);
        let line = orchestra.allocate_data(Some(unit.chip()), DataKind::Modulo(words))?;
        if let Err(shortage) = orchestra.connect(unit, class.line, line) {
            orchestra.release_data(line);
            return Err(shortage);
        }
        orchestra.set(unit, class.mask, words as i64 - 1);
        orchestra.set(unit, class.history, 0);
        Ok(Self { unit, line, class, cursor: 0, cursor_tick: orchestra.now() })
    }

    /// Has the next sample written at this word of the line.
    pub fn set_cursor(&mut self, orchestra: &mut Orchestra, word: usize) {
        self.cursor = word;
        self.cursor_tick = orchestra.now();
        // The port was charged as leading off chip from the start, so this cannot fail.
        let _ = orchestra.connect(self.unit, self.class.line, self.line.from(word));
    }

    /// Moves the wave to a longer line if the pitch has gone further down than was foreseen.
    pub fn lengthen(&mut self, orchestra: &mut Orchestra, depth: Depth) {
        let old = self.line;
        let words = self.class.line_words(depth.present_hertz(), orchestra);
        if words <= old.words() {
            return;
        }
        let Ok(line) = orchestra.allocate_data(Some(old.chip()), DataKind::Modulo(words)) else {
            return;
        };
        orchestra.repeat_data(old, line);
        orchestra.release_data(old);
        orchestra.set(self.unit, self.class.mask, words as i64 - 1);
        let written = (orchestra.now() - self.cursor_tick) * TICK as u64;
        let cursor = (self.cursor as u64 + written) % old.words() as u64;
        self.line = line;
        self.set_cursor(orchestra, cursor as usize);
    }

    /// The radians a sample of `hertz`. What is too low for the line plays its lowest note, and what is
    /// too high for the rate plays in the highest octave that it can.
    pub fn radians(self, hertz: f64, sample_rate_hz: f64) -> f64 {
        let periods = self.class.periods;
        let longest = (self.line.words() - 2) as f64 / periods;
        let period = (sample_rate_hz / hertz.max(1.0)).min(longest);
        let too_high = (SHORTEST_PERIOD_SAMPLES / (period * periods)).log2().ceil().max(0.0);
        TAU / (period * too_high.exp2())
    }

    /// Has the line and its allpass delay a tone of `radians` by `samples`, and the pitch signal vary
    /// that by a share of `swing_samples`. Returns the whole samples among them.
    pub fn tune(
        self,
        orchestra: &mut Orchestra,
        samples: f64,
        radians: f64,
        swing_samples: f64,
    ) -> usize {
        let Self { unit, class, .. } = self;
        let delay = entries((samples - LEAST_ALLPASS_SAMPLES).max(1.0));
        let coefficient =
            |fraction: f64| allpass_coefficient(fraction + LEAST_ALLPASS_SAMPLES, radians);
        let [first, middle, last] = [0.0, 0.5, 1.0].map(coefficient);
        let curve = 2.0 * (first - 2.0 * middle + last);
        let slope = (last - first - curve).max(-1.0);
        // The parabola is made to pass through the exact value at the note's own pitch.
        let fraction = (delay & 0xFF_FFFF) as f64 / f64::from(1 << 24);
        let base = coefficient(fraction) - (curve * fraction + slope) * fraction;
        let (swing, swing_scale) = swing(swing_samples);
        orchestra.set(unit, class.delay, delay);
        orchestra.set_fraction(unit, class.allpass_curve, curve);
        orchestra.set_fraction(unit, class.allpass_slope, slope);
        orchestra.set_fraction(unit, class.allpass_base, base);
        orchestra.set(unit, class.swing_scale, swing_scale);
        orchestra.set_fraction(unit, class.swing, swing);
        (delay >> 24) as usize
    }
}
