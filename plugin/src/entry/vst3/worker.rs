//! Ends the framework's VST3 worker thread on Linux, before it can take the host down.
//!
//! Where the host has lent no event loop, nice-plug 0.4 posts the editor's tasks to a worker that all
//! instances share. The worker dies if such a task meets a window, or an instance that is gone, and the
//! last instance then aborts the host when it cannot join it. We have no use for the worker. So it is
//! ended at the start, and one idle instance is kept for good, so that there never is a last one.
//! Posting to it then fails, harmlessly.

use std::cell::Cell;
use std::sync::{Once, mpsc};

use nice_plug::prelude::AsyncExecutor;

use super::component::Component;
use crate::Patchpoint;

thread_local! {
    /// What the instance that this thread is making has to post, if it is the one to be kept.
    static PENDING: Cell<Option<Retirement>> = const { Cell::new(None) };
}

/// The worker's last task. Dropping it says that the worker is on its way out.
pub struct Retirement(#[expect(dead_code, reason = "it is only ever dropped")] mpsc::Sender<()>);

impl Retirement {
    pub fn end_thread(self) {
        // Unlike a panic, this prints nothing.
        std::panic::resume_unwind(Box::new(()));
    }
}

/// Comes before each instance is made.
pub(super) fn retire() {
    static RETIRED: Once = Once::new();
    // Elsewhere these tasks go to the host's main thread.
    if cfg!(any(windows, target_os = "macos")) {
        return;
    }
    RETIRED.call_once(|| {
        let (sender, ended) = mpsc::channel();
        PENDING.set(Some(Retirement(sender)));
        std::mem::forget(Component::new());
        PENDING.take();
        let _ = ended.recv();
    });
}

/// Each new instance offers its way to the worker.
pub fn offer(executor: &AsyncExecutor<Patchpoint>) {
    if let Some(retirement) = PENDING.take() {
        executor.execute_background(retirement);
    }
}
