//! The `patchpoint` command, and its way of rendering to a WAV file as a library.
//!
//! A [`Piece`] is a MIDI file or a Music Kit score, and [`render`] writes its sound. These are thin
//! fronts for [`patchpoint_performance`], which has typed errors and renders into any sink.
//!
//! ```no_run
//! use std::ops::ControlFlow;
//!
//! use patchpoint::{Output, Piece, Playing, render};
//!
//! let (piece, progress) = (Piece::demo(), |_| ControlFlow::Continue(()));
//! let summary = render(&piece, &Playing::default(), "demo.wav".as_ref(), Output::default(), &progress)?;
//! println!("{} notes in {:.1} s", summary.notes, summary.seconds);
//! # anyhow::Ok(())
//! ```

mod commands;
mod piece;
mod render;

pub use commands::run;
pub use piece::Piece;
pub use render::{Bits, Output, Playing, Progress, Summary, render, reverberate};

/// A file's error can be downcast to by itself.
fn to_anyhow(error: patchpoint_performance::Error) -> anyhow::Error {
    match error {
        patchpoint_performance::Error::File(error) => error.into(),
        other => other.into(),
    }
}
