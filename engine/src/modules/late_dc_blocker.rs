//! Turning a DC blocker on under a note.

use std::f64::consts::TAU;

use patchpoint_unit_generators::Argument;

use crate::instrument::Wake;
use crate::orchestra::{Orchestra, TICK, Unit};

/// One that came in at once would add a thump of its own.
const RAMP_SECONDS: f64 = 0.02;

/// A DC blocker that is off, and costs nothing, until the note first needs it.
#[derive(Clone, Copy, Default)]
pub(super) struct LateDcBlocker {
    on_since_tick: Option<u64>,
}

impl LateDcBlocker {
    pub fn turn_on(&mut self, now: u64) {
        self.on_since_tick.get_or_insert(now);
    }

    /// Sets the argument that holds its rate.
    pub fn wake(
        self,
        orchestra: &mut Orchestra,
        unit: Unit,
        rate: &Argument,
        cutoff_hz: f64,
    ) -> Wake {
        let Some(since_tick) = self.on_since_tick else { return Wake::Never };
        let now = orchestra.now();
        let seconds = (now + 1 - since_tick) as f64 * TICK as f64 / orchestra.sample_rate_hz();
        let share = (seconds / RAMP_SECONDS).min(1.0);
        orchestra.set_fraction(unit, rate, share * TAU * cutoff_hz / orchestra.sample_rate_hz());
        Wake::Never.or_at((share < 1.0).then_some(now + 1))
    }
}
