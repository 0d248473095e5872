//! Messages for the user from outside the host, such as a recorder's.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::diagnostic::Diagnostic;

/// Clones share one queue, on any thread. The host shows what is in it at its next step.
#[derive(Clone, Default)]
pub struct Notices(Arc<Mutex<Vec<Diagnostic>>>);

impl Notices {
    pub fn post(&self, notice: Diagnostic) {
        self.queue().push(notice);
    }

    pub(super) fn take(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.queue())
    }

    fn queue(&self) -> MutexGuard<'_, Vec<Diagnostic>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
