//! WAV files, read and written a block at a time.
//!
//! `hound` reads no 64-bit floats, and writes 24 bits only with the extensible header, which some
//! readers refuse, such as Python's before 3.12.

mod flusher;
mod format;
mod reader;
mod writer;

pub use format::SampleFormat;
pub use reader::{WavError, WavReader};
pub use writer::WavWriter;

const FORMAT_PCM: u16 = 1;
const FORMAT_FLOAT: u16 = 3;
