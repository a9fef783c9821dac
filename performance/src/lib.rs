//! Plays MIDI files and Music Kit scores on Patchpoint's engine.
//!
//! A [`Piece`] is either kind of file, read and checked. A performer turns it into messages for the
//! chips, and [`render`] has them compute on every core and hands what they give to a [`Sink`], such
//! as a [`WavWriter`] or a `Vec`.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use patchpoint_performance::{Frame, Piece, RenderOptions, render};
//!
//! let score = b"part p; p synthPatch:\"Pluck\"; BEGIN; p (1) freq:a3;";
//! let piece = Piece::parse("pluck.score".as_ref(), score)?;
//! let mut frames: Vec<Frame> = Vec::new();
//! let summary = render(&piece, &RenderOptions::default(), &mut frames, &|_| ControlFlow::Continue(()))?;
//! assert!(summary.notes == 1 && frames.len() >= 48_000);
//! # Ok::<(), patchpoint_performance::Error>(())
//! ```

// Each of these uses only those before it: limits, error, extent, sink, wav, midi, score, piece,
// perform, render.
mod error;
mod extent;
mod limits;
mod midi;
mod perform;
mod piece;
mod render;
mod score;
mod sink;
mod wav;

pub use error::{Error, Place, ScoreError};
pub use limits::RATES_HZ;
pub use piece::Piece;
pub use render::{Progress, Recording, RenderOptions, Summary, render, reverberate};
pub use sink::{Frame, Sink};
pub use wav::{SampleFormat, WavWriter};
