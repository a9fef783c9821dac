//! The preset file: TOML in human units, holding what differs from Init.

use std::collections::HashSet;
use std::path::Path;

use patchpoint_engine::sound::{Curve, Param, Sound, Spec, Timing};
use patchpoint_engine::waves::{DRAWN_HARMONICS, Harmonics};
use patchpoint_files::{FileError, read_text};
use toml_edit::{Array, Document, DocumentMut, Item, TableLike, Value};

use crate::{About, CATEGORIES, Preset};

/// The newest format that this version reads, and the one that it writes.
pub const FORMAT_VERSION: i64 = 1;
pub(crate) const MAX_BYTES: usize = 64 << 10;
const MAX_TEXT_CHARS: usize = 500;
const MAX_TAGS: usize = 32;

/// Why some text is not a preset.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// It is not TOML.
    #[error("line {line}: {cause}")]
    Syntax {
        /// The line's number, from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// It is TOML, but of something else.
    #[error("this is not a Patchpoint preset: it has no line such as `format = {FORMAT_VERSION}`")]
    NotAPreset,
    /// A later version wrote it.
    #[error(
        "this preset has format {0}, and this version of Patchpoint reads formats up to {FORMAT_VERSION}"
    )]
    Newer(i64),
    /// It is longer than any preset.
    #[error("a preset is at most {} KiB long", MAX_BYTES >> 10)]
    TooLong,
}

/// A preset that has been read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loaded {
    /// The preset.
    pub preset: Preset,
    /// What was unknown or out of range. Each names its key.
    pub warnings: Vec<String>,
}

impl Preset {
    /// Reads a preset file.
    pub fn read(path: &Path) -> Result<Loaded, FileError> {
        Self::parse(&read_text(path, MAX_BYTES)?).map_err(|error| FileError::new(path, error))
    }

    /// Reads a preset's text. Keys and choices may be in any letter case.
    pub fn parse(text: &str) -> Result<Loaded, FormatError> {
        if text.len() > MAX_BYTES {
            return Err(FormatError::TooLong);
        }
        let document = document(text)?;
        let format = document
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case("format"))
            .and_then(|(_, item)| item.as_integer().or_else(|| item.as_str()?.trim().parse().ok()));
        match format {
            Some(1..=FORMAT_VERSION) => {}
            Some(newer) if newer > FORMAT_VERSION => return Err(FormatError::Newer(newer)),
            _ => return Err(FormatError::NotAPreset),
        }
        let mut loaded = Loaded {
            preset: Self { about: About::default(), sound: Sound::default() },
            warnings: Vec::new(),
        };
        loaded.table(document.as_table(), Loaded::field);
        Ok(loaded)
    }

    /// The text of its file.
    pub fn to_toml(&self) -> String {
        let Self { about, sound } = self;
        let text = |text: &String| Value::from(one_line(text));
        let mut document = DocumentMut::new();
        document["format"] = FORMAT_VERSION.into();
        for (key, value) in [
            ("name", &about.name),
            ("author", &about.author),
            ("category", &about.category),
            ("description", &about.description),
        ] {
            document[key] = text(value).into();
        }
        document["tags"] = Array::from_iter(about.tags.iter().take(MAX_TAGS).map(text)).into();
        document["macros"] = Array::from_iter(about.macros.iter().map(text)).into();
        if !about.pitched {
            document["pitched"] = false.into();
        }
        if sound.harmonics != Harmonics::default() {
            let levels = sound.harmonics.levels();
            document["harmonics"] = Array::from_iter(
                levels[..levels.iter().rposition(|&level| level > 0.0).map_or(0, |last| last + 1)]
                    .iter()
                    .copied(),
            )
            .into();
        }
        let changed = Param::ALL.iter().filter(|&&param| {
            param.spec().timing != Timing::Setup && sound.get(param) != param.spec().default
        });
        changed.fold(format!("{document}\n[parameters]\n"), |text, &param| {
            text + &line(param.spec(), sound.get(param))
        })
    }
}

