//! A resonant filter of 12 dB an octave.

use std::f64::consts::FRAC_1_SQRT_2;

use patchpoint_unit_generators::classes::svf;

use crate::orchestra::{Data, Orchestra, Shortage, Unit};
use crate::patch::{Context, Formula, Module, Start, Wiring, declare_module};
use crate::sound::Unit::None as NoUnit;
use crate::sound::ranges::{choice, linear, percent};
use crate::units::{Response, svf_prepare, svf_response};

const LEAST_Q: f64 = FRAC_1_SQRT_2;
const MAX_Q: f64 = 20.0;
const RESPONSES: [Response; 3] = [Response::Lowpass, Response::Bandpass, Response::Highpass];

declare_module! {
    FilterModule "filter": "A resonant lowpass, bandpass or highpass.",
    inputs {
        IN "in": "The signal.",
        CUTOFF "cutoff": "Its frequency, from an envelope of cutoff. Zero is 512 Hz, and full scale 8 octaves.",
    }
    settings {
        RESPONSE "response" "Response": choice(&["Lowpass", "Bandpass", "Highpass"], 0, "What it lets through."),
        RESONANCE "resonance" "Resonance": percent(10.0, "The height of the peak: Q from 0.7 to 20. The passband falls by the root of Q."),
        GAIN "gain" "Gain": linear(NoUnit, [0.0, 1.0], 0.25, "The gain of the passband, which has to leave room for the peak.").at_note_on(),
    }
}

/// The Q of a resonance from 0 to 1.
pub(crate) fn q_of(resonance: f64) -> f64 {
    LEAST_Q * (MAX_Q / LEAST_Q).powf(resonance)
}

/// The resonance, from 0 to 1, that comes nearest to a Q.
pub(crate) fn resonance_of(q: f64) -> f64 {
    (q.clamp(LEAST_Q, MAX_Q) / LEAST_Q).ln() / (MAX_Q / LEAST_Q).ln()
}

impl From<Response> for Formula {
    fn from(response: Response) -> Self {
        Self::choice(&RESPONSES, response)
    }
}

pub(crate) struct FilterModule {
    unit: Unit,
    cutoffs: Data,
    gain: f64,
}

impl Module for FilterModule {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(&svf::CLASS, &[(IN, svf::IN), (CUTOFF, svf::CUTOFF)]);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let cutoffs = svf_prepare(start.context.orchestra, unit)?;
        Ok(Self { unit, cutoffs, gain: start.context.settings.number(GAIN) })
    }

    fn update(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let q = q_of(settings.share(RESONANCE)).clamp(LEAST_Q, MAX_Q);
        let gain = self.gain * (LEAST_Q / q).sqrt();
        svf_response(orchestra, self.unit, settings.pick(RESPONSE, &RESPONSES), q, gain);
    }

    fn end(&mut self, orchestra: &mut Orchestra) {
        orchestra.release_data(self.cutoffs);
    }
}
