//! The one scope of a score: its variables and parts, and the names that are there from the start.

use patchpoint_engine::music_kit::NoteParam;

use super::lexer::Token;
use super::pitch::key_named;
use super::reader::Reader;
use super::value::{Type, Value};
use super::{MAX_NAMES, MAX_PARTS, Part, Result};

const KEYWORDS: &str = "BEGIN END comment dB do else endComment getGlobal if include info mute \
    noteOff noteOn noteTagRange noteUpdate part print putGlobal ran ranSeed repeat seed t to tune \
    while";
const MIDI_CONSTANTS: [&str; 16] = [
    "resetControllers",
    "localControlModeOn",
    "localControlModeOff",
    "allNotesOff",
    "omniModeOff",
    "omniModeOn",
    "monoMode",
    "polyMode",
    "sysClock",
    "sysUndefined0xf9",
    "sysStart",
    "sysContinue",
    "sysStop",
    "sysUndefined0xfd",
    "sysActiveSensing",
    "sysReset",
];

pub(super) enum Meaning {
    Variable(Type, Value),
    Part(usize),
}

pub(super) fn constant(name: &str) -> Option<Value> {
    match name {
        "PI" => Some(Value::Double(std::f64::consts::PI)),
        "YES" => Some(Value::Int(1)),
        "NO" => Some(Value::Int(0)),
        _ => (name.strip_suffix('k').and_then(key_named))
            .or_else(|| Some(MIDI_CONSTANTS.iter().position(|&known| known == name)? + 1))
            .map(|number| Value::Int(number as i64)),
    }
}

impl Reader {
    /// Passes a name that is being declared, as a variable of a type or else as a part.
    fn new_name(&mut self, kind: Option<Type>) -> Result<String> {
        if self.lexer.token != Token::Name {
            return Err(self.lexer.expected("a name"));
        }
        let name = self.lexer.text().to_owned();
        let known = self.names.get(&name).map(|meaning| match meaning {
            Meaning::Variable(own, _) => Some(*own),
            Meaning::Part(_) => None,
        });
        let refusal = match known {
            Some(own) if own == kind => {
                self.warn(self.lexer.start, format!("`{name:.40}` is declared again"));
                None
            }
            Some(_) => Some("is already declared as something else".into()),
            None if key_named(&name).is_some() => Some("is a pitch, and cannot be declared".into()),
            None if KEYWORDS.split(' ').any(|keyword| keyword == name)
                || Type::named(&name).is_some()
                || constant(&name).is_some()
                || kind.is_some() && NoteParam::named(&name).is_some() =>
            {
                Some("is a reserved name, and cannot be declared".into())
            }
            None if self.names.len() == MAX_NAMES => {
                Some(format!("is past the limit of {MAX_NAMES} names"))
            }
            None if kind.is_none() && self.facts.parts.len() == MAX_PARTS => {
                Some(format!("is past the limit of {MAX_PARTS} parts"))
            }
            None => None,
        };
        if let Some(cause) = refusal {
            return Err(self.lexer.error(format!("`{name:.40}` {cause}")));
        }
        self.lexer.advance()?;
        Ok(name)
    }

    pub(super) fn declare_part(&mut self) -> Result<()> {
        let name = self.new_name(None)?;
        self.names.entry(name.clone()).or_insert_with(|| {
            let number = self.facts.parts.len();
            self.facts.parts.push(Part { name, number, ..Part::default() });
            Meaning::Part(number)
        });
        Ok(())
    }

    /// `name [= value]`, after the type.
    pub(super) fn declare(&mut self, kind: Type) -> Result<Value> {
        let name = self.new_name(Some(kind))?;
        let lacks_sign = self.lexer.is("[");
        if lacks_sign {
            self.warn(self.lexer.start, "`=` is missing".into());
        }
        let value = if lacks_sign || self.lexer.take("=")? {
            self.converted(|value| kind.convert(value))?
        } else {
            kind.initial()
        };
        self.names.insert(name, Meaning::Variable(kind, value.clone()));
        Ok(value)
    }

    pub(super) fn put_global(&mut self) -> Result<()> {
        let Some(Meaning::Variable(_, value)) = self.names.get(self.lexer.text()) else {
            return Err(self.lexer.expected("a variable"));
        };
        self.globals.insert(self.lexer.text().into(), value.clone());
        self.lexer.advance()
    }

    pub(super) fn get_global(&mut self, kind: Type) -> Result<()> {
        let Some(value) = self.globals.get(self.lexer.text()).cloned() else {
            return Err(self.lexer.expected("a name that `putGlobal` has been given"));
        };
        self.spend_on(&value)?;
        let value = kind.convert(value).map_err(|cause| self.lexer.error(cause))?;
        self.spend_on(&value)?;
        self.names.insert(self.lexer.text().into(), Meaning::Variable(kind, value));
        self.lexer.advance()
    }
}
