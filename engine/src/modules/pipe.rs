//! Waveguide models of a clarinet and a flute, after Smith's and Cook's.
//!
//! The loop filter follows the pitch, so a pipe behaves alike on every key and at every rate.

use std::f64::consts::TAU;

use patchpoint_unit_generators::classes::{clarinet, flute, scl1add2};

use super::noise_gain;
use super::waveguide::{self, CLARINET, Class, Depth, FLUTE, LoopFilter, Waveguide};
use crate::orchestra::{Orchestra, Shortage, Unit};
use crate::patch::{Context, Formula, Module, Settings, Start, Wiring, declare_module};
use crate::sound::Unit::{Hertz, None as NoUnit};
use crate::sound::ranges::{choice, exponential, linear, percent};

/// The level of its output for a note of amplitude 1.
pub const LEVEL: f64 = waveguide::LEVEL;
/// The share of the wave that comes back from the end of the pipe.
const CLARINET_REFLECTION: f64 = 0.97;
const FLUTE_REFLECTION: f64 = 0.8;
/// The reed's reflection with no pressure across it. It closes at a pressure of a half.
const REED_AT_REST: f64 = 0.35;
/// The harmonics pass the loop filter sooner than the fundamental, and so draw the pitch up. This
/// share of the period, over the root of the corner, is the measured mean.
const PULL: f64 = 0.004;
const JET_AIM: f64 = 0.35;
/// Keeps the pipe speaking when the noise is turned off, as nothing else would start it.
const LEAST_NOISE: f64 = 0.004;

declare_module! {
    PipeModule "pipe": "A clarinet or a flute.",
    inputs {
        PITCH "pitch": "Varies its length, from an envelope of waveguide pitch or a vibrato.",
        BREATH "breath": "The pressure in the mouth. The hardest is 0.42 for the clarinet, and 0.16 for the flute.",
        TURBULENCE "turbulence": "Noise to add to the breath. Without any, the pipe may not start.",
    }
    settings {
        PIPE "pipe" "Pipe": choice(&["Clarinet", "Flute"], 0, "A reed on a stopped pipe, or a jet on an open one.").at_note_on(),
        HERTZ "hertz" "Frequency": exponential(Hertz, [8.0, 12_000.0], 440.0, "Its pitch."),
        LOWEST_RATIO "lowest_ratio" "Lowest Ratio": linear(NoUnit, [0.2, 1.0], 1.0, "How far down the pitch input takes it.").at_note_on(),
        NOISE "noise" "Noise": percent(25.0, "How much of the turbulence is added."),
        BRIGHTNESS "brightness" "Brightness": percent(50.0, "How much treble it keeps."),
    }
}

/// A kind of wind instrument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pipe {
    /// A reed on a stopped cylinder.
    Clarinet,
    /// A jet on an open one.
    Flute,
}

impl Pipe {
    pub(crate) const ALL: [Self; 2] = [Self::Clarinet, Self::Flute];

    /// The signal for the hardest breath.
    pub(crate) fn full_breath(self) -> f64 {
        match self {
            Self::Clarinet => 0.42,
            Self::Flute => 0.16,
        }
    }

    fn class(self) -> &'static Class {
        match self {
            Self::Clarinet => &CLARINET,
            Self::Flute => &FLUTE,
        }
    }

    /// The harmonic at which the dullest loop filter is 3 dB down.
    fn least_corner(self) -> f64 {
        match self {
            Self::Clarinet => 5.0,
            Self::Flute => 2.5,
        }
    }
}

impl From<Pipe> for Formula {
    fn from(pipe: Pipe) -> Self {
        Self::choice(&Pipe::ALL, pipe)
    }
}

pub(crate) struct PipeModule {
    pipe: Pipe,
    /// Adds the turbulence to the breath.
    mixer: Unit,
    guide: Waveguide,
}

