//! Every Item and Attribute that a project has, whether or not a name leads to it.

use super::layout::{Kind, item, name};
use super::{Attribute, Entry, Item, Model, Role};
use crate::diagnostic::Result;
use crate::pdp10::{Address, Problems, Survey};

/// Each list is oldest first.
pub struct Inventory {
    /// The Forms and Sets that are not Copies.
    pub originals: Vec<Item>,
    /// The Copies of Forms.
    pub copies: Vec<Item>,
    /// With the standard ones, and those that have been deleted but still have values.
    pub attributes: Vec<Attribute>,
}

impl Model<'_> {
    /// Lists the project's records by reading every page. Fails if the heap is damaged, unless
    /// the project has been salvaged.
    pub fn inventory(&mut self) -> Result<Inventory> {
        let mut problems = Problems::default();
        let survey = Survey::of(self.store, &mut problems);
        if let Some(error) = problems.cause.filter(|_| !self.store.is_salvaged()) {
            return Err(error);
        }
        let mut aged: [Vec<(u64, Address)>; 3] = Default::default();
        for block in survey.records {
            let record = block.address;
            let (list, serial) = match Kind::in_header(block.header) {
                Some(Kind::Name) if self.declaration(Entry(record))?.role == Role::Attribute => {
                    (2, name::SERIAL)
                }
                _ if item::DELETED.is_in(block.header) => continue,
                Some(Kind::Copy) => (1, item::SERIAL),
                Some(Kind::Form | Kind::Set) if self.original(Item(record))?.is_none() => {
                    (0, item::SERIAL)
                }
                _ => continue,
            };
            aged[list].push((self.store.read(record + serial)?.bits(), record));
        }
        let [originals, copies, attributes] = aged.map(|mut list| {
            list.sort_unstable();
            list.into_iter().map(|(_, record)| record)
        });
        Ok(Inventory {
            originals: originals.map(Item).collect(),
            copies: copies.map(Item).collect(),
            attributes: attributes.map(Entry).collect(),
        })
    }
}
