//! The languages that the host can run.

pub use crate::glide::Dialect;
use crate::glide::Glide;
use crate::source::{Diagnostic, Language};

pub fn language(dialect: Dialect) -> Result<Box<dyn Language>, Diagnostic> {
    Ok(Box::new(Glide::new(dialect)))
}
