//! Errors and warnings as data: a place, a message and a way forward.
//!
//! As under TOPS-10, an error is written after `?` and a warning after `%`.

use std::fmt;

use crate::model::Fault;

/// How much of a long line is quoted on each side of the mark.
const QUOTED_CHARACTERS: usize = 70;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// A place in source text, with the line itself so that it can be quoted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// Empty for what was typed at the terminal.
    pub file: String,
    pub line: u32,
    /// In characters, from 1.
    pub column: usize,
    pub width: usize,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub place: Option<Box<Place>>,
    /// The chain of calls, innermost first, and then any hints.
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            place: None,
            notes: Vec::new(),
        }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(message)
        }
    }

    pub fn at(mut self, place: Place) -> Self {
        self.place = Some(Box::new(place));
        self
    }

    pub fn hint(mut self, hint: impl fmt::Display) -> Self {
        self.notes.push(format!("hint: {hint}"));
        self
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        let (message, hint) = fault.into_message_and_hint();
        hint.into_iter().fold(Self::error(message), Self::hint)
    }
}

impl std::error::Error for Diagnostic {}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self.severity {
            Severity::Error => "? ",
            Severity::Warning => "% ",
        })?;
        if let Some(place) = self.place.as_ref().filter(|place| !place.file.is_empty()) {
            write!(out, "{place}: ")?;
        }
        out.write_str(&printable(&self.message))?;
        if let Some(place) = &self.place {
            place.quote(out)?;
        }
        let mut notes = self.notes.iter();
        notes.try_for_each(|note| write!(out, "\n  {}", printable(note)))
    }
}

impl Place {
    fn quote(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let skipped = (self.column - 1).saturating_sub(QUOTED_CHARACTERS);
        let shown = self.text.chars().skip(skipped).take(2 * QUOTED_CHARACTERS);
        let indent = " ".repeat(self.column - 1 - skipped);
        let mark = "^".repeat(self.width.min(QUOTED_CHARACTERS));
        let line = printable(&shown.collect::<String>());
        write!(out, "\n  {line}\n  {indent}{mark}")
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{}:{}:{}",
            printable(&self.file),
            self.line,
            self.column
        )
    }
}

/// The text with each control character made harmless, one character for one.
pub fn printable(text: &str) -> String {
    let harmless = |character: char| match character {
        '\t' | '\n' | '\x0c' => ' ',
        control if control.is_control() => char::REPLACEMENT_CHARACTER,
        ordinary => ordinary,
    };
    text.chars().map(harmless).collect()
}

#[cfg(test)]
mod tests {
    use crate::source::{Diagnostic, SourceFile, Span};

    #[test]
    fn an_error_quotes_its_line_without_its_control_characters() {
        let file = SourceFile::new("a.glide", "REAL x;\n\tWRITE yy; \x1b[2J");
        let error = Diagnostic::error("YY is not declared")
            .at(file.place(Span { start: 15, end: 17 }))
            .hint("declare it");
        assert_eq!(
            error.to_string(),
            "? a.glide:2:8: YY is not declared\n   WRITE yy; \u{fffd}[2J\n         ^^\n  hint: declare it"
        );
    }
}
