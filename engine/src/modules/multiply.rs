//! The product of two signals.

use patchpoint_unit_generators::classes::mul2;

use crate::orchestra::Shortage;
use crate::patch::{Context, Estimate, Module, Start, Wiring, declare_module};

declare_module! {
    Multiply "multiply": "Multiplies two signals, as an amplifier or a ring modulator does.",
    inputs {
        FIRST "first": "One signal.",
        SECOND "second": "The other.",
    }
    settings {}
}

pub(crate) struct Multiply;

impl Module for Multiply {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(&mul2::CLASS, &[(FIRST, mul2::IN1), (SECOND, mul2::IN2)]);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        start.take_unit();
        Ok(Self)
    }

    fn follow(&mut self, context: &mut Context) -> Estimate {
        context.input(FIRST).times(context.input(SECOND))
    }
}
