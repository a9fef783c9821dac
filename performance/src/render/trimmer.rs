//! The way into the sink, which leaves off the silence at the very end.

use super::{Result, Summary};
use crate::sink::{Frame, Sink, peak_of};

/// Half a step of 16 bits. A tail ends at its last sample above this.
const AUDIBLE: f32 = 1.0 / 65_536.0;

pub(super) struct Trimmer<'a> {
    sink: &'a mut dyn Sink,
    rate_hz: u32,
    /// So many are written however quiet they are.
    least_frames: u64,
    written_frames: u64,
    peak: f32,
    /// Frames that are written only if something audible follows them.
    held: Vec<Frame>,
}

impl<'a> Trimmer<'a> {
    pub fn begin(sink: &'a mut dyn Sink, rate_hz: u32, least_frames: u64) -> Result<Self> {
        sink.begin(rate_hz, least_frames)?;
        Ok(Self { sink, rate_hz, least_frames, written_frames: 0, peak: 0.0, held: Vec::new() })
    }

    pub fn write(&mut self, frames: &[Frame]) -> Result<()> {
        let owed = self.least_frames.saturating_sub(self.written_frames).min(frames.len() as u64);
        let last_audible =
            frames.iter().rposition(|frame| frame[0].abs().max(frame[1].abs()) > AUDIBLE);
        let (kept, quiet) =
            frames.split_at(last_audible.map_or(0, |last| last + 1).max(owed as usize));
        if !kept.is_empty() {
            for frames in [&self.held, kept].into_iter().filter(|frames| !frames.is_empty()) {
                self.sink.write(frames)?;
                self.written_frames += frames.len() as u64;
                self.peak = self.peak.max(peak_of(frames));
            }
            self.held.clear();
        }
        self.held.extend_from_slice(quiet);
        Ok(())
    }

    /// The length and the peak of what has been written.
    pub fn summary(&self) -> Summary {
        Summary {
            seconds: self.written_frames as f64 / f64::from(self.rate_hz),
            peak: self.peak.into(),
            ..Summary::default()
        }
    }
}
