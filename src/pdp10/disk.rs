//! Where pages go when they are not in core.

use std::collections::VecDeque;
use std::time::Duration;

use super::Address;
use crate::diagnostic::{Diagnostic, ErrorKind, Result};

/// An RP04's mean seek, half a turn, and 512 words at 5.6 µs each. On a time-shared disk other
/// jobs move the arm between our requests, so every transfer is taken as a random one.
pub const RP04_PAGE_TIME: Duration = Duration::from_micros(28_000 + 8_300 + 2_867);

/// The error for a word that cannot be right.
#[cold]
pub fn damaged_at(address: Address) -> Diagnostic {
    damage(format!("the project is damaged at word {address:?}"))
}

/// The error for any other sign of damage.
#[cold]
pub fn damage(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(ErrorKind::Damaged, message)
}

/// Keeps pages and undo entries, as bytes. Reads see earlier writes; only a commit makes them
/// durable.
pub trait Disk: Send {
    /// Whether it holds no pages, as for a new project.
    fn is_empty(&mut self) -> Result<bool>;

    /// Fails if the disk cannot be written.
    fn check_writable(&self) -> Result;

    /// The bytes last written for a page.
    fn read_page(&mut self, page: u32) -> Result<Vec<u8>>;

    fn write_page(&mut self, page: u32, bytes: Vec<u8>) -> Result;

    /// Drops the pages from `count` on.
    fn truncate(&mut self, count: u32) -> Result;

    /// Adds an undo entry, which is the newest.
    fn push_undo(&mut self, statement: u64, bytes: Vec<u8>) -> Result;

    /// Takes the newest undo entry, if it belongs to `statement`.
    fn pop_undo(&mut self, statement: u64) -> Result<Option<Vec<u8>>>;

    /// Drops the undo entries of all earlier statements.
    fn drop_undo_before(&mut self, statement: u64) -> Result;

    /// The oldest and newest statements that have undo entries.
    fn undo_span(&mut self) -> Result<Option<(u64, u64)>>;

    /// Makes all writes since the last commit durable, together or not at all.
    fn commit(&mut self) -> Result;

    /// After a failure, goes back to the last commit.
    fn abort(&mut self);

    /// Checks the disk's own structure, which reading each page would not show to be damaged.
    fn verify(&mut self, page_count: u32) -> Result;

    /// Makes sure that what was committed is still kept. If it has had to be moved since the last
    /// call, gives a warning that says where to.
    fn watch(&mut self) -> Result<Option<Diagnostic>> {
        Ok(None)
    }
}

/// A scratch project's disk. No write can fail, so it needs no commits.
#[derive(Default)]
pub struct MemoryDisk {
    pages: Vec<Vec<u8>>,
    undo: VecDeque<(u64, Vec<u8>)>,
    /// The pages that a salvaged project has lost, in order.
    lost: Vec<u32>,
}

impl MemoryDisk {
    /// A disk on which these pages, which are in order, can never be read.
    pub(super) fn lacking(lost: Vec<u32>) -> Self {
        Self {
            lost,
            ..Self::default()
        }
    }
}

impl Disk for MemoryDisk {
    fn is_empty(&mut self) -> Result<bool> {
        Ok(self.pages.is_empty())
    }

    fn check_writable(&self) -> Result {
        Ok(())
    }

    fn read_page(&mut self, page: u32) -> Result<Vec<u8>> {
        if self.lost.binary_search(&page).is_ok() {
            return Err(damage(format!(
                "the project is damaged: page {page} is lost"
            )));
        }
        Ok(self.pages.get(page as usize).cloned().unwrap_or_default())
    }

    fn write_page(&mut self, page: u32, bytes: Vec<u8>) -> Result {
        let count = self.pages.len().max(page as usize + 1);
        self.pages.resize(count, Vec::new());
        self.pages[page as usize] = bytes;
        Ok(())
    }

    fn truncate(&mut self, count: u32) -> Result {
        self.pages.truncate(count as usize);
        Ok(())
    }

    fn push_undo(&mut self, statement: u64, bytes: Vec<u8>) -> Result {
        self.undo.push_back((statement, bytes));
        Ok(())
    }

    fn pop_undo(&mut self, statement: u64) -> Result<Option<Vec<u8>>> {
        if self.undo.back().is_none_or(|entry| entry.0 != statement) {
            return Ok(None);
        }
        Ok(self.undo.pop_back().map(|(_, bytes)| bytes))
    }

    fn drop_undo_before(&mut self, statement: u64) -> Result {
        let stale = self.undo.partition_point(|entry| entry.0 < statement);
        self.undo.drain(..stale);
        Ok(())
    }

    fn undo_span(&mut self) -> Result<Option<(u64, u64)>> {
        let ends = self.undo.front().zip(self.undo.back());
        Ok(ends.map(|(oldest, newest)| (oldest.0, newest.0)))
    }

    fn commit(&mut self) -> Result {
        Ok(())
    }

    fn abort(&mut self) {}

    fn verify(&mut self, _: u32) -> Result {
        Ok(())
    }
}
