//! What the languages share: source files, diagnostics, and their way to the host.

mod diagnostic;
mod file;
mod inbox;
mod language;
#[cfg(any(test, feature = "internals"))]
mod transcript;
mod words;

pub use diagnostic::{Diagnostic, Place, Severity, printable};
pub use file::{MAX_SOURCE_BYTES, SourceFile, Span};
pub use inbox::{Cursor, Inbox, MAX_READ_DEPTH};
pub use language::{
    Button, Console, Device, Handle, Input, Language, Menu, Move, Panel, PictureChange, Progress,
    Reply, Request,
};
#[cfg(any(test, feature = "internals"))]
pub use transcript::Transcript;
pub use words::{nearest_word, word_list};
