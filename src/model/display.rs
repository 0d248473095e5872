//! What is displayed, and how: the display set, the Views looked through, and the settings.
//!
//! All are reached from roots on page 0, so they are saved and undone with the rest of the project.
//! `glide::picture` turns them into a scene.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::layout::root;
use super::{Binding, DisplayChange, Item, Model, StandardAttribute};
use crate::diagnostic::Result;
use crate::pdp10::{Address, Word, float};
use crate::solid::TopologyBuilder;

/// What the last DISPLAY left in force. The order is part of the file's format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    /// A 1976 DISPLAY that names no device goes to the plotter.
    PlotterIsDefault,
    /// The start-up view has Z up, as in 1976, and not Y.
    ZIsUp,
}

impl Model<'_> {
    /// Makes DSET, and the Form VIEW as section 10 of the 1977 paper defines it.
    pub(super) fn create_display_records(&mut self) -> Result {
        use StandardAttribute::*;
        let (set, view) = (self.new_set()?, self.new_form()?);
        for (slot, record, name) in [
            (root::DISPLAY_SET, set, "DSET"),
            (root::VIEW_FORM, view, "VIEW"),
        ] {
            let slot = self.global_slot(slot);
            self.write_pointer(slot, Some(record.0))?;
            self.bind(record, name, true)?;
        }
        for (attribute, value) in [(Persp, 1), (Section, 0), (Hidlines, 0), (ViewDialect, 1977)] {
            self.set_standard(view, attribute, Word::new(value))?;
        }
        for (attribute, value) in [
            (Cone, 2.0),
            (FromX, 100.0),
            (FromY, 0.0),
            (FromZ, 0.0),
            (Scale, 0.0),
        ] {
            self.set_standard(view, attribute, float::to_word(value))?;
        }
        self.set_standard(view, ConeWasSet, Word::ZERO)?;
        // A View's Shape is a line from its reference point to its eye.
        let mut line = TopologyBuilder::new();
        line.cve(1, None)?;
        let topo = self.new_topo(Arc::new(line.finish()?))?;
        let mut shape = self.shape_at_origin(topo)?;
        for (coordinate, attribute) in [(3, FromX), (4, FromY), (5, FromZ)] {
            let attribute = self.standard(attribute)?;
            shape.bindings.push(Binding {
                coordinate,
                attribute,
            });
        }
        self.set_shape(view, &shape)
    }

    /// DSET, the Set whose Elements are drawn.
    pub fn display_set(&mut self) -> Result<Item> {
        self.required_pointer(root::DISPLAY_SET).map(Item)
    }

    /// Takes an Item and all that is in it out of the picture. A displayed Set that holds any of
    /// that gives way to its other members.
    pub fn erase(&mut self, erased: Item) -> Result {
        let shown = self.display_set()?;
        if erased == shown {
            return self.empty(shown);
        }
        // Go up from each erased part, to find the displayed Sets that hold any of them.
        let (elements, sets) = self.contents(erased)?;
        let mut to_visit = [elements, sets].concat();
        let parts: FxHashSet<Item> = to_visit.iter().copied().collect();
        let mut affected = parts.clone();
        let mut to_open = Vec::new();
        while let Some(next) = to_visit.pop() {
            if self.take(next, shown)? && !parts.contains(&next) {
                to_open.push(next);
            }
            let owners = self.owners(next)?.into_iter();
            to_visit.extend(owners.filter(|&owner| affected.insert(owner)));
        }
        // Go down from those Sets, and display whatever holds nothing erased.
        let mut opened = FxHashSet::default();
        while let Some(set) = to_open.pop() {
            for member in self.members(set)? {
                if !affected.contains(&member) {
                    self.put(member, shown)?;
                } else if !parts.contains(&member) && opened.insert(member) {
                    to_open.push(member);
                }
            }
        }
        Ok(())
    }

    /// The standard Form VIEW.
    pub fn view_form(&mut self) -> Result<Item> {
        self.required_pointer(root::VIEW_FORM).map(Item)
    }

    /// Whether an Item has the hidden Attribute that marks a View.
    pub fn is_view(&mut self, of: Item) -> Result<bool> {
        let dialect = self.standard_value(of, StandardAttribute::ViewDialect)?;
        Ok(dialect.is_some())
    }

    /// The value of LOOK: a View, a Set of them, or none.
    pub fn look(&mut self) -> Result<Option<Item>> {
        self.living_at(root::LOOK)
    }

    /// Assigns to LOOK, which ends any override.
    pub fn set_look(&mut self, views: Option<Item>) -> Result {
        self.set_view_override(None)?;
        self.set_view_root(root::LOOK, views)
    }

    /// Has the picture drawn from other Views than LOOK's, or with `None` from LOOK's again.
    pub fn set_view_override(&mut self, views: Option<Item>) -> Result {
        self.set_view_root(root::VIEW_OVERRIDE, views)
    }

    /// The View, or Set of them, that the picture is drawn from.
    pub fn views_in_use(&mut self) -> Result<Option<Item>> {
        Ok(self.living_at(root::VIEW_OVERRIDE)?.or(self.look()?))
    }

    fn set_view_root(&mut self, slot: Address, views: Option<Item>) -> Result {
        let (before, record) = (self.views_in_use()?, views.map(|views| views.0));
        if self.store.pointer(slot)? != record {
            let slot = self.global_slot(slot);
            self.write_pointer(slot, record)?;
        }
        if self.views_in_use()? != before {
            self.cache.display.note(DisplayChange::Everything);
        }
        Ok(())
    }

    pub fn setting(&mut self, setting: Setting) -> Result<bool> {
        Ok(self.store.read(root::SETTINGS + setting as usize)? != Word::ZERO)
    }

    /// Turns a setting on or off. Giving it the value that it has does not change the project.
    pub fn change_setting(&mut self, setting: Setting, on: bool) -> Result {
        if self.setting(setting)? == on {
            return Ok(());
        }
        if setting == Setting::ZIsUp && self.views_in_use()?.is_none() {
            self.cache.display.note(DisplayChange::Everything);
        }
        let slot = self.global_slot(root::SETTINGS + setting as usize);
        self.write(slot, Word::new(on.into()))
    }
}
