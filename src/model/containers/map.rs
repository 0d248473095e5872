//! A hash table from words to words, in one record: a count, then pairs of a key and a value.
//!
//! Collisions are resolved by linear probing. No key is zero, which marks an empty pair, and the
//! table is rebuilt at twice the size before it is more than three-quarters full. The hash function
//! is part of the file's format.

use crate::diagnostic::Result;
use crate::model::layout::Kind;
use crate::pdp10::{Address, Store, Word, damage, damaged_at};

const COUNT: usize = 1;
const PAIRS: usize = 2;
const MIN_CAPACITY: usize = 4;

/// A Map, known by the word that points to its record. That word is zero while it is empty.
#[derive(Clone, Copy)]
pub struct Map(pub Address);

/// The record of a Map that is not empty.
#[derive(Clone, Copy)]
struct Pairs {
    record: Address,
    /// A power of two.
    capacity: usize,
}

impl Pairs {
    fn of(store: &mut Store, record: Address) -> Result<Self> {
        let capacity = store.length(record)?.saturating_sub(PAIRS) / 2;
        if store.count(record + COUNT)? >= capacity {
            return Err(damaged_at(record));
        }
        Ok(Self { record, capacity })
    }

    fn entries(self, store: &mut Store) -> Result<Vec<(Word, Word)>> {
        let words = store.read_run(self.at(0), 2 * self.capacity)?;
        let used = words.chunks_exact(2).filter(|pair| pair[0] != Word::ZERO);
        Ok(used.map(|pair| (pair[0], pair[1])).collect())
    }

    fn at(self, index: usize) -> Address {
        self.record + PAIRS + 2 * (index % self.capacity)
    }

    /// The pair at which the search for a key starts, by Fibonacci hashing.
    fn home(self, key: Word) -> usize {
        (key.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize % self.capacity
    }

    /// Where the key is or would go, and whether it is there.
    fn probe(self, store: &mut Store, key: Word) -> Result<(usize, bool)> {
        for index in (self.home(key)..).take(self.capacity) {
            let found = store.read(self.at(index))?;
            if found == key || found == Word::ZERO {
                return Ok((index, found == key));
            }
        }
        Err(damaged_at(self.record))
    }
}

impl Map {
    fn pairs(self, store: &mut Store) -> Result<Option<Pairs>> {
        let Some(record) = store.pointer(self.0)? else {
            return Ok(None);
        };
        Pairs::of(store, record).map(Some)
    }

    /// The entries of a Map record, if each can be found and its count is right.
    pub fn checked_entries(store: &mut Store, record: Address) -> Result<Vec<(Word, Word)>> {
        let pairs = Pairs::of(store, record)?;
        let entries = pairs.entries(store)?;
        let mut is_sound =
            !entries.is_empty() && store.read(record + COUNT)? == entries.len().into();
        for &(key, value) in &entries {
            let (index, found) = pairs.probe(store, key)?;
            is_sound &= found && store.read(pairs.at(index) + 1)? == value;
        }
        if !is_sound {
            return Err(damage("its entries are miscounted or out of place"));
        }
        Ok(entries)
    }

    pub fn len(self, store: &mut Store) -> Result<usize> {
        let record = store.pointer(self.0)?;
        record.map_or(Ok(0), |record| store.count(record + COUNT))
    }

    pub fn get(self, store: &mut Store, key: Word) -> Result<Option<Word>> {
        let Some(pairs) = self.pairs(store)? else {
            return Ok(None);
        };
        let (index, found) = pairs.probe(store, key)?;
        found.then(|| store.read(pairs.at(index) + 1)).transpose()
    }

    /// Every key and value, in the order of the stored pairs.
    pub fn entries(self, store: &mut Store) -> Result<Vec<(Word, Word)>> {
        let pairs = self.pairs(store)?;
        pairs.map_or(Ok(Vec::new()), |pairs| pairs.entries(store))
    }

    /// Adds a key, or replaces its value.
    pub fn set(self, store: &mut Store, key: Word, value: Word) -> Result {
        let count = self.len(store)?;
        let pairs = match self.pairs(store)? {
            Some(pairs) if 4 * (count + 1) <= 3 * pairs.capacity => pairs,
            Some(full) => self.rebuild(store, 2 * full.capacity)?,
            None => self.rebuild(store, MIN_CAPACITY)?,
        };
        let (index, found) = pairs.probe(store, key)?;
        store.write_run(pairs.at(index), &[key, value])?;
        store.write(pairs.record + COUNT, count + usize::from(!found))
    }

    /// Takes a key out, if it is there.
    pub fn remove(self, store: &mut Store, key: Word) -> Result {
        let Some(pairs) = self.pairs(store)? else {
            return Ok(());
        };
        let (mut gap, true) = pairs.probe(store, key)? else {
            return Ok(());
        };
        let count = self.len(store)?;
        if count <= 1 {
            return self.clear(store);
        }
        // Later entries of the run move back, unless that would put them before their homes.
        for index in gap + 1..gap + pairs.capacity {
            let pair = store.read_run(pairs.at(index), 2)?;
            if pair[0] == Word::ZERO {
                break;
            }
            if (index + pairs.capacity - pairs.home(pair[0])) % pairs.capacity >= index - gap {
                store.write_run(pairs.at(gap), &pair)?;
                gap = index;
            }
        }
        store.write_run(pairs.at(gap), &[Word::ZERO; 2])?;
        store.write(pairs.record + COUNT, count - 1)
    }

    /// Frees the record. What the values point to is the caller's to free.
    pub fn clear(self, store: &mut Store) -> Result {
        if let Some(record) = store.pointer(self.0)? {
            store.free(record)?;
        }
        store.write(self.0, Word::ZERO)
    }

    fn rebuild(self, store: &mut Store, capacity: usize) -> Result<Pairs> {
        let entries = self.entries(store)?;
        debug_assert!(entries.len() < capacity);
        self.clear(store)?;
        let record = Kind::Map.allocate(store, PAIRS + 2 * capacity)?;
        let pairs = Pairs { record, capacity };
        for (key, value) in entries {
            let (index, _) = pairs.probe(store, key)?;
            store.write_run(pairs.at(index), &[key, value])?;
        }
        store.write(self.0, record)?;
        Ok(pairs)
    }
}
