//! The limits that hold for every kind of input.

use std::ops::RangeInclusive;

/// The sample rates that can be rendered.
pub const RATES_HZ: RangeInclusive<u32> = 8000..=192_000;
/// The longest piece. At 48 kHz and 24 bits it just fits a WAV file.
pub const MAX_SECONDS: f64 = MAX_HOURS * 3600.0;
pub const MAX_HOURS: f64 = 4.0;
/// The largest MIDI file or score.
pub const MAX_BYTES: usize = 16 << 20;
