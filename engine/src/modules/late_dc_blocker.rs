//! Turning a DC blocker on under a note.

use std::f64::consts::TAU;

use patchpoint_unit_generators::Argument;

use super::dc_blocker::CUTOFF_HZ;
use crate::instrument::Wake;
use crate::orchestra::{Orchestra, TICK, Unit};

/// One that came in at once would add a thump of its own.
const RAMP_SECONDS: f64 = 0.02;

/// A DC blocker that is off, and costs nothing, until the note first needs it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LateDcBlocker {
    Off,
    ComingIn { since_tick: u64 },
    On,
}

impl LateDcBlocker {
    pub fn turn_on(&mut self, now: u64) {
        if *self == Self::Off {
            *self = Self::ComingIn { since_tick: now };
        }
    }

    /// Sets the argument that holds its rate, while that rises.
    pub fn wake(&mut self, orchestra: &mut Orchestra, unit: Unit, rate: &Argument) -> Wake {
        let Self::ComingIn { since_tick } = *self else { return Wake::Never };
        let now = orchestra.now();
        let seconds = (now + 1 - since_tick) as f64 * TICK as f64 / orchestra.sample_rate_hz();
        let share = (seconds / RAMP_SECONDS).min(1.0);
        orchestra.set_fraction(unit, rate, share * TAU * CUTOFF_HZ / orchestra.sample_rate_hz());
        if share < 1.0 {
            return Wake::At(now + 1);
        }
        *self = Self::On;
        Wake::Never
    }
}
