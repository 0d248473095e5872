//! What a frame becomes when it is drawn: figures, solids or a view. A realisation is a value like
//! any other, and is on display for as long as a variable holds it and no other is made from it.

use std::rc::{Rc, Weak};
use std::sync::Arc;

use glam::DVec3;

use crate::diagnostic::{Result, refuse};
use crate::drawing::{FigureKind, View};
use crate::solid::Solid;

#[derive(Clone)]
pub struct Realisation {
    /// The name by which it is printed, such as `SOLID` or `WIREFRAME`.
    pub kind: &'static str,
    pub shapes: Vec<FigureKind>,
    pub solids: Vec<Arc<Solid>>,
    pub view: Option<View>,
    pub pen: u8,
    /// Those that have gone into this one, and are not shown beside it.
    pub made_from: Vec<Weak<Realisation>>,
}

impl Realisation {
    pub fn new(kind: &'static str) -> Self {
        Self {
            kind,
            shapes: Vec::new(),
            solids: Vec::new(),
            view: None,
            pen: 1,
            made_from: Vec::new(),
        }
    }

    pub fn of_solids(kind: &'static str, solids: impl IntoIterator<Item = Solid>) -> Self {
        Self {
            solids: solids.into_iter().map(Arc::new).collect(),
            ..Self::new(kind)
        }
    }

    /// Records that this is made from the parts, so that they are no longer shown.
    pub fn taking_the_place_of(mut self, parts: &[&Rc<Self>]) -> Self {
        let inner = parts.iter().flat_map(|part| &part.made_from);
        self.made_from = inner
            .filter(|part| part.strong_count() > 0)
            .cloned()
            .collect();
        self.made_from
            .extend(parts.iter().copied().map(Rc::downgrade));
        // Only to remove duplicates. It is read as a set, so the order of addresses never shows.
        self.made_from.sort_by_key(Weak::as_ptr);
        self.made_from.dedup_by_key(|part| part.as_ptr());
        self
    }

    /// A copy with every point moved, which is shown in place of this one.
    pub fn moved(self: &Rc<Self>, place: &mut dyn FnMut(DVec3) -> Result<DVec3>) -> Result<Self> {
        let mut moved = Self::clone(self).taking_the_place_of(&[self]);
        for point in moved.shapes.iter_mut().flat_map(points_mut) {
            *point = in_range(place(*point)?)?;
        }
        for solid in &mut moved.solids {
            let vertices = solid.vertices().iter().map(|&at| in_range(place(at)?));
            let vertices: Result<Vec<DVec3>> = vertices.collect();
            *solid = Arc::new(Solid::restore(solid.topology().clone(), vertices?)?);
        }
        Ok(moved)
    }

    pub fn is_flat(&self) -> bool {
        let corners = self.solids.iter().flat_map(|solid| solid.vertices());
        let points = self.shapes.iter().flat_map(points);
        points.chain(corners).all(|point| point.z == 0.0)
    }
}

/// Refuses a point so far out that the squares of its distances would overflow.
pub fn in_range(point: DVec3) -> Result<DVec3> {
    const FURTHEST: f64 = 1e38;
    if point.abs().max_element() <= FURTHEST {
        Ok(point)
    } else {
        refuse("a coordinate that is drawn must be smaller than 1e38")
    }
}

fn points(shape: &FigureKind) -> &[DVec3] {
    match shape {
        FigureKind::Polyline(points) => points,
        FigureKind::Endless(points) => points,
        FigureKind::Dot(at) | FigureKind::Label { at, .. } => std::slice::from_ref(at),
    }
}

fn points_mut(shape: &mut FigureKind) -> &mut [DVec3] {
    match shape {
        FigureKind::Polyline(points) => points,
        FigureKind::Endless(points) => points,
        FigureKind::Dot(at) | FigureKind::Label { at, .. } => std::slice::from_mut(at),
    }
}
