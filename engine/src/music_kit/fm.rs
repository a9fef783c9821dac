//! The FM SynthPatches. Their deviations are in hertz, and follow neither bend nor vibrato.

use super::catalogue::{Family, Feature};
use super::contours::Target;
use super::defaults;
use super::parameters::NoteParam;
use super::phrase::Phrase;
use crate::voice::{Fm, Modulator, Operator, Routing};

/// The Music Kit's oscillators take a ratio in steps of one over this.
const RATIO_STEPS: f64 = 256.0;
/// A voice's index is relative to its modulator's frequency, which therefore cannot be 0.
const LEAST_RATIO: f64 = 1e-9;

impl Phrase {
    fn routing(&self) -> Option<Routing> {
        if let Family::Fm(routing) = self.patch.family() { routing } else { None }
    }

    fn second_ratio(&self) -> f64 {
        self.number_or(NoteParam::M2Ratio, defaults::second_ratio(self.routing()))
    }

    /// The gain that a 7-bit value gives at its sensitivity.
    fn controller_gain(&self, value: NoteParam, sensitivity: NoteParam) -> f64 {
        let sensitivity = self.number_or(sensitivity, defaults::SENSITIVITY);
        1.0 - sensitivity + sensitivity * self.number_or(value, 127.0) / 127.0
    }

    fn aftertouch_gain(&self) -> f64 {
        self.controller_gain(NoteParam::AfterTouch, NoteParam::AfterTouchSensitivity)
    }

    /// Between parallel modulators, from 0 for only the first to 127 for only the second.
    fn balance(&self) -> f64 {
        self.number_or(NoteParam::Balance, 64.0)
    }

    fn deviation_hertz(&self, [low, high]: [NoteParam; 2], factor: f64) -> (f64, f64) {
        let hertz = factor
            * self.params.hertz()
            * self.number_or(NoteParam::Bright, defaults::INDEX_BRIGHTNESS);
        (hertz * self.number_or(low, 0.0), hertz * self.number_or(high, defaults::FM_INDEX))
    }

    /// How far the first modulator moves the carrier, where its envelope is 0 and where it is 1.
    pub(super) fn first_deviation_hertz(&self) -> (f64, f64) {
        let gain = match self.routing() {
            None if self.patch.has(Feature::Database) => {
                self.aftertouch_gain() * self.params.velocity_brightness()
            }
            None => self.aftertouch_gain(),
            Some(Routing::Cascade) => self.params.velocity_brightness(),
            Some(Routing::Parallel) => {
                self.aftertouch_gain() * ((127.0 - self.balance()) / 63.0).min(1.0)
            }
        };
        let ratios = self.number_or(NoteParam::M1Ratio, defaults::RATIO)
            * self.number_or(NoteParam::CRatio, defaults::RATIO);
        self.deviation_hertz([NoteParam::M1Ind0, NoteParam::M1Ind1], gain * ratios)
    }

    /// The same for the second modulator and the operator that it moves.
    pub(super) fn second_deviation_hertz(&self) -> (f64, f64) {
        let gain = match self.routing() {
            Some(Routing::Cascade) => self.number_or(NoteParam::M1Ratio, defaults::RATIO),
            _ => {
                self.number_or(NoteParam::CRatio, defaults::RATIO)
                    * (self.balance() / 64.0).min(1.0)
            }
        };
        self.deviation_hertz(
            [NoteParam::M2Ind0, NoteParam::M2Ind1],
            gain * self.aftertouch_gain() * self.second_ratio(),
        )
    }

    pub(super) fn fm(&self, routing: Option<Routing>, hertz: f64) -> Fm {
        let carrier_words = self.tables.get(NoteParam::Waveform1).words as f64;
        let operator = |waveform, ratio: f64, phase| {
            let table = self.tables.get(waveform);
            let steps = RATIO_STEPS * table.words as f64 / carrier_words;
            let ratio = (ratio * steps).round() / steps;
            Operator {
                waveform: table.waveform,
                ratio: if ratio == 0.0 { LEAST_RATIO } else { ratio },
                detune_hertz: 0.0,
                phase_cycles: self.number_or(phase, 0.0) / 360.0,
            }
        };
        let modulator = |operator: Operator, target| Modulator {
            index: self.contour(target, 1.0 / (hertz * operator.ratio)),
            operator,
        };
        let first = operator(
            NoteParam::M1Waveform,
            self.number_or(NoteParam::M1Ratio, defaults::RATIO),
            NoteParam::M1Phase,
        );
        let second = operator(NoteParam::M2Waveform, self.second_ratio(), NoteParam::M2Phase);
        // The noise takes a step each tick. At a higher rate it needs more level for the same density.
        let noise_hertz = RATIO_STEPS / carrier_words
            * (self.written_rate_hz * self.rate_hz).sqrt()
            * self.controller_gain(NoteParam::Breath, NoteParam::BreathSensitivity);
        Fm {
            carrier: operator(
                NoteParam::Waveform1,
                self.number_or(NoteParam::CRatio, defaults::RATIO),
                NoteParam::Phase,
            ),
            first: modulator(first, Target::FirstIndex),
            second: routing.map(|routing| (routing, modulator(second, Target::SecondIndex))),
            feedback: None,
            noise: self.patch.has(Feature::Noise).then(|| self.contour(Target::Noise, noise_hertz)),
        }
    }
}
