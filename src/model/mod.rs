//! Forms, Copies, Sets, Attributes and names, as records of 36-bit words.
//!
//! The words are the only copy of the project. [`ModelCache`] holds what can be rebuilt from them,
//! and the loose ends of the statement under way, which are tied before it ends.

mod attributes;
mod audit;
pub mod containers;
mod display;
mod inventory;
mod items;
pub mod layout;
mod lifetimes;
mod location;
mod motion;
mod names;
mod sets;
mod shape_cache;
mod shapes;
mod spatial;
mod topologies;

use std::collections::BTreeSet;

pub use attributes::{Attribute, StandardAttribute};
pub use audit::Inspector;
pub use display::{DisplayChange, Setting};
pub use inventory::Inventory;
pub use items::Item;
use layout::root;
pub use lifetimes::Roots;
pub use location::Location;
pub use names::{DataType, Declaration, Entry, MAX_ELEMENTS, Role};
use rustc_hash::FxHashSet;
pub use shapes::{Binding, Shape};
pub use topologies::Topo;

use crate::diagnostic::Result;
use crate::pdp10::{Address, Store, Word};

/// A project's records, for the length of one operation.
pub struct Model<'a> {
    pub store: &'a mut Store,
    cache: &'a mut ModelCache,
}

#[derive(Default)]
pub struct ModelCache {
    statement: PendingStatement,
    shapes: shape_cache::ShapeCache,
    /// What the statements that have ended did to the picture, since it was last asked for.
    display_change: DisplayChange,
    name_changes: u64,
    undo_generation_seen: u64,
}

struct PendingStatement {
    /// Items with this serial number or a later one were made by the statement.
    first_serial: u64,
    /// Whether it has done anything that outlasts it.
    has_changed_project: bool,
    has_changed_names: bool,
    /// Records that may be garbage. Each is freed only once it has been taken from here.
    uncounted: BTreeSet<Address>,
    /// Uncounted records that were in use at the last collection.
    spared: Vec<Address>,
    /// Uncounted records that a loop may yet visit, and the serial number that protects them.
    pinned: (Vec<Address>, u64),
    locally_named: FxHashSet<Item>,
    /// Copies whose place in the spatial index is out of date; a Form stands for all its Copies.
    misplaced: BTreeSet<Item>,
    /// Copies that had no sound shape when they were last indexed.
    unsound: BTreeSet<Item>,
    display_change: DisplayChange,
    has_reported_display: bool,
}

impl Default for PendingStatement {
    fn default() -> Self {
        Self {
            first_serial: 0,
            has_changed_project: false,
            has_changed_names: false,
            uncounted: BTreeSet::new(),
            spared: Vec::new(),
            pinned: (Vec::new(), 0),
            locally_named: FxHashSet::default(),
            misplaced: BTreeSet::new(),
            unsound: BTreeSet::new(),
            display_change: DisplayChange::Added(Vec::new()),
            has_reported_display: false,
        }
    }
}

impl<'a> Model<'a> {
    pub fn new(store: &'a mut Store, cache: &'a mut ModelCache) -> Self {
        Self { store, cache }
    }

    /// Readies the model between statements, giving a new project its standard records.
    pub fn begin_statement(&mut self) -> Result {
        if self.cache.undo_generation_seen != self.store.undo_generation() {
            *self.cache = ModelCache {
                name_changes: self.cache.name_changes + 1,
                undo_generation_seen: self.store.undo_generation(),
                ..ModelCache::default()
            };
        }
        if self.store.read(root::DISPLAY_SET)? == Word::ZERO {
            self.create_standard_attributes()?;
            self.create_display_records()?;
            self.end_statement()?;
            self.store.forget_undo();
        }
        self.cache.statement.first_serial = self.next_serial()?;
        Ok(())
    }

    /// Keeps what the statement did. One that only made temporary records is rolled back, so it
    /// costs no write and UNDO passes over it. If this fails, the caller rolls back.
    pub fn end_statement(&mut self) -> Result {
        if !self.cache.statement.has_changed_project {
            self.roll_back();
            return Ok(());
        }
        self.collect_all()?;
        self.finish_index()?;
        self.store.end_statement()?;
        let ended = std::mem::take(&mut self.cache.statement);
        self.cache.display_change.extend(ended.display_change);
        self.cache.shapes.keep_new();
        Ok(())
    }

    pub fn roll_back(&mut self) {
        self.store.roll_back();
        let abandoned = std::mem::take(&mut self.cache.statement);
        self.cache.name_changes += u64::from(abandoned.has_changed_names);
        if abandoned.has_reported_display {
            self.cache.display_change = DisplayChange::Everything;
        }
        self.cache.shapes.forget_new();
    }

    /// Grows whenever what a global name stands for may have changed.
    pub fn name_changes(&self) -> u64 {
        self.cache.name_changes
    }

    /// Says that the statement has done something that outlasts it.
    #[inline]
    pub fn note_change(&mut self) {
        self.cache.statement.has_changed_project = true;
    }

    /// The serial number that the next Item or name will get.
    pub fn next_serial(&mut self) -> Result<u64> {
        Ok(self.store.read(root::NEXT_SERIAL)?.bits())
    }

    fn take_serial(&mut self) -> Result<Word> {
        let serial = self.next_serial()?;
        self.store.write(root::NEXT_SERIAL, Word::new(serial + 1))?;
        Ok(Word::new(serial))
    }
}
