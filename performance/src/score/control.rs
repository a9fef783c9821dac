//! Blocks, loops and included files.

use std::sync::Arc;

use super::lexer::Token;
use super::reader::Reader;
use super::source::ScoreFile;
use super::{MAX_DEPTH, Result};

/// The steps that finding an included file is worth.
const INCLUDE_STEPS: usize = 32;

/// What the reader is inside of. Places are bytes in the block's own file.
pub(super) enum Nesting {
    If,
    Else,
    While { condition: usize },
    Repeat { body: usize, left: i64 },
    Do { body: usize },
    Include { from: Arc<ScoreFile>, next: usize },
}

impl Reader {
    fn push(&mut self, nesting: Nesting) -> Result<()> {
        if self.nestings.len() == MAX_DEPTH {
            return Err(self
                .lexer
                .error(format!("blocks and included files may nest {MAX_DEPTH} deep at most")));
        }
        self.nestings.push(nesting);
        Ok(())
    }

    /// Passes everything up to and including the symbol that closes one which has just been passed.
    pub(super) fn skip_to_closing(&mut self, opening: &str, closing: &str) -> Result<()> {
        let mut open = 1_usize;
        while open > 0 {
            if self.lexer.token == Token::End {
                return Err(self.lexer.expected(format!("`{closing}`")));
            }
            open = open + usize::from(self.lexer.is(opening)) - usize::from(self.lexer.is(closing));
            self.lexer.advance()?;
        }
        Ok(())
    }

    /// Enters the block that comes next, or given None passes over it.
    fn block(&mut self, nesting: Option<Nesting>) -> Result<()> {
        self.lexer.expect("{")?;
        match nesting {
            Some(nesting) => self.push(nesting),
            None => self.skip_to_closing("{", "}"),
        }
    }

    fn condition(&mut self) -> Result<bool> {
        self.lexer.expect("(")?;
        let holds = self.number()? != 0.0;
        self.lexer.expect(")")?;
        Ok(holds)
    }

    fn go_back(&mut self, place: usize) -> Result<()> {
        self.lexer.jump(self.lexer.source.clone(), place)
    }

    pub(super) fn begin_if(&mut self) -> Result<()> {
        while !self.condition()? {
            self.block(None)?;
            if !self.lexer.take("else")? {
                return Ok(());
            }
            if !self.lexer.take("if")? {
                return self.block(Some(Nesting::Else));
            }
        }
        self.block(Some(Nesting::If))
    }

    pub(super) fn begin_while(&mut self) -> Result<()> {
        let condition = self.lexer.start;
        let holds = self.condition()?;
        self.block(holds.then_some(Nesting::While { condition }))
    }

    pub(super) fn begin_repeat(&mut self) -> Result<()> {
        let left = self.converted(|count| count.int())?;
        self.repeat(left)
    }

    fn repeat(&mut self, left: i64) -> Result<()> {
        self.block((left > 0).then_some(Nesting::Repeat { body: self.lexer.start, left }))
    }

    pub(super) fn begin_do(&mut self) -> Result<()> {
        self.block(Some(Nesting::Do { body: self.lexer.start }))
    }

    /// Acts on a `}`.
    pub(super) fn end_block(&mut self) -> Result<()> {
        match self.nestings.pop() {
            None | Some(Nesting::Include { .. }) => {
                Err(self.lexer.error("this `}` closes nothing"))
            }
            Some(Nesting::While { condition }) => {
                self.go_back(condition)?;
                self.begin_while()
            }
            Some(Nesting::Repeat { body, left: left @ 2.. }) => {
                self.go_back(body)?;
                self.repeat(left - 1)
            }
            Some(Nesting::Else | Nesting::Repeat { .. }) => self.lexer.advance(),
            Some(Nesting::Do { body }) => {
                self.lexer.advance()?;
                self.lexer.expect("while")?;
                if !self.condition()? {
                    return self.lexer.expect(";");
                }
                self.go_back(body)?;
                self.begin_do()
            }
            Some(Nesting::If) => {
                self.lexer.advance()?;
                while self.lexer.take("else")? {
                    if self.lexer.take("if")? {
                        self.lexer.expect("(")?;
                        self.skip_to_closing("(", ")")?;
                    }
                    self.block(None)?;
                }
                Ok(())
            }
        }
    }

    pub(super) fn include(&mut self) -> Result<()> {
        let place = self.lexer.start;
        let name = self.converted(|name| name.text())?;
        let source = self.files.score(&self.lexer.source, &name);
        let source = source.map_err(|cause| self.lexer.error_at(place, cause))?;
        self.lexer.spend(INCLUDE_STEPS)?;
        self.lexer.spend_on_path()?;
        if !self.lexer.is(";") {
            return Err(self.lexer.expected("`;`"));
        }
        self.push(Nesting::Include {
            from: self.lexer.source.clone(),
            next: self.lexer.start + 1,
        })?;
        self.lexer.jump(source, 0)
    }

    /// Leaves the present file, and returns whether there is another to go on in.
    pub(super) fn end_file(&mut self) -> Result<bool> {
        while let Some(nesting) = self.nestings.pop() {
            match nesting {
                Nesting::Include { from, next } => {
                    self.lexer.jump(from, next)?;
                    return Ok(true);
                }
                _ if self.lexer.token == Token::End => return Err(self.lexer.expected("`}`")),
                _ => {}
            }
        }
        Ok(false)
    }
}
