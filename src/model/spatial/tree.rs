//! An R-tree in words: each branch lists its children, with a box round all that is below each.
//!
//! A leaf lists its Copies without their boxes, which the caller can work out ([`Measure`]). Each
//! Copy points back to its leaf and each node to its parent, so a removal needs no search. Boxes
//! may be larger than they need be, but never smaller. No node is empty.

use glam::DVec3;

use crate::diagnostic::Result;
use crate::model::Item;
use crate::model::layout::index::*;
use crate::model::layout::{Kind, item, root};
use crate::pdp10::{Address, Store, Word, damaged_at, float};
use crate::solid::Bounds;

/// A Copy or a node, with a box round it.
pub(super) type Boxed = (Address, Bounds);

/// Gives the box round a Copy.
pub(super) type Measure<'a> = &'a mut dyn FnMut(&mut Store, Item) -> Result<Bounds>;

/// The tree whose top is at [`root::SPATIAL_INDEX`], for the length of one operation.
pub struct RTree<'a> {
    pub(super) store: &'a mut Store,
}

impl<'a> RTree<'a> {
    pub fn of(store: &'a mut Store) -> Self {
        Self { store }
    }

    /// Every Copy in a leaf whose box meets `bounds`.
    pub fn copies_near(&mut self, bounds: &Bounds) -> Result<Vec<Item>> {
        self.gather(usize::MAX, |reach| reach.meets(bounds), drop)
    }

    /// Frees the tree and gives its Copies. Does neither if it has more than `most`.
    pub(super) fn drain(&mut self, most: usize) -> Result<Option<Vec<Item>>> {
        let mut nodes = Vec::new();
        let copies = self.gather(most, |_| true, |node| nodes.push(node))?;
        if copies.len() > most {
            return Ok(None);
        }
        nodes.sort_unstable();
        for node in nodes {
            self.store.free(node)?;
        }
        self.store.write(root::SPATIAL_INDEX, Word::ZERO)?;
        Ok(Some(copies))
    }

    /// The Copies below the boxes that `enters` accepts. Stops once it has more than `most`.
    fn gather(
        &mut self,
        most: usize,
        enters: impl Fn(&Bounds) -> bool,
        mut visit: impl FnMut(Address),
    ) -> Result<Vec<Item>> {
        let mut found = Vec::new();
        let top = self.store.pointer(root::SPATIAL_INDEX)?;
        let mut to_visit = Vec::from_iter(top.map(|top| (top, None)));
        while let Some((node, parent)) = to_visit.pop().filter(|_| found.len() <= most) {
            self.check_parent(node, parent)?;
            visit(node);
            let (entries, length) = self.entry_words(node)?;
            if length == 1 {
                found.extend(entries.iter().filter_map(|word| word.pointer().map(Item)));
            } else {
                let entered = branches(entries).filter(|(_, reach)| enters(reach));
                to_visit.extend(entered.map(|(child, _)| (child, Some(node))));
            }
        }
        Ok(found)
    }

    /// Adds a Copy that is not in the tree. `trail` is the way down to the last one added, and must
    /// be cleared after a removal. Each Copy is mostly near the last, so the descent starts as low
    /// on the trail as the boxes allow.
    pub(super) fn insert(
        &mut self,
        copy: Item,
        trail: &mut Vec<Boxed>,
        measure: Measure,
    ) -> Result {
        let bounds = measure(self.store, copy)?;
        let holds = |step: &&Boxed| step.1.contains(bounds.min) && step.1.contains(bounds.max);
        trail.truncate(trail.iter().take_while(holds).count());
        let mut node = match (trail.last(), self.store.pointer(root::SPATIAL_INDEX)?) {
            (Some(&(lowest, _)), _) => lowest,
            (None, Some(top)) => self.check_parent(top, None).map(|()| top)?,
            (None, None) => self.new_top(Kind::IndexLeaf)?,
        };
        while Kind::of(self.store, node)? == Kind::IndexBranch {
            // The child whose box would grow least, and of those the smallest.
            let children = branches(self.entry_words(node)?.0).enumerate();
            let choices = children.map(|(at, (child, reach))| {
                let (size, widened) = (girth(reach), reach.union(bounds));
                ((girth(widened) - size, size), at, reach, (child, widened))
            });
            let best = choices.reduce(|best, other| if other.0 < best.0 { other } else { best });
            let (_, at, reach, chosen) = best.ok_or_else(|| damaged_at(node))?;
            if chosen.1 != reach {
                self.write_entry(node, at, chosen)?;
            }
            self.check_parent(chosen.0, Some(node))?;
            node = chosen.0;
            trail.push(chosen);
        }
        if self.store.count(node + COUNT)? >= LEAF_ENTRIES {
            trail.clear();
        }
        self.add_entry(node, (copy.0, bounds), measure)
    }