fn document(text: &str) -> Result<Document<&str>, FormatError> {
    Document::parse(text).map_err(|error| {
        let before = text.bytes().take(error.span().map_or(0, |span| span.start));
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        let hint = text.lines().nth(line - 1).and_then(|line| line.chars().find_map(look_alike));
        let cause = error.message().replace('\n', "; ") + hint.unwrap_or_default();
        FormatError::Syntax { line, cause }
    })
}

/// What to add about a character that word processors and web pages put in place of a plain one.
fn look_alike(character: char) -> Option<&'static str> {
    match character {
        '‘'..='„' => {
            Some("; the line has a curly quote, which TOML does not take for a straight one")
        }
        '‐'..='—' | '−' => {
            Some("; the line has a dash, which TOML does not take for a minus sign")
        }
        '\u{200b}' | '\u{feff}' => Some("; the line has an invisible character"),
        _ if character.is_whitespace() && !character.is_ascii() => Some(
            "; the line has a no-break or wide space, which TOML does not take for a plain one",
        ),
        _ => None,
    }
}

fn line(spec: &Spec, value: f32) -> String {
    match (spec.curve, spec.unit.symbol()) {
        (Curve::Choice(["Off", "On"]), _) => format!("{} = {}\n", spec.id, value != 0.0),
        (Curve::Choice(_), _) => format!("{} = \"{}\"\n", spec.id, spec.format(value)),
        (_, "") => format!("{} = {value}\n", spec.id),
        (_, symbol) => format!("{} = {value} # {symbol}\n", spec.id),
    }
}

/// Text that is safe to show on one line of a window or a terminal.
pub(crate) fn one_line(text: &str) -> String {
    let chars = text.trim().chars().take(MAX_TEXT_CHARS);
    chars.map(|c| if c.is_control() { ' ' } else { c }).collect::<String>().trim().into()
}

fn number(value: &Value) -> Option<f64> {
    value
        .as_float()
        .or(value.as_integer().map(|integer| integer as f64))
        .filter(|number| !number.is_nan())
}

impl Loaded {
    fn warn(&mut self, key: &str, what: impl std::fmt::Display) {
        self.warnings.push(format!("`{}` {what}", one_line(key)));
    }

    fn text(&mut self, key: &str, value: Option<&Value>) -> Option<String> {
        let text = value.and_then(Value::as_str);
        match text {
            None => self.warn(key, "has to be text in quotes, and is ignored"),
            Some(text) if text.chars().count() > MAX_TEXT_CHARS => {
                self.warn(key, format_args!("is cut to {MAX_TEXT_CHARS} characters"))
            }
            Some(_) => {}
        }
        text.map(one_line)
    }

