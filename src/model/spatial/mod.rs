//! Finding Copies by where they are.
//!
//! A change only notes the Copy as misplaced. The index is brought up to date before a search and
//! before the statement ends, so a Copy that is made, placed and sized goes in once.

mod packing;
mod tree;

pub(super) use tree::branches;

use super::layout::{Kind, item};
use super::{Item, Model};
use crate::diagnostic::Result;
use crate::interrupt::Interrupt;
use crate::solid::{Bounds, Placed, TOLERANCE, share_volume};

/// A statement that places more Copies than this indexes them in batches, to bound its memory.
const MAX_MISPLACED: usize = 1 << 20;
/// A batch of this many has the tree built afresh, if that holds no more than `PACKING_RATIO` times
/// as many, and no more than `MAX_REPACKED`.
const FEWEST_PACKED: usize = 1000;
const PACKING_RATIO: usize = 4;
const MAX_REPACKED: usize = 1 << 21;

impl Model<'_> {
    /// FIND: the other Copies whose boxes meet an Item's, oldest first.
    pub fn find(&mut self, near: Item) -> Result<Vec<Item>> {
        let bounds = self.bounds(near)?;
        let found = self.others_meeting(bounds, near)?;
        self.oldest_first(found)
    }

    /// FINDLAP: the other Copies that share volume with an Item, oldest first.
    pub fn find_overlaps(&mut self, with: Item, interrupt: &Interrupt) -> Result<Vec<Item>> {
        let mut found = Vec::new();
        for element in self.elements(with)? {
            let Some(solid) = self.solid(element)? else {
                continue;
            };
            let placement = self.location(element)?.placement();
            let probe = Placed {
                solid: &solid,
                placement,
            };
            for other in self.others_meeting(solid.bounds(&placement), with)? {
                let placement = self.location(other)?.placement();
                if let Some(solid) = &self.solid(other)?
                    && share_volume(probe, Placed { solid, placement }, interrupt)?
                {
                    found.push(other);
                }
            }
        }
        self.oldest_first(found)
    }

    fn others_meeting(&mut self, bounds: Bounds, excluded: Item) -> Result<Vec<Item>> {
        let mut found = Vec::new();
        if bounds.is_empty() {
            return Ok(found);
        }
        self.update_index()?;
        let reach = bounds.grown(TOLERANCE * bounds.size());
        for near in self.copies_near(&reach)? {
            if self.bounds(near)?.meets(&reach) && !self.lies_within(near, &[excluded])? {
                found.push(near);
            }
        }
        Ok(found)
    }

    fn oldest_first(&mut self, items: Vec<Item>) -> Result<Vec<Item>> {
        let aged = items.into_iter().map(|each| Ok((self.serial(each)?, each)));
        let mut aged = aged.collect::<Result<Vec<_>>>()?;
        aged.sort_unstable();
        aged.dedup();
        Ok(aged.into_iter().map(|(_, each)| each).collect())
    }

    pub(super) fn note_misplaced(&mut self, element: Item) -> Result {
        if !self.has_shape(element)? {
            return Ok(());
        }
        if self.cache.statement.misplaced.len() >= MAX_MISPLACED {
            self.update_index()?;
        }
        self.cache.statement.misplaced.insert(element);
        Ok(())
    }

    pub(super) fn leave_index(&mut self, doomed: Item) -> Result {
        self.cache.statement.misplaced.remove(&doomed);
        self.cache.statement.unsound.remove(&doomed);
        match self.kind(doomed)? {
            Kind::Copy => self.remove_from_tree(doomed),
            _ => Ok(()),
        }
    }

    /// At the end of a statement, every Copy must have a sound shape.
    pub(super) fn finish_index(&mut self) -> Result {
        self.update_index()?;
        let unsound = std::mem::take(&mut self.cache.statement.unsound);
        unsound
            .into_iter()
            .try_for_each(|copy| self.bounds(copy).map(drop))
    }

    fn update_index(&mut self) -> Result {
        let mut copies = Vec::new();
        for misplaced in std::mem::take(&mut self.cache.statement.misplaced) {
            match self.kind(misplaced)? {
                Kind::Copy => copies.push(misplaced),
                _ => copies.extend(self.copies(misplaced)?),
            }
        }
        if copies.len() >= FEWEST_PACKED
            && let Some(indexed) =
                self.drain_tree(MAX_REPACKED.min(PACKING_RATIO * copies.len()))?
        {
            copies.extend(indexed);
            return self.pack_tree(copies);
        }
        let mut trail = Vec::new();
        for copy in copies {
            if self.store.pointer(copy.0 + item::LEAF)?.is_some() {
                trail.clear();
            }
            self.remove_from_tree(copy)?;
            if !self.is_view(copy)? {
                let bounds = self.bounds_or_position(copy)?;
                self.add_to_tree(copy, bounds, &mut trail)?;
            }
        }
        Ok(())
    }

    /// Half-way through a block that sizes it, a Copy may have no sound shape. It is misplaced
    /// again by the rest of the block, and checked at the end of the statement.
    fn bounds_or_position(&mut self, copy: Item) -> Result<Bounds> {
        match self.bounds(copy) {
            Ok(bounds) if !bounds.is_empty() => return Ok(bounds),
            Ok(_) => {}
            Err(_) => drop(self.cache.statement.unsound.insert(copy)),
        }
        Ok(Bounds::of([self.location(copy)?.position]))
    }
}
