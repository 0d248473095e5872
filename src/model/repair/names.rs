//! Repairs the standard records, and the global names with their values.

use std::collections::{BTreeMap, BTreeSet};

use super::Repair;
use crate::diagnostic::Result;
use crate::model::containers::{Map, text};
use crate::model::layout::{Kind, item, name, root};
use crate::model::{DataType, Declaration, Entry, Item, Role, StandardAttribute};
use crate::pdp10::{Address, Word};

impl Repair<'_, '_> {
    /// Finds the standard Attributes, DSET and VIEW, and makes again those that are lost. They are
    /// the first records of a project, so without page 0 their serial numbers tell them.
    pub(super) fn standard_records(&mut self) -> Result {
        let mut by_serial = BTreeMap::new();
        for record in self.all(&[Kind::Name, Kind::Copy, Kind::Form, Kind::Set]) {
            by_serial.insert(self.serial(record)?, record);
        }
        let first_ordinary = StandardAttribute::ALL.len() as u64 + 2;
        let next = by_serial.keys().last().map_or(0, |last| last + 1);
        let store = &mut *self.model.store;
        store.write(root::NEXT_SERIAL, Word::new(next.max(first_ordinary)))?;
        store.write(root::TOPOLOGIES, Word::ZERO)?;
        let mut serial = 0;
        let mut take_root = |repair: &mut Self, slot| {
            let stated = repair.model.store.pointer(slot)?;
            serial += 1;
            repair.model.store.write(slot, Word::ZERO)?;
            Result::<_>::Ok(stated.or(by_serial.get(&(serial - 1)).copied()))
        };

        for (standard, spelling, data) in StandardAttribute::ALL {
            let slot = root::STANDARD_ATTRIBUTES + standard as usize;
            let old = take_root(self, slot)?;
            let declared = Declaration::scalar(Role::Attribute, data);
            let new = self.model.new_entry(spelling, declared)?;
            let kept = self.keep_either(slot, old, new.0, Kind::Name)?;
            self.spell(Entry(kept), spelling)?;
        }
        let set = take_root(self, root::DISPLAY_SET)?;
        let view = take_root(self, root::VIEW_FORM)?;
        self.model.create_display_records()?;
        for (slot, old, kind, label) in [
            (root::DISPLAY_SET, set, Kind::Set, "DSET"),
            (root::VIEW_FORM, view, Kind::Form, "VIEW"),
        ] {
            let new = self.model.required_pointer(slot)?;
            let kept = self.keep_either(slot, old, new, kind)?;
            self.relabel(kept, label)?;
            if kept == new {
                self.lose(format!("{label}, which is made afresh"));
            }
        }
        Ok(())
    }

    /// Points a root to its old record if that is whole, and otherwise to the new one.
    fn keep_either(
        &mut self,
        slot: Address,
        old: Option<Address>,
        new: Address,
        kind: Kind,
    ) -> Result<Address> {
        let kept = self.target(old.into(), &[kind]).unwrap_or(new);
        if kept == new {
            self.replaced.extend(old.map(|old| (old, new)));
        } else {
            self.model.store.free(new)?;
        }
        self.model.store.write(slot, kept)?;
        Ok(kept)
    }

    /// The serial number of a Name or an Item.
    pub(super) fn serial(&mut self, record: Address) -> Result<u64> {
        const _: () = assert!(name::SERIAL == item::SERIAL);
        Ok(self.model.read(record + item::SERIAL)?.bits())
    }

    /// Gives every Name a spelling and every original a label, and makes the index of names again.
    pub(super) fn names(&mut self) -> Result {
        let mut entries = Vec::new();
        for record in self.all(&[Kind::Name]) {
            if !self.model.is_standard(Entry(record))? {
                entries.push((self.serial(record)?, Entry(record)));
            }
        }
        entries.sort_unstable_by_key(|&(serial, _)| serial);
        let listed = self.listed_names(&entries)?;
        let is_found = |record: &&Address| self.found.contains_key(record);
        let lost = listed
            .as_ref()
            .map(|all| all.len() - all.iter().filter(is_found).count());
        match lost {
            None => self
                .lose("the index of GLIDE's names, which is made again from those that are left"),
            Some(0) => {}
            Some(count) => self.lose(format!("{count} of GLIDE's names, with their values")),
        }

        // Forms and Sets, each with the spelling of the Name that is bound to it.
        let mut bound = BTreeMap::new();
        self.model.store.write(root::NAMES, Word::ZERO)?;
        // Of Names that are spelt alike, all but the newest are Attributes that have been deleted.
        for &(serial, entry) in entries.iter().rev() {
            let record = self.bound_record(entry)?;
            let spelling = self.mend_spelling(entry, serial, record)?;
            let is_listed = listed.as_ref().is_none_or(|all| all.contains(&entry.0));
            if is_listed && self.mend_procedure(entry, &spelling)? && self.is_free(&spelling)? {
                self.model.index_name(entry, &spelling)?;
                bound.extend(record.map(|record| (record, spelling)));
            }
        }
        for record in self.all(&[Kind::Form, Kind::Set]) {
            self.mend_label(Item(record), bound.get(&record), lost != Some(0))?;
        }
        Ok(())
    }

