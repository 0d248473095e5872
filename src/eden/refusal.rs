//! Why a statement was refused. The conversation adds the place.

use super::symbol::Symbol;
use crate::interrupt::Interrupted;
use crate::pdp10::StoreError;
use crate::solid::{OperatorError, ShapeError};
use crate::source::Diagnostic;

pub type Outcome<T = ()> = Result<T, Refusal>;

/// Boxed, so that an `Outcome` is small.
pub struct Refusal(pub Box<Reason>);

pub struct Reason {
    pub diagnostic: Diagnostic,
    /// The name to point at, if the statement has it.
    pub culprit: Option<Symbol>,
}

pub fn refuse<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Refusal::new(message))
}

impl Refusal {
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        Diagnostic::error(message).into()
    }

    pub fn hint(mut self, hint: impl std::fmt::Display) -> Self {
        self.0.diagnostic = self.0.diagnostic.hint(hint);
        self
    }

    pub fn note(mut self, note: String) -> Self {
        self.0.diagnostic.notes.insert(0, note);
        self
    }

    /// Blames this name, unless one has been blamed already.
    pub fn blaming(mut self, name: Symbol) -> Self {
        self.0.culprit.get_or_insert(name);
        self
    }

    pub fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.0.diagnostic.message = reword(&self.0.diagnostic.message);
        self
    }
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Box::new(Reason {
            diagnostic,
            culprit: None,
        }))
    }
}

impl From<Refusal> for Diagnostic {
    fn from(refusal: Refusal) -> Self {
        refusal.0.diagnostic
    }
}

macro_rules! refusals_from {
    ($($error:ty),*) => {
        $(impl From<$error> for Refusal {
            fn from(error: $error) -> Self {
                Self::new(error.to_string())
            }
        })*
    };
}

refusals_from!(StoreError, ShapeError, OperatorError, Interrupted);
