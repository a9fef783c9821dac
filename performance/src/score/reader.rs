//! Statements. The reader runs them until one of them is a note.

use std::collections::HashMap;

use patchpoint_engine::music_kit::NoteParam;

use super::cause::ValueError;
use super::control::Nesting;
use super::lexer::{Lexer, Token};
use super::names::Meaning;
use super::pitch::key_named;
use super::random::Random;
use super::source::Files;
use super::value::{Type, Value};
use super::{Facts, Note, NoteType, Result};
use crate::limits::MAX_SECONDS;

const MAX_WARNINGS: usize = 50;
const MAX_PRINTED_BYTES: usize = 1 << 20;
/// The steps that these are worth, by the time that they take.
const SEED_STEPS: usize = 64;
pub(super) const WARNING_STEPS: usize = 8;
const PRINT_STEPS: usize = 16;

pub(super) struct Reader {
    pub lexer: Lexer,
    pub files: Files,
    pub nestings: Vec<Nesting>,
    /// How many expressions are open.
    pub depth: usize,
    pub names: HashMap<String, Meaning>,
    pub globals: HashMap<String, Value>,
    pub random: Random,
    pub beat: f64,
    pub facts: Facts,
    pub has_begun: bool,
    clock_seed: u32,
    /// The warnings so far, without their places, so that each is given once.
    warned: Vec<String>,
}

impl Reader {
    pub fn new(lexer: Lexer, files: Files, clock_seed: u32) -> Self {
        Self {
            lexer,
            files,
            nestings: Vec::new(),
            depth: 0,
            names: HashMap::new(),
            globals: HashMap::new(),
            random: Random::new(1),
            beat: 0.0,
            facts: Facts::default(),
            has_begun: false,
            clock_seed,
            warned: Vec::new(),
        }
    }

    pub fn warn(&mut self, place: usize, message: String) {
        // Running out of steps is noticed at the next token.
        let _ = self.lexer.spend(WARNING_STEPS);
        if self.warned.len() < MAX_WARNINGS && !self.warned.contains(&message) {
            self.facts.warnings.push(self.lexer.error_at(place, &message).to_string());
            self.warned.push(message);
        }
    }

    pub fn next_note(&mut self) -> Result<Option<Note>> {
        loop {
            if self.lexer.token == Token::End || self.lexer.is("END") {
                if !self.end_file()? {
                    return Ok(None);
                }
            } else if self.lexer.is("}") {
                self.end_block()?;
            } else if let Some(&Meaning::Part(part)) = self.names.get(self.lexer.text()) {
                self.lexer.advance()?;
                self.lexer.take(",")?;
                if self.lexer.is("(") {
                    return self.note(part).map(Some);
                }
                let info = self.parameters()?;
                self.facts.parts[part].info.merge(&info);
            } else {
                self.statement()?;
            }
        }
    }

    fn statement(&mut self) -> Result<()> {
        let run: fn(&mut Self) -> Result<()> = match self.lexer.text() {
            "t" => Self::time,
            "if" => Self::begin_if,
            "while" => Self::begin_while,
            "repeat" => Self::begin_repeat,
            "do" => Self::begin_do,
            "include" => Self::include,
            "info" => Self::info,
            "part" => |reader| reader.list(Self::declare_part),
            "noteTagRange" => Self::note_tag_range,
            "tune" => Self::tune,
            "print" => Self::print,
            "comment" => Self::comment,
            "putGlobal" => |reader| reader.list(Self::put_global),
            "getGlobal" => |reader| {
                let kind = reader.type_name()?;
                reader.list(|reader| reader.get_global(kind))
            },
            "seed" => |reader| {
                let seed = reader.converted(|seed| seed.int())?;
                reader.seed(seed as u32)
            },
            "ranSeed" => |reader| reader.seed(reader.clock_seed),
            "BEGIN" => |reader| {
                reader.has_begun = true;
                reader.lexer.expect(";")
            },
            ";" => {
                self.warn(self.lexer.start, "this statement is empty".into());
                |_| Ok(())
            }
            name if Type::named(name).is_some() => {
                let kind = self.type_name()?;
                return self.list(|reader| reader.declare(kind).map(drop));
            }
            name if self.names.contains_key(name) || key_named(name).is_some() => {
                self.expression()?;
                return self.lexer.expect(";");
            }
            _ => return Err(self.lexer.expected("a keyword, or a declared part or variable")),
        };
        self.lexer.advance()?;
        run(self)
    }

