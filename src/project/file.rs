//! A project in the file system: opening it to work on, or only to read.

use std::fs;
use std::path::Path;

use rusqlite::{Connection, OpenFlags};

use super::read_only::ReadOnly;
use super::{Database, NOT_A_PROJECT, explain};
use crate::diagnostic::{Diagnostic, Result};
use crate::pdp10::Store;

/// Opens a project for this process alone, creating it if there is none.
pub fn open(path: &Path, core_k_words: usize) -> Result<Store> {
    // The superuser may write to anything, but a file marked read-only is meant to stay as it is.
    if fs::metadata(path).is_ok_and(|file| file.permissions().readonly()) {
        return open_to_read(path, core_k_words);
    }
    let file = open_database(path, path, OpenFlags::default())?;
    if file.read_only {
        Store::open(Box::new(ReadOnly::over(file, None)), core_k_words)
    } else {
        Store::open(Box::new(file), core_k_words)
    }
}

/// Opens a project that exists, and leaves its file exactly as it is.
pub fn open_to_read(path: &Path, core_k_words: usize) -> Result<Store> {
    Store::open(Box::new(ReadOnly::open(path)?), core_k_words)
}

/// Messages call the file `known_as`, which differs from its path if it is a copy.
pub(super) fn open_database(path: &Path, known_as: &Path, flags: OpenFlags) -> Result<Database> {
    let name = known_as.display().to_string();
    // SQLite would take a file of one byte for an empty one, and wait for ever on a pipe.
    if fs::metadata(path).is_ok_and(|file| !file.is_file() || file.len() == 1) {
        return Err(Diagnostic::error(format!("{name}: {NOT_A_PROJECT}")));
    }
    // SQLite gives names such as `:memory:` and `file:x` meanings of their own.
    let opened = Connection::open_with_flags(Path::new(".").join(path), flags);
    let connection = opened.map_err(|error| explain(&name, &error))?;
    Database::over(connection, name)
}
