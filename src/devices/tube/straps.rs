//! The options that were set by moving a wire inside the terminal.

use super::control::{CR, EOT};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Straps {
    /// LF also returns the carriage.
    pub lf_returns: bool,
    /// CR also feeds a line.
    pub cr_feeds: bool,
    /// DEL is padding, not a low Y byte. `ESC ?` still stands for that byte.
    pub ignore_del: bool,
    pub gin_terminator: GinTerminator,
    /// `_` and `^` show as `←` and `↑`, as in the ASCII of 1963.
    pub arrows: bool,
}

/// What follows a position report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GinTerminator {
    None,
    #[default]
    Cr,
    CrEot,
}

impl GinTerminator {
    pub(super) fn bytes(self) -> &'static [u8] {
        match self {
            Self::None => &[],
            Self::Cr => &[CR],
            Self::CrEot => &[CR, EOT],
        }
    }
}
