//! The flag by which ^C reaches long-running work from another thread.
//!
//! Polling it also checks the [`memory`] budget, so whatever can be stopped cannot run away.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::memory::{self, OverBudget};

/// A shared request to stop. Clones see the same flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

/// Why work has stopped at an [`Interrupt::check`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Interrupted {
    #[error("stopped by ^C")]
    Raised,
    #[error(transparent)]
    OverBudget(#[from] OverBudget),
}

impl From<Interrupted> for Diagnostic {
    fn from(stopped: Interrupted) -> Self {
        match stopped {
            Interrupted::Raised => Self::new(ErrorKind::Interrupted, stopped.to_string()),
            Interrupted::OverBudget(error) => error.into(),
        }
    }
}

#[cfg(target_family = "wasm")]
thread_local! {
    static POLL: std::cell::Cell<fn()> = const { std::cell::Cell::new(|| {}) };
}

/// A browser has no other thread to raise a flag, so every check first calls this function, which may.
#[cfg(target_family = "wasm")]
pub fn poll_with(poll: fn()) {
    POLL.set(poll);
}

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Fails if the flag is raised or memory is over budget. Cheap enough to call in an inner loop.
    #[inline]
    pub fn check(&self) -> Result<(), Interrupted> {
        #[cfg(target_family = "wasm")]
        POLL.get()();
        if self.is_raised() {
            return Err(Interrupted::Raised);
        }
        Ok(memory::check()?)
    }
}

/// Lets one routine serve both callers that can be stopped and callers that cannot fail.
pub trait Poll {
    type Stop;

    fn poll(&self) -> Result<(), Self::Stop>;
}

/// Never stops.
pub struct ToTheEnd;

impl Poll for Interrupt {
    type Stop = Interrupted;

    fn poll(&self) -> Result<(), Interrupted> {
        self.check()
    }
}

impl Poll for ToTheEnd {
    type Stop = Infallible;

    fn poll(&self) -> Result<(), Infallible> {
        Ok(())
    }
}
