//! The front for reading.

use std::path::Path;

use anyhow::Result;
use patchpoint_performance as performance;

use crate::to_anyhow;

/// A MIDI file or a score, read and checked.
pub struct Piece(pub(crate) performance::Piece);

impl Piece {
    /// Reads a file. An error names the file and the cause.
    pub fn read(path: &Path) -> Result<Self> {
        performance::Piece::read(path).map(Self).map_err(to_anyhow)
    }

    /// The same for bytes at hand. `path` is for messages, and for finding included files.
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self> {
        performance::Piece::parse(path, bytes).map(Self).map_err(to_anyhow)
    }

    /// The built-in piece.
    pub fn demo() -> Self {
        Self(performance::Piece::demo())
    }

    /// What is doubtful in it, each with its place.
    pub fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    /// What a score's `print` statements say.
    pub fn printed(&self) -> &str {
        self.0.printed()
    }
}
