//! The usual kinds of [`Spec`], for the sound's parameters and for modules' settings.

use super::choices::{SWITCH, WAVES};
use super::spec::Curve::*;
use super::spec::Unit::*;
use super::spec::{Spec, Unit};

pub(crate) const fn linear(unit: Unit, range: [f32; 2], default: f32, help: &'static str) -> Spec {
    Spec::new(Linear, unit, range, default, help)
}

pub(crate) const fn exponential(
    unit: Unit,
    range: [f32; 2],
    default: f32,
    help: &'static str,
) -> Spec {
    Spec::new(Exponential, unit, range, default, help)
}

/// From 0 to `max`, as the travel to a power.
pub(crate) const fn power(
    power: i32,
    unit: Unit,
    max: f32,
    default: f32,
    help: &'static str,
) -> Spec {
    Spec::new(Power(power), unit, [0.0, max], default, help)
}

pub(crate) const fn waveform(default: u8, help: &'static str) -> Spec {
    choice(WAVES, default, help)
}

pub(crate) const fn percent(default: f32, help: &'static str) -> Spec {
    linear(Percent, [0.0, 100.0], default, help)
}

pub(crate) const fn bipolar(default: f32, help: &'static str) -> Spec {
    linear(Percent, [-100.0, 100.0], default, help)
}

pub(crate) const fn attack(default: f32, help: &'static str) -> Spec {
    Spec::new(Power(4), Seconds, [0.0, 20.0], default, help)
}

pub(crate) const fn time(default: f32, help: &'static str) -> Spec {
    Spec::new(Exponential, Seconds, [0.005, 40.0], default, help)
}

pub(crate) const fn ratio(default: f32) -> Spec {
    Spec::new(
        Exponential,
        None,
        [0.125, 32.0],
        default,
        "Its frequency as a multiple of the note's. Whole numbers sound harmonic, others like metal.",
    )
}

pub(crate) const fn choice(
    names: &'static [&'static str],
    default: u8,
    help: &'static str,
) -> Spec {
    Spec::new(Choice(names), None, [0.0, (names.len() - 1) as f32], default as f32, help)
}

pub(crate) const fn switch(default: bool, help: &'static str) -> Spec {
    choice(SWITCH, default as u8, help)
}
