//! Has the disk take a file while it is being written, so that no core waits for all of it at the end.

use std::fs::File;
use std::io;
use std::thread::{self, JoinHandle};

const STRIDE_BYTES: u64 = 4 << 20;

#[derive(Default)]
pub(super) struct Flusher {
    flushed_bytes: u64,
    thread: Option<JoinHandle<io::Result<()>>>,
}

impl Flusher {
    /// Is told that the file has grown to this length.
    pub fn follow(&mut self, file: &File, bytes: u64) -> io::Result<()> {
        let is_free = self.thread.as_ref().is_none_or(JoinHandle::is_finished);
        if is_free && bytes >= self.flushed_bytes + STRIDE_BYTES {
            self.wait()?;
            let file = file.try_clone()?;
            self.thread = Some(thread::Builder::new().spawn(move || file.sync_data())?);
            self.flushed_bytes = bytes;
        }
        Ok(())
    }

    /// A disk reports its error only once, so none may be dropped.
    pub fn wait(&mut self) -> io::Result<()> {
        let outcome = self.thread.take().map(JoinHandle::join).transpose();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).unwrap_or(Ok(()))
    }
}
