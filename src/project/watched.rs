//! A project that is being worked on, and outlives whatever happens to its file.
//!
//! SQLite's lock stops no program that is not SQLite. A sync tool may remove the file, rename
//! another over it, or write another into it, and the last of these destroys every page that is not
//! in core. So there are two databases: the *file*, and a nameless temporary copy, the *spare*.
//!
//! - Reads come from the spare. A change goes to the spare at once, and to the file in a batch, at
//!   the latest with the commit.
//! - The file's [`Stamp`] is checked before each batch and taken again after it, so a stamp that
//!   differs is another program's doing. The file is then given up, and never written again.
//! - As soon as no transaction is open, the spare is copied to a new file, which takes the old
//!   one's part. [`Disk::watch`] tells the user.
//!
//! The spare is a safeguard and no more: if it fails, or has not been made yet, the file is used
//! directly. A file that has only lost its name can still be read, and then serves as the spare.

use std::collections::VecDeque;
use std::fs::{self, File, Permissions};
use std::path::{Path, PathBuf};

use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, OpenFlags};

use super::file::{failure, open_database};
use super::lock::Listing;
use super::paths::{Stamp, claim_name_beside, with_suffix};
use super::{DISK_FAILED, Database, explain};
use crate::diagnostic::{Diagnostic, ErrorKind, Result};
use crate::pdp10::Disk;

/// How many changes may wait for the file. Each holds at most a page.
const BATCH: usize = 256;
/// A larger project gets its spare when it is first changed, so that it opens and answers at once.
const COPIED_ON_OPENING_BYTES: u64 = 8 << 20;

type Change = Box<dyn Fn(&mut Database) -> Result + Send>;

pub struct Watched {
    /// The name that the user gave, from which a new file's is made.
    path: PathBuf,
    permissions: Permissions,
    file: Option<OpenFile>,
    listing: Listing,
    spare: Option<Database>,
    has_tried_spare: bool,
    /// Changes that the spare has and the file has not, oldest first.
    pending: VecDeque<Change>,
    /// What became of the last file to be given up, as the start of a message.
    loss: String,
    /// Where the work has gone, until the user has been told.
    notice: Option<Diagnostic>,
}

struct OpenFile {
    database: Database,
    path: PathBuf,
    stamp: Stamp,
}

impl Watched {
    pub fn over(database: Database, path: &Path) -> Result<Self> {
        let file = OpenFile::new(database, path)?;
        let metadata = fs::metadata(path).map_err(|cause| failure(path, cause))?;
        let mut watched = Self {
            path: path.to_owned(),
            permissions: metadata.permissions(),
            file: Some(file),
            listing: Listing::of(path),
            spare: None,
            has_tried_spare: false,
            pending: VecDeque::new(),
            loss: String::new(),
            notice: None,
        };
        if metadata.len() <= COPIED_ON_OPENING_BYTES {
            watched.make_spare();
        }
        Ok(watched)
    }

    /// Tries only once, since a copy that failed would fail again as slowly.
    fn make_spare(&mut self) {
        if let Some(file) = &self.file
            && !std::mem::replace(&mut self.has_tried_spare, true)
        {
            self.spare = temporary_copy(&file.database);
        }
    }

    fn renew_spare(&mut self) {
        self.spare = None;
        self.has_tried_spare = false;
        self.make_spare();
    }

    fn read<T>(&mut self, query: impl Fn(&mut Database) -> Result<T>) -> Result<T> {
        match self.on_spare(&query) {
            Some(answer) => answer,
            None => self.on_file(query),
        }
    }

    fn change<T>(
        &mut self,
        change: impl Fn(&mut Database) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        if self.pending.is_empty() {
            self.check_file();
            self.make_spare();
        }
        let Some(answer) = self.on_spare(&change) else {
            return self.on_file(change);
        };
        let answer = answer?;
        // Popping an undo entry that is not there begins no transaction.
        if self.file.is_some() && self.spare.as_ref().is_some_and(|spare| spare.is_changing) {
            self.pending
                .push_back(Box::new(move |file| change(file).map(drop)));
        }
        if self.pending.len() >= BATCH {
            self.on_file(|_| Ok(()))?;
        }
        Ok(answer)
    }

