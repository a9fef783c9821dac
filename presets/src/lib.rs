//! Presets: their TOML format, the factory bank, the user's library, and search.
//!
//! A [`Preset`] is a [`Sound`](patchpoint_engine::sound::Sound) with a name and a few words about it.
//! The [`factory`] bank is built in. A [`Library`] is a folder of the user's own, and scanning it gives
//! a [`Catalog`] of both, which can be searched.

mod catalog;
mod demo;
mod factory;
mod format;
mod library;
mod preset;
mod scala;
mod vstpreset;

pub use catalog::{Catalog, Entry, PresetId};
pub use demo::demo_piece;
pub use factory::{CATEGORIES, factory, programs};
pub use format::{FORMAT_VERSION, FormatError, Loaded};
pub use library::{Library, Trashed};
pub use patchpoint_files::FileError;
pub use preset::{About, Preset};
pub use scala::{ScalaFile, ScalaTuning};
pub use vstpreset::VST3_CLASS_ID;
