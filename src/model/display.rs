//! The display set and the Views looked through, and what each statement does to their picture.

use std::mem::replace;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::layout::{Kind, item, root};
use super::{Binding, Item, Model, Shape, StandardAttribute};
use crate::diagnostic::Result;
use crate::pdp10::{Address, Word, float};
use crate::solid::TopologyBuilder;

/// With more alterations or removals than this, the whole picture is listed afresh.
const MAX_ALTERED: usize = 1024;

#[derive(Debug, Default)]
pub enum DisplayChange {
    /// These Elements have joined the picture, and nothing else is different.
    Added(Vec<Item>),
    /// These Elements of the picture have moved or changed their values, and nothing else is different.
    Altered(Vec<Item>),
    /// These Elements have left the picture, and nothing else is different.
    Removed(Vec<Item>),
    /// Nothing more is tracked until the picture is asked for, so a batch run pays nothing.
    #[default]
    Everything,
}

/// What the last DISPLAY left in force. The order is part of the file's format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    PlotterIsDefault,
    /// For the start-up view.
    ZIsUp,
}

impl DisplayChange {
    fn is_nothing(&self) -> bool {
        matches!(self, Self::Added(added) if added.is_empty())
    }

    pub(super) fn extend(&mut self, later: Self) {
        match (&mut *self, later) {
            (_, later) if later.is_nothing() => {}
            (earlier, later) if earlier.is_nothing() => *earlier = later,
            (Self::Altered(earlier), Self::Altered(later))
            | (Self::Removed(earlier), Self::Removed(later))
                if earlier.len() < MAX_ALTERED =>
            {
                earlier.extend(later)
            }
            (Self::Added(earlier), Self::Added(later)) => earlier.extend(later),
            _ => *self = Self::Everything,
        }
    }
}

