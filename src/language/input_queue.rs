//! Input that has not yet run, for a language that can find a statement's end from its text alone.

use std::collections::VecDeque;
use std::sync::Arc;

use super::limits::MAX_READ_DEPTH;
use super::{Input, SourceFile};
use crate::diagnostic::{Diagnostic, Result};

/// A source, and how far it has been read.
#[derive(Clone, Debug)]
pub struct Cursor {
    pub source: Arc<SourceFile>,
    pub at: usize,
    /// Whether another line may yet finish a statement that the text leaves open.
    pub is_typed: bool,
}

impl Cursor {
    pub fn rest(&self) -> &str {
        &self.source.text()[self.at..]
    }
}

#[derive(Default)]
pub struct InputQueue {
    queue: VecDeque<Input>,
    /// Innermost last.
    open: Vec<Cursor>,
    /// The typed lines of a statement that has not ended.
    unfinished: String,
}

impl InputQueue {
    pub fn submit(&mut self, input: Input) {
        self.queue.push_back(input);
    }

    /// Where the next statement is, if any text is left. The caller moves the cursor past it.
    pub fn cursor(&mut self) -> Option<&mut Cursor> {
        loop {
            match self.open.last() {
                Some(cursor) if cursor.rest().is_empty() => drop(self.open.pop()),
                Some(_) => return self.open.last_mut(),
                None => {
                    let (source, is_typed) = match self.queue.pop_front()? {
                        Input::File(source) => (source, false),
                        Input::Line(line) => {
                            let text = std::mem::take(&mut self.unfinished) + &line + "\n";
                            (Arc::new(SourceFile::new("", text)), true)
                        }
                    };
                    self.open_at_start(source, is_typed);
                }
            }
        }
    }

    /// Sets the rest of the typed text aside, to be read again with the next line after it.
    pub fn wait_for_more(&mut self) {
        if let Some(cursor) = self.open.pop() {
            self.unfinished = cursor.rest().into();
        }
    }

    pub fn unfinished(&self) -> &str {
        &self.unfinished
    }

    /// Reads a file before the rest of the present source.
    pub fn include(&mut self, source: Arc<SourceFile>) -> Result {
        if self.open.len() > MAX_READ_DEPTH {
            let message = format!("files are reading each other more than {MAX_READ_DEPTH} deep");
            return Err(Diagnostic::error(message));
        }
        self.open_at_start(source, false);
        Ok(())
    }

    /// After an error: drops the rest of the line, or of all the files and what is queued.
    pub fn give_up(&mut self) {
        if self.open.drain(..).any(|cursor| !cursor.is_typed) {
            self.queue.clear();
        }
    }

    /// ^C.
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    fn open_at_start(&mut self, source: Arc<SourceFile>, is_typed: bool) {
        self.open.push(Cursor {
            source,
            at: 0,
            is_typed,
        });
    }
}
