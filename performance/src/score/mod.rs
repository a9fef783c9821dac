//! The ScoreFile language.
//!
//! A score is read twice: once through, for its errors and its length, and again as it is played. No
//! list of notes is kept, so a long piece takes no more memory than its text.

mod cause;
mod control;
mod decimal;
mod expression;
mod lexer;
mod names;
mod parameters;
mod pitch;
mod random;
mod reader;
mod sound_file;
mod source;
#[cfg(test)]
mod tests;
mod timeline;
mod value;

use std::path::Path;
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use lexer::Lexer;
use patchpoint_engine::music_kit::{NoteParam, NoteParams};
pub use pitch::ScoreTuning;
use reader::Reader;
use source::{Files, ScoreFile};
pub use timeline::Timeline;

use crate::error::ScoreError;
use crate::extent::Extent;

/// The box keeps small what the reader returns for every token.
type Result<T, E = Box<ScoreError>> = std::result::Result<T, E>;

/// A step is about one token, counted each time that it is read.
const MAX_STEPS: usize = 8_000_000;
const MAX_DEPTH: usize = 64;
const MAX_NAMES: usize = 65_536;
const MAX_PARTS: usize = 256;
const MAX_FILES: usize = 1024;
const MAX_CYCLE_SAMPLES: usize = 8192;
const MAX_POINTS: usize = 4096;
const MAX_STRING_BYTES: usize = 4096;
/// No table holds this harmonic or a higher one.
const MAX_HARMONIC: usize = 1024;
/// No sound needs more, and it keeps every product of parameters finite.
const LARGEST_NUMBER: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoteType {
    On,
    Off,
    Update,
    Mute,
}

#[derive(Debug, PartialEq)]
pub struct Note {
    beat: f64,
    /// Where its duration ends, if it has one.
    end_beat: Option<f64>,
    pub part: usize,
    pub kind: NoteType,
    pub tag: Option<u64>,
    pub params: NoteParams,
}

/// A part, as the score declares it.
#[derive(Default)]
pub struct Part {
    name: String,
    pub number: usize,
    pub info: NoteParams,
    /// Every parameter that any of its notes has, with its last value.
    pub mentioned: NoteParams,
    has_notes: bool,
}

/// What is known of a score once it has been read through.
#[derive(Default)]
pub struct Facts {
    info: NoteParams,
    pub parts: Vec<Part>,
    /// NoteParam numbers are looked up when they are played, so the last tuning holds for all of them.
    pub tuning: ScoreTuning,
    pub warnings: Vec<String>,
    pub printed: String,
}

impl Facts {
    pub fn beat_seconds(&self) -> f64 {
        60.0 / self.info.number(NoteParam::Tempo).unwrap_or(60.0)
    }

    /// The rate that the score was written for, on which some timbres depend.
    pub fn written_rate_hz(&self) -> f64 {
        self.info
            .number(NoteParam::SamplingRate)
            .filter(|&rate| rate == 44_100.0)
            .unwrap_or(22_050.0)
    }
}

pub struct Score {
    /// At the first token.
    start: Lexer,
    files: Files,
    clock_seed: u32,
    pub facts: Facts,
    pub extent: Extent,
}

impl Score {
    pub fn parse(path: &Path, text: String) -> Result<Self> {
        let start = Lexer::new(Arc::new(ScoreFile::new(path.into(), text)))?;
        let clock_seed = UNIX_EPOCH.elapsed().map_or(1, |time| time.as_micros() as u32);
        let mut reader = Reader::new(start.clone(), Files::default(), clock_seed);
        let mut extent = Extent::default();
        while let Some(note) = reader.next_note()? {
            let beat_seconds = reader.facts.beat_seconds();
            let part = &mut reader.facts.parts[note.part];
            part.mentioned.merge(&note.params);
            if note.kind == NoteType::On {
                part.has_notes = true;
                extent.count_note(note.beat * beat_seconds);
            }
            extent.reach(note.end_beat.unwrap_or(0.0).max(note.beat) * beat_seconds);
        }
        let Reader { files, mut facts, has_begun, .. } = reader;
        if !has_begun {
            let cause = "the score has no `BEGIN;`, and so no notes; is it cut short?".into();
            return Err(Box::new(ScoreError { path: path.into(), place: None, cause }));
        }
        let path = path.display();
        for Part { name, info, mentioned, has_notes, .. } in &facts.parts {
            if *has_notes
                && !info.has(NoteParam::SynthPatch)
                && !mentioned.has(NoteParam::SynthPatch)
            {
                facts.warnings.push(format!(
                    "{path}: the part `{name:.40}` has no synthPatch, so only --preset can play it"
                ));
            }
        }
        Ok(Self { start, files, clock_seed, facts, extent })
    }

    pub fn timeline(&self) -> Timeline {
        let reader = Reader::new(self.start.clone(), self.files.clone(), self.clock_seed);
        Timeline::new(reader, self.facts.beat_seconds())
    }
}
