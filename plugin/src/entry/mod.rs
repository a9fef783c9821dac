//! Where a host enters: our own CLAP and VST3 entry points, in front of the framework's wrappers.
//!
//! The framework describes the parameters and the ports, and holds the editor's window. Blocks, events,
//! states and presets do not go through it, since nice-plug 0.4.2 loses or mistimes many kinds of event,
//! aborts on odd blocks, and reads a state of any size before it can be refused.
#![expect(unsafe_code, reason = "both formats are C interfaces")]

mod clap;
mod ids;
mod vst3;

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use patchpoint_engine::Notes;
pub use vst3::worker;

use crate::audio_side::AudioSide;
use crate::guard;
use crate::shared::{Shared, lock};

/// What holds until a host says otherwise.
const USUAL_RATE_HZ: f32 = 48_000.0;
const USUAL_TEMPO_BPM: f32 = 120.0;
/// The tail is rounded up to this, so that a host is not told of every small change.
const TAIL_STEP_SECONDS: f64 = 0.05;

thread_local! {
    /// The framework makes the plugin and keeps it to itself, so this is how its handle gets out.
    static NEWEST: Cell<Option<Arc<Handle>>> = const { Cell::new(None) };
}

/// What an entry point and the plugin inside the framework's wrapper both hold.
pub struct Handle {
    pub shared: Arc<Shared>,
    /// Hosts do not activate while they process, so the audio thread finds it free, and never waits.
    audio_side: Mutex<AudioSide>,
    sample_rate_hz: AtomicF32,
}

/// The left channel's samples and the right's.
type Stereo<'a> = [&'a mut [f32]; 2];

/// The first two of a host's channels, or no samples if it does not have them.
///
/// # Safety
///
/// With any samples, `channels` must be null or point to `count` pointers, each null or to that many.
unsafe fn stereo<'a>(channels: *const *mut f32, count: u32, samples: usize) -> Stereo<'a> {
    if samples == 0 || count < 2 || channels.is_null() {
        return Stereo::default();
    }
    // SAFETY: the caller vouches for it, and the two are not one.
    unsafe {
        let [left, right] = *channels.cast::<[*mut f32; 2]>();
        if left.is_null() || right.is_null() || left == right {
            return Stereo::default();
        }
        [left, right].map(|side| std::slice::from_raw_parts_mut(side, samples))
    }
}

/// Fills a block, and returns whether it is silent.
fn fill(audio: &mut AudioSide, [left, right]: Stereo) -> bool {
    audio.process(left, right);
    audio.is_silent() && left.iter().chain(&*right).all(|&sample| sample == 0.0)
}

/// The notes that a host means. In both formats, a part that is out of range stands for any.
fn notes(channel: i16, key: i16, id: i32) -> Notes {
    let within =
        |number: i16, count: u8| u8::try_from(number).ok().filter(|&number| number < count);
    Notes { channel: within(channel, 16), key: within(key, 128), id: (id >= 0).then_some(id) }
}

/// Writes to a place that a host has given, and returns whether there was one.
///
/// # Safety
///
/// `place` must be null, or valid for writing.
unsafe fn answer<T>(place: *mut T, info: T) -> bool {
    if !place.is_null() {
        // SAFETY: the caller vouches for it.
        unsafe { place.write(info) };
    }
    !place.is_null()
}

/// A travel from a host, unless it is no number.
fn travel(value: f64) -> Option<f32> {
    value.is_finite().then(|| value.clamp(0.0, 1.0) as f32)
}

impl Handle {
    /// For the plugin that is being made on this thread.
    pub fn new(shared: Arc<Shared>, audio_side: AudioSide) -> Arc<Self> {
        let (audio_side, sample_rate_hz) = (audio_side.into(), USUAL_RATE_HZ.into());
        let handle = Arc::new(Self { shared, audio_side, sample_rate_hz });
        NEWEST.set(Some(handle.clone()));
        handle
    }

    /// That of the plugin in the wrapper that this thread has just made.
    fn take_newest() -> Option<Arc<Self>> {
        // On macOS, a mutex allocates when it is first taken.
        NEWEST.take().inspect(|handle| drop(lock(&handle.audio_side)))
    }

    fn set_sample_rate(&self, hertz: f64) {
        self.sample_rate_hz.store(hertz as f32, Relaxed);
    }

    fn activate(&self, max_block_samples: usize) -> bool {
        lock(&self.audio_side).activate(self.sample_rate_hz.load(Relaxed), max_block_samples)
    }

    fn deactivate(&self) {
        lock(&self.audio_side).deactivate();
    }

    /// Does the audio thread's work under the guard, unless another thread is at it.
    fn on_audio_thread<T>(&self, work: impl FnOnce(&mut AudioSide) -> T) -> Option<T> {
        guard::without_allocation(|| Some(work(&mut *self.audio_side.try_lock().ok()?)))
    }

    /// It takes no lock.
    fn tail_samples(&self) -> u32 {
        let told_bpm = self.shared.meters.tempo_bpm.load(Relaxed);
        let tempo_bpm = if told_bpm > 0.0 { told_bpm } else { USUAL_TEMPO_BPM };
        let seconds = self.shared.modulated_sound().tail_seconds(tempo_bpm.into());
        let rounded_seconds = (seconds / TAIL_STEP_SECONDS).ceil() * TAIL_STEP_SECONDS;
        // Anything greater stands for a tail that never ends.
        let most = f64::from(i32::MAX - 1);
        (rounded_seconds * f64::from(self.sample_rate_hz.load(Relaxed))).min(most) as u32
    }
}
