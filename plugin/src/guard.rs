//! Enforces that the audio thread never allocates or frees: a debug build aborts, and a release build
//! counts and plays on.

use std::sync::atomic::{AtomicU64, Ordering};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

static VIOLATIONS: AtomicU64 = AtomicU64::new(0);

pub fn without_allocation<T>(work: impl FnOnce() -> T) -> T {
    let result = assert_no_alloc::assert_no_alloc(work);
    #[cfg(not(debug_assertions))]
    if let count @ 1.. = assert_no_alloc::violation_count() {
        VIOLATIONS.fetch_add(count.into(), Ordering::Relaxed);
        assert_no_alloc::reset_violation_count();
    }
    result
}

/// How often all instances together have used the heap while processing. A test host looks this up.
#[expect(
    unsafe_code,
    reason = "exporting a symbol is the only way to reach a host, and no other has this name"
)]
#[unsafe(no_mangle)]
pub extern "C" fn patchpoint_audio_allocations() -> u64 {
    VIOLATIONS.load(Ordering::Relaxed)
}

/// Allocates on purpose if the environment asks for it, to show that the guard is awake.
pub struct PlantedAllocation(bool);

impl PlantedAllocation {
    pub fn from_environment() -> Self {
        Self(std::env::var_os("PATCHPOINT_PLANT_ALLOCATION").is_some())
    }

    pub fn allocate_if_asked(&self) {
        if self.0 {
            std::hint::black_box(Box::new(0_u8));
        }
    }
}
