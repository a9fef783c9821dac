//! Waits for a window's thread to end.
//!
//! On X11, baseview 0.4 often returns from closing a window while its thread is still letting go of
//! OpenGL. A host that quits then crashes, and one that opens the next window has it closed by the last.

use std::cell::Cell;
use std::sync::mpsc;
use std::thread::{self, ThreadId};
use std::time::Duration;

/// A stuck display must not hang the host.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

thread_local! {
    static KEPT: Cell<Option<mpsc::Sender<()>>> = const { Cell::new(None) };
}

/// Dropping it ends the wait.
pub struct EndSignal {
    sender: mpsc::Sender<()>,
    waiting_thread: ThreadId,
}

/// Dropping it waits until the [`EndSignal`] has gone.
pub struct EndWaiter(mpsc::Receiver<()>);

pub fn channel() -> (EndSignal, EndWaiter) {
    let (sender, receiver) = mpsc::channel();
    (EndSignal { sender, waiting_thread: thread::current().id() }, EndWaiter(receiver))
}

impl EndSignal {
    /// Keeps it for as long as this thread lives, unless this is the thread that will wait.
    pub fn hold_until_thread_ends(self) {
        if thread::current().id() != self.waiting_thread {
            KEPT.set(Some(self.sender));
        }
    }
}

impl Drop for EndWaiter {
    fn drop(&mut self) {
        let _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}
