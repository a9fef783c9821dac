//! Where rendered sound goes.

use crate::error::Error;

/// A sample of the left channel and of the right, where 1 is full scale.
pub type Frame = [f32; 2];

/// Takes sound as it is computed. It is called from any of the renderer's threads, one at a time,
/// and an error from it ends the rendering.
pub trait Sink: Send {
    /// Is told the rate, and that at least so many frames will follow, before any is computed.
    fn begin(&mut self, _rate_hz: u32, _least_frames: u64) -> Result<(), Error> {
        Ok(())
    }

    /// Takes the next frames.
    fn write(&mut self, frames: &[Frame]) -> Result<(), Error>;
}

impl Sink for Vec<Frame> {
    fn write(&mut self, frames: &[Frame]) -> Result<(), Error> {
        self.extend_from_slice(frames);
        Ok(())
    }
}

/// The greatest magnitude in any of the frames.
pub fn peak_of(frames: &[Frame]) -> f32 {
    // Magnitudes sort as their bits do, and integers compare in vectors.
    let magnitudes = frames.as_flattened().iter().map(|sample| sample.abs().to_bits());
    f32::from_bits(magnitudes.fold(0, u32::max))
}
