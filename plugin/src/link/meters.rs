//! What the audio thread shows of itself.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use atomic_float::AtomicF32;

#[derive(Default)]
pub struct Meters {
    is_watched: AtomicBool,
    /// Goes up whenever there is something new to see, or to tell a host of.
    pub news: AtomicU64,
    pub sample_rate_hz: AtomicF32,
    /// It is 0 until a host has given one.
    pub tempo_bpm: AtomicF32,
    /// Of the left and the right channel, since the editor last took them.
    pub peaks: [AtomicF32; 2],
    pub voices: AtomicUsize,
    /// From -1 to 1.
    pub bend: AtomicF32,
    /// From 0 to 1.
    pub wheel: AtomicF32,
    keys: [AtomicU64; 2],
}

impl Meters {
    /// Whether an editor is on the screen. If not, little here is kept up.
    pub fn is_watched(&self) -> bool {
        self.is_watched.load(Relaxed)
    }

    pub fn set_tempo(&self, bpm: f32) {
        if self.tempo_bpm.swap(bpm, Relaxed) != bpm {
            self.announce();
        }
    }

    pub fn set_watched(&self, is_watched: bool) {
        self.is_watched.store(is_watched, Relaxed);
    }

    /// One bit for each key that is down.
    pub fn keys(&self) -> u128 {
        u128::from(self.keys[1].load(Relaxed)) << 64 | u128::from(self.keys[0].load(Relaxed))
    }

    pub fn set_keys(&self, keys: u128) {
        self.keys[0].store(keys as u64, Relaxed);
        self.keys[1].store((keys >> 64) as u64, Relaxed);
    }

    /// Has the editor draw again.
    pub fn announce(&self) {
        self.news.fetch_add(1, Relaxed);
    }
}
