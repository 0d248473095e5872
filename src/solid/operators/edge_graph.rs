//! The edges where the operands overlap, cut into segments that meet only at their ends.

use std::collections::BTreeMap;

use glam::DVec3;

use super::Result;
use super::pair::Pair;
use crate::interrupt::Interrupt;
use crate::solid::{Bounds, Bvh};

/// Two points, the lower-numbered first.
pub(super) type Segment = [u32; 2];

/// The part of a face that lies along one side of a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Wing {
    pub face: u32,
    /// Whether the face is on the left going from the segment's first point to its second.
    pub forward: bool,
}

#[derive(Debug, Default)]
pub(super) struct EdgeGraph {
    pub segments: BTreeMap<Segment, Vec<Wing>>,
}

pub(super) fn segment(a: u32, b: u32) -> Segment {
    [a.min(b), a.max(b)]
}

impl EdgeGraph {
    /// Adds wings, given as they lie going from `from` to `to`.
    pub fn add(&mut self, [from, to]: [u32; 2], wings: impl IntoIterator<Item = Wing>) {
        if from != to {
            let turned = wings.into_iter().map(|wing| Wing {
                forward: wing.forward == (from < to),
                ..wing
            });
            self.segments
                .entry(segment(from, to))
                .or_default()
                .extend(turned);
        }
    }

    pub fn has_wing(&self, segment: Segment, face: u32) -> bool {
        self.segments
            .get(&segment)
            .is_some_and(|wings| wings.iter().any(|wing| wing.face == face))
    }

    /// The segments along which an operand has a face.
    pub fn of_operand(&self, operand: usize, pair: &Pair) -> Vec<Segment> {
        let has = |wings: &[Wing]| {
            wings
                .iter()
                .any(|wing| pair.face(wing.face).operand == operand)
        };
        self.segments
            .iter()
            .filter(|(_, wings)| has(wings))
            .map(|(&segment, _)| segment)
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
        if let Some(wings) = self.segments.remove(&whole) {
            for link in stops.windows(2) {
                self.add([link[0], link[1]], wings.iter().copied());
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

/// Both parts must be shorter than the whole, so that splitting comes to an end.
pub(super) fn lies_between(point: DVec3, [from, to]: [DVec3; 2], tolerance: f64) -> bool {
    let along = to - from;
    (point - from).dot(to - point) > 0.0
        && (point - from).cross(along).length_squared()
            <= tolerance * tolerance * along.length_squared()
}
