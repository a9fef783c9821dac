//! The files of a score, and messages that point into them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use patchpoint_engine::waves::Partial;
use patchpoint_files::FileError;

use super::cause::NamedFileError;
use super::{MAX_FILES, sound_file};
use crate::error::{Place, ScoreError};
use crate::limits::MAX_BYTES;

type Result<T> = std::result::Result<T, NamedFileError>;

/// How many characters of a long line are shown on each side of the place.
const SHOWN_CHARACTERS: usize = 80;
/// A place is found by counting on from the mark before it.
const BYTES_PER_MARK: usize = 1 << 16;

/// A line and a column, both from 0.
type Position = (usize, usize);

pub(super) struct ScoreFile {
    pub path: PathBuf,
    pub text: String,
    /// Made for the first message, so that the others need not go through the whole text again.
    marks: OnceLock<Vec<Position>>,
}

fn position_after(start: Position, bytes: &[u8]) -> Position {
    bytes.iter().fold(start, |(line, column), byte| match byte {
        b'\n' => (line + 1, 0),
        // The later bytes of a character.
        0x80..0xc0 => (line, column),
        _ => (line, column + 1),
    })
}

impl ScoreFile {
    pub fn new(path: PathBuf, text: String) -> Self {
        Self { path, text, marks: OnceLock::new() }
    }

    fn position(&self, offset: usize) -> Position {
        let bytes = self.text.as_bytes();
        let marks = self.marks.get_or_init(|| {
            let mut marks = vec![(0, 0)];
            for (index, stretch) in bytes.chunks_exact(BYTES_PER_MARK).enumerate() {
                marks.push(position_after(marks[index], stretch));
            }
            marks
        });
        let index = offset / BYTES_PER_MARK;
        position_after(marks[index], &bytes[index * BYTES_PER_MARK..offset])
    }

    /// A mistake at a byte of the text.
    pub fn error_at(&self, offset: usize, cause: impl std::fmt::Display) -> ScoreError {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(offset));
        let (line, column) = self.position(before.len());
        let indent = column.min(SHOWN_CHARACTERS);
        let start =
            before.char_indices().rev().take(indent).last().map_or(before.len(), |(at, _)| at);
        let shown: String = (before[start..].chars())
            .chain(after.chars().take_while(|&next| next != '\n').take(SHOWN_CHARACTERS))
            .collect();
        let printable = |text: &str| text.replace(char::is_control, " ");
        let excerpt = format!("  {}\n  {:indent$}^", printable(&shown), "");
        ScoreError {
            path: self.path.clone(),
            place: Some(Place { line: line + 1, column: column + 1, excerpt }),
            cause: printable(&cause.to_string()),
        }
    }

    fn sibling(&self, name: &str) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(name)
    }
}

/// What a score has asked for, so that each file is read once and every reading sees the same.
#[derive(Clone, Default)]
pub(super) struct Files {
    scores: HashMap<PathBuf, Arc<ScoreFile>>,
    sounds: HashMap<PathBuf, Arc<[Partial]>>,
    bytes: usize,
}

impl Files {
    pub fn score(&mut self, from: &ScoreFile, name: &str) -> Result<Arc<ScoreFile>> {
        let asked = from.sibling(name);
        if let Some(source) = self.scores.get(&asked) {
            return Ok(source.clone());
        }
        let (path, bytes) = self.read(from, name, "score")?;
        let text =
            patchpoint_files::decode_text(&bytes).map_err(|cause| FileError::new(&path, cause))?;
        Ok(self.scores.entry(asked).or_insert(Arc::new(ScoreFile::new(path, text))).clone())
    }

    pub fn sound(&mut self, from: &ScoreFile, name: &str) -> Result<Arc<[Partial]>> {
        let asked = from.sibling(name);
        if let Some(partials) = self.sounds.get(&asked) {
            return Ok(partials.clone());
        }
        let (path, bytes) = self.read(from, name, "snd")?;
        let partials =
            sound_file::partials(&bytes).map_err(|cause| FileError::new(&path, cause))?;
        Ok(self.sounds.entry(asked).or_insert(partials).clone())
    }

    fn read(
        &mut self,
        from: &ScoreFile,
        name: &str,
        extension: &str,
    ) -> Result<(PathBuf, Vec<u8>)> {
        if self.scores.len() + self.sounds.len() >= MAX_FILES {
            return Err(NamedFileError::TooMany);
        }
        let path = [from.sibling(name), from.sibling(&format!("{name}.{extension}"))]
            .into_iter()
            .find(|path| path.is_file())
            .ok_or_else(|| NamedFileError::Missing(name.into()))?;
        let bytes = patchpoint_files::read_bytes(&path, MAX_BYTES)?;
        self.bytes += bytes.len();
        if self.bytes > MAX_BYTES {
            return Err(NamedFileError::TooLarge);
        }
        Ok((path, bytes))
    }
}
