//! The sum of two signals.

use patchpoint_unit_generators::classes::add2;

use crate::orchestra::Shortage;
use crate::patch::{Context, Estimate, Module, Start, Wiring, declare_module};

declare_module! {
    Add "add": "Adds two signals.",
    inputs {
        FIRST "first": "One signal.",
        SECOND "second": "The other.",
    }
    settings {}
}

pub(crate) struct Add;

impl Module for Add {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(&add2::CLASS, &[(FIRST, add2::IN1), (SECOND, add2::IN2)]);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        start.take_unit();
        Ok(Self)
    }

    fn follow(&mut self, context: &mut Context) -> Estimate {
        context.input(FIRST).plus(context.input(SECOND))
    }
}
