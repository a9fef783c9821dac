//! Expressions and literals, evaluated as they are read.

use std::sync::Arc;

use patchpoint_engine::envelope::{Breakpoints, Point};
use patchpoint_engine::waves::Partial;

use super::cause::ValueError;
use super::lexer::Token;
use super::names::{Meaning, constant};
use super::pitch::key_named;
use super::reader::Reader;
use super::value::{Type, Value};
use super::{LARGEST_NUMBER, MAX_DEPTH, MAX_HARMONIC, MAX_POINTS, Result};

/// The steps that turning a number into text is worth.
const TEXT_STEPS: usize = 16;

/// A binary operator, and how tightly it binds.
fn operator(text: &str) -> Option<(&'static str, u8)> {
    Some(match text {
        "&&" => ("&&", 1),
        "||" => ("||", 1),
        "<" => ("<", 2),
        "<=" => ("<=", 2),
        ">" => (">", 2),
        ">=" => (">=", 2),
        "==" => ("==", 2),
        "!=" => ("!=", 2),
        "&" => ("&", 3),
        "@" => ("@", 3),
        "+" => ("+", 4),
        "-" => ("-", 4),
        "*" => ("*", 5),
        "/" => ("/", 5),
        "%" => ("%", 5),
        "^" => ("^", 6),
        "~" => ("~", 6),
        _ => return None,
    })
}

impl Reader {
    pub(super) fn expression(&mut self) -> Result<Value> {
        if self.depth == MAX_DEPTH {
            return Err(self.lexer.error(format!("expressions may nest {MAX_DEPTH} deep at most")));
        }
        self.depth += 1;
        let value = self.operations(0);
        self.depth -= 1;
        value
    }

    /// An expression, with any complaint about its value placed at its start.
    pub(super) fn converted<T>(
        &mut self,
        convert: impl FnOnce(Value) -> Result<T, ValueError>,
    ) -> Result<T> {
        let start = self.lexer.start;
        convert(self.expression()?).map_err(|cause| self.lexer.error_at(start, cause))
    }

    pub(super) fn number(&mut self) -> Result<f64> {
        self.converted(|value| value.number())
    }

    fn operations(&mut self, above_level: u8) -> Result<Value> {
        let mut left = self.signed()?;
        while self.lexer.token == Token::Symbol
            && let Some((symbol, level)) = operator(self.lexer.text())
            && level > above_level
        {
            let place = self.lexer.start;
            self.lexer.advance()?;
            let right = self.operations(level)?;
            left = left.apply(symbol, &right).map_err(|cause| self.lexer.error_at(place, cause))?;
            self.spend_on(&left)?;
        }
        Ok(left)
    }

