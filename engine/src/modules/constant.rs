//! A steady signal.

use patchpoint_unit_generators::classes::constant;

use crate::orchestra::{Shortage, Unit};
use crate::patch::{Context, Estimate, Module, Start, Wiring, declare_module};
use crate::sound::ranges::bipolar;

declare_module! {
    Constant "constant": "A steady signal.",
    inputs {}
    settings {
        LEVEL "level" "Level": bipolar(100.0, "Its share of full scale."),
    }
}

pub(crate) struct Constant(Unit);

impl Module for Constant {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(&constant::CLASS, &[]);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        Ok(Self(start.take_unit()))
    }

    fn update(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        orchestra.set_fraction(self.0, constant::VALUE, settings.share(LEVEL));
    }

    fn follow(&mut self, context: &mut Context) -> Estimate {
        Estimate::steady(context.settings.share(LEVEL))
    }
}