    /// Takes a Copy out if it is in, and frees the nodes that this empties. No box shrinks.
    pub(super) fn remove(&mut self, copy: Item) -> Result {
        let mut holder = self.store.pointer(copy.0 + item::LEAF)?;
        self.store.write(copy.0 + item::LEAF, Word::ZERO)?;
        let mut removed = copy.0;
        while let Some(node) = holder {
            let at = self.position_in(node, removed)?;
            let (entries, length) = self.entry_words(node)?;
            let remaining = entries.len() / length - 1;
            let last = entries[entries.len() - length..].to_vec();
            if remaining > 0 {
                self.store.write_run(node + ENTRIES + at * length, &last)?;
                self.store
                    .words_mut(node + ENTRIES + remaining * length, length)?
                    .fill(Word::ZERO);
                return self.store.write(node + COUNT, remaining);
            }
            (removed, holder) = (node, self.store.pointer(node + PARENT)?);
            self.store.free(node)?;
            if holder.is_none() {
                self.store.write(root::SPATIAL_INDEX, Word::ZERO)?;
            }
        }
        Ok(())
    }

    /// Checks a node's link to its parent, so that no damage can lead a descent round in a circle.
    fn check_parent(&mut self, node: Address, parent: Option<Address>) -> Result {
        if self.store.pointer(node + PARENT)? != parent {
            return Err(damaged_at(node));
        }
        Ok(())
    }

    /// The words of a node's entries, and how many words make one entry: 1 in a leaf.
    pub fn entry_words(&mut self, node: Address) -> Result<(&[Word], usize)> {
        let length = match Kind::of(self.store, node)? {
            Kind::IndexLeaf => 1,
            Kind::IndexBranch => BRANCH_ENTRY_LENGTH,
            _ => return Err(damaged_at(node)),
        };
        let count = self.store.count(node + COUNT)?;
        Ok((self.store.words(node + ENTRIES, count * length)?, length))
    }

    /// Which of a node's entries is this child's.
    fn position_in(&mut self, node: Address, child: Address) -> Result<usize> {
        let (entries, length) = self.entry_words(node)?;
        let mut children = entries.iter().step_by(length);
        let at = children.position(|&word| word == child.into());
        at.ok_or_else(|| damaged_at(node))
    }

    pub(super) fn new_node(&mut self, kind: Kind) -> Result<Address> {
        let room = match kind {
            Kind::IndexLeaf => LEAF_ENTRIES,
            _ => BRANCH_ENTRIES * BRANCH_ENTRY_LENGTH,
        };
        kind.allocate(self.store, ENTRIES + room)
    }

    fn new_top(&mut self, kind: Kind) -> Result<Address> {
        let top = self.new_node(kind)?;
        self.store.write(root::SPATIAL_INDEX, top)?;
        Ok(top)
    }

    /// Writes one entry of a node, and points the child back to the node.
    fn write_entry(&mut self, node: Address, at: usize, (child, bounds): Boxed) -> Result {
        let back_link = if Kind::of(self.store, node)? == Kind::IndexLeaf {
            self.store.write(node + ENTRIES + at, child)?;
            child + item::LEAF
        } else {
            let entry = node + ENTRIES + at * BRANCH_ENTRY_LENGTH;
            self.store.write(entry, child)?;
            let corners = [
                corner_words(bounds.min, -1.0),
                corner_words(bounds.max, 1.0),
            ];
            self.store.write_run(entry + 1, corners.as_flattened())?;
            child + PARENT
        };
        self.link_back(back_link, node)
    }

    /// Points a child to its node, unless it does already: that would dirty a page for nothing.
    pub(super) fn link_back(&mut self, back_link: Address, node: Address) -> Result {
        if self.store.pointer(back_link)? != Some(node) {
            self.store.write(back_link, node)?;
        }
        Ok(())
    }