    fn type_name(&mut self) -> Result<Type> {
        let kind = Type::named(self.lexer.text()).ok_or_else(|| self.lexer.expected("a type"))?;
        self.lexer.advance()?;
        Ok(kind)
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        item(self)?;
        while self.lexer.take(",")? {
            item(self)?;
        }
        self.lexer.expect(";")
    }

    fn seed(&mut self, seed: u32) -> Result<()> {
        self.random = Random::new(seed);
        self.lexer.spend(SEED_STEPS)?;
        self.lexer.expect(";")
    }

    fn info(&mut self) -> Result<()> {
        let place = self.lexer.start;
        let info = self.parameters()?;
        match info.number(NoteParam::Tempo) {
            Some(bpm) if bpm <= 0.0 => Err(self.lexer.error_at(place, "a tempo has to be above 0")),
            Some(_) if self.has_begun => {
                Err(self.lexer.error_at(place, "the tempo can only be set before `BEGIN;`"))
            }
            _ => {
                self.facts.info.merge(&info);
                Ok(())
            }
        }
    }

    fn note_tag_range(&mut self) -> Result<()> {
        if !self.lexer.take("=")? {
            self.warn(self.lexer.start, "`=` is missing".into());
        }
        self.number()?;
        self.lexer.expect("to")?;
        self.number()?;
        self.lexer.expect(";")
    }

    fn tune(&mut self) -> Result<()> {
        if let Some(key) = key_named(self.lexer.text()) {
            self.lexer.advance()?;
            self.lexer.take("=")?;
            let hertz = self.number()?;
            self.facts.tuning.tune_octaves(key, hertz);
        } else {
            let semitones = self.number()?;
            self.facts.tuning.transpose(semitones);
        }
        self.lexer.expect(";")
    }

    fn print(&mut self) -> Result<()> {
        while !self.lexer.take(";")? {
            let value = self.expression()?;
            self.lexer.spend(PRINT_STEPS)?;
            if self.facts.printed.len() < MAX_PRINTED_BYTES {
                self.facts.printed += &value.text().unwrap_or_else(|_| value.kind().into());
            }
            self.lexer.take(",")?;
        }
        Ok(())
    }

    fn comment(&mut self) -> Result<()> {
        self.lexer.expect(";")?;
        while !self.lexer.take("endComment")? {
            if self.lexer.token == Token::End {
                return Err(self.lexer.expected("`endComment;`"));
            }
            self.lexer.advance()?;
        }
        self.lexer.expect(";")
    }

    /// Reads a number of beats that counts from `origin`, and returns the beat that it leads to.
    fn beat_after(&mut self, origin: f64) -> Result<f64> {
        if !self.has_begun {
            return Err(self.lexer.error("times and notes have to come after `BEGIN;`"));
        }
        let beat_seconds = self.facts.beat_seconds();
        self.converted(|value| {
            let beat = origin + value.number()?;
            if beat * beat_seconds > MAX_SECONDS {
                return Err(ValueError::LateTime);
            }
            Ok(beat)
        })
    }

    fn time(&mut self) -> Result<()> {
        let place = self.lexer.start;
        let origin = if self.lexer.take("+")? { self.beat } else { 0.0 };
        let beat = self.beat_after(origin)?;
        // Sums of decimal fractions miss by a rounding error.
        if beat < self.beat - 1e-9 {
            let message = format!("time cannot go back, from {} to {beat}", self.beat);
            return Err(self.lexer.error_at(place, message));
        }
        self.beat = beat.max(self.beat);
        self.lexer.expect(";")
    }

    fn note(&mut self, part: usize) -> Result<Note> {
        if !self.has_begun {
            return Err(self.lexer.error("times and notes have to come after `BEGIN;`"));
        }
        self.lexer.advance()?;
        let (kind, end_beat) = match self.lexer.text() {
            "noteOn" => (NoteType::On, None),
            "noteOff" => (NoteType::Off, None),
            "noteUpdate" => (NoteType::Update, None),
            "mute" => (NoteType::Mute, None),
            _ => (NoteType::On, Some(self.beat_after(self.beat)?)),
        };
        if end_beat.is_none() {
            self.lexer.advance()?;
        }
        self.lexer.take(",")?;
        let needs_tag = end_beat.is_none() && matches!(kind, NoteType::On | NoteType::Off);
        let tag = match (self.lexer.is(")"), needs_tag) {
            (true, true) => return Err(self.lexer.expected("a note tag")),
            (true, false) => None,
            (false, _) => Some(u64::from(self.converted(|tag| tag.int())? as u32)),
        };
        self.lexer.expect(")")?;
        Ok(Note { beat: self.beat, end_beat, part, kind, tag, params: self.parameters()? })
    }
}
