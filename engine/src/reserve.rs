//! Memory that is set aside for the audio thread.

use std::hint::black_box;
use std::mem::MaybeUninit;

/// The voices of a large chord, for which memory is made ready.
pub(crate) const CHORD_VOICES: usize = 64;

/// An empty list, with the room for its first `ready` entries written to. The system maps a page only
/// when it is first touched, and a chord should not wait for a hundred of them.
pub(crate) fn reserved<T>(capacity: usize, ready: usize) -> Vec<T> {
    // Unless it is hidden from the optimiser, this becomes a request for untouched zeros.
    let mut list = black_box(Vec::with_capacity(capacity));
    list.spare_capacity_mut()[..ready.min(capacity)].fill_with(MaybeUninit::zeroed);
    black_box(list)
}
