//! How many times a language has been run for a moment. Another thread may watch the count.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Debug, Default)]
pub struct SliceCount {
    in_all: AtomicU64,
    since_rest: AtomicU64,
}

impl SliceCount {
    pub fn in_all(&self) -> u64 {
        self.in_all.load(Relaxed)
    }

    /// Since the host last waited for its user.
    pub fn since_rest(&self) -> u64 {
        self.since_rest.load(Relaxed)
    }

    /// Makes this a copy of a count that is kept in a worker.
    #[cfg(target_family = "wasm")]
    pub fn set(&self, in_all: u64, since_rest: u64) {
        self.in_all.store(in_all, Relaxed);
        self.since_rest.store(since_rest, Relaxed);
    }

    pub(super) fn count_slice(&self) {
        self.in_all.fetch_add(1, Relaxed);
        self.since_rest.fetch_add(1, Relaxed);
    }

    pub(super) fn rest(&self) {
        self.since_rest.store(0, Relaxed);
    }
}
