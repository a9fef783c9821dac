//! Values, their types, and what the operators do with them.

use std::sync::Arc;

use patchpoint_engine::envelope::{Breakpoints, Point};
use patchpoint_engine::waves::Partial;

use super::cause::ValueError;
use super::{MAX_STRING_BYTES, decimal};

type Result<T> = std::result::Result<T, ValueError>;

/// The level on the straight lines between an envelope's points, of which it has at least one.
fn level_at(points: &[Point], x: f64) -> f64 {
    let next = points.partition_point(|point| point.seconds <= x);
    let before = points[next.saturating_sub(1)];
    points.get(next).filter(|_| next > 0).map_or(before.level, |after| {
        let share = (x - before.seconds) / (after.seconds - before.seconds);
        before.level + (after.level - before.level) * share
    })
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Int(i64),
    Double(f64),
    String(Arc<str>),
    Envelope(Arc<Breakpoints>),
    Wave(Arc<[Partial]>),
    /// An instance of an application's class, or an `env`, `wave` or `obj` with nothing in it.
    Nothing,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Int,
    Double,
    String,
    Envelope,
    Wave,
    Any,
}

impl Type {
    pub fn named(keyword: &str) -> Option<Self> {
        Some(match keyword {
            "int" => Self::Int,
            "double" => Self::Double,
            "string" => Self::String,
            "env" | "envelope" => Self::Envelope,
            "wave" | "waveTable" => Self::Wave,
            "var" | "obj" | "object" => Self::Any,
            _ => return None,
        })
    }

    pub fn initial(self) -> Value {
        match self {
            Self::Int | Self::Any => Value::Int(0),
            Self::Double => Value::Double(0.0),
            Self::String => Value::String("".into()),
            Self::Envelope | Self::Wave => Value::Nothing,
        }
    }

    pub fn convert(self, value: Value) -> Result<Value> {
        Ok(match (self, &value) {
            (Self::Int, _) => Value::Int(value.int()?),
            (Self::Double, _) => Value::Double(value.number()?),
            (Self::String, _) => Value::String(value.text()?.into()),
            (Self::Any, _)
            | (Self::Envelope, Value::Envelope(_) | Value::Nothing)
            | (Self::Wave, Value::Wave(_) | Value::Nothing) => value,
            (Self::Envelope, _) => return Err(value.mismatch("an envelope")),
            (Self::Wave, _) => return Err(value.mismatch("a wave table")),
        })
    }
}

impl Value {
    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Int(_) | Self::Double(_) => "a number",
            Self::String(_) => "a string",
            Self::Envelope(_) => "an envelope",
            Self::Wave(_) => "a wave table",
            Self::Nothing => "an object",
        }
    }

    pub(super) fn mismatch(&self, wanted: &'static str) -> ValueError {
        ValueError::WrongType { wanted, found: self.kind() }
    }

    pub(super) fn number(&self) -> Result<f64> {
        match self {
            Self::Int(value) => Some(*value as f64),
            Self::Double(value) => Some(*value),
            Self::String(text) => decimal::parse(text.trim()),
            _ => None,
        }
        .ok_or_else(|| self.mismatch("a number"))
    }

    pub(super) fn int(&self) -> Result<i64> {
        if let Self::Int(value) = self { Ok(*value) } else { Ok(self.number()? as i64) }
    }

    pub(super) fn text(&self) -> Result<String> {
        Ok(match self {
            Self::Int(value) => value.to_string(),
            // Writing out hundreds of digits is slow, and says no more.
            Self::Double(value) if value.abs() > 1e18 => format!("{value:e}"),
            Self::Double(value) => format!("{value:.6}"),
            Self::String(text) => text.to_string(),
            _ => return Err(self.mismatch("a string or a number")),
        })
    }

    pub(super) fn finite(value: f64) -> Result<Self> {
        if value.is_finite() { Ok(Self::Double(value)) } else { Err(ValueError::NotFinite) }
    }

    pub(super) fn apply(&self, operator: &str, right: &Self) -> Result<Self> {
        let truth = |holds: bool| Ok(Self::Int(holds.into()));
        match (operator, self, right) {
            ("&", ..) => {
                let text = self.text()? + &right.text()?;
                if text.len() > MAX_STRING_BYTES {
                    return Err(ValueError::LongString);
                }
                return Ok(Self::String(text.into()));
            }
            ("@", Self::Envelope(envelope), _) => {
                return Self::finite(level_at(&envelope.points, right.number()?));
            }
            ("@", ..) => return Err(ValueError::LookupWithoutEnvelope(self.kind())),
            ("==" | "!=", Self::String(one), Self::String(other)) => {
                return truth((one == other) == (operator == "=="));
            }
            ("<" | "<=" | ">" | ">=", Self::String(_), Self::String(_)) => {
                return Err(ValueError::OrderOfStrings);
            }
            _ => {}
        }
        let a = self.number()?;
        let b = right.number()?;
        let result = match operator {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" if b != 0.0 => a / b,
            "%" if b.trunc() != 0.0 => return Ok(Self::Int((a.trunc() % b.trunc()) as i64)),
            "/" | "%" => return Err(ValueError::DivisionByZero),
            "^" => a.powf(b),
            "~" => a * (b / 12.0).exp2(),
            "<" => return truth(a < b),
            "<=" => return truth(a <= b),
            ">" => return truth(a > b),
            ">=" => return truth(a >= b),
            "==" => return truth(a == b),
            "!=" => return truth(a != b),
            "&&" => return truth(a != 0.0 && b != 0.0),
            _ => return truth(a != 0.0 || b != 0.0),
        };
        let is_int = matches!((self, right), (Self::Int(_), Self::Int(_)))
            && (operator != "/" || result.fract() == 0.0)
            && result.abs() < i64::MAX as f64;
        if is_int { Ok(Self::Int(result as i64)) } else { Self::finite(result) }
    }
}