    /// Gives `None` if there is no spare, or it has just failed and the file must do instead.
    fn on_spare<T>(&mut self, work: impl FnOnce(&mut Database) -> Result<T>) -> Option<Result<T>> {
        match work(self.spare.as_mut()?) {
            // Damage was copied from the file, which would report the same.
            Err(error) if self.file.is_some() && error.kind != ErrorKind::Damaged => {
                self.spare = None;
                None
            }
            answer => Some(answer),
        }
    }

    /// Brings the file up to date and works on it, or on the spare if the file has been given up.
    fn on_file<T>(&mut self, work: impl FnOnce(&mut Database) -> Result<T>) -> Result<T> {
        self.check_file();
        let database = match (&mut self.file, &mut self.spare) {
            (Some(file), _) => &mut file.database,
            (None, Some(spare)) => spare,
            (None, None) => return Err(self.nothing_left()),
        };
        let answer = apply(&mut self.pending, database).and_then(|()| work(database));
        if let Some(file) = &mut self.file {
            file.restamp();
        }
        answer
    }

    /// Gives the file up if another program has removed, replaced or overwritten it.
    fn check_file(&mut self) {
        let Some(file) = &mut self.file else {
            return;
        };
        let comparable = self.spare.as_ref().filter(|_| self.pending.is_empty());
        let (fate, is_intact) = match Stamp::of(&file.path) {
            Ok(now) if now == file.stamp => return,
            Ok(now) if now.id != file.stamp.id => ("replaced", true),
            // Some programs set a file's time and nothing else.
            Ok(now) if comparable.is_some_and(|spare| file.still_matches(spare, &now)) => {
                file.stamp = now;
                return;
            }
            Ok(_) => ("overwritten", false),
            Err(_) => ("moved or removed", true),
        };
        self.loss = format!("{} was {fate} while it was open", file.database.name);
        if !is_intact {
            file.empty_journal();
        }
        let old = self.file.take().map(|file| file.database);
        if self.spare.is_some() {
            self.pending.clear();
        } else if is_intact {
            self.spare = old;
        }
        // If this fails, the next commit or watch tries again, and reports it.
        let _ = self.find_new_file();
    }

    /// Copies the spare to a new file, if there is none and no transaction is open.
    fn find_new_file(&mut self) -> Result {
        let spare = match (&self.file, &self.spare) {
            (None, None) => return Err(self.nothing_left()),
            (None, Some(spare)) if !spare.is_changing && self.pending.is_empty() => spare,
            _ => return Ok(()),
        };
        let name = self.path.file_name().unwrap_or_default();
        let elsewhere = [dirs::home_dir(), Some(std::env::temp_dir())];
        let elsewhere = elsewhere.into_iter().flatten().map(|it| it.join(name));
        let mut places = std::iter::once(self.path.clone()).chain(elsewhere);
        let Some(file) = places.find_map(|place| OpenFile::copy(spare, &place, &self.permissions))
        else {
            let message = format!("{}, and there is nowhere to keep the work", self.loss);
            let hint = "make room on the disk before you leave; each statement tries again";
            return Err(Diagnostic::new(ErrorKind::DiskFailed, message).hint(hint));
        };
        let new_name = &file.database.name;
        let notice = Diagnostic::warning(format!("{}; the work is kept in {new_name}", self.loss));
        self.notice = Some(notice.hint(format!("next time, use  --project {new_name}")));
        self.listing = Listing::of(&file.path);
        self.file = Some(file);
        // The spare may be the old file, which could have another name by now.
        self.renew_spare();
        Ok(())
    }

    fn nothing_left(&self) -> Diagnostic {
        let message = format!("{}, and there was no other copy", self.loss);
        Diagnostic::new(ErrorKind::DiskFailed, message).hint("leave, and open the project again")
    }
}

impl Disk for Watched {
    fn is_empty(&mut self) -> Result<bool> {
        self.read(Database::is_empty)
    }

    fn check_writable(&self) -> Result {
        Ok(())
    }

    fn read_page(&mut self, page: u32) -> Result<Vec<u8>> {
        self.read(|disk| disk.read_page(page))
    }

    fn write_page(&mut self, page: u32, bytes: Vec<u8>) -> Result {
        self.change(move |disk| disk.write_page(page, bytes.clone()))
    }

    fn truncate(&mut self, count: u32) -> Result {
        self.change(move |disk| disk.truncate(count))
    }

    fn push_undo(&mut self, statement: u64, bytes: Vec<u8>) -> Result {
        self.change(move |disk| disk.push_undo(statement, bytes.clone()))
    }

