//! Where a host enters: our own CLAP and VST3 entry points, in front of the framework's wrappers.
//!
//! Most calls go straight through. These do not, since nice-plug 0.4.2:
//!
//! - drops the events of a block that has no samples or no output, which hangs notes;
//! - aborts on an empty system-exclusive message, on a third channel, and on a block that comes too early;
//! - reads a state of any size before it can be refused, and cannot say why it was;
//! - in CLAP, writes past the buffer for an event that is timed past the block;
//! - in CLAP, drops a parameter's new value while modulation holds it at an end of its range;
//! - in VST3 on Linux, keeps two file descriptors for each opening of the editor, and has a [`worker`]
//!   that can abort the host.
#![expect(unsafe_code, reason = "both formats are C interfaces")]

mod clap;
mod vst3;

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use vst3::worker;

use crate::guard;
use crate::shared::Shared;

thread_local! {
    /// The framework makes the plugin and keeps it to itself, so this is how its handle gets out.
    static NEWEST: Cell<Option<Arc<Handle>>> = const { Cell::new(None) };
}

/// What an entry point and the plugin inside the framework's wrapper both hold.
pub struct Handle {
    pub shared: Arc<Shared>,
    is_active: AtomicBool,
    is_standing_in: AtomicBool,
}

/// The left channel's samples and the right's.
type Channels = [*mut f32; 2];

/// The first two of a host's channels, if it has them.
///
/// # Safety
///
/// `channels` must be null, or point to `count` pointers.
unsafe fn stereo(channels: *const *mut f32, count: u32) -> Option<Channels> {
    // SAFETY: the caller vouches for it.
    let channels = (count >= 2 && !channels.is_null()).then(|| unsafe { *channels.cast() });
    channels.filter(|channels: &Channels| !channels.iter().any(|channel| channel.is_null()))
}

impl Handle {
    /// For the plugin that is being made on this thread.
    pub fn new(shared: Arc<Shared>) -> Arc<Self> {
        let handle =
            Arc::new(Self { shared, is_active: false.into(), is_standing_in: false.into() });
        NEWEST.set(Some(handle.clone()));
        handle
    }

    /// That of the plugin in the wrapper that this thread has just made.
    fn take_newest() -> Option<Arc<Self>> {
        NEWEST.take()
    }

    pub fn set_active(&self, is_active: bool) {
        self.is_active.store(is_active, Ordering::Release);
    }

    fn is_active(&self) -> bool {
        self.is_active.load(Ordering::Acquire)
    }

    /// Whether this block's one sample is only there to get its events past the framework.
    pub fn is_standing_in(&self) -> bool {
        self.is_standing_in.load(Ordering::Relaxed)
    }

    /// Has `wrapper` process the host's output, or a stand-in if there is none. An output is for at least
    /// one sample: a host need not keep the pointers of an empty block valid.
    fn process<T>(
        &self,
        output: Option<Channels>,
        samples: u32,
        wrapper: impl FnOnce(Channels, u32) -> T,
    ) -> T {
        let mut stand_in = [0.0_f32; 2];
        let output = output.map(|channels| (channels, samples));
        self.is_standing_in.store(output.is_none(), Ordering::Relaxed);
        let (channels, samples) =
            output.unwrap_or((stand_in.each_mut().map(std::ptr::from_mut), 1));
        // The plugin guards its own share everywhere. The framework's locks a mutex, which on macOS
        // allocates the first time, and it has been measured on Linux only.
        let work = || wrapper(channels, samples);
        if cfg!(target_os = "linux") { guard::without_allocation(work) } else { work() }
    }
}
