//! Which projects this process has open.
//!
//! SQLite keeps other programs out with a POSIX lock, and a process loses that lock when it closes
//! *any* descriptor of the file. So whatever opens a file by a name that the user chose must first
//! ask [`is_open`].

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::FileId;

static OPEN: Mutex<Vec<FileId>> = Mutex::new(Vec::new());

fn open_files() -> MutexGuard<'static, Vec<FileId>> {
    OPEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether this is any name of a project that is open.
pub fn is_open(path: &Path) -> bool {
    FileId::of(path).is_some_and(|id| open_files().contains(&id))
}

/// Lists a file as open, until it is dropped.
pub(super) struct Listing(Option<FileId>);

impl Listing {
    pub fn of(path: &Path) -> Self {
        let id = FileId::of(path);
        open_files().extend(id.clone());
        Self(id)
    }
}

impl Drop for Listing {
    fn drop(&mut self) {
        let mut open = open_files();
        if let Some(index) = open.iter().position(|id| Some(id) == self.0.as_ref()) {
            open.swap_remove(index);
        }
    }
}
