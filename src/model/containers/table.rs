//! A sparse array of pointers, indexed by keys of up to 36 bits: a radix tree with 64 ways at each
//! node.
//!
//! Each node counts the values below it, so a value can be found by its rank as well as by its key.
//! A node's flags are its height, and it is only as long as its last way in use needs. No node is
//! empty.

use crate::diagnostic::Result;
use crate::model::layout::Kind;
use crate::pdp10::{Address, Store, Word, damaged_at};

const COUNT: usize = 1;
const WAYS: usize = 2;
const WAY_BITS: u8 = 6;
const WAY_COUNT: usize = 1 << WAY_BITS;
/// Enough for keys of 36 bits.
const MAX_HEIGHT: u8 = 5;

/// A Table, known by the word that points to its top node. That word is zero while it is empty.
#[derive(Clone, Copy)]
pub struct Table(pub Address);

fn way(key: u64, height: u8) -> usize {
    (key >> (WAY_BITS * height)) as usize % WAY_COUNT
}

fn fits(key: u64, height: u8) -> bool {
    key >> (WAY_BITS * (height + 1)) == 0
}

fn ways(store: &mut Store, node: Address) -> Result<&[Word]> {
    let length = store.length(node)?;
    store.words(node + WAYS, length.wrapping_sub(WAYS))
}

fn count(store: &mut Store, node: Option<Address>) -> Result<usize> {
    node.map_or(Ok(0), |node| store.count(node + COUNT))
}

impl Table {
    pub fn len(self, store: &mut Store) -> Result<usize> {
        let root = store.pointer(self.0)?;
        count(store, root)
    }

    /// The top node and its height.
    fn root(self, store: &mut Store) -> Result<Option<(Address, u8)>> {
        let Some(root) = store.pointer(self.0)? else {
            return Ok(None);
        };
        match store.header(root)?.flags() {
            height @ 0..=MAX_HEIGHT => Ok(Some((root, height))),
            _ => Err(damaged_at(root)),
        }
    }

    pub fn get(self, store: &mut Store, key: u64) -> Result<Option<Address>> {
        let Some((mut node, top)) = self.root(store)?.filter(|&(_, top)| fits(key, top)) else {
            return Ok(None);
        };
        for height in (0..=top).rev() {
            let way_down = ways(store, node)?.get(way(key, height));
            match way_down.and_then(|word| word.pointer()) {
                Some(below) => node = below,
                None => return Ok(None),
            }
        }
        Ok(Some(node))
    }

