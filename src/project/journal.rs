//! Telling whether the `-journal` that a crash left belongs to the project beside it.
//!
//! SQLite rolls a journal back into whatever file has the name. If someone has since restored a
//! backup under that name, this would ruin the backup. Nothing in a journal identifies its file, so
//! both readings are tried on copies.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use rusqlite::OpenFlags;

use super::file::open_database;
use super::paths::with_suffix;
use super::read_only::copy_with_journal;
use crate::diagnostic::ErrorKind;
use crate::model::{Model, ModelCache};
use crate::pdp10::{DEFAULT_CORE_K_WORDS, Store};

/// The project's journal, if the project is sound without it and would be damaged by it.
pub fn foreign_journal(path: &Path) -> Option<PathBuf> {
    let path = fs::canonicalize(path).ok()?;
    let (journal, mut first_byte) = (with_suffix(&path, "-journal"), [0]);
    File::open(&journal)
        .ok()?
        .read_exact(&mut first_byte)
        .ok()?;
    // A commit zeroes the header. And a reader is refused in this way only if there is something to
    // roll back and no other program has the lock.
    let is_left_by_crash = first_byte != [0]
        && open_database(&path, &path, OpenFlags::SQLITE_OPEN_READ_ONLY)
            .is_err_and(|error| error.kind == ErrorKind::ReadOnly);
    (is_left_by_crash && !is_sound(&path, true)? && is_sound(&path, false)?).then_some(journal)
}

/// Gives `None` if no copy can be made to try.
fn is_sound(path: &Path, with_journal: bool) -> Option<bool> {
    let (_folder, copy) = copy_with_journal(path).ok()?;
    if !with_journal {
        fs::remove_file(with_suffix(&copy, "-journal")).ok()?;
    }
    let opened = open_database(&copy, path, OpenFlags::default())
        .and_then(|database| Store::open(Box::new(database), DEFAULT_CORE_K_WORDS));
    Some(opened.is_ok_and(|mut store| {
        let report = Model::new(&mut store, &mut ModelCache::default()).check();
        report.problems.count == 0
    }))
}
