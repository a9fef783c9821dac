//! Two small hosts, for CLAP and for VST3, that load the built plugin as a DAW would.
//!
//! [`load`] gives a [`Plugin`] of either format, so that a test is written once. [`torture`] and
//! [`fuzz`] are the worst host and the worst project files: the tests run a little of each, and
//! `cargo xtask torture` a lot. [`xvfb`] is a display with a mouse, for the editor.

mod clap;
pub mod footprint;
pub mod fuzz;
mod host;
mod library;
mod message;
mod sizes;
pub mod state;
pub mod torture;
mod vst3;
pub mod xvfb;

pub use clap::{ClapPlugin, FoundPreset, Index};
pub use host::{Audio, Format, MAX_BLOCK, ParameterId, Plugin, Size, Stereo, load, peak};
pub use message::{Message, Notice, Report, Tuning, midi};
pub use sizes::Sizes;
pub use vst3::Vst3Plugin;
