//! The languages that the host can run.

use crate::source::{Diagnostic, Language};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Y1976,
    Y1977,
}

pub fn language(_dialect: Dialect) -> Result<Box<dyn Language>, Diagnostic> {
    Err(Diagnostic::error("this build has no language"))
}
