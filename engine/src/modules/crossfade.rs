//! A mix of two signals that a third sets.

use patchpoint_unit_generators::classes::interp;

use crate::orchestra::Shortage;
use crate::patch::{Context, Estimate, Module, Start, Wiring, declare_module};

declare_module! {
    Crossfade "crossfade": "Fades from one signal to another.",
    inputs {
        FIRST "first": "One signal.",
        SECOND "second": "The other.",
        SHARE "share": "The share of the second, from 0 to 1.",
    }
    settings {}
}

pub(crate) struct Crossfade;

impl Module for Crossfade {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(
            &interp::CLASS,
            &[(FIRST, interp::IN1), (SECOND, interp::IN2), (SHARE, interp::IN3)],
        );
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        start.take_unit();
        Ok(Self)
    }

    fn follow(&mut self, context: &mut Context) -> Estimate {
        let share = context.input(SHARE);
        let rest = Estimate::steady(1.0).plus(share.times(Estimate::steady(-1.0)));
        context.input(FIRST).times(rest).plus(context.input(SECOND).times(share))
    }
}
