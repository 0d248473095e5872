//! Statements typed a line at a time (1976 report, section 1.1).
//!
//! After each line the unfinished statement is translated again from its start. Running out of
//! text is no mistake; any other is reported at once, and costs only the line that has it.

use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::glide::Dialect;
use crate::glide::syntax::Reader;
use crate::language::SourceFile;

pub struct Typing {
    pub reader: Reader,
    /// The prompt's depth, while the statement at the reader waits for another line.
    waiting: Option<usize>,
    /// That depth as it was before the last line.
    depth_before: usize,
    last_line_is_empty: bool,
    has_reminded: bool,
}

fn typed(text: impl Into<String>) -> Arc<SourceFile> {
    Arc::new(SourceFile::new("", text))
}

impl Typing {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            reader: Reader::new(typed(""), dialect),
            waiting: None,
            depth_before: 0,
            last_line_is_empty: false,
            has_reminded: false,
        }
    }

    pub fn clear(&mut self) {
        if !self.text().is_empty() {
            self.reader = Reader::new(typed(""), self.reader.current().dialect);
        }
        self.waiting = None;
    }

    fn text(&self) -> &str {
        self.reader.source().text()
    }

    pub fn is_waiting(&self) -> bool {
        self.waiting.is_some()
    }

    pub fn depth(&self) -> usize {
        self.waiting
            .unwrap_or(usize::from(self.reader.ends_in_comment()))
    }

    pub fn add_line(&mut self, line: &str) {
        let (length, text) = (self.text().len(), format!("{}{line}\n", self.text()));
        self.reader.replace_from(length, typed(text));
        self.depth_before = self.waiting.take().unwrap_or(0);
        self.last_line_is_empty = line.trim().is_empty();
    }

    /// Whether a whole statement with no `;` is to run: at its block's end, or on an empty line.
    pub fn ends_statement(&self, may_take_else: bool) -> bool {
        self.last_line_is_empty || self.reader.follows_block_end() && !may_take_else
    }

    /// Tells a newcomer, once, why nothing has happened.
    pub fn reminder(&mut self) -> Option<Diagnostic> {
        let is_first = !std::mem::replace(&mut self.has_reminded, true);
        is_first.then(|| Diagnostic::warning("the statement will run at a ; or an empty line"))
    }

    /// Goes back to the statement's first token, to wait for more of it.
    pub fn wait(&mut self, start: usize, open_blocks: usize) {
        self.reader.rewind(start);
        self.waiting = Some(open_blocks.max(1));
    }

    /// Drops the line that has a mistake, and waits for it again if earlier ones are to be kept.
    pub fn take_back(&mut self, start: usize, error: Diagnostic) -> Diagnostic {
        self.reader.rewind(start);
        let text = self.text();
        let starts: Vec<usize> = [0]
            .into_iter()
            .chain(text.match_indices('\n').map(|(at, _)| at + 1))
            .collect();
        let last_start = starts[starts.len().saturating_sub(2)];
        // A mistake may show only on the next line. If no statement has ended since, both go.
        let faulty_start = error
            .place
            .as_ref()
            .and_then(|place| starts.get(place.line as usize - 1));
        let cut = faulty_start
            .copied()
            .filter(|&at| at < last_start && !text[at..last_start].contains(';'));
        let first_token = self.reader.current().span.start as usize;
        let cut = cut.unwrap_or(last_start);
        if cut <= first_token {
            return error;
        }
        let dropped = if cut == last_start {
            "that line is"
        } else {
            "the lines from there on are"
        };
        self.reader.replace_from(cut, typed(&self.text()[..cut]));
        self.waiting = Some(self.depth_before.max(1));
        let mut error = error;
        error.notes.push(format!(
            "[{dropped} dropped and the rest kept; ^C drops it all]"
        ));
        error
    }
}
