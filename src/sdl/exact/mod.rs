//! Geometry in rationals of any size, with no tolerances.
//!
//! Each thing has one representation, so things that are equal as point sets compare equal. A
//! [`Line`] or a [`Plane`] has its direction reduced to whole numbers with no common divisor.
//!
//! A region is a [`StepFunction`] that is 1 inside and 0 outside. An [`Area`] keeps the edges at
//! which it steps, and a [`Space`] keeps an `Area` of steps for each plane. To add such functions
//! is only to merge their edges. So every operation on sets is a weighted sum followed by one
//! sweep, which picks out where the sum has the wanted values, and coincident edges and faces need
//! no special case.
//!
//! Polygons (`outline`) and connected parts (`cells`) are worked out only when they are asked for.

mod area;
mod cells;
mod flats;
mod outline;
mod space;
mod vector;

use std::collections::BTreeMap;

pub use area::{Area, Edge};
pub use flats::{Line, Plane};
pub use outline::{Point2, Polygon, simple_ring};
pub use space::Space;
pub use vector::{Vector, decimal, to_real};

use crate::interrupt::{Poll, ToTheEnd};

pub type Number = dashu_ratio::RBig;

/// A function from the plane, or from space, to the integers, which is constant between flat
/// borders. A set is one that is 1 inside and 0 outside.
///
/// Such functions add. So any operation on sets is a weighted sum, and then a reading of its
/// values.
pub trait StepFunction: Default + Sized {
    /// The sum of some functions, each multiplied by its weight.
    fn sum<'a>(terms: impl IntoIterator<Item = (i64, &'a Self)>) -> Self
    where
        Self: 'a;

    /// For each class, the set on which the function's value is of that class. Zero has no class.
    fn try_classify<C: Ord + Copy, P: Poll>(
        &self,
        class: impl Fn(i64) -> Option<C>,
        stop: &P,
    ) -> Result<BTreeMap<C, Self>, P::Stop>;

    /// As `try_classify`, but it cannot be interrupted.
    fn classify<C: Ord + Copy>(&self, class: impl Fn(i64) -> Option<C>) -> BTreeMap<C, Self> {
        let Ok(sets) = self.try_classify(class, &ToTheEnd);
        sets
    }

    /// The set on which the value passes a test that zero fails.
    fn select(&self, test: impl Fn(i64) -> bool) -> Self {
        let mut classes = self.classify(|value| test(value).then_some(()));
        classes.remove(&()).unwrap_or_default()
    }
}