    /// Adds an entry to a node. A full node is split, which adds an entry to its parent.
    fn add_entry(&mut self, node: Address, entry: Boxed, measure: Measure) -> Result {
        let kind = Kind::of(self.store, node)?;
        let count = self.store.count(node + COUNT)?;
        let is_leaf = kind == Kind::IndexLeaf;
        let room = if is_leaf {
            LEAF_ENTRIES
        } else {
            BRANCH_ENTRIES
        };
        if count < room {
            self.write_entry(node, count, entry)?;
            return self.store.write(node + COUNT, count + 1);
        }
        let mut entries = self.boxed_entries(node, measure)?;
        entries.push(entry);
        let (kept, moved) = divide(&mut entries, entry.1.centre());
        let sibling = self.new_node(kind)?;
        let (kept, moved) = (self.fill(node, kept)?, self.fill(sibling, moved)?);
        let parent = match self.store.pointer(node + PARENT)? {
            Some(parent) => {
                let at = self.position_in(parent, node)?;
                self.write_entry(parent, at, kept).map(|()| parent)?
            }
            None => {
                let top = self.new_top(Kind::IndexBranch)?;
                self.add_entry(top, kept, measure).map(|()| top)?
            }
        };
        self.add_entry(parent, moved, measure)
    }

    fn boxed_entries(&mut self, node: Address, measure: Measure) -> Result<Vec<Boxed>> {
        let (entries, length) = self.entry_words(node)?;
        if length > 1 {
            return Ok(branches(entries).collect());
        }
        let copies: Vec<Address> = entries.iter().filter_map(|word| word.pointer()).collect();
        let boxed = |copy| Ok((copy, measure(self.store, Item(copy))?));
        copies.into_iter().map(boxed).collect()
    }

    /// Replaces a node's entries, and gives the entry that its parent should have for it.
    pub(super) fn fill(&mut self, node: Address, entries: &[Boxed]) -> Result<Boxed> {
        let room = self.store.length(node)?.saturating_sub(ENTRIES);
        self.store.words_mut(node + ENTRIES, room)?.fill(Word::ZERO);
        self.store.write(node + COUNT, entries.len())?;
        for (at, &entry) in entries.iter().enumerate() {
            self.write_entry(node, at, entry)?;
        }
        let boxes = entries.iter().map(|entry| entry.1);
        Ok((node, boxes.fold(Bounds::EMPTY, |all, one| all.union(one))))
    }
}

/// Decodes a branch's entries.
pub fn branches(entries: &[Word]) -> impl Iterator<Item = Boxed> {
    let corner =
        |words: &[Word]| DVec3::from_array([0, 1, 2].map(|axis| float::from_word(words[axis])));
    entries.chunks_exact(BRANCH_ENTRY_LENGTH).map(move |entry| {
        let (min, max) = (corner(&entry[1..4]), corner(&entry[4..]));
        (entry[0].address(), Bounds { min, max })
    })
}

/// A corner in single floats, rounded toward the sign of `outward` so that its box only grows.
fn corner_words(corner: DVec3, outward: f64) -> [Word; 3] {
    corner.to_array().map(|exact| {
        let exact = exact.clamp(-1.7e38, 1.7e38);
        let nudged = exact + outward * exact.abs() * 2e-8;
        let single = if float::is_single(exact) {
            exact
        } else {
            nudged
        };
        float::to_word(float::round(single).unwrap_or(0.0))
    })
}

/// A measure of a box that, unlike its volume, tells flat boxes apart.
fn girth(bounds: Bounds) -> f64 {
    (bounds.max - bounds.min).element_sum()
}

/// Cuts across the longest side. Designs are mostly laid out in order, so when the newest entry is
/// at one end, the node at the other is left fuller.
fn divide(entries: &mut [Boxed], newest: DVec3) -> (&[Boxed], &[Boxed]) {
    let spread = Bounds::of(entries.iter().map(|entry| entry.1.centre()));
    let axis = (spread.max - spread.min).max_position();
    entries.sort_by(|a, b| a.1.centre()[axis].total_cmp(&b.1.centre()[axis]));
    let quarters = match newest[axis] {
        last if last >= spread.max[axis] => 3,
        first if first <= spread.min[axis] => 1,
        _ => 2,
    };
    entries.split_at(entries.len() * quarters / 4)
}
