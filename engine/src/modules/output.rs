//! The way into the mix.

use patchpoint_unit_generators::classes::{out2glide, out2sum};

use super::{VOICE_SHARE, glide_rate};
use crate::orchestra::{Shortage, Unit};
use crate::patch::{Context, Module, Settings, Start, Wiring, declare_module};
use crate::sound::Unit::None as NoUnit;
use crate::sound::ranges::{linear, switch};
use crate::units::{bus_address, pan_gains};

declare_module! {
    Output "output": "Adds a signal to what is heard.",
    inputs {
        IN "in": "The signal.",
    }
    settings {
        PAN "pan" "Pan": linear(NoUnit, [-1.0, 1.0], 0.0, "From left to right."),
        GLIDES "glides" "Glides": switch(true, "Smooths changes of the pan.").at_note_on(),
    }
}

pub(crate) struct Output {
    unit: Unit,
    glides: bool,
}

fn gains(settings: &Settings) -> [f64; 2] {
    pan_gains(settings.number(PAN)).map(|gain| gain * VOICE_SHARE)
}

impl Module for Output {
    fn add_units(wiring: &mut Wiring) {
        if wiring.settings.is_on(GLIDES) {
            wiring.add(&out2glide::CLASS, &[(IN, out2glide::IN)]);
        } else {
            wiring.add(&out2sum::CLASS, &[(IN, out2sum::IN)]);
        }
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let bus = bus_address(start.offset_samples);
        let Context { orchestra, settings, .. } = &mut start.context;
        let glides = settings.is_on(GLIDES);
        if glides {
            let [left, right] = gains(settings);
            orchestra.set(unit, out2glide::BUS, bus);
            orchestra.set_fraction(unit, out2glide::GLIDE, glide_rate(orchestra));
            orchestra.set_fraction(unit, out2glide::LEFT_NOW, left);
            orchestra.set_fraction(unit, out2glide::RIGHT_NOW, right);
        } else {
            orchestra.set(unit, out2sum::BUS, bus);
        }
        Ok(Self { unit, glides })
    }

    fn update(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let arguments = if self.glides {
            [out2glide::LEFT_GAIN, out2glide::RIGHT_GAIN]
        } else {
            [out2sum::LEFT_GAIN, out2sum::RIGHT_GAIN]
        };
        for (argument, gain) in arguments.into_iter().zip(gains(settings)) {
            orchestra.set_fraction(self.unit, argument, gain);
        }
    }
}
