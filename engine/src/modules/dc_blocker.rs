//! A highpass below hearing.

use std::f64::consts::TAU;

use patchpoint_unit_generators::classes::dc_block;

use crate::orchestra::Shortage;
use crate::patch::{Context, Estimate, Module, Start, Wiring, declare_module};

pub(super) const CUTOFF_HZ: f64 = 8.0;

declare_module! {
    DcBlocker "dc_blocker": "Takes the steady part out of a signal.",
    inputs {
        IN "in": "The signal.",
    }
    settings {}
}

pub(crate) struct DcBlocker;

impl Module for DcBlocker {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(&dc_block::CLASS, &[(IN, dc_block::IN)]);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let orchestra = &mut *start.context.orchestra;
        orchestra.set_fraction(unit, dc_block::RATE, TAU * CUTOFF_HZ / orchestra.sample_rate_hz());
        orchestra.set(unit, dc_block::MEAN, 0);
        Ok(Self)
    }

    fn follow(&mut self, context: &mut Context) -> Estimate {
        context.input(IN)
    }
}
