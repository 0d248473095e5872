//! Building the whole R-tree afresh, when a statement has placed a good part of the Copies.
//!
//! Adding them singly would visit pages at random. This reads them twice in the order of their
//! addresses, wherever they lie in space, and leaves the nodes full.

use glam::Vec3;

use super::tree::{Boxed, Measure, RTree};
use crate::diagnostic::Result;
use crate::model::Item;
use crate::model::layout::index::*;
use crate::model::layout::{Kind, item, root};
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

impl RTree<'_> {
    /// Builds the tree, which must be empty, from those of `copies` that have a spot.
    pub(super) fn pack(
        &mut self,
        copies: &[Item],
        mut spots: Vec<Spot>,
        measure: Measure,
    ) -> Result {
        debug_assert!(copies.is_sorted_by(|a, b| a < b));
        let mut leaves = Leaves {
            copies,
            nodes: Vec::new(),
            homes: vec![u32::MAX; copies.len()],
        };
        self.pack_leaves(&mut spots, &mut leaves)?;
        for (&copy, &home) in copies.iter().zip(&leaves.homes) {
            if let Some((leaf, reach)) = leaves.nodes.get_mut(home as usize) {
                *reach = reach.union(measure(self.store, copy)?);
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
        let top = level.first().map(|top| top.0);
        self.store.write(root::SPATIAL_INDEX, top)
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
