//! Tokens. They are read from the text as they are needed, so a loop reads its body again.

use std::fmt::Display;
use std::sync::Arc;

use super::cause::ValueError;
use super::source::ScoreFile;
use super::{MAX_STEPS, MAX_STRING_BYTES, Result, decimal};
use crate::error::ScoreError;

/// So many bytes of text count as a step, since even a comment takes time to pass over.
const BYTES_PER_STEP: usize = 16;
/// And so many of a string or a path, which are copied and parsed too.
const STRING_BYTES_PER_STEP: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Name,
    Int(i64),
    Double(f64),
    String,
    Symbol,
    End,
}

/// A place in a file, and the token there.
#[derive(Clone)]
pub(super) struct Lexer {
    pub source: Arc<ScoreFile>,
    pub token: Token,
    pub start: usize,
    end: usize,
    steps: usize,
}

impl Lexer {
    pub fn new(source: Arc<ScoreFile>) -> Result<Self> {
        let mut lexer = Self { source, token: Token::End, start: 0, end: 0, steps: 0 };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.start..self.end]
    }

    pub fn error_at(&self, offset: usize, message: impl Display) -> Box<ScoreError> {
        Box::new(self.source.error_at(offset, message))
    }

    pub fn error(&self, message: impl Display) -> Box<ScoreError> {
        self.error_at(self.start, message)
    }

    pub fn expected(&self, wanted: impl Display) -> Box<ScoreError> {
        match self.token {
            Token::End => self.error_at(
                self.source.text.trim_end().len(),
                format!("expected {wanted}, but the file ends here; is it cut short?"),
            ),
            _ => self.error(format!("expected {wanted}, found `{:.40}`", self.text())),
        }
    }

    /// Counts work against the limit, which is what ends an endless loop.
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.steps <= MAX_STEPS {
            return Ok(());
        }
        Err(self.error(format!(
            "the score takes more than the limit of {MAX_STEPS} steps to read; is a loop endless?"
        )))
    }

    /// Counts the work on a string.
    pub fn spend_on_bytes(&mut self, bytes: usize) -> Result<()> {
        self.spend(bytes / STRING_BYTES_PER_STEP)
    }

    /// Counts the work of looking for a file beside the present one.
    pub fn spend_on_path(&mut self) -> Result<()> {
        self.spend_on_bytes(self.source.path.as_os_str().len())
    }

    /// Goes on from a token that was seen before, in any file.
    pub fn jump(&mut self, source: Arc<ScoreFile>, start: usize) -> Result<()> {
        self.source = source;
        self.end = start;
        self.advance()
    }

    /// Passes the token if it is this name or symbol.
    pub fn take(&mut self, text: &str) -> Result<bool> {
        let found = self.is(text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn is(&self, text: &str) -> bool {
        self.source.text.as_bytes()[self.start..self.end] == *text.as_bytes()
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text)? { Ok(()) } else { Err(self.expected(format_args!("`{text}`"))) }
    }

    /// The value of a string token.
    pub fn string(&self) -> String {
        let mut characters = self.source.text[self.start + 1..self.end - 1].chars();
        std::iter::from_fn(|| match characters.next()? {
            '\\' => characters.next().map(|letter| match letter {
                'b' => '\x08',
                'f' => '\x0c',
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'v' => '\x0b',
                other => other,
            }),
            other => Some(other),
        })
        .collect()
    }

    pub fn advance(&mut self) -> Result<()> {
        let from = self.end;
        self.start = self.skip_blanks(from)?;
        let rest = &self.source.text.as_bytes()[self.start..];
        let (token, length) = match rest {
            [] => (Token::End, 0),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                (Token::Name, run(rest, |byte| byte.is_ascii_alphanumeric() || *byte == b'_'))
            }
            [b'$', ..] => self.hexadecimal(rest, 1)?,
            [b'0', b'x' | b'X', ..] => self.hexadecimal(rest, 2)?,
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number(rest)?,
            [b'"', ..] => (Token::String, self.string_length(rest)?),
            [b'<' | b'>' | b'=' | b'!', b'=', ..] | [b'&', b'&', ..] | [b'|', b'|', ..] => {
                (Token::Symbol, 2)
            }
            [byte, ..] if byte.is_ascii_punctuation() => (Token::Symbol, 1),
            _ => {
                let found = self.source.text[self.start..].chars().next().unwrap_or_default();
                return Err(self.error(format!("{found:?} may only be in a comment or a string")));
            }
        };
        self.token = token;
        self.end = self.start + length;
        if matches!(token, Token::Double(_)) && length > decimal::MAX_DIGITS {
            self.spend_on_bytes(length)?;
        }
        self.spend(1 + (self.end - from) / BYTES_PER_STEP)
    }

    fn skip_blanks(&self, mut at: usize) -> Result<usize> {
        let text = &self.source.text;
        loop {
            at += match &text.as_bytes()[at..] {
                [b' ' | b'\t'..=b'\r', ..] | [b'\\', b'\n', ..] => 1,
                // A no-break space, as text from a web page has.
                [0xc2, 0xa0, ..] => 2,
                rest @ [b'/', b'/', ..] => run(rest, |byte| *byte != b'\n'),
                [b'/', b'*', rest @ ..] => match rest.windows(2).position(|pair| pair == b"*/") {
                    Some(length) => length + 4,
                    None => return Err(self.error_at(at, "the file ends inside this comment")),
                },
                _ => return Ok(at),
            };
        }
    }

    fn integer(&self, digits: std::ops::Range<usize>, radix: u32) -> Result<(Token, usize)> {
        let text = &self.source.text[self.start..][digits.clone()];
        match i64::from_str_radix(text, radix) {
            Ok(value) => Ok((Token::Int(value), digits.end)),
            Err(_) if radix == 8 => {
                Err(self.error("a number with a leading 0 is octal, and this is not"))
            }
            Err(_) => Err(self.error("this number is incomplete or too large")),
        }
    }

    fn hexadecimal(&self, rest: &[u8], prefix: usize) -> Result<(Token, usize)> {
        self.integer(prefix..prefix + run(&rest[prefix..], u8::is_ascii_hexdigit), 16)
    }

    fn number(&self, rest: &[u8]) -> Result<(Token, usize)> {
        let digits_from = |at: usize| at + run(&rest[at..], u8::is_ascii_digit);
        let whole = digits_from(0);
        let mantissa = if rest.get(whole) == Some(&b'.') { digits_from(whole + 1) } else { whole };
        let length = match rest[mantissa..] {
            [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
                digits_from(mantissa + 2)
            }
            _ => mantissa,
        };
        if length == whole {
            return self.integer(0..whole, if rest[0] == b'0' { 8 } else { 10 });
        }
        let value = decimal::parse(&self.source.text[self.start..][..length]);
        Ok((Token::Double(value.ok_or_else(|| self.error("this number is too large"))?), length))
    }

    fn string_length(&self, rest: &[u8]) -> Result<usize> {
        let mut at = 1;
        while at <= MAX_STRING_BYTES + 1 {
            match rest.get(at) {
                Some(b'"') => return Ok(at + 1),
                None | Some(b'\n') => return Err(self.error("this string has no closing quote")),
                Some(byte) => at += if *byte == b'\\' { 2 } else { 1 },
            }
        }
        Err(self.error(ValueError::LongString))
    }
}

fn run(bytes: &[u8], belongs: impl Fn(&u8) -> bool) -> usize {
    bytes.iter().take_while(|byte| belongs(byte)).count()
}
