//! What the string and the pipes share: a delay line, and tuning it to a fraction of a sample.

use std::f64::consts::TAU;

use patchpoint_emulator::ExternalRam;
use patchpoint_unit_generators::classes::{clarinet, flute, string};
use patchpoint_unit_generators::{Argument, UnitClass};

use super::swing;
use crate::orchestra::{Data, DataKind, Orchestra, Shortage, Unit};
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

/// The lowest that a waveguide at `hertz` may go, where the pitch signal goes down to `lowest_ratio`.
pub(super) fn lowest_hertz(hertz: f64, lowest_ratio: f64, note: &NoteValues) -> f64 {
    let lowest_hertz = note.lowest_hertz * (hertz / note.hertz);
    (lowest_ratio.clamp(0.2, 1.0) * lowest_hertz.min(hertz / 2.0)).max(1.0)
}

/// A waveguide unit generator with its delay line.
#[derive(Clone, Copy)]
pub(super) struct Waveguide {
    pub unit: Unit,
    pub line: Data,
    class: &'static Class,
}

impl Waveguide {
    /// Gives the unit generator an empty line, which the caller releases.
    pub fn start(
        orchestra: &mut Orchestra,
        unit: Unit,
        class: &'static Class,
        lowest_hertz: f64,
    ) -> Result<Self, Shortage> {
        // A tick in which a pointer wraps cannot run in vectors, so lines are longer where there is room.
        let least_words =
            if orchestra.config().ram == ExternalRam::Words32K { 1024.0 } else { 32.0 };
        let samples = class.periods * orchestra.sample_rate_hz() / lowest_hertz;
        let words =
            (samples.clamp(least_words, MAX_LINE_WORDS as f64) as usize).next_power_of_two();
        let line = orchestra.allocate_data(Some(unit.chip()), DataKind::Modulo(words))?;
        if let Err(shortage) = orchestra.connect(unit, class.line, line) {
            orchestra.release_data(line);
            return Err(shortage);
        }
        orchestra.set(unit, class.mask, words as i64 - 1);
        orchestra.set(unit, class.history, 0);
        Ok(Self { unit, line, class })
    }

    /// The radians a sample of `hertz`, or of the nearest octave of it that the line can play.
    pub fn radians(self, hertz: f64, sample_rate_hz: f64) -> f64 {
        let periods = self.class.periods;
        let period = sample_rate_hz / hertz.max(1.0);
        let longest = (self.line.words() - 2) as f64 / periods;
        let too_low = (period / longest).log2().ceil().max(0.0);
        let too_high = (SHORTEST_PERIOD_SAMPLES / (period * periods)).log2().ceil().max(0.0);
        TAU / (period * (too_high - too_low).exp2())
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
