//! FIND and FINDLAP. The spatial index gives the Copies that may be near, and each is then tested.
//!
//! A Form is part of the design only while it is on display. Those Forms are not in the stored
//! index: they are listed at the first search, and the list is kept until one may have left.

use std::collections::BTreeSet;

use super::changes::Change;
use super::layout::Kind;
use super::spatial::RTree;
use super::{Item, Model, unless_refused};
use crate::diagnostic::Result;
use crate::interrupt::Interrupt;
use crate::solid::{Bounds, Placed, TOLERANCE, share_volume};

impl Model<'_> {
    /// FIND: the other Copies and displayed Forms whose boxes meet an Item's, oldest first.
    pub fn find(&mut self, near: Item) -> Result<Vec<Item>> {
        let bounds = self.bounds(near)?;
        let found = self.others_meeting(bounds, near)?;
        self.oldest_first(found)
    }

    /// FINDLAP: those of them that share volume with an Item, oldest first.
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
        let reach = bounds.grown(TOLERANCE * bounds.diagonal());
        let mut candidates = RTree::of(self.store).copies_near(&reach)?;
        for form in self.displayed_forms()? {
            // A POLY may lack the Attributes that it follows, and then has no place.
            if unless_refused(self.bounds(form))?.is_some_and(|bounds| bounds.meets(&reach)) {
                candidates.push(form);
            }
        }
        for near in candidates {
            if self.bounds(near)?.meets(&reach) && !self.lies_within(near, &[excluded])? {
                found.push(near);
            }
        }
        Ok(found)
    }

    fn displayed_forms(&mut self) -> Result<Vec<Item>> {
        if self.cache.displayed_forms.is_none() {
            let shown = self.display_set()?;
            self.cache.displayed_forms = Some(self.forms_in(shown)?);
        }
        Ok(self
            .cache
            .displayed_forms
            .iter()
            .flatten()
            .copied()
            .collect())
    }

    /// The Elements of an Item that are neither Copies nor Views.
    fn forms_in(&mut self, item: Item) -> Result<BTreeSet<Item>> {
        let mut forms = BTreeSet::new();
        for element in self.elements(item)? {
            if self.kind(element)? == Kind::Form && !self.is_view(element)? {
                forms.insert(element);
            }
        }
        Ok(forms)
    }

    /// Keeps the list of displayed Forms true, or drops it, as a Set's members change.
    pub(super) fn update_displayed_forms(&mut self, set: Item, change: Change) -> Result {
        let may_move_forms = match change {
            Change::Gains(member) | Change::Lost(member) => self.kind(member)? != Kind::Copy,
            Change::Emptied | Change::Deleted => self.kind(set)? != Kind::Copy,
            _ => false,
        };
        let shown = self.display_set()?;
        if may_move_forms && self.lies_within(set, &[shown])? {
            let known = self.cache.displayed_forms.take();
            if let (Change::Gains(member), Some(mut forms)) = (change, known) {
                forms.extend(self.forms_in(member)?);
                self.cache.displayed_forms = Some(forms);
            }
        }
        Ok(())
    }

    fn oldest_first(&mut self, items: Vec<Item>) -> Result<Vec<Item>> {
        let aged = items.into_iter().map(|each| Ok((self.serial(each)?, each)));
        let mut aged = aged.collect::<Result<Vec<_>>>()?;
        aged.sort_unstable();
        aged.dedup();
        Ok(aged.into_iter().map(|(_, each)| each).collect())
    }
}
