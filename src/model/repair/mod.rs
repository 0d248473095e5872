//! Makes a salvaged project readable, so that it can be written out as source. This is our addition.
//!
//! The records that are whole are found by a walk over the heap, and not by following pointers. Then
//! every pointer that source is written from is mended once: it is kept if it leads to such a record,
//! and is otherwise made zero and reported. A record that cannot do without it is discarded in turn,
//! so records are dealt with after those that they need. Whatever only lists other records is made
//! again from them: the index of names, the Tables of Copies and members, and the Shelves.
//!
//! The result is not a sound project. Counts, owners and the spatial index are left as they were.

mod items;
mod names;
mod text_maps;

use std::collections::BTreeMap;

use super::layout::{Kind, root, shape, topo};
use super::{DataType, Declaration, Model, Topo};
use crate::diagnostic::Result;
use crate::pdp10::{Address, Problems, Survey, Word};

const ITEMS: &[Kind] = &[Kind::Copy, Kind::Form, Kind::Set];

struct Repair<'a, 'm> {
    model: &'a mut Model<'m>,
    /// The project's records that are whole, and have not been discarded.
    found: BTreeMap<Address, Kind>,
    /// The new record that stands in for each standard one that is lost.
    replaced: BTreeMap<Address, Address>,
    losses: Vec<String>,
    /// The numbers of the Copies that have lost something, by their original's name and what it was.
    copy_losses: BTreeMap<(String, String), Vec<i64>>,
}

impl Model<'_> {
    /// Repairs a salvaged project, and lists what it has lost. Drop this model's cache afterwards.
    pub fn repair(&mut self) -> Result<Vec<String>> {
        debug_assert!(self.store.is_salvaged());
        let mut repair = Repair {
            found: self.whole_records(),
            model: self,
            replaced: BTreeMap::new(),
            losses: Vec::new(),
            copy_losses: BTreeMap::new(),
        };
        if repair.model.store.lost_pages().contains(&0) {
            repair.lose("the count of pages, so more may be missing than is listed");
        }
        if repair.model.read(root::DISPLAY_SET)? != Word::ZERO
            || !repair.all(&[Kind::Name, Kind::Form, Kind::Set]).is_empty()
        {
            repair.glide_records()?;
        }
        repair.text_maps()?;
        repair.model.store.end_statement()?;
        Ok(repair.losses)
    }

    fn whole_records(&mut self) -> BTreeMap<Address, Kind> {
        let mut whole = BTreeMap::new();
        for block in Survey::of(self.store, &mut Problems::default()).records {
            let kind = Kind::in_header(block.header).filter(|&kind| match kind {
                Kind::Text => self.read_text(Some(block.address)).is_ok(),
                Kind::Name => self.declaration(super::Entry(block.address)).is_ok(),
                _ => self.store.body(block.address).is_ok(),
            });
            whole.extend(kind.map(|kind| (block.address, kind)));
        }
        whole
    }
}

impl Repair<'_, '_> {
    fn glide_records(&mut self) -> Result {
        if self.model.store.lost_pages().contains(&0) {
            self.lose("LOOK, and the settings that DISPLAY left");
        }
        self.standard_records()?;
        self.shapes()?;
        self.names()?;
        self.items()?;
        self.variables()?;
        for (slot, name) in [
            (root::LOOK, "LOOK"),
            (root::VIEW_OVERRIDE, "DISPLAY's View"),
        ] {
            if !self.mend(slot, ITEMS)? {
                self.lose(name);
            }
        }
        Ok(())
    }

    fn lose(&mut self, what: impl Into<String>) {
        self.losses.push(what.into());
    }

    /// The records of these kinds, in the order of their addresses.
    fn all(&self, kinds: &[Kind]) -> Vec<Address> {
        let records = self.found.iter().filter(|(_, kind)| kinds.contains(kind));
        records.map(|(&record, _)| record).collect()
    }

