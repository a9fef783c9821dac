//! Ending the effects' tails without a click, and without harm to a note that begins meanwhile.

use crate::orchestra::TICK;

/// A little longer than the fade of the voices that were stopped.
const FADE_OUT_SECONDS: f32 = 0.008;
const FADE_IN_SECONDS: f32 = 0.004;

/// What to do in one tick.
pub(super) enum Step {
    /// Hear these shares of what the effects add.
    FadeOut { shares: [f32; TICK], is_last: bool },
    /// Feed the effects, which have been emptied, these shares of their input.
    FadeIn { shares: [f32; TICK] },
}

pub(super) struct TailCut {
    out_ticks: u32,
    in_ticks: u32,
    ticks_left: u32,
}

impl TailCut {
    pub fn new(sample_rate_hz: f32) -> Self {
        let ticks = |seconds: f32| (seconds * sample_rate_hz / TICK as f32).ceil() as u32;
        Self { out_ticks: ticks(FADE_OUT_SECONDS), in_ticks: ticks(FADE_IN_SECONDS), ticks_left: 0 }
    }

    pub fn clear(&mut self) {
        self.ticks_left = 0;
    }

    /// A fade that is under way goes on.
    pub fn begin(&mut self) {
        if self.ticks_left <= self.in_ticks {
            self.ticks_left = self.out_ticks + self.in_ticks;
        }
    }

    pub fn step(&mut self) -> Option<Step> {
        self.ticks_left = self.ticks_left.checked_sub(1)?;
        let falling = |ticks_after: u32, ticks: u32| {
            std::array::from_fn(|index| {
                let left =
                    (ticks_after as f32 + (TICK - 1 - index) as f32 / TICK as f32) / ticks as f32;
                left * left * (3.0 - 2.0 * left)
            })
        };
        Some(match self.ticks_left.checked_sub(self.in_ticks) {
            Some(after) => {
                Step::FadeOut { shares: falling(after, self.out_ticks), is_last: after == 0 }
            }
            None => Step::FadeIn {
                shares: falling(self.ticks_left, self.in_ticks).map(|left| 1.0 - left),
            },
        })
    }
}