impl Model<'_> {
    /// DSET, and the Form VIEW as section 10 of the 1977 paper defines it.
    pub(super) fn create_display_records(&mut self) -> Result {
        use StandardAttribute::*;
        let (set, view) = (self.new_set()?, self.new_form()?);
        for (slot, record, name) in [
            (root::DISPLAY_SET, set, "DSET"),
            (root::VIEW_FORM, view, "VIEW"),
        ] {
            self.replace_pointer(slot, Some(record.0))?;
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
        let mut line = TopologyBuilder::new();
        line.cve(1, None)?;
        let mut shape = Shape {
            topo: self.new_topo(Arc::new(line.finish()?))?,
            coordinates: vec![0.0; 6],
            bindings: Vec::new(),
            is_derived: false,
        };
        for (coordinate, attribute) in [(3, FromX), (4, FromY), (5, FromZ)] {
            let attribute = self.standard(attribute)?;
            shape.bindings.push(Binding {
                coordinate,
                attribute,
            });
        }
        self.note_change();
        self.set_shape(view, &shape)
    }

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

    pub fn view_form(&mut self) -> Result<Item> {
        self.required_pointer(root::VIEW_FORM).map(Item)
    }

    pub fn is_view(&mut self, of: Item) -> Result<bool> {
        Ok(self
            .standard_value(of, StandardAttribute::ViewDialect)?
            .is_some())
    }

    pub fn look(&mut self) -> Result<Option<Item>> {
        self.living_at(root::LOOK)
    }

    pub fn set_look(&mut self, views: Option<Item>) -> Result {
        self.set_glance(None)?;
        self.set_view_root(root::LOOK, views)
    }

    /// Has the picture drawn from other Views than LOOK's, or from LOOK's again.
    pub fn set_glance(&mut self, views: Option<Item>) -> Result {
        self.set_view_root(root::GLANCE, views)
    }

    /// The View, or Set of them, that the picture is drawn from.
    pub fn views_in_use(&mut self) -> Result<Option<Item>> {
        Ok(self.living_at(root::GLANCE)?.or(self.look()?))
    }

    fn set_view_root(&mut self, slot: Address, views: Option<Item>) -> Result {
        let (before, record) = (self.views_in_use()?, views.map(|views| views.0));
        if self.store.pointer(slot)? != record {
            self.note_change();
            self.replace_pointer(slot, record)?;
        }
        if self.views_in_use()? != before {
            self.cache.statement.display_change = DisplayChange::Everything;
        }
        Ok(())
    }

    pub fn setting(&mut self, setting: Setting) -> Result<bool> {
        Ok(self.store.read(root::SETTINGS + setting as usize)? != Word::ZERO)
    }

    pub fn change_setting(&mut self, setting: Setting, on: bool) -> Result {
        if self.setting(setting)? == on {
            return Ok(());
        }
        self.note_change();
        if setting == Setting::ZIsUp && self.views_in_use()?.is_none() {
            self.cache.statement.display_change = DisplayChange::Everything;
        }
        Ok(self
            .store
            .write(root::SETTINGS + setting as usize, usize::from(on))?)
    }

    /// How the picture differs from when this was last called.
    pub fn take_display_change(&mut self) -> DisplayChange {
        let nothing = || DisplayChange::Added(Vec::new());
        let statement = &mut self.cache.statement;
        let mut change = replace(&mut self.cache.display_change, nothing());
        change.extend(replace(&mut statement.display_change, nothing()));
        statement.has_reported_display |= statement.has_changed_project && !change.is_nothing();
        change
    }

    fn is_tracking(&self) -> bool {
        let changes = [
            &self.cache.display_change,
            &self.cache.statement.display_change,
        ];
        changes
            .iter()
            .all(|change| !matches!(change, DisplayChange::Everything))
    }

    fn bears_on_picture(&mut self, part: Item) -> Result<bool> {
        // What nothing points to is in no Set, and is not looked through.
        if self.store.header(part.0)?.count() == 0 {
            return Ok(false);
        }
        let shown = self.display_set()?;
        let views = self.views_in_use()?.unwrap_or(shown);
        self.lies_within(part, &[shown, views])
    }

    fn is_looked_through(&mut self, part: Item) -> Result<bool> {
        let views = self.views_in_use()?;
        views.map_or(Ok(false), |views| self.lies_within(part, &[views]))
    }

    /// Notes that an Element has moved or altered, in a way that cannot give or take away a Shape.
    pub(super) fn note_altered(&mut self, element: Item) -> Result {
        if !self.is_tracking() || !self.bears_on_picture(element)? {
            return Ok(());
        }
        let change = match self.is_looked_through(element)? {
            true => DisplayChange::Everything,
            false => DisplayChange::Altered(vec![element]),
        };
        self.cache.statement.display_change.extend(change);
        Ok(())
    }

    /// Notes that an Item has left a Set.
    pub(super) fn note_removal(&mut self, member: Item, set: Item) -> Result {
        if !self.is_tracking() || !self.bears_on_picture(set)? {
            return Ok(());
        }
        let shown = self.display_set()?;
        // What is still displayed through another Set has a new place in the order of drawing.
        let is_simple = !self.is_set(member)?
            && !self.is_looked_through(set)?
            && !self.lies_within(member, &[shown])?;
        let change = match is_simple {
            true => DisplayChange::Removed(vec![member]),
            false => DisplayChange::Everything,
        };
        self.cache.statement.display_change.extend(change);
        Ok(())
    }

    /// Notes that an Item is about to be deleted. Its leaving each Set is noted apart.
    pub(super) fn note_deletion(&mut self, doomed: Item) -> Result {
        if self.is_tracking() && self.is_looked_through(doomed)? {
            self.cache.statement.display_change = DisplayChange::Everything;
        }
        Ok(())
    }

    /// Notes that an Item has altered in any way.
    pub(super) fn note_new_look(&mut self, altered: Item) -> Result {
        if self.is_tracking() && self.bears_on_picture(altered)? {
            self.cache.statement.display_change = DisplayChange::Everything;
        }
        Ok(())
    }

    pub(super) fn note_new_look_with_copies(&mut self, altered: Item) -> Result {
        if self.kind(altered)? == Kind::Copy {
            return self.note_altered(altered);
        }
        self.note_new_look(altered)?;
        if self.is_tracking() && self.store.read(altered.0 + item::ORIGINAL)? == Word::ZERO {
            self.copies(altered)?
                .into_iter()
                .try_for_each(|copy| self.note_new_look(copy))?;
        }
        Ok(())
    }

    /// Notes that an Item is about to join a Set.
    pub(super) fn note_addition(&mut self, member: Item, set: Item) -> Result {
        if !self.is_tracking() || !self.bears_on_picture(set)? {
            return Ok(());
        }
        if self.is_looked_through(set)? {
            return self.note_new_look(set);
        }
        let (shown, mut added) = (self.display_set()?, Vec::new());
        for element in self.elements(member)? {
            if !self.lies_within(element, &[shown])? {
                added.push(element);
            }
        }
        self.cache
            .statement
            .display_change
            .extend(DisplayChange::Added(added));
        Ok(())
    }
}
