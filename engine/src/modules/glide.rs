//! A gain that the chip moves towards its setting, as the host follows it by calculation.

use crate::orchestra::{Orchestra, TICK};

/// The time constant with which gains follow the host. It turns a controller's steps into a slope.
const GLIDE_SECONDS: f64 = 0.004;

/// The share of its gap that a gain closes in a tick.
pub(super) fn glide_rate(orchestra: &Orchestra) -> f64 {
    1.0 - (-(TICK as f64) / (GLIDE_SECONDS * orchestra.sample_rate_hz())).exp()
}

#[derive(Clone, Copy)]
pub(super) struct Glide {
    /// The share of its gap that is left after a tick.
    left_per_tick: f64,
    setting: f64,
    since_tick: u64,
    value_then: f64,
}

impl Glide {
    pub fn resting_at(value: f64, rate: f64) -> Self {
        Self { left_per_tick: 1.0 - rate, setting: value, since_tick: 0, value_then: value }
    }

    pub fn jump_to(&mut self, value: f64) {
        self.setting = value;
        self.value_then = value;
    }

    /// Its value before the tick `now`.
    pub fn value(&self, now: u64) -> f64 {
        self.setting + (self.value_then - self.setting) * self.left_after(now - self.since_tick)
    }

    /// Returns the setting that takes it to `goal`. To be there `within_ticks`, it aims past the goal,
    /// and has to be called again by then.
    pub fn head_for(&mut self, goal: f64, within_ticks: Option<u64>, now: u64) -> f64 {
        if goal == self.setting && (within_ticks.is_none() || goal == self.value_then) {
            return goal;
        }
        let value = self.value(now);
        let lead = within_ticks.map(|ticks| (goal - value) / (1.0 - self.left_after(ticks)));
        self.setting = lead.map_or(goal, |lead| (value + lead).clamp(-1.0, 1.0));
        self.since_tick = now;
        self.value_then = value;
        self.setting
    }

    fn left_after(&self, ticks: u64) -> f64 {
        // Past this, what is left is far less than a bit.
        const SETTLED_TICKS: u64 = 2000;
        if ticks < SETTLED_TICKS { self.left_per_tick.powi(ticks as i32) } else { 0.0 }
    }
}