    /// The value with `rank` others before it.
    pub fn nth(self, store: &mut Store, mut rank: usize) -> Result<Option<Address>> {
        let Some((mut node, top)) = self.root(store)? else {
            return Ok(None);
        };
        'descent: for _ in 0..top {
            let ways = ways(store, node)?.to_vec();
            for below in ways.into_iter().filter_map(Word::pointer) {
                match rank.checked_sub(count(store, Some(below))?) {
                    Some(beyond) => rank = beyond,
                    None => {
                        node = below;
                        continue 'descent;
                    }
                }
            }
            return Ok(None);
        }
        let values = ways(store, node)?.iter();
        Ok(values.filter_map(|word| word.pointer()).nth(rank))
    }

    /// The greatest key in use.
    pub fn last_key(self, store: &mut Store) -> Result<Option<u64>> {
        let Some((mut node, top)) = self.root(store)? else {
            return Ok(None);
        };
        let mut key = 0;
        for _ in 0..=top {
            let mut backwards = ways(store, node)?.iter().enumerate().rev();
            let last = backwards.find_map(|(way, word)| Some((way, word.pointer()?)));
            let (way, below) = last.ok_or_else(|| damaged_at(node))?;
            (key, node) = (key << WAY_BITS | way as u64, below);
        }
        Ok(Some(key))
    }

    /// Every value, in the order of their keys.
    pub fn values(self, store: &mut Store) -> Result<Vec<Address>> {
        self.descend(store, |_, _| Ok(()))
    }

    /// Frees the table, and gives the values that it held.
    pub fn clear(self, store: &mut Store) -> Result<Vec<Address>> {
        let values = self.descend(store, Store::free)?;
        store.write(self.0, Word::ZERO)?;
        Ok(values)
    }

    /// Gives every value in order, going down a level at a time and calling `after_reading` on each
    /// node.
    fn descend(
        self,
        store: &mut Store,
        after_reading: impl Fn(&mut Store, Address) -> Result,
    ) -> Result<Vec<Address>> {
        let Some((root, top)) = self.root(store)? else {
            return Ok(Vec::new());
        };
        let mut level = vec![root];
        for height in (0..=top).rev() {
            let mut below = Vec::with_capacity(level.len());
            for node in level {
                let header = store.header(node)?;
                if (header.kind(), header.flags()) != (Kind::Table as u8, height) {
                    return Err(damaged_at(node));
                }
                below.extend(ways(store, node)?.iter().filter_map(|word| word.pointer()));
                after_reading(store, node)?;
            }
            level = below;
        }
        Ok(level)
    }

    /// Adds a value under a key that is not in use.
    pub fn insert(self, store: &mut Store, key: u64, value: Address) -> Result {
        debug_assert!(fits(key, MAX_HEIGHT));
        let old_root = self.root(store)?;
        let mut top = old_root.map_or(0, |(_, height)| height);
        while !fits(key, top) {
            top += 1;
            if let Some(lower) = store.pointer(self.0)? {
                let (root, total) = (new_node(store, top, 1)?, count(store, Some(lower))?);
                store.write_run(root + COUNT, &[total.into(), lower.into()])?;
                store.write(self.0, root)?;
            }
        }
        let mut slot = self.0;
        for height in (0..=top).rev() {
            let node = node_with_way(store, slot, height, way(key, height))?;
            let total = count(store, Some(node))?;
            store.write(node + COUNT, total + 1)?;
            slot = node + WAYS + way(key, height);
        }
        store.write(slot, value)
    }

    /// Takes out a key that is in use, and frees the nodes that this empties.
    pub fn remove(self, store: &mut Store, key: u64) -> Result {
        let top = self.root(store)?.map_or(0, |(_, height)| height);
        remove_below(store, self.0, top, key)
    }
}

fn remove_below(store: &mut Store, slot: Address, height: u8, key: u64) -> Result {
    let node = store.pointer(slot)?.ok_or_else(|| damaged_at(slot))?;
    let way_down = node + WAYS + way(key, height);
    match height {
        0 => store.write(way_down, Word::ZERO)?,
        _ => remove_below(store, way_down, height - 1, key)?,
    }
    match count(store, Some(node))? {
        0 | 1 => store
            .write(slot, Word::ZERO)
            .and_then(|()| store.free(node)),
        total => store.write(node + COUNT, total - 1),
    }
}

fn new_node(store: &mut Store, height: u8, way: usize) -> Result<Address> {
    let node = Kind::Table.allocate(store, WAYS + (way + 1).next_power_of_two().max(4))?;
    let header = store.header(node)?;
    store.write(node, header.with_flags(height))?;
    Ok(node)
}

/// The node that `slot` points to, made or lengthened if need be.
fn node_with_way(store: &mut Store, slot: Address, height: u8, way: usize) -> Result<Address> {
    let old = store.pointer(slot)?;
    let old_length = old.map_or(Ok(0), |old| store.length(old))?;
    if let Some(old) = old.filter(|_| WAYS + way < old_length) {
        return Ok(old);
    }
    let node = new_node(store, height, way)?;
    if let Some(old) = old {
        let contents = store.body(old)?;
        store.write_run(node + COUNT, &contents)?;
        store.free(old)?;
    }
    store.write(slot, node)?;
    Ok(node)
}
