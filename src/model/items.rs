//! Making, naming and finding Forms, Sets and their Copies.
//!
//! An original is a Form or Set that is not a Copy. It lists its Copies by number, and each Copy
//! points back to it. While a name stands for the original, its Copies live until they are deleted;
//! otherwise they live only while something refers to them.

use super::Model;
use super::changes::Change;
use super::containers::{Table, text};
use super::layout::{Kind, item};
use crate::diagnostic::{Diagnostic, Result};
use crate::pdp10::{Address, MAX_INTEGER, Word};

/// A Copy, Form or Set that has not been deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item(pub Address);

impl Item {
    pub(super) fn copies(self) -> Table {
        Table(self.0 + item::COPIES)
    }
}

impl Model<'_> {
    /// The Item that a reference stands for, or `None` if it is NULL or the Item has been deleted.
    #[inline]
    pub fn living(&mut self, reference: Option<Address>) -> Result<Option<Item>> {
        Ok(match reference {
            Some(record) if !item::DELETED.is_on(self.store, record)? => Some(Item(record)),
            _ => None,
        })
    }

    /// Like [`living`](Self::living), for the reference in a word.
    pub fn living_at(&mut self, slot: Address) -> Result<Option<Item>> {
        let reference = self.store.pointer(slot)?;
        self.living(reference)
    }

    pub fn kind(&mut self, of: Item) -> Result<Kind> {
        Kind::of(self.store, of.0)
    }

    pub fn is_set(&mut self, of: Item) -> Result<bool> {
        Ok(self.kind(of)? == Kind::Set)
    }

    /// An Item's place in the order of making. Unlike its address, this tells its age.
    pub fn serial(&mut self, of: Item) -> Result<u64> {
        Ok(self.store.read(of.0 + item::SERIAL)?.bits())
    }

    /// What an Item is a Copy of.
    pub fn original(&mut self, of: Item) -> Result<Option<Item>> {
        Ok(self.store.pointer(of.0 + item::ORIGINAL)?.map(Item))
    }

    /// The Item's original, or the Item if it is one.
    pub fn prototype(&mut self, of: Item) -> Result<Item> {
        Ok(self.original(of)?.unwrap_or(of))
    }

    /// Where an Item's Shape and defaults are. A Copy of a Set takes nothing from its original.
    pub(super) fn form_of(&mut self, of: Item) -> Result<Item> {
        if self.is_set(of)? {
            Ok(of)
        } else {
            self.prototype(of)
        }
    }

    /// An empty Form with no name. It is garbage unless something comes to refer to it.
    pub fn new_form(&mut self) -> Result<Item> {
        let form = self.new_item(Kind::Form)?;
        self.suspect(form.0);
        Ok(form)
    }

    /// An empty Set with no name. It is garbage unless something comes to refer to it.
    pub fn new_set(&mut self) -> Result<Item> {
        let set = self.new_item(Kind::Set)?;
        self.suspect(set.0);
        Ok(set)
    }

    fn new_item(&mut self, kind: Kind) -> Result<Item> {
        let length = match kind {
            Kind::Copy => item::COPY_LENGTH,
            Kind::Form => item::FORM_LENGTH,
            _ => item::SET_LENGTH,
        };
        let (record, serial) = (kind.allocate(self.store, length)?, self.take_serial()?);
        self.store.write(record + item::SERIAL, serial)?;
        Ok(Item(record))
    }

    /// Another Copy of `source`'s prototype, at the origin, with `source`'s values. A Set's
    /// starts empty.
    pub(super) fn new_copy(&mut self, source: Item, number: Option<i64>) -> Result<Item> {
        let original = self.prototype(source)?;
        let number = self.unused_number(original, number)?;
        let is_set = self.is_set(source)?;
        let copy = self.new_item(if is_set { Kind::Set } else { Kind::Copy })?;
        let heading = [original.0.into(), Word::new(number)];
        self.store.write_run(copy.0 + item::ORIGINAL, &heading)?;
        original.copies().insert(self.store, number, copy.0)?;
        self.note(original, Change::Unseen)?;
        if !self.is_named(original)? {
            self.suspect(copy.0);
        }
        if is_set || source != original {
            let fields = self.own_fields(source)?;
            self.inherit(copy, fields)?;
        }
        Ok(copy)
    }

    /// The number for a new Copy: the one wanted if it is free, or else one above the highest.
    fn unused_number(&mut self, original: Item, wanted: Option<i64>) -> Result<u64> {
        let number = match wanted {
            Some(number) => number,
            None => self.highest_number(original)? + 1,
        };
        if !(1..=MAX_INTEGER).contains(&number) {
            let error = Diagnostic::error(format!("a Copy cannot have the number {number}"));
            return Err(error.hint("Copies are numbered from 1"));
        }
        if wanted.is_some() && self.numbered_copy(original, number)?.is_some() {
            let name = self.describe(original)?;
            let error = Diagnostic::error(format!("{name}[{number}] exists already"));
            return Err(error.hint("leave the number out, and the next free one is taken"));
        }
        Ok(number as u64)
    }

    /// The highest number among the Copies of an Item's prototype, or 0 if there are none.
    pub fn highest_number(&mut self, of: Item) -> Result<i64> {
        let highest = self.prototype(of)?.copies().last_key(self.store)?;
        Ok(highest.unwrap_or(0) as i64)
    }

    /// The Copy of an Item's prototype that has this number. Copy 0 is the prototype itself.
    pub fn numbered_copy(&mut self, of: Item, number: i64) -> Result<Option<Item>> {
        let original = self.prototype(of)?;
        Ok(match number {
            ..0 => None,
            0 => Some(original),
            _ => original.copies().get(self.store, number as u64)?.map(Item),
        })
    }

    /// A Copy's number, or 0 for an original.
    pub fn number(&mut self, of: Item) -> Result<i64> {
        Ok(self.store.read(of.0 + item::NUMBER)?.integer())
    }

    /// The Copies of an Item's prototype, by number.
    pub fn copies(&mut self, of: Item) -> Result<Vec<Item>> {
        let copies = self.prototype(of)?.copies().values(self.store)?;
        Ok(copies.into_iter().map(Item).collect())
    }

    /// How many Copies an Item's prototype has.
    pub fn copy_count(&mut self, of: Item) -> Result<usize> {
        self.prototype(of)?.copies().len(self.store)
    }

    /// Whether a name, global or in scope, stands for this Form or Set.
    pub fn is_named(&mut self, original: Item) -> Result<bool> {
        Ok(item::NAMED.is_on(self.store, original.0)?
            || self.cache.statement.locally_named.contains(&original))
    }

    /// Gives a record a name, and returns the record that bears it. A Copy, or a record that has a
    /// name already, is first duplicated, without its Copies.
    pub fn bind(&mut self, mut record: Item, name: &str, global: bool) -> Result<Item> {
        if self.original(record)?.is_some() || self.is_named(record)? {
            record = self.duplicate(record)?;
        }
        self.label(record, name)?;
        if global {
            item::NAMED.turn(self.store, record.0, true)?;
        } else {
            self.cache.statement.locally_named.insert(record);
        }
        Ok(record)
    }

    /// Sets what a Form or Set is written as, without binding it.
    pub fn label(&mut self, record: Item, name: &str) -> Result {
        let spelling = text::create(self.store, name)?;
        self.replace_pointer(record.0 + item::NAME, spelling)?;
        self.note(record, Change::Unseen)
    }

    fn duplicate(&mut self, record: Item) -> Result<Item> {
        let twin = if self.is_set(record)? {
            let members = self.members(record)?;
            self.set_of(members)?
        } else {
            self.new_form()?
        };
        self.include(twin, record)?;
        let location = self.location(record)?;
        self.set_location(twin, location)?;
        Ok(twin)
    }

    /// Adds to a Form whatever Attributes of `part` it lacks, the Shape among them.
    pub fn include(&mut self, form: Item, part: Item) -> Result {
        let fields = self.fields(part)?;
        self.inherit(form, fields)?;
        if self.kind(form)? == Kind::Form && !self.has_shape(form)? {
            self.take_shape(form, part)?;
        }
        Ok(())
    }

    /// The name that a Form or Set was last given, which may be empty.
    pub fn given_name(&mut self, of: Item) -> Result<String> {
        let original = self.prototype(of)?;
        text::read_at(self.store, original.0 + item::NAME)
    }

    /// How an Item is written: `BOX`, `BOX[3]`, or `<SET>` for one that never had a name.
    pub fn describe(&mut self, of: Item) -> Result<String> {
        let mut name = self.given_name(of)?;
        if name.is_empty() {
            name += if self.is_set(of)? { "<SET>" } else { "<FORM>" };
        }
        Ok(match self.number(of)? {
            0 => name,
            number => format!("{name}[{number}]"),
        })
    }
}
