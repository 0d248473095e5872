//! FIND and FINDLAP. The spatial index gives the Copies that may be near, and each is then tested.

use super::spatial::RTree;
use super::{Item, Model};
use crate::diagnostic::Result;
use crate::interrupt::Interrupt;
use crate::solid::{Bounds, Placed, TOLERANCE, share_volume};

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
        for near in RTree::of(self.store).copies_near(&reach)? {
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
}
