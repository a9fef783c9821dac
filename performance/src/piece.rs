//! What can be rendered, told apart by its contents and never by its name.

use std::path::Path;

use patchpoint_files::{FileError, decode_text, read_bytes};

use crate::error::Error;
use crate::extent::Extent;
use crate::limits::MAX_BYTES;
use crate::midi::Song;
use crate::score::Score;

/// How other kinds of file begin, and what to call them.
const OTHER_KINDS: [(&[u8], &str); 9] = [
    (b".pla", "a binary .playscore; render the .score that it was made from"),
    (b"RIFF", "audio, not notes; `patchpoint reverb` takes WAV files"),
    (b".snd", "audio, not notes"),
    (b"fLaC", "audio, not notes"),
    (b"OggS", "audio, not notes"),
    (b"ID3", "audio, not notes"),
    (b"PK\x03\x04", "a ZIP archive; unpack it first"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"SMF2CLIP", "a MIDI 2.0 clip; export it as a Standard MIDI File"),
];

pub(crate) enum Content {
    Song(Song),
    Score(Box<Score>),
}

/// A MIDI file or a score, read and checked.
pub struct Piece(pub(crate) Content);

impl Piece {
    /// Reads a file. An error names the file and the cause.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::parse(path, &read_bytes(path, MAX_BYTES)?)
    }

    /// The same for bytes at hand. `path` is for messages, and for finding included files.
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let failure = |cause: String| Error::File(FileError::new(path, cause));
        if Song::is_in(bytes) {
            let song = Song::parse(bytes).map_err(|cause| failure(cause.to_string()))?;
            return Ok(Self(Content::Song(song)));
        }
        if let Some((_, kind)) = OTHER_KINDS.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Err(failure(format!("this is {kind}")));
        }
        let text = decode_text(bytes)
            .map_err(|cause| failure(format!("neither a MIDI file nor a score: {cause}")))?;
        if text.trim().is_empty() {
            return Err(failure("the file is empty".into()));
        }
        let score = Score::parse(path, text).map_err(|mistake| Error::Score(*mistake))?;
        Ok(Self(Content::Score(Box::new(score))))
    }

    /// The built-in piece.
    pub fn demo() -> Self {
        Self(Content::Song(Song::demo()))
    }

    /// What is doubtful in it, each with its place.
    pub fn warnings(&self) -> &[String] {
        match &self.0 {
            Content::Song(_) => &[],
            Content::Score(score) => &score.facts.warnings,
        }
    }

    /// What a score's `print` statements say.
    pub fn printed(&self) -> &str {
        match &self.0 {
            Content::Song(_) => "",
            Content::Score(score) => &score.facts.printed,
        }
    }

    pub(crate) fn extent(&self) -> Extent {
        match &self.0 {
            Content::Song(song) => song.extent,
            Content::Score(score) => score.extent,
        }
    }
}