    /// The Names in the old index, unless it is lost.
    fn listed_names(&mut self, entries: &[(u64, Entry)]) -> Result<Option<BTreeSet<Address>>> {
        let is_empty = entries.is_empty() && self.model.read(root::NAMES)? == Word::ZERO;
        if !is_empty && self.target_at(root::NAMES, &[Kind::Map])?.is_none() {
            return Ok(None);
        }
        let Ok(firsts) = Map(root::NAMES).entries(self.model.store) else {
            return Ok(None);
        };
        let mut listed = BTreeSet::from_iter(firsts.iter().map(|(_, first)| first.address()));
        for (_, entry) in entries {
            listed.extend(self.model.store.pointer(entry.0 + name::NEXT)?);
        }
        Ok(Some(listed))
    }

    fn is_free(&mut self, spelling: &str) -> Result<bool> {
        Ok(self.model.look_up(spelling)?.is_none())
    }

    /// The Form or Set that a Name is bound to, and whose label it shares.
    fn bound_record(&mut self, entry: Entry) -> Result<Option<Address>> {
        let Declaration { role, data, size } = self.model.declaration(entry)?;
        let may_bind = role == Role::Record || (role, data) == (Role::Variable, DataType::Set);
        let record = self.target_at(entry.value(), &[Kind::Form, Kind::Set])?;
        Ok(match record.filter(|_| may_bind && size == 0) {
            Some(record) if self.model.is_named(Item(record))? => Some(record),
            _ => None,
        })
    }

    /// A Name's spelling. One that is lost is taken from its record's label, or else is made up.
    fn mend_spelling(
        &mut self,
        entry: Entry,
        serial: u64,
        record: Option<Address>,
    ) -> Result<String> {
        let mut source = self.target_at(entry.0 + name::SPELLING, &[Kind::Text])?;
        let role = self.model.declaration(entry)?.role;
        if let (None, Some(record), Role::Record) = (source, record, role) {
            source = self.target_at(record + item::NAME, &[Kind::Text])?;
        }
        let mut spelling = self.model.read_text(source)?;
        if source.is_none() {
            spelling = format!("LOST.{serial}");
            // A procedure's source spells its name.
            if role != Role::Procedure {
                self.lose(format!(
                    "the spelling of a name, which is written {spelling}"
                ));
            }
        }
        self.spell(entry, &spelling)?;
        Ok(spelling)
    }

    fn spell(&mut self, entry: Entry, spelling: &str) -> Result {
        let text = text::create(self.model.store, spelling)?;
        self.model.store.write(entry.0 + name::SPELLING, text)
    }

    fn relabel(&mut self, record: Address, label: &str) -> Result {
        let text = text::create(self.model.store, label)?;
        self.model.store.write(record + item::NAME, text)
    }

    /// Returns false for a procedure whose last text, which is its source, is lost.
    fn mend_procedure(&mut self, entry: Entry, spelling: &str) -> Result<bool> {
        let declared = self.model.declaration(entry)?;
        if declared.role != Role::Procedure {
            return Ok(true);
        }
        self.mend_value(entry.value(), declared)?;
        let has_source = match self.model.store.pointer(entry.value())? {
            Some(texts) => self.model.read(texts + declared.size)? != Word::ZERO,
            None => false,
        };
        if !has_source {
            self.lose(format!("the procedure {spelling}"));
        }
        Ok(has_source)
    }

    /// Mends an original's label. If Names have been lost, one that had a Name is bound again.
    fn mend_label(&mut self, record: Item, bound: Option<&String>, may_bind: bool) -> Result {
        let standard = [self.model.display_set()?, self.model.view_form()?];
        if standard.contains(&record) {
            return Ok(());
        }
        let is_named = self.model.is_named(record)?;
        if !self.mend(record.0 + item::NAME, &[Kind::Text])? {
            let made_up = format!("LOST.{}", self.serial(record.0)?);
            if bound.is_none() {
                self.lose(format!("the name of a record, which is written {made_up}"));
            }
            self.relabel(record.0, bound.unwrap_or(&made_up))?;
        }
        let label = self.model.given_name(record)?;
        if is_named && may_bind && !label.is_empty() && self.is_free(&label)? {
            let is_set = self.model.is_set(record)?;
            let data = if is_set {
                DataType::Set
            } else {
                DataType::Form
            };
            let declared = Declaration::scalar(Role::Record, data);
            let entry = self.model.declare(&label, declared)?;
            self.model.store.write(entry.value(), record.0)?;
        }
        Ok(())
    }

    /// Mends the values of the variables and record names, once it is known which Items are left.
    pub(super) fn variables(&mut self) -> Result {
        for entry in self.model.entries()? {
            let declared = self.model.declaration(entry)?;
            let has_value = matches!(declared.role, Role::Variable | Role::Record);
            if has_value && !self.mend_value(entry.value(), declared)? {
                let spelling = self.model.spelling(entry)?;
                let is_partial = self.model.read(entry.value())? != Word::ZERO;
                let part = if is_partial {
                    "some elements"
                } else {
                    "the value"
                };
                self.lose(format!("{part} of {spelling}"));
            }
        }
        Ok(())
    }
}