    /// The record that a pointer leads to, if it is whole and of one of these kinds.
    fn target(&self, pointer: Word, kinds: &[Kind]) -> Option<Address> {
        let record = pointer.pointer()?;
        let kind = self.found.get(&record).filter(|kind| kinds.contains(kind));
        kind.map(|_| record)
            .or_else(|| self.replaced.get(&record).copied())
    }

    fn target_at(&mut self, slot: Address, kinds: &[Kind]) -> Result<Option<Address>> {
        let pointer = self.model.read(slot)?;
        Ok(self.target(pointer, kinds))
    }

    /// Mends a pointer that may be zero. Returns false if its record is lost, and it has been cut.
    fn mend(&mut self, slot: Address, kinds: &[Kind]) -> Result<bool> {
        let was_zero = self.model.read(slot)? == Word::ZERO;
        Ok(self.mend_required(slot, kinds)?.is_some() || was_zero)
    }

    /// Mends a pointer, and gives its record unless that is lost.
    fn mend_required(&mut self, slot: Address, kinds: &[Kind]) -> Result<Option<Address>> {
        let target = self.target_at(slot, kinds)?;
        self.model.store.write(slot, target)?;
        Ok(target)
    }

    /// Takes a record out of the project, so that not even a walk over the heap finds it.
    fn discard(&mut self, record: Address) -> Result {
        self.found.remove(&record);
        self.model.store.write(record, Word::ZERO)
    }

    /// Mends the value of a variable or an Attribute. Returns false if any of it is lost. A vector
    /// then keeps its other elements, and anything else is zero.
    fn mend_value(&mut self, slot: Address, declared: Declaration) -> Result<bool> {
        let kinds = match declared.data {
            DataType::Text => &[Kind::Text],
            DataType::Topo => &[Kind::Topo],
            DataType::Location => &[Kind::Location],
            data if data.is_pointer() => ITEMS,
            _ => &[],
        };
        if declared.size == 0 {
            return Ok(kinds.is_empty() || self.mend(slot, kinds)?);
        }
        let vector = self.mend_required(slot, &[Kind::Vector, Kind::Texts])?;
        let Some(vector) = vector else {
            return Ok(false);
        };
        // It has this one owner, so it must not be taken later for an entry of a Shelf.
        self.found.remove(&vector);
        if self.model.store.length(vector)? != 1 + declared.size {
            return self.model.store.write(slot, Word::ZERO).map(|()| false);
        }
        let mut is_whole = true;
        if !kinds.is_empty() {
            for element in 1..=declared.size {
                is_whole &= self.mend(vector + element, kinds)?;
            }
        }
        Ok(is_whole)
    }

    /// Gives up the TOPOs and Shapes that are not whole. Those who hold them report it.
    fn shapes(&mut self) -> Result {
        let mut has_lost_name = false;
        for record in self.all(&[Kind::Topo]) {
            has_lost_name |= !self.mend(record + topo::NAME, &[Kind::Text])?;
            if !self.mend(record + topo::TOPOLOGY, &[Kind::Topology])?
                || self.model.topology(Topo(record)).is_err()
            {
                self.found.remove(&record);
            }
        }
        if has_lost_name {
            self.lose("the names that some TOPOs are written as");
        }
        for record in self.all(&[Kind::Shape]) {
            if !self.mend_shape(record)? {
                self.found.remove(&record);
            }
        }
        Ok(())
    }

    fn mend_shape(&mut self, record: Address) -> Result<bool> {
        let Ok(shape) = self.model.read_shape(record) else {
            return Ok(false);
        };
        let mut is_whole = self.mend(record + shape::TOPO, &[Kind::Topo])?
            && 3 * self.model.topology(shape.topo)?.vertex_count() == shape.coordinates.len();
        for index in 0..shape.bindings.len() {
            let binding = record + shape::BINDINGS + index * shape::BINDING_LENGTH;
            is_whole &= self.mend(binding + 1, &[Kind::Name])?;
        }
        Ok(is_whole)
    }
}
