//! Why an operation on the project was refused. The language adds the place.

use crate::interrupt::Interrupted;
use crate::pdp10::StoreError;
use crate::solid::{OperatorError, ShapeError, TopologyError};

pub type Outcome<T = ()> = Result<T, Fault>;

/// Boxed, so that an `Outcome<Word>` fits in two registers.
#[derive(Debug)]
pub struct Fault(Box<(String, Option<String>)>);

impl Fault {
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new((message.into(), None)))
    }

    pub fn overflow() -> Self {
        Self::new("overflow: a REAL must be smaller than 1.7E38")
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.1 = Some(hint.into());
        self
    }

    pub fn into_message_and_hint(self) -> (String, Option<String>) {
        *self.0
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.0.0)
    }
}

macro_rules! faults_from {
    ($($error:ty),*) => {
        $(impl From<$error> for Fault {
            #[cold]
            fn from(error: $error) -> Self {
                Self::new(error.to_string())
            }
        })*
    };
}

faults_from!(
    StoreError,
    ShapeError,
    TopologyError,
    OperatorError,
    Interrupted
);