    fn list<'a>(&mut self, key: &str, item: &'a Item, most: usize) -> Vec<&'a Value> {
        let all = item.as_array().map_or_else(
            || item.as_value().into_iter().collect(),
            |array| array.iter().collect::<Vec<_>>(),
        );
        if all.len() > most || item.as_value().is_none() {
            self.warn(
                key,
                format_args!("has to be a list of at most {most}, and the rest is ignored"),
            );
        }
        all.into_iter().take(most).collect()
    }

    /// TOML forbids a key twice, but to it another letter case makes another key.
    fn table(&mut self, table: &dyn TableLike, read: fn(&mut Self, &str, &Item)) {
        let mut seen = HashSet::new();
        for (key, item) in table.iter() {
            if !seen.insert(key.to_ascii_lowercase()) {
                self.warn(key, "is given twice, and the last is used");
            }
            read(self, key, item);
        }
    }

    fn field(&mut self, key: &str, item: &Item) {
        match key.to_ascii_lowercase().as_str() {
            "format" => {}
            "name" => {
                self.preset.about.name = self
                    .text(key, item.as_value())
                    .filter(|name| !name.is_empty())
                    .unwrap_or(About::default().name)
            }
            "author" => {
                self.preset.about.author = self.text(key, item.as_value()).unwrap_or_default()
            }
            "description" => {
                self.preset.about.description = self.text(key, item.as_value()).unwrap_or_default()
            }
            "category" => {
                let category = self.text(key, item.as_value()).unwrap_or_default();
                self.preset.about.category = CATEGORIES
                    .iter()
                    .find(|known| known.eq_ignore_ascii_case(&category))
                    .map_or(category, |&known| known.into());
            }
            "tags" => {
                self.preset.about.tags = self
                    .list(key, item, MAX_TAGS)
                    .into_iter()
                    .filter_map(|tag| self.text(key, Some(tag)))
                    .collect()
            }
            "macros" => {
                let names = self.list(key, item, 4);
                self.preset.about.macros = std::array::from_fn(|index| {
                    names.get(index).and_then(|name| self.text(key, Some(name))).unwrap_or_default()
                });
            }
            "pitched" => match item.as_bool() {
                Some(pitched) => self.preset.about.pitched = pitched,
                None => self.warn(key, "has to be true or false, and is ignored"),
            },
            "harmonics" => {
                let levels: Vec<_> = self
                    .list(key, item, DRAWN_HARMONICS)
                    .into_iter()
                    .map(|level| number(level).unwrap_or(-1.0))
                    .collect();
                if levels.iter().any(|level| !(0.0..=1.0).contains(level)) {
                    self.warn(key, "has a level that is not from 0 to 1, and the nearest is used");
                }
                self.preset.sound.harmonics = Harmonics::new(&levels);
            }
            "parameters" => match item.as_table_like() {
                Some(table) => self.table(table, Self::parameter),
                None => self.warn(key, "has to be the heading [parameters], and is ignored"),
            },
            _ if Param::with_id(key).is_some() => {
                self.warn(key, "belongs under [parameters], and is ignored")
            }
            _ => self.warn(key, "is not a part of a preset, and is ignored"),
        }
    }

    fn parameter(&mut self, key: &str, item: &Item) {
        let Some(param) = Param::with_id(key) else {
            return self.warn(key, "is not a parameter, and is ignored");
        };
        let spec = param.spec();
        let value = match (item.as_value(), spec.curve) {
            _ if spec.timing == Timing::Setup => {
                return self.warn(key, "belongs to the player's set-up, and is ignored");
            }
            (Some(Value::String(text)), _) => spec.parse(text.value()),
            (Some(Value::Boolean(on)), _) => spec.parse(if *on.value() { "on" } else { "off" }),
            (_, Curve::Choice(_)) | (None, _) => None,
            (Some(value), _) => number(value).map(|number| number as f32),
        };
        match (value, spec.curve) {
            (Some(value), _) => {
                self.preset.sound.set(param, value);
                if !(spec.min..=spec.max).contains(&value) {
                    let [min, max, used] =
                        [spec.min, spec.max, value].map(|value| spec.format(value));
                    self.warn(key, format_args!("is outside {min} to {max}, and {used} is used"));
                } else if !spec.is_continuous() && value.fract() != 0.0 {
                    let used = spec.format(value);
                    self.warn(key, format_args!("has to be a whole number, and {used} is used"));
                }
            }
            (None, Curve::Choice(names)) => self
                .warn(key, format_args!("has to be one of {}, and is ignored", names.join(", "))),
            (None, _) => self.warn(key, "has to be a number, and is ignored"),
        }
    }
}

/// A preset's text under another name, with all else in it kept, comments and unknown keys too.
pub(crate) fn renamed(text: &str, name: &str) -> Result<String, FormatError> {
    Preset::parse(text)?;
    let mut document: DocumentMut = text.parse().map_err(|_| FormatError::NotAPreset)?;
    let key = document
        .iter()
        .map(|(key, _)| key.to_string())
        .filter(|key| key.eq_ignore_ascii_case("name"))
        .last();
    document[key.as_deref().unwrap_or("name")] = one_line(name).into();
    Ok(document.to_string())
}
