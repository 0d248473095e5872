//! Statements typed a line at a time (1976 report, section 1.1).
//!
//! After each line the unfinished statement is translated again from its start. Running out of
//! text is no mistake; any other is reported at once, and costs only the line that has it.

use crate::diagnostic::{Diagnostic, Place};
use crate::glide::syntax::{Lexeme, Reader, Sign};
use crate::language::{Console, SourceFile, SourceReader, Span};

/// The tokens of one source. A file uses only the first two fields.
pub struct StatementReader {
    pub tokens: Reader,
    /// The first token of the statement last read.
    statement_start: Option<Span>,
    /// The prompt's indentation, while the statement at the reader waits for another line.
    waiting: Option<usize>,
    /// That indentation as it was before the last line.
    depth_before: usize,
    last_line_is_empty: bool,
    has_reminded: bool,
}

impl SourceReader for StatementReader {
    fn add_line(&mut self, line: &str) {
        let (length, text) = (self.text().len(), format!("{}{line}\n", self.text()));
        self.tokens.replace_from(length, SourceFile::typed(text));
        self.depth_before = self.waiting.take().unwrap_or(0);
        self.last_line_is_empty = line.trim().is_empty();
    }

    fn is_waiting(&self) -> bool {
        self.waiting.is_some()
    }

    fn clear(&mut self) {
        if !self.text().is_empty() {
            // A comment that chose a dialect holds for the rest of the sitting.
            self.tokens = Reader::new(SourceFile::typed(""), self.tokens.current().dialect);
        }
        self.statement_start = None;
        self.waiting = None;
    }

    fn place_for(&self, _: &Diagnostic) -> Option<Place> {
        Some(self.tokens.source().place(self.statement_start?))
    }
}

impl StatementReader {
    pub fn new(tokens: Reader) -> Self {
        Self {
            tokens,
            statement_start: None,
            waiting: None,
            depth_before: 0,
            last_line_is_empty: false,
            has_reminded: false,
        }
    }

    fn text(&self) -> &str {
        self.tokens.source().text()
    }

    /// How far to indent the prompt.
    pub fn depth(&self) -> usize {
        self.waiting
            .unwrap_or(usize::from(self.tokens.ends_in_comment()))
    }

    /// Moves on to the first token of a statement. Returns false if more text is needed first.
    pub fn find_statement(&mut self, is_typed: bool, console: &mut dyn Console) -> bool {
        while self.tokens.eat(Sign::Semicolon) {
            self.tokens.forget_read();
        }
        if !self.tokens.is(Lexeme::End) {
            self.statement_start = Some(self.tokens.current().span);
            return !self.is_waiting();
        }
        // A typed comment goes on in the next line, so its text is kept.
        if !(is_typed && self.tokens.ends_in_comment()) {
            self.warn_of_comments(console);
            self.clear();
        }
        false
    }

    pub fn warn_of_comments(&mut self, console: &mut dyn Console) {
        for warning in self.tokens.take_warnings() {
            console.warn(&warning);
        }
    }

    /// Whether a whole statement with no `;` is to run: at its block's end, or on an empty line.
    pub fn ends_statement(&self, may_take_else: bool) -> bool {
        self.last_line_is_empty || self.tokens.follows_block_end() && !may_take_else
    }

    /// Tells a newcomer, once, why nothing has happened.
    pub fn remind(&mut self, console: &mut dyn Console) {
        if !std::mem::replace(&mut self.has_reminded, true) {
            console.warn(&Diagnostic::warning(
                "the statement will run at a ; or an empty line",
            ));
        }
    }

    /// Goes back to the statement's first token, to wait for more of it.
    pub fn wait(&mut self, start: usize, open_blocks: usize) {
        self.tokens.rewind(start);
        self.waiting = Some(open_blocks.max(1));
    }

    /// Drops the line that has a mistake, and waits for it again if earlier ones are to be kept.
    pub fn take_back(&mut self, start: usize, mut error: Diagnostic) -> Diagnostic {
        self.tokens.rewind(start);
        let text = self.text();
        let mut starts = vec![0];
        starts.extend(text.match_indices('\n').map(|(at, _)| at + 1));
        let last_start = starts[starts.len().saturating_sub(2)];
        // A mistake may show only on the next line. If no statement has ended since, both go.
        let faulty_start = error
            .place
            .as_ref()
            .and_then(|place| starts.get(place.line as usize - 1));
        let cut = faulty_start
            .copied()
            .filter(|&at| at < last_start && !text[at..last_start].contains(';'));
        let first_token = self.tokens.current().span.start as usize;
        let cut = cut.unwrap_or(last_start);
        if cut <= first_token {
            return error;
        }
        let dropped = if cut == last_start {
            "that line is"
        } else {
            "the lines from there on are"
        };
        self.tokens
            .replace_from(cut, SourceFile::typed(&self.text()[..cut]));
        self.waiting = Some(self.depth_before.max(1));
        error.notes.push(format!(
            "[{dropped} dropped and the rest kept; ^C drops it all]"
        ));
        error
    }
}
