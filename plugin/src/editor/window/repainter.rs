//! Wakes the window when there is news. The audio thread cannot, as that takes a lock.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::Duration;

use egui::Context;

use crate::shared::Shared;

const BETWEEN_LOOKS: Duration = Duration::from_millis(16);

/// Its thread ends when this is dropped.
pub struct Repainter {
    stop: mpsc::Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Repainter {
    pub fn new(context: Context, shared: Arc<Shared>) -> Self {
        let (stop, stopped) = mpsc::channel();
        let look = move || {
            let mut seen = None;
            while stopped.recv_timeout(BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout) {
                let news = shared.meters.news.load(Relaxed);
                if seen.replace(news) != Some(news) {
                    // With no delay at all, egui would draw twice.
                    context.request_repaint_after(Duration::from_micros(1));
                }
            }
        };
        Self { stop, thread: std::thread::Builder::new().name("repainter".into()).spawn(look).ok() }
    }
}

impl Drop for Repainter {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
