//! How a host answers an editor that asks for another size.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::Size;

/// The host's side of its window.
#[derive(Default)]
pub struct Sizes {
    is_refusing: AtomicBool,
    asked: Mutex<Option<(Size, bool)>>,
}

impl Sizes {
    /// From now on, no size is granted.
    pub fn refuse(&self) {
        self.is_refusing.store(true, Ordering::SeqCst);
    }

    pub(crate) fn ask(&self, size: Size) -> bool {
        let is_granted = !self.is_refusing.load(Ordering::SeqCst);
        *self.asked.lock().unwrap_or_else(PoisonError::into_inner) = Some((size, is_granted));
        is_granted
    }

    /// The newest that has been asked for since the last call, and whether it was granted.
    pub fn take_asked(&self) -> Option<(Size, bool)> {
        self.asked.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}
