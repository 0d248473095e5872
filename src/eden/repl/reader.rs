//! Statements from a source, a line at a time. Open brackets join several lines into one.

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Place, Result};
use crate::eden::effect::Effect;
use crate::eden::syntax::{IsFunction, Line, plain_text};
use crate::eden::value::Value;
use crate::language::{Cursor, SourceFile, SourceReader};

/// The commands that need no parentheses, since a newcomer types HELP, or `HELP;` as in GLIDE.
const BARE_COMMANDS: [&str; 5] = ["HELP", "NAMES", "UNDO", "PLOT", "DRAG"];

pub struct StatementReader {
    /// It stays at the start of `line` until all that line's statements have been read.
    cursor: Cursor,
    line: Option<Line>,
    /// How many brackets the typed lines have left open.
    pub open_brackets: usize,
}

impl StatementReader {
    pub fn new(source: Arc<SourceFile>) -> Self {
        Self {
            cursor: Cursor::new(source, plain_text),
            line: None,
            open_brackets: 0,
        }
    }

    pub fn has_more(&self) -> bool {
        self.cursor.has_more()
    }

    /// The next statement, or `None` if the text has run out. Typed text with a bracket open waits
    /// for another line, whereas in a file that is an error.
    pub fn next_statement(
        &mut self,
        is_typed: bool,
        is_function: IsFunction,
    ) -> Result<Option<Effect>> {
        loop {
            if let Some(line) = &mut self.line {
                match line.next_statement(is_function)? {
                    Some(Effect::Command(Value::Atom(name)))
                        if BARE_COMMANDS.contains(&name.as_str()) && is_function(name) =>
                    {
                        return Ok(Some(Effect::Command(Value::list([Value::Atom(name)]))));
                    }
                    Some(statement) => return Ok(Some(statement)),
                    None => self.cursor.at = line.end,
                }
                self.line = None;
            }
            if !self.has_more() {
                return Ok(None);
            }
            let line = Line::read(self.cursor.source.clone(), self.cursor.at)?;
            self.open_brackets = line.open_brackets();
            self.cursor.is_waiting = is_typed && self.open_brackets > 0;
            if !self.cursor.is_waiting {
                line.check_closed()?;
                self.line = Some(line);
            }
        }
    }
}

impl SourceReader for StatementReader {
    fn add_line(&mut self, line: &str) {
        self.cursor.add_line(line);
    }

    fn is_waiting(&self) -> bool {
        self.cursor.is_waiting
    }

    fn clear(&mut self) {
        *self = Self::new(SourceFile::typed(""));
    }

    fn place_for(&self, diagnostic: &Diagnostic) -> Option<Place> {
        self.line.as_ref()?.placed(diagnostic.clone()).place.take()
    }
}
