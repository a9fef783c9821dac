//! A highpass below hearing.

use std::f64::consts::TAU;

use patchpoint_unit_generators::classes::dc_block;

use crate::orchestra::{Shortage, Unit};
use crate::patch::{Context, Estimate, Module, Start, Wiring, declare_module};
use crate::sound::Unit::Hertz;
use crate::sound::ranges::linear;

pub(super) const CUTOFF_HZ: f64 = 8.0;

declare_module! {
    DcBlocker "dc_blocker": "Takes the steady part out of a signal.",
    inputs {
        IN "in": "The signal.",
    }
    settings {
        HERTZ "hertz" "Frequency": linear(Hertz, [0.0, 20_000.0], 0.0, "The signal's fundamental, if it has nothing below. A DC that comes with the note is then gone too soon to thump."),
    }
}

pub(crate) struct DcBlocker(Unit);

/// The cutoff that takes 0.12 dB of a fundamental.
pub(super) fn cutoff_hz(fundamental_hertz: f64) -> f64 {
    (fundamental_hertz / 6.0).max(CUTOFF_HZ)
}

impl Module for DcBlocker {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(&dc_block::CLASS, &[(IN, dc_block::IN)]);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        start.context.orchestra.set(unit, dc_block::MEAN, 0);
        Ok(Self(unit))
    }

    fn update(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let rate = TAU * cutoff_hz(settings.number(HERTZ)) / orchestra.sample_rate_hz();
        orchestra.set_fraction(self.0, dc_block::RATE, rate);
    }

    fn follow(&mut self, context: &mut Context) -> Estimate {
        context.input(IN)
    }
}
