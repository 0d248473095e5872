//! Repairs Forms, Sets and Copies. An Item keeps whatever it has left, but a Copy cannot do without
//! its original or its location.

use std::collections::BTreeMap;
use std::mem::take;

use super::{ITEMS, Repair};
use crate::diagnostic::Result;
use crate::model::containers::{Map, Table};
use crate::model::layout::{Kind, item};
use crate::model::{Entry, Item};
use crate::pdp10::{Address, Word};

/// For each Table that is to be made again, the Items that it will list, by their keys.
type Lists = BTreeMap<Item, BTreeMap<u64, Address>>;

impl Repair<'_, '_> {
    pub(super) fn items(&mut self) -> Result {
        let (mut living, mut orphans) = (Vec::new(), 0);
        for record in self.all(ITEMS) {
            let Some(this) = self.model.living(Some(record))? else {
                continue;
            };
            if !self.mend_original(this)? {
                orphans += 1;
                self.discard(record)?;
            } else if self.mend_location(this)? {
                living.push(this);
            } else {
                self.discard(record)?;
            }
        }
        if orphans > 0 {
            self.lose(format!("{orphans} of the Copies, whose originals are lost"));
        }
        for &this in &living {
            self.mend_fields(this)?;
            if self.model.kind(this)? == Kind::Form
                && !self.mend(this.0 + item::SHAPE, &[Kind::Shape])?
            {
                self.lose_part("the Shape", this)?;
            }
        }
        for standard in [self.model.display_set()?, self.model.view_form()?] {
            if !living.contains(&standard) {
                living.push(standard);
            }
        }
        self.tables(&living)?;
        for ((original, part), numbers) in take(&mut self.copy_losses) {
            let [least, most] =
                [numbers.iter().min(), numbers.iter().max()].map(|n| n.unwrap_or(&0));
            self.lose(match numbers.len() {
                1 => format!("{part} of {original}[{least}]"),
                count => format!(
                    "{part} of {count} Copies from {original}[{least}] to {original}[{most}]"
                ),
            });
        }
        Ok(())
    }

    /// Reports that an Item has lost something. Copies that have lost the same share a line.
    fn lose_part(&mut self, part: &str, of: Item) -> Result {
        let original = self.model.prototype(of)?;
        let name = self.model.describe(original)?;
        if original == of {
            self.lose(format!("{part} of {name}"));
        } else {
            let numbers = self.copy_losses.entry((name, part.into())).or_default();
            numbers.push(self.model.number(of)?);
        }
        Ok(())
    }

    /// Returns false for a Copy whose original is lost.
    fn mend_original(&mut self, this: Item) -> Result<bool> {
        let slot = this.0 + item::ORIGINAL;
        let original = match self.model.kind(this)? {
            Kind::Copy => self.mend_required(slot, &[Kind::Form])?,
            _ if self.model.read(slot)? == Word::ZERO => return Ok(true),
            _ => self.mend_required(slot, &[Kind::Set])?,
        };
        Ok(match self.model.living(original)? {
            Some(original) => self.model.original(original)?.is_none(),
            None => false,
        })
    }

    /// An original whose location is lost goes to the origin. Returns false for such a Copy.
    fn mend_location(&mut self, this: Item) -> Result<bool> {
        if !item::LOCATED_APART.is_on(self.model.store, this.0)?
            || (self.mend_required(this.0 + item::POSITION, &[Kind::Location])?).is_some()
        {
            return Ok(true);
        }
        item::LOCATED_APART.turn(self.model.store, this.0, false)?;
        let is_original = self.model.original(this)?.is_none();
        let part = if is_original {
            "the location"
        } else {
            "the location, and so the whole,"
        };
        self.lose_part(part, this)?;
        Ok(is_original)
    }