    /// Strings are copied and parsed, which takes time by their length.
    pub(super) fn spend_on(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::String(text) => {
                self.lexer.spend(TEXT_STEPS)?;
                self.lexer.spend_on_bytes(text.len())
            }
            _ => Ok(()),
        }
    }

    /// An operand with its signs, indices and `dB`.
    fn signed(&mut self) -> Result<Value> {
        let start = self.lexer.start;
        let mut negates = false;
        while self.lexer.is("-") || self.lexer.is("+") {
            negates ^= self.lexer.is("-");
            self.lexer.advance()?;
        }
        let mut value = self.operand()?;
        while let Value::String(text) = &value
            && self.lexer.take("[")?
        {
            let index = self.converted(|index| index.int())?;
            self.lexer.expect("]")?;
            let character = usize::try_from(index).ok().and_then(|index| text.chars().nth(index));
            value = Value::String(character.map(String::from).unwrap_or_default().into());
        }
        self.spend_on(&value)?;
        let mut value = if negates { Value::Int(0).apply("-", &value) } else { Ok(value) };
        if self.lexer.take("dB")? {
            value = value.and_then(|value| Value::finite(10f64.powf(value.number()? / 20.0)));
        }
        value.map_err(|cause| self.lexer.error_at(start, cause))
    }

    fn operand(&mut self) -> Result<Value> {
        let value = match self.lexer.token {
            Token::Int(value) => Value::Int(value),
            Token::Double(value) => Value::Double(value),
            Token::String => Value::String(self.lexer.string().into()),
            Token::Name => return self.named(),
            _ if self.lexer.is("(") => {
                self.lexer.advance()?;
                let value = self.expression()?;
                self.lexer.expect(")")?;
                return Ok(value);
            }
            _ if self.lexer.is("[") => {
                self.lexer.advance()?;
                return self.literal();
            }
            _ => return Err(self.lexer.expected("a value")),
        };
        self.lexer.advance()?;
        Ok(value)
    }

    /// A name, or an assignment to it.
    fn named(&mut self) -> Result<Value> {
        let name = self.lexer.text();
        let place = self.lexer.start;
        if let Some(key) = key_named(name) {
            self.lexer.advance()?;
            if self.lexer.take("=")? {
                self.facts.tuning.0[key] = self.number()?;
            }
            return Value::finite(self.facts.tuning.0[key])
                .map_err(|cause| self.lexer.error_at(place, cause));
        }
        if let Some(Meaning::Variable(kind, value)) = self.names.get(name) {
            let kind = *kind;
            let value = value.clone();
            let name_bytes = place..place + name.len();
            self.lexer.advance()?;
            if !self.lexer.take("=")? {
                return Ok(value);
            }
            let value = self.converted(|value| kind.convert(value))?;
            self.spend_on(&value)?;
            if let Some(meaning) = self.names.get_mut(&self.lexer.source.text[name_bytes]) {
                *meaning = Meaning::Variable(kind, value.clone());
            }
            return Ok(value);
        }
        let value = match (name, Type::named(name)) {
            ("t", _) => Value::Double(self.beat),
            ("ran", _) => Value::Double(self.random.next()),
            ("envelope" | "waveTable" | "object", Some(kind)) => {
                self.lexer.advance()?;
                return self.declare(kind);
            }
            _ => constant(name).ok_or_else(|| {
                self.lexer.error(format!("`{name:.40}` is not declared as a variable"))
            })?,
        };
        self.lexer.advance()?;
        Ok(value)
    }

    /// What follows `[`.
    fn literal(&mut self) -> Result<Value> {
        if self.lexer.is("{") {
            return self.wave_table();
        }
        if self.lexer.token != Token::Name {
            return self.envelope();
        }
        self.warn(self.lexer.start, "objects of an application's classes are ignored".into());
        self.skip_to_closing("[", "]")?;
        Ok(Value::Nothing)
    }

    fn coordinate(&mut self) -> Result<f64> {
        self.converted(|value| {
            let number = value.number()?;
            if number.abs() > LARGEST_NUMBER {
                return Err(ValueError::LargeCoordinate);
            }
            Ok(number)
        })
    }

    /// Two numbers and an optional third, up to the closing symbol.
    fn triple(&mut self, count: usize, third: f64, closing: &str) -> Result<[f64; 3]> {
        if count == MAX_POINTS {
            return Err(self.lexer.error(format!("a table may have {MAX_POINTS} entries at most")));
        }
        let first = self.coordinate()?;
        self.lexer.expect(",")?;
        let second = self.coordinate()?;
        let third = if self.lexer.take(",")? { self.coordinate()? } else { third };
        self.lexer.expect(closing)?;
        self.lexer.take(",")?;
        Ok([first, second, third])
    }

    fn envelope(&mut self) -> Result<Value> {
        let mut points: Vec<Point> = Vec::new();
        let mut stick = None;
        while points.is_empty() || !self.lexer.take("]")? {
            let place = self.lexer.start;
            let last = points.last().copied();
            if last.is_some() && (self.lexer.take("|")? || self.lexer.take("||")?) {
                stick = Some(points.len() - 1);
                self.lexer.take(",")?;
                continue;
            }
            self.lexer.expect("(")?;
            let [seconds, level, smoothing] =
                self.triple(points.len(), last.map_or(1.0, |last| last.smoothing), ")")?;
            if last.is_some_and(|last| seconds <= last.seconds) {
                return Err(self.lexer.error_at(place, "an envelope's x values have to increase"));
            }
            points.push(Point { seconds, level, smoothing });
        }
        let envelope = Breakpoints {
            points: points.into(),
            stick,
            attack_seconds: None,
            release_seconds: None,
        };
        Ok(Value::Envelope(Arc::new(envelope)))
    }

    fn wave_table(&mut self) -> Result<Value> {
        let mut partials = Vec::new();
        let mut degrees = 0.0;
        while !self.lexer.take("]")? {
            self.lexer.expect("{")?;
            if partials.is_empty() && self.lexer.token == Token::String {
                self.lexer.spend_on_bytes(self.lexer.text().len())?;
                self.lexer.spend_on_path()?;
                let table = self.files.sound(&self.lexer.source, &self.lexer.string());
                let table = table.map_err(|cause| self.lexer.error(cause))?;
                self.lexer.advance()?;
                self.lexer.expect("}")?;
                self.lexer.expect("]")?;
                return Ok(Value::Wave(table));
            }
            let [harmonic, amplitude, phase] = self.triple(partials.len(), degrees, "}")?;
            degrees = phase;
            let harmonic = (harmonic as usize).min(MAX_HARMONIC);
            partials.push(Partial { harmonic, amplitude, phase_cycles: degrees / 360.0 });
        }
        Ok(Value::Wave(partials.into()))
    }
}
