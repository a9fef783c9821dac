//! Computes sound on every core, after Walker's Kiwi, and writes it as it comes, after Nyquist.

mod collector;
mod grains;
mod recording;
mod reverb;
mod trimmer;

use std::ops::ControlFlow;

pub use grains::{RenderOptions, render};
use patchpoint_engine::effects::Frames;
use patchpoint_engine::orchestra::TICK;
use rayon::{ThreadPool, ThreadPoolBuilder};
pub use recording::{Recording, reverberate};

use crate::error::Error;
use crate::limits::RATES_HZ;
use crate::sink::Frame;

type Result<T> = std::result::Result<T, Error>;

/// How long voices may take to die away after a piece, and then how long the effects may.
const MAX_TAIL_SECONDS: f64 = 60.0;

/// Is told the share of the work that is done, and can stop it.
pub type Progress<'a> = &'a (dyn Fn(f64) -> ControlFlow<()> + Sync);

/// What a sink has been given.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The note-ons that were read.
    pub notes: u64,
    /// The time of the last of them.
    pub last_note_on_seconds: f64,
    /// The length of the audio.
    pub seconds: f64,
    /// Its greatest magnitude, where 1 is full scale.
    pub peak: f64,
    /// The voices that were taken from one note for another.
    pub stolen: u64,
    /// The notes that found no voice.
    pub dropped: u64,
}

fn ensure_rate(rate_hz: u32) -> Result<()> {
    if RATES_HZ.contains(&rate_hz) { Ok(()) } else { Err(Error::Rate(rate_hz)) }
}

fn thread_pool(threads: usize) -> Result<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::Threads(cause.into()))
}

fn report(progress: Progress, done: u64, total: u64) -> Result<()> {
    match progress((done as f64 / total as f64).min(1.0)) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Error::Interrupted),
    }
}

fn to_tick(frames: &[Frame; TICK]) -> Frames {
    [0, 1].map(|side| frames.map(|frame| frame[side]))
}

fn from_tick([left, right]: &Frames) -> [Frame; TICK] {
    std::array::from_fn(|index| [left[index], right[index]])
}
