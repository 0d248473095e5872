//! Building the whole R-tree afresh, when a statement has placed a good part of the Copies.
//!
//! Adding them singly would visit pages at random. This reads them twice in the order of their
//! addresses, wherever they lie in space, and leaves the nodes full.

use glam::Vec3;

use super::tree::{Boxed, branches};
use crate::diagnostic::Result;
use crate::model::layout::index::*;
use crate::model::layout::{Kind, item, root};
use crate::model::{Item, Model};
use crate::pdp10::{Address, Word};
use crate::solid::Bounds;

/// The middle of a Copy's box, and its place in the list of Copies.
type Spot = (Vec3, u32);

/// The leaves made so far.
struct Leaves<'a> {
    copies: &'a [Item],
    nodes: Vec<Boxed>,
    /// For each Copy, an index into the nodes.
    homes: Vec<u32>,
}

impl Model<'_> {
    /// Frees the tree and gives its Copies, unless it has more than `most`.
    pub(super) fn drain_tree(&mut self, most: usize) -> Result<Option<Vec<Item>>> {
        let (mut nodes, mut copies) = (Vec::new(), Vec::new());
        let top = self.store.pointer(root::SPATIAL_INDEX)?;
        let mut to_visit = Vec::from_iter(top.map(|top| (top, None)));
        while let Some((node, parent)) = to_visit.pop() {
            self.check_parent(node, parent)?;
            match self.entry_words(node)? {
                (entries, 1) => copies.extend(entries.iter().filter_map(|w| w.pointer().map(Item))),
                (entries, _) => {
                    to_visit.extend(branches(entries).map(|below| (below.0, Some(node))))
                }
            }
            if copies.len() > most {
                return Ok(None);
            }
            nodes.push(node);
        }
        nodes.sort_unstable();
        nodes
            .into_iter()
            .try_for_each(|node| self.store.free(node))?;
        self.store.write(root::SPATIAL_INDEX, Word::ZERO)?;
        Ok(Some(copies))
    }

    /// There must be no tree.
    pub(super) fn pack_tree(&mut self, mut copies: Vec<Item>) -> Result {
        copies.sort_unstable();
        copies.dedup();
        let mut spots = Vec::with_capacity(copies.len());
        for (at, &copy) in copies.iter().enumerate() {
            if self.is_view(copy)? {
                self.store.write(copy.0 + item::LEAF, Word::ZERO)?;
            } else {
                spots.push((self.bounds_or_position(copy)?.centre().as_vec3(), at as u32));
            }
        }
        let mut leaves = Leaves {
            copies: &copies,
            nodes: Vec::new(),
            homes: vec![u32::MAX; copies.len()],
        };
        self.pack_leaves(&mut spots, &mut leaves)?;
        for (&copy, &home) in copies.iter().zip(&leaves.homes) {
            if let Some((leaf, reach)) = leaves.nodes.get_mut(home as usize) {
                *reach = reach.union(self.bounds_or_position(copy)?);
                self.link_back(copy.0 + item::LEAF, *leaf)?;
            }
        }
        let mut level = leaves.nodes;
        while level.len() > 1 {
            let parents = level.chunks(BRANCH_ENTRIES).map(|children| {
                let branch = self.new_node(Kind::IndexBranch)?;
                self.fill(branch, children)
            });
            level = parents.collect::<Result<_>>()?;
        }
        let top: Option<Address> = level.first().map(|top| top.0);
        Ok(self.store.write(root::SPATIAL_INDEX, top)?)
    }

    /// Halves across the longest side, always between whole subtrees, so that each run of nodes
    /// that will share a parent lies together.
    fn pack_leaves(&mut self, spots: &mut [Spot], leaves: &mut Leaves) -> Result {
        if spots.len() <= LEAF_ENTRIES {
            return self.pack_leaf(spots, leaves);
        }
        self.store.check_interrupt()?;
        let mut subtree = LEAF_ENTRIES;
        while subtree * BRANCH_ENTRIES < spots.len() {
            subtree *= BRANCH_ENTRIES;
        }
        let cut = spots.len().div_ceil(subtree) / 2 * subtree;
        let nowhere = (Vec3::INFINITY, Vec3::NEG_INFINITY);
        let (min, max) = spots.iter().fold(nowhere, |(min, max), spot| {
            (min.min(spot.0), max.max(spot.0))
        });
        let axis = (max - min).max_position();
        spots.select_nth_unstable_by(cut, |a, b| {
            a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
        });
        let (lower, upper) = spots.split_at_mut(cut);
        self.pack_leaves(lower, leaves)?;
        self.pack_leaves(upper, leaves)
    }

    fn pack_leaf(&mut self, spots: &mut [Spot], leaves: &mut Leaves) -> Result {
        if spots.is_empty() {
            return Ok(());
        }
        // The order that selection leaves may differ from one release of Rust to the next.
        spots.sort_unstable_by_key(|spot| spot.1);
        let leaf = self.new_node(Kind::IndexLeaf)?;
        self.store.write(leaf + COUNT, spots.len())?;
        let entries = self.store.words_mut(leaf + ENTRIES, spots.len())?;
        for (entry, &mut (_, at)) in entries.iter_mut().zip(spots) {
            *entry = leaves.copies[at as usize].0.into();
            leaves.homes[at as usize] = leaves.nodes.len() as u32;
        }
        leaves.nodes.push((leaf, Bounds::EMPTY));
        Ok(())
    }
}
