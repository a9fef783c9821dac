//! The size of the reverb's room, which scales all its delays.

use super::line::Line;
use crate::orchestra::TICK;

/// From this decay on, the room is a hall. Below it, it shrinks with the decay.
const HALL_FROM_SECONDS: f32 = 1.2;
const CROSSING_SECONDS: f32 = 0.05;

/// The size for a decay, where 1 is the hall.
pub(super) fn size_for(decay_seconds: f32) -> f32 {
    (decay_seconds / HALL_FROM_SECONDS).min(1.0)
}

/// A size that crosses over to another, instead of jumping or bending the pitch.
pub(super) struct Room {
    /// None until it has been given one.
    size: Option<f32>,
    old_size: f32,
    /// The share of the old size in this tick and in the next.
    old_shares: [f32; 2],
    step: f32,
}

impl Room {
    pub fn new(sample_rate_hz: f32) -> Self {
        let step = TICK as f32 / (CROSSING_SECONDS * sample_rate_hz);
        Self { size: None, old_size: 1.0, old_shares: [0.0; 2], step }
    }

    pub fn clear(&mut self) {
        self.size = None;
        self.old_shares = [0.0; 2];
    }

    /// Moves on by a tick, and returns the size that it has or is crossing to.
    pub fn follow(&mut self, wanted: f32) -> f32 {
        let size = self.size.get_or_insert(wanted);
        let mut old_share = self.old_shares[1];
        if old_share == 0.0 && *size != wanted {
            self.old_size = std::mem::replace(size, wanted);
            old_share = 1.0;
        }
        self.old_shares = [old_share, (old_share - self.step).max(0.0)];
        *size
    }

    /// The next tick of a line whose delay in the hall is `hall_samples`.
    pub fn read(&self, line: &Line, hall_samples: usize) -> [f32; TICK] {
        let at =
            |size: f32| line.read_tick(((size * hall_samples as f32) as usize | 1).max(TICK + 1));
        let new = at(self.size.unwrap_or(1.0));
        let [first, next] = self.old_shares;
        if first == 0.0 {
            return new;
        }
        let old = at(self.old_size);
        std::array::from_fn(|index| {
            let share = first + (next - first) * index as f32 / TICK as f32;
            new[index] + (old[index] - new[index]) * share
        })
    }
}
