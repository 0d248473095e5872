//! Topologies and the TOPO values that name them.
//!
//! Equal topologies share one Topology record, however they were made: a Map finds it by the hash
//! of its integers. A TOPO is a small record with a name and a pointer to one.

use std::sync::Arc;

use super::Model;
use super::containers::{Map, hash, text};
use super::layout::{Kind, root, topo, topology};
use crate::diagnostic::Result;
use crate::pdp10::{Address, Word, damaged_at};
use crate::solid::Topology;

const TOPOLOGIES: Map = Map(root::TOPOLOGIES);

/// A value of type TOPO.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Topo(pub Address);

impl Model<'_> {
    /// A TOPO with no name. It is garbage unless something comes to refer to it.
    pub fn new_topo(&mut self, topology: Arc<Topology>) -> Result<Topo> {
        let integers = topology.to_integers();
        let hash = hash(integers.iter().copied().map(u64::from));
        let known = TOPOLOGIES.get(self.store, hash)?.and_then(Word::pointer);
        let record = match known {
            Some(known) if self.read_integers(known)? == integers => known,
            _ => {
                let record = self.write_integers(&integers, hash)?;
                TOPOLOGIES.set(self.store, hash, record.into())?;
                self.cache.shapes.note_new(record);
                self.cache.shapes.add_topology(record, topology);
                record
            }
        };
        self.topo_for(record, "")
    }

    /// The same topology under another name.
    pub fn renamed_topo(&mut self, of: Topo, name: &str) -> Result<Topo> {
        let record = self.topology_record(of)?;
        self.topo_for(record, name)
    }

    fn topo_for(&mut self, topology: Address, name: &str) -> Result<Topo> {
        let record = Kind::Topo.allocate(self.store, topo::LENGTH)?;
        let name = text::create(self.store, name)?;
        self.store.write(record + topo::NAME, name)?;
        self.replace_pointer(record + topo::TOPOLOGY, Some(topology))?;
        self.suspect(record);
        Ok(Topo(record))
    }

    /// A TOPO's name, which is empty if it was never given one.
    pub fn topo_name(&mut self, of: Topo) -> Result<String> {
        text::read_at(self.store, of.0 + topo::NAME)
    }

    /// The record that equal TOPOs share.
    pub fn topology_record(&mut self, of: Topo) -> Result<Address> {
        self.required_pointer(of.0 + topo::TOPOLOGY)
    }

    /// A TOPO's vertices, edges and faces, decoded.
    pub fn topology(&mut self, of: Topo) -> Result<Arc<Topology>> {
        let record = self.topology_record(of)?;
        if let Some(known) = self.cache.shapes.topology(record) {
            return Ok(known);
        }
        let decoded = Topology::from_integers(self.read_integers(record)?);
        let topology = Arc::new(decoded.map_err(|_| damaged_at(record))?);
        self.cache.shapes.add_topology(record, topology.clone());
        Ok(topology)
    }

    fn write_integers(&mut self, integers: &[u32], hash: Word) -> Result<Address> {
        let halves = integers.iter().all(|&integer| integer < 1 << 18);
        let word = |group: &[u32]| {
            if halves {
                Word::from_halves(group[0], group.get(1).copied().unwrap_or(0))
            } else {
                Word::new(group[0].into())
            }
        };
        let mut words = vec![hash, integers.len().into()];
        words.extend(integers.chunks(1 + usize::from(halves)).map(word));
        let record = Kind::Topology.allocate(self.store, topology::HASH + words.len())?;
        self.store.write_run(record + topology::HASH, &words)?;
        topology::HALVES.turn(self.store, record, halves)?;
        Ok(record)
    }

    pub(super) fn read_integers(&mut self, record: Address) -> Result<Vec<u32>> {
        let count = self.store.count(record + topology::COUNT)?;
        let first = record + topology::INTEGERS;
        if !topology::HALVES.is_on(self.store, record)? {
            let words = self.store.read_run(first, count)?;
            let integer = |word: Word| u32::try_from(word.bits()).map_err(|_| damaged_at(record));
            return words.into_iter().map(integer).collect();
        }
        let words = self.store.read_run(first, count.div_ceil(2))?;
        let halves = words.iter().flat_map(|word| [word.left(), word.right()]);
        Ok(halves.take(count).collect())
    }

    pub(super) fn dismantle_topo(&mut self, doomed: Topo) -> Result {
        self.replace_pointer(doomed.0 + topo::NAME, None)?;
        self.replace_pointer(doomed.0 + topo::TOPOLOGY, None)
    }

    pub(super) fn dismantle_topology(&mut self, record: Address) -> Result {
        self.cache.shapes.forget(record);
        let hash = self.store.read(record + topology::HASH)?;
        if TOPOLOGIES.get(self.store, hash)? == Some(record.into()) {
            TOPOLOGIES.remove(self.store, hash)?;
        }
        Ok(())
    }
}
