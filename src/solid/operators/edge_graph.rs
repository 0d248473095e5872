//! The edges where the operands overlap, cut into segments that meet only at their ends.
//!
//! Each segment lists the faces of both operands that border it, as in Weiler's radial-edge
//! structure. The map is ordered, so that a result's numbering is the same on every machine.

use std::collections::BTreeMap;

use glam::DVec3;

use super::Result;
use super::pair::{Edge, Pair};
use crate::interrupt::Interrupt;
use crate::solid::{Bounds, Bvh};

/// Two points, the lower-numbered first.
pub(super) type Segment = [u32; 2];

/// One face's use of a segment as part of its boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Coedge {
    pub face: u32,
    /// Whether the face is on the left going from the segment's first point to its second.
    pub forward: bool,
}

#[derive(Debug, Default)]
pub(super) struct EdgeGraph {
    pub segments: BTreeMap<Segment, Vec<Coedge>>,
}

pub(super) fn segment(a: u32, b: u32) -> Segment {
    [a.min(b), a.max(b)]
}

impl Coedge {
    /// Those of an edge's two faces, going from its first end to its second.
    pub fn both(edge: &Edge) -> [Self; 2] {
        [(edge.faces[0], true), (edge.faces[1], false)]
            .map(|(face, forward)| Self { face, forward })
    }
}

impl EdgeGraph {
    /// Adds coedges, given as they lie going from `from` to `to`.
    pub fn add(&mut self, [from, to]: [u32; 2], coedges: impl IntoIterator<Item = Coedge>) {
        if from != to {
            let turned = coedges.into_iter().map(|coedge| Coedge {
                forward: coedge.forward == (from < to),
                ..coedge
            });
            let entry = self.segments.entry(segment(from, to));
            entry.or_default().extend(turned);
        }
    }

    pub fn has_coedge(&self, segment: Segment, face: u32) -> bool {
        self.segments
            .get(&segment)
            .is_some_and(|coedges| coedges.iter().any(|coedge| coedge.face == face))
    }

    /// The segments along which an operand has a face.
    pub fn of_operand(&self, operand: usize, pair: &Pair) -> Vec<Segment> {
        let is_own = |coedge: &Coedge| pair.face(coedge.face).operand == operand;
        let all = self.segments.iter();
        all.filter_map(|(&segment, coedges)| coedges.iter().any(is_own).then_some(segment))
            .collect()
    }

    /// Replaces a segment by the chain through these points, and returns the chain.
    pub fn split(&mut self, whole: Segment, mut stops: Vec<u32>, pair: &Pair) -> Vec<u32> {
        let along = pair.point(whole[1]) - pair.point(whole[0]);
        let position = |point: u32| (pair.point(point) - pair.point(whole[0])).dot(along);
        stops.retain(|stop| !whole.contains(stop));
        stops.sort_by(|&a, &b| position(a).total_cmp(&position(b)).then(a.cmp(&b)));
        stops.dedup();
        stops.insert(0, whole[0]);
        stops.push(whole[1]);
        if let Some(coedges) = self.segments.remove(&whole) {
            for link in stops.windows(2) {
                self.add([link[0], link[1]], coedges.iter().copied());
            }
        }
        stops
    }

    /// Splits every segment at those of the points that lie on it.
    pub fn split_at(
        &mut self,
        points: &[u32],
        pair: &Pair,
        tolerance: f64,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let index: Bvh = points
            .iter()
            .map(|&point| Bounds::of([pair.point(point)]).grown(tolerance))
            .collect();
        let mut pending: Vec<Segment> = self.segments.keys().copied().collect();
        while let Some(whole) = pending.pop() {
            interrupt.check()?;
            if !self.segments.contains_key(&whole) {
                continue;
            }
            let ends = whole.map(|end| pair.point(end));
            let mut stops = Vec::new();
            index.search(touches(ends), |at| {
                if lies_between(pair.point(points[at]), ends, tolerance) {
                    stops.push(points[at]);
                }
            });
            if !stops.is_empty() {
                // Splitting bends a segment slightly, which can bring it to further points.
                let chain = self.split(whole, stops, pair);
                pending.extend(chain.windows(2).map(|link| segment(link[0], link[1])));
            }
        }
        Ok(())
    }
}

/// A test for the boxes that a line between two points passes through.
pub(super) fn touches([from, to]: [DVec3; 2]) -> impl Fn(&Bounds) -> bool {
    let whole = Bounds::of([from, to]);
    move |bounds| bounds.meets(&whole) && bounds.meets_line(from, to - from, [0.0, 1.0])
}

/// Whether a point is within tolerance of a line, and strictly between its ends. Splitting there
/// gives two shorter parts, so repeated splitting comes to an end.
pub(super) fn lies_between(point: DVec3, [from, to]: [DVec3; 2], tolerance: f64) -> bool {
    let along = to - from;
    (point - from).dot(to - point) > 0.0
        && (point - from).cross(along).length_squared()
            <= tolerance * tolerance * along.length_squared()
}
