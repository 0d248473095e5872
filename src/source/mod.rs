//! What the languages share: source files, diagnostics, and their way to the host.

mod diagnostic;
mod file;
mod language;

pub use diagnostic::{Diagnostic, Place, Severity, printable};
pub use file::{MAX_SOURCE_BYTES, SourceFile, Span};
pub use language::{Console, Device, Input, Language, PictureChange, Progress, Reply, Request};
