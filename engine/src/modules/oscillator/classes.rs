//! The unit generators that an oscillator can be, each with its own arguments.

use patchpoint_unit_generators::classes::{osc, oscfb, oscfm, oscfmi, osci, oscpm, oscpmi};
use patchpoint_unit_generators::{Argument, UnitClass};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Modulation {
    None,
    Phase,
    Frequency,
    Feedback,
}

pub(super) struct Class {
    pub unit: &'static UnitClass,
    pub modulation: Modulation,
    pub interpolates: bool,
    pub pitch: &'static Argument,
    pub swing: &'static Argument,
    pub swing_scale: &'static Argument,
    pub increment: &'static Argument,
    pub amplitude: &'static Argument,
    pub wave: &'static Argument,
    pub mask: &'static Argument,
    pub phase: &'static Argument,
    pub input: Option<ModulationInput>,
}

pub(super) struct ModulationInput {
    pub port: &'static Argument,
    pub depth: &'static Argument,
}

macro_rules! class {
    ($class:ident, None, $interpolates:literal) => {
        class!($class, None, $interpolates, None)
    };
    ($class:ident, $modulation:ident, $interpolates:literal) => {
        class!(
            $class,
            $modulation,
            $interpolates,
            Some(ModulationInput { port: $class::IN, depth: $class::DEPTH })
        )
    };
    ($class:ident, $modulation:ident, $interpolates:literal, $input:expr) => {{
        static CLASS: Class = Class {
            unit: &$class::CLASS,
            modulation: Modulation::$modulation,
            interpolates: $interpolates,
            pitch: $class::PITCH,
            swing: $class::SWING,
            swing_scale: $class::SWING_SCALE,
            increment: $class::INCREMENT,
            amplitude: $class::AMPLITUDE,
            wave: $class::WAVE,
            mask: $class::MASK,
            phase: $class::PHASE,
            input: $input,
        };
        &CLASS
    }};
}

impl Class {
    pub fn with(modulation: Modulation, interpolates: bool) -> &'static Self {
        match (modulation, interpolates) {
            (Modulation::None, false) => class!(osc, None, false),
            (Modulation::None, true) => class!(osci, None, true),
            (Modulation::Phase, false) => class!(oscpm, Phase, false),
            (Modulation::Phase, true) => class!(oscpmi, Phase, true),
            (Modulation::Frequency, false) => class!(oscfm, Frequency, false),
            (Modulation::Frequency, true) => class!(oscfmi, Frequency, true),
            (Modulation::Feedback, _) => class!(oscfb, Feedback, true),
        }
    }
}
