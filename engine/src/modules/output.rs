//! The way into the mix.

use patchpoint_unit_generators::classes::{out2glide, out2sum};

use super::VOICE_SHARE;
use super::glide::{Glide, glide_rate};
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
    /// The left gain and the right, if they glide.
    glides: Option<[Glide; 2]>,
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
        if !settings.is_on(GLIDES) {
            orchestra.set(unit, out2sum::BUS, bus);
            return Ok(Self { unit, glides: None });
        }
        let [left, right] = gains(settings);
        let rate = glide_rate(orchestra);
        orchestra.set(unit, out2glide::BUS, bus);
        orchestra.set_fraction(unit, out2glide::GLIDE, rate);
        orchestra.set_fraction(unit, out2glide::LEFT_NOW, left);
        orchestra.set_fraction(unit, out2glide::RIGHT_NOW, right);
        Ok(Self { unit, glides: Some([left, right].map(|gain| Glide::resting_at(gain, rate))) })
    }

    fn update(&mut self, Context { orchestra, settings, .. }: &mut Context) {
        let [left, right] = gains(settings);
        let Some([left_glide, right_glide]) = &mut self.glides else {
            orchestra.set_fraction(self.unit, out2sum::LEFT_GAIN, left);
            orchestra.set_fraction(self.unit, out2sum::RIGHT_GAIN, right);
            return;
        };
        let step_ticks = settings.note().step_ticks;
        let left = left_glide.head_for(left, step_ticks, orchestra.now());
        let right = right_glide.head_for(right, step_ticks, orchestra.now());
        orchestra.set_fraction(self.unit, out2glide::LEFT_GAIN, left);
        orchestra.set_fraction(self.unit, out2glide::RIGHT_GAIN, right);
    }
}
