//! The one type for errors and warnings: a kind, a message, a place and a way forward.
//!
//! Low layers such as the store raise a [`Diagnostic`] with no place. The language that was running
//! adds the place and the chain of calls, and the host prints it. As under TOPS-10, an error is
//! written after `?` and a warning after `%`.

use std::fmt;
use std::ops::{Deref, DerefMut};

/// How much of a long line is quoted on each side of the mark.
const QUOTED_CHARACTERS: usize = 70;

/// Ends every message for a damaged project, wherever it was raised.
const RESCUE_HINT: &str =
    "glide core PROJECT --source FILE  writes out all that can still be read, as a program";

pub type Result<T = (), E = Diagnostic> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// What went wrong, for callers that must treat some errors differently. Never match on messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// A mistake in a program, a file or a command, or a request beyond a stated limit.
    Input,
    /// The user pressed ^C.
    Interrupted,
    /// The project's words or its file contradict themselves.
    Damaged,
    /// The disk has no room for the project.
    DiskFull,
    /// The project's file cannot be opened, read or written, for any other reason.
    DiskFailed,
    /// The project may be read but not changed.
    ReadOnly,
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

/// An error or a warning. It is one pointer wide, so that a `Result<Word>` fits in two registers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

/// The fields of a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Details {
    pub severity: Severity,
    pub kind: ErrorKind,
    pub message: String,
    pub place: Option<Place>,
    /// A name at fault, by which a language can find a place for an error that has none.
    pub subject: Option<String>,
    /// The chain of calls, innermost first, and then any hints.
    pub notes: Vec<String>,
}

impl Diagnostic {
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            severity: Severity::Error,
            kind,
            message: message.into(),
            place: None,
            subject: None,
            notes: Vec::new(),
        }))
    }

    /// An error in the user's input.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::error(message).into_warning()
    }

    pub fn into_warning(mut self) -> Self {
        self.severity = Severity::Warning;
        self
    }

    pub fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    pub fn hint(mut self, hint: impl fmt::Display) -> Self {
        self.notes.push(format!("hint: {hint}"));
        self
    }

    /// Adds a note before any others.
    pub fn note(mut self, note: String) -> Self {
        self.notes.insert(0, note);
        self
    }

    /// Makes this name the subject, unless an inner cause has already named one.
    pub fn about(mut self, name: impl fmt::Display) -> Self {
        self.subject.get_or_insert_with(|| name.to_string());
        self
    }

    pub fn map_message(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.message = reword(&self.message);
        self
    }
}

/// Fails with an error in the user's input.
pub fn refuse<T>(message: impl Into<String>) -> Result<T> {
    Err(Diagnostic::error(message))
}

impl Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Diagnostic {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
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
        for note in &self.notes {
            write!(out, "\n  {}", printable(note))?;
        }
        if self.kind == ErrorKind::Damaged {
            write!(out, "\n  hint: {RESCUE_HINT}")?;
        }
        Ok(())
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
    use super::Diagnostic;
    use crate::language::{SourceFile, Span};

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