    /// A value that is lost, or whose Attribute is, is taken from its Item.
    fn mend_fields(&mut self, this: Item) -> Result {
        if !self.mend(this.0 + item::FIELDS, &[Kind::Fields])? {
            return self.lose_part("the Attribute values", this);
        }
        let Some(fields) = self.model.store.pointer(this.0 + item::FIELDS)? else {
            return Ok(());
        };
        let mut has_lost_attribute = false;
        for pair in 0..self.model.store.length(fields)?.saturating_sub(1) / 2 {
            let slot = fields + 1 + 2 * pair;
            let Some(attribute) = self.mend_required(slot, &[Kind::Name])?.map(Entry) else {
                has_lost_attribute = true;
                continue;
            };
            let declared = self.model.declaration(attribute)?;
            if !self.mend_value(slot + 1, declared)? {
                let name = self.model.spelling(attribute)?;
                self.lose_part(&format!("the {name}"), this)?;
                if self.model.read(slot + 1)? == Word::ZERO {
                    self.model.store.write(slot, Word::ZERO)?;
                }
            }
        }
        if has_lost_attribute {
            self.lose_part("some Attributes", this)?;
        }
        Ok(())
    }

    /// Makes every Table of Copies or members again. Each Copy knows its original and its number,
    /// and each member its Sets and its slots, so a Table's own loss costs nothing.
    fn tables(&mut self, living: &[Item]) -> Result {
        let (mut copies, mut members) = (Lists::new(), Lists::new());
        for &this in living {
            if let Some(original) = self.model.original(this)? {
                let number = self.model.read(this.0 + item::NUMBER)?.bits();
                copies.entry(original).or_default().insert(number, this.0);
            }
            for (set, slot) in self.owners(this)? {
                if let Some(set) = self.target(set, &[Kind::Set]) {
                    let list = members.entry(Item(set)).or_default();
                    list.insert(slot.bits(), this.0);
                }
            }
        }
        // Every old Table is read before a new one is made, to which a stray pointer might lead.
        let mut tables = Vec::new();
        for &this in living {
            let kind = self.model.kind(this)?;
            if kind != Kind::Copy {
                let (table, list) = (Table(this.0 + item::COPIES), copies.remove(&this));
                let list = list.unwrap_or_default();
                self.report_missing(this, "Copies", table, list.len())?;
                tables.push((table, list));
            }
            if kind == Kind::Set {
                let list = self.members(this, members.remove(&this).unwrap_or_default())?;
                tables.push((Table(this.0 + item::MEMBERS), list));
            }
        }
        for (table, list) in tables {
            self.model.store.write(table.0, Word::ZERO)?;
            for (key, listed) in list {
                table.insert(self.model.store, key, listed)?;
            }
        }
        Ok(())
    }

    /// The Sets that an Item says it is in, with its slot in each.
    fn owners(&mut self, of: Item) -> Result<Vec<(Word, Word)>> {
        let slot = of.0 + item::OWNER;
        if !item::MANY_OWNERS.is_on(self.model.store, of.0)? {
            return Ok(vec![(
                self.model.read(slot)?,
                self.model.read(of.0 + item::SLOT)?,
            )]);
        }
        self.mend(slot, &[Kind::Map])?;
        Ok(Map(slot).entries(self.model.store).unwrap_or_default())
    }

    /// The members that a Set has left: by its own Table if that is whole, or else `claimed`.
    fn members(
        &mut self,
        set: Item,
        claimed: BTreeMap<u64, Address>,
    ) -> Result<BTreeMap<u64, Address>> {
        let table = Table(set.0 + item::MEMBERS);
        let listed = match table.values(self.model.store) {
            Ok(all) => Vec::from_iter(
                all.into_iter()
                    .filter_map(|it| self.target(it.into(), ITEMS)),
            ),
            Err(_) => claimed.into_values().collect(),
        };
        self.report_missing(set, "members", table, listed.len())?;
        let mut subsets = 0_usize;
        for &member in &listed {
            subsets += usize::from(self.model.is_set(Item(member))?);
        }
        self.model.store.write(set.0 + item::SUBSETS, subsets)?;
        Ok((0..).zip(listed).collect())
    }

    /// Reports how many of those that an old Table counted are not left.
    fn report_missing(&mut self, of: Item, noun: &str, old: Table, left: usize) -> Result {
        match old.len(self.model.store) {
            Ok(count) if count <= left => Ok(()),
            Ok(count) => self.lose_part(&format!("{} of the {count} {noun}", count - left), of),
            Err(_) => self.lose_part(&format!("the count ({left} are left) of the {noun}"), of),
        }
    }
}
