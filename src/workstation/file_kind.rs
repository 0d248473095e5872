//! What a file is, so that it can be opened by the right part of the workstation.

use crate::language::ending;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Project,
    Session,
    Tektronix,
    Plot,
    /// A PNG or JPEG, to be traced.
    Picture,
    Program,
}

impl FileKind {
    /// A program may have any ending, so a file is something else only if its contents agree.
    pub fn of(name: &str, bytes: &[u8]) -> Self {
        let has = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
        match ending(name).to_lowercase().as_str() {
            _ if bytes.starts_with(b"SQLite format 3\0") => Self::Project,
            _ if bytes.starts_with(b"\x89PNG") || bytes.starts_with(b"\xff\xd8\xff") => {
                Self::Picture
            }
            "ron" if has(b"steps:") => Self::Session,
            "tek" if has(b"\x1b") || has(b"\x1d") => Self::Tektronix,
            "hpgl" | "hpg" | "plt" if has(b"IN;") || has(b";PD") || has(b";PA") => Self::Plot,
            _ => Self::Program,
        }
    }
}