    fn pop_undo(&mut self, statement: u64) -> Result<Option<Vec<u8>>> {
        self.change(move |disk| disk.pop_undo(statement))
    }

    fn drop_undo_before(&mut self, statement: u64) -> Result {
        self.change(move |disk| disk.drop_undo_before(statement))
    }

    fn undo_span(&mut self) -> Result<Option<(u64, u64)>> {
        self.read(Database::undo_span)
    }

    fn commit(&mut self) -> Result {
        self.on_file(Database::commit)?;
        if self.file.is_some() {
            self.on_spare(Database::commit).transpose()?;
        }
        self.find_new_file()
    }

    fn abort(&mut self) {
        self.check_file();
        self.pending.clear();
        if let Some(file) = &mut self.file {
            file.database.abort();
            file.restamp();
            // Only the file knows how far a commit that failed had got.
            self.renew_spare();
        } else if let Some(spare) = &mut self.spare {
            spare.abort();
        }
    }

    fn verify(&mut self, page_count: u32) -> Result {
        self.on_file(|file| file.verify(page_count))
    }

    fn watch(&mut self) -> Result<Option<Diagnostic>> {
        self.check_file();
        self.find_new_file()?;
        Ok(self.notice.take())
    }
}

impl OpenFile {
    fn new(database: Database, path: &Path) -> Result<Self> {
        let failed = |cause| failure(path, cause);
        Ok(Self {
            database,
            // SQLite knows the file by its full name, which changes if a folder is renamed.
            path: std::path::absolute(path).map_err(failed)?,
            stamp: Stamp::of(path).map_err(failed)?,
        })
    }

    /// A durable copy of a database, under a free name like `place`.
    fn copy(original: &Database, place: &Path, permissions: &Permissions) -> Option<Self> {
        let path = claim_name_beside(place, "recovered").ok()?;
        // Not every file system has permissions.
        let _ = fs::set_permissions(&path, permissions.clone());
        let copied = open_database(&path, &path, OpenFlags::default()).and_then(|mut copy| {
            copy_into(original, &mut copy.database)?;
            Self::new(copy, &path)
        });
        if copied.is_err() {
            let _ = fs::remove_file(&path);
        }
        copied.ok()
    }

    /// Takes note of our own writes. If the name is another file's by now, the next check sees it.
    fn restamp(&mut self) {
        if let Ok(now) = Stamp::of(&self.path)
            && now.id == self.stamp.id
        {
            self.stamp = now;
        }
    }

    /// Whether the file, read afresh, holds the same pages and undo entries as the spare.
    fn still_matches(&self, spare: &Database, now: &Stamp) -> bool {
        let sql = "SELECT (SELECT total(checksum) FROM pages), (SELECT total(checksum) FROM undo)";
        let sums = |database: &Database| database.row::<(f64, f64)>(sql, []).ok();
        let connection = &self.database.database;
        now.length == self.stamp.length
            && connection.execute_batch("PRAGMA shrink_memory").is_ok()
            && sums(&self.database).is_some_and(|ours| Some(ours) == sums(spare))
    }

    /// Closing would otherwise roll our transaction back into the other program's data.
    fn empty_journal(&self) {
        if let Ok(path) = fs::canonicalize(&self.path) {
            let journal = with_suffix(&path, "-journal");
            // It fails if there is no journal, and then there is nothing to roll back.
            let _ = File::options().write(true).truncate(true).open(journal);
        }
    }
}

/// A change that fails stays pending, so that no commit can leave it out.
fn apply(pending: &mut VecDeque<Change>, database: &mut Database) -> Result {
    while let Some(change) = pending.front() {
        change(database)?;
        pending.pop_front();
    }
    Ok(())
}

/// SQLite keeps it in its cache, and beyond that in a nameless file that is never synced.
fn temporary_copy(original: &Database) -> Option<Database> {
    let mut connection = Connection::open("").ok()?;
    copy_into(original, &mut connection).ok()?;
    Database::over(connection, original.name.clone()).ok()
}

fn copy_into(original: &Database, copy: &mut Connection) -> Result {
    let all_pages = -1;
    match Backup::new(&original.database, copy).and_then(|backup| backup.step(all_pages)) {
        Ok(StepResult::Done) => Ok(()),
        Ok(_) => Err(original.error(ErrorKind::DiskFailed, DISK_FAILED)),
        Err(error) => Err(explain(&original.name, &error)),
    }
}
