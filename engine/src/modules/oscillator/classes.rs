//! The unit generators that an oscillator can be, each with its own arguments.

use patchpoint_unit_generators::classes::{
    osc, oscfb, oscfm, oscfmi, osci, oscpm, oscpmi, oscx, oscxi,
};
use patchpoint_unit_generators::{Argument, UnitClass};

use crate::modules::table::CrossfadeArguments;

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
    pub crossfade: Option<Crossfade>,
    pub dc_blocker: Option<DcBlocker>,
}

pub(super) struct ModulationInput {
    pub port: &'static Argument,
    pub depth: &'static Argument,
}

pub(super) struct Crossfade {
    pub arguments: CrossfadeArguments,
    pub doublings: &'static Argument,
}

pub(super) struct DcBlocker {
    pub rate: &'static Argument,
    pub mean: &'static Argument,
}

macro_rules! part {
    (input, $class:ident) => {
        ModulationInput { port: $class::IN, depth: $class::DEPTH }
    };
    (crossfade, $class:ident) => {
        Crossfade {
            arguments: CrossfadeArguments {
                table: $class::WAVE,
                old_table: $class::OLD_WAVE,
                old_share: $class::OLD_SHARE,
                share_step: $class::SHARE_STEP,
            },
            doublings: $class::DOUBLINGS,
        }
    };
    (dc_blocker, $class:ident) => {
        DcBlocker { rate: $class::DC_RATE, mean: $class::MEAN }
    };
}

macro_rules! class {
    ($class:ident, $modulation:ident, $interpolates:literal $(, $part:ident)*) => {{
        const PLAIN: Class = Class {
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
            input: None,
            crossfade: None,
            dc_blocker: None,
        };
        static CLASS: Class = Class { $($part: Some(part!($part, $class)),)* ..PLAIN };
        &CLASS
    }};
}

impl Class {
    /// Only those without an input come both with and without a crossfade.
    pub fn with(modulation: Modulation, interpolates: bool, crossfades: bool) -> &'static Self {
        match (modulation, interpolates) {
            (Modulation::None, false) if crossfades => class!(oscx, None, false, crossfade),
            (Modulation::None, true) if crossfades => class!(oscxi, None, true, crossfade),
            (Modulation::None, false) => class!(osc, None, false),
            (Modulation::None, true) => class!(osci, None, true),
            (Modulation::Phase, false) => class!(oscpm, Phase, false, input, crossfade, dc_blocker),
            (Modulation::Phase, true) => class!(oscpmi, Phase, true, input, crossfade, dc_blocker),
            (Modulation::Frequency, false) => class!(oscfm, Frequency, false, input),
            (Modulation::Frequency, true) => class!(oscfmi, Frequency, true, input),
            (Modulation::Feedback, _) => class!(oscfb, Feedback, true, input, crossfade),
        }
    }
}
