//! What can go wrong. Each message is fit to show to a user.

use std::fmt;
use std::path::PathBuf;

use patchpoint_files::FileError;

use crate::limits::RATES_HZ;

/// Why a piece could not be read or rendered.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read or written, is damaged, or is of the wrong kind.
    #[error(transparent)]
    File(#[from] FileError),
    /// A score has a mistake.
    #[error(transparent)]
    Score(#[from] ScoreError),
    /// A sample rate, in hertz, is outside [`RATES_HZ`].
    #[error("the rate is {0} Hz, not {lowest} to {highest}", lowest = RATES_HZ.start(), highest = RATES_HZ.end())]
    Rate(u32),
    /// The [`Progress`](crate::Progress) function has asked to stop.
    #[error("interrupted; nothing was written")]
    Interrupted,
    /// The threads could not be started.
    #[error(transparent)]
    Threads(Box<dyn std::error::Error + Send + Sync>),
    /// An application's own [`Sink`](crate::Sink) has failed.
    #[error(transparent)]
    Sink(Box<dyn std::error::Error + Send + Sync>),
}

/// A mistake in a score, or in a file that it includes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ScoreError {
    /// The file.
    pub path: PathBuf,
    /// Where in it, unless the mistake is of the file as a whole.
    pub place: Option<Place>,
    /// What is wrong, in plain words.
    pub cause: String,
}

/// A place in a score's text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// The line itself, and under it a second that marks the column.
    pub excerpt: String,
}

impl fmt::Display for ScoreError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let path = self.path.display();
        match &self.place {
            Some(Place { line, column, excerpt }) => {
                write!(formatter, "{path}:{line}:{column}: {}\n{excerpt}", self.cause)
            }
            None => write!(formatter, "{path}: {}", self.cause),
        }
    }
}
