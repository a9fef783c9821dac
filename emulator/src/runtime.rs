//! What recompiled code calls. It changes with the recompiler, and is not for other use.

pub use crate::chip::State;
use crate::semantics::{LINEAR, Slot};
pub use crate::semantics::{runs_straight, step_address};

/// What a vector routine takes for granted. L sticks, so once it is set nothing can see a limiter
/// act, and no lane has to report it.
pub(crate) const VECTOR_MODE: [(Slot, i64); 14] = [
    (Slot::LIMIT, 1),
    (Slot::SCALING, 0),
    (Slot::TRACE, 0),
    (Slot::REPEATING, 0),
    (Slot::LOOP_FLAG, 0),
    (Slot::SP, 0),
    (Slot::m(0), LINEAR),
    (Slot::m(1), LINEAR),
    (Slot::m(2), LINEAR),
    (Slot::m(3), LINEAR),
    (Slot::m(4), LINEAR),
    (Slot::m(5), LINEAR),
    (Slot::m(6), LINEAR),
    (Slot::m(7), LINEAR),
];

/// What a scalar routine takes for granted, of the slots that it touches: the same, but for L.
pub(crate) const SCALAR_MODE: &[(Slot, i64)] = VECTOR_MODE.split_at(1).1;

/// Where a vector routine keeps the outcome of its checks from one run to the next.
pub type Plan = [i32; 32];

/// The first entry holds the routine's address, so this matches nothing.
pub(crate) const NO_PLAN: Plan = [-1; 32];

/// A limiter in scalar code. As a branch that is hardly ever taken, it adds nothing to the latency
/// of a recurrence, where two conditional moves would add four cycles.
#[inline(always)]
pub fn saturate(value: i64, least: i64, most: i64) -> i64 {
    #[cold]
    #[inline(never)]
    fn clamp(value: i64, least: i64, most: i64) -> i64 {
        value.max(least).min(most)
    }
    if (least..=most).contains(&value) { value } else { clamp(value, least, most) }
}