impl PipeModule {
    fn tune_clarinet(
        &self,
        orchestra: &mut Orchestra,
        period: f64,
        radians: f64,
        filter: LoopFilter,
    ) {
        let unit = self.guide.unit;
        orchestra.set_fraction(unit, clarinet::LOSS, CLARINET_REFLECTION * (1.0 - filter.pole));
        orchestra.set_fraction(unit, clarinet::POLE, filter.pole);
        orchestra.set_fraction(unit, clarinet::REST, REED_AT_REST);
        orchestra.set_fraction(unit, clarinet::SOFTNESS, 1.0 - REED_AT_REST);
        let samples = period / 2.0 - filter.delay_samples(radians);
        self.guide.tune(orchestra, samples, radians, period / 2.0);
    }

    fn tune_flute(&self, orchestra: &mut Orchestra, period: f64, radians: f64, filter: LoopFilter) {
        let unit = self.guide.unit;
        let filter_samples = filter.delay_samples(radians);
        let ideal_jet = period / 2.0 - filter_samples;
        let jet = ideal_jet.round().max(1.0);
        orchestra.set(unit, flute::JET_DELAY, jet as i64);
        orchestra.set_fraction(unit, flute::AIM, JET_AIM);
        orchestra.set_fraction(unit, flute::BEND, 1.0);
        orchestra.set_fraction(unit, flute::LOSS, FLUTE_REFLECTION * (1.0 - filter.pole));
        orchestra.set_fraction(unit, flute::POLE, filter.pole);
        // The jet's delay is whole samples. The pipe makes up for the rest, by the jet's share in
        // keeping the wave going.
        let pipe_share = FLUTE_REFLECTION * filter.gain(radians);
        let samples = period - filter_samples - (jet - ideal_jet) * (1.0 / pipe_share - 1.0);
        // The jet, of half a period, does not follow the pitch signal, so the pipe goes further.
        let swing_samples = period * (1.0 + pipe_share) / (2.0 * pipe_share);
        self.guide.tune(orchestra, samples, radians, swing_samples);
    }
}

fn depth(settings: &Settings) -> Depth {
    Depth::new(settings.number(HERTZ), settings.number(LOWEST_RATIO))
}

impl Module for PipeModule {
    fn rings() -> bool {
        true
    }

    fn add_units(wiring: &mut Wiring) {
        let class = wiring.settings.pick(PIPE, &Pipe::ALL).class();
        let inputs = [(TURBULENCE, scl1add2::IN1), (BREATH, scl1add2::IN2)];
        let mixer = wiring.add(&scl1add2::CLASS, &inputs);
        let pipe = wiring.add(class.unit, &[(PITCH, class.pitch)]);
        wiring.graph.connect(mixer, pipe, class.input);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let mixer = start.take_unit();
        let unit = start.take_unit();
        let Context { orchestra, settings, .. } = &mut start.context;
        let pipe = settings.pick(PIPE, &Pipe::ALL);
        let guide =
            Waveguide::start(orchestra, unit, pipe.class(), depth(settings), settings.note())?;
        Ok(Self { pipe, mixer, guide })
    }

    fn update(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let sample_rate_hz = orchestra.sample_rate_hz();
        let noise = settings.share(NOISE);
        let turbulence = (LEAST_NOISE + 0.5 * noise * noise) * noise_gain(sample_rate_hz);
        orchestra.set_fraction(self.mixer, scl1add2::GAIN, turbulence * self.pipe.full_breath());

        self.guide.lengthen(orchestra, depth(settings));
        let radians = self.guide.radians(settings.number(HERTZ), sample_rate_hz);
        let period = TAU / radians;
        let brightness = settings.share(BRIGHTNESS).clamp(0.0, 1.0);
        let corner = self.pipe.least_corner() * (2.0 * brightness).exp2();
        // Harmonics near half the rate would pull the pitch towards a whole number of samples.
        let corner = corner.min(period / 7.0).max(2.0);
        let period = period * (1.0 + PULL / corner.sqrt());
        let filter = LoopFilter::of_steepness(1.0 / (corner * (radians / 2.0).sin()).powi(2));
        match self.pipe {
            Pipe::Clarinet => self.tune_clarinet(orchestra, period, radians, filter),
            Pipe::Flute => self.tune_flute(orchestra, period, radians, filter),
        }
    }

    fn remembers(&self) -> bool {
        true
    }

    fn end(&mut self, orchestra: &mut Orchestra) {
        orchestra.release_data(self.guide.line);
    }
}
