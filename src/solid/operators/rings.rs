//! Links the sides of a result to their twins and into rings, or finds that they do not close.
//!
//! Where solids meet only along an edge or at a point, each keeps an edge or a vertex of its own,
//! so every edge has two faces and every vertex one fan of them.

use std::f64::consts::TAU;

use glam::DVec3;

use super::edge_graph::lies_between;
use super::pair::Pair;
use super::radial::RadialFrame;
use super::select::{Kept, PlaneId, Side};
use super::{OperatorError, Result};
use crate::solid::Plane;

/// Faces that meet at an edge with less than this sine between their backs enclose nothing.
const FOLDED: f64 = 1e-8;

pub(super) fn plane_of(plane_id: PlaneId, pair: &Pair) -> Plane {
    let plane = pair.face(plane_id / 2).plane;
    if plane_id % 2 == 1 {
        plane.flipped()
    } else {
        plane
    }
}

/// Sides `2k` and `2k + 1` are twins.
pub(super) struct Rings {
    pub sides: Vec<Side>,
    /// The side that follows each round its face; `None` for one that has been joined to another.
    pub next: Vec<Option<u32>>,
}

impl Rings {
    /// Pairs each side with its twin, and then finds at each point which side follows which.
    pub fn link(kept: Kept, pair: &Pair) -> Result<Self> {
        let mut sides = kept.twins;
        pair_twins(kept.loose, pair, &mut sides)?;
        debug_assert!(sides.len().is_multiple_of(2), "a side has no twin");
        let mut next = vec![None; sides.len()];
        let from = |&side: &u32| sides[side as usize].from;
        let plane_id = |side: u32| sides[side as usize].plane_id;
        let mut ends: Vec<End> = Vec::new();
        for at_point in by_start(&sides, pair.points.len()).chunk_by(|a, b| from(a) == from(b)) {
            // Nearly every vertex is the plain corner of three faces.
            if let &[a, b, c] = at_point {
                let [b, c] = if plane_id(a ^ 1) == plane_id(b) {
                    [b, c]
                } else {
                    [c, b]
                };
                for (arriving, leaving) in [(a ^ 1, b), (b ^ 1, c), (c ^ 1, a)] {
                    if plane_id(arriving) != plane_id(leaving) {
                        return Err(OperatorError::Unsound);
                    }
                    next[arriving as usize] = Some(leaving);
                }
                continue;
            }
            ends.clear();
            for &side in at_point {
                for (side, leaves) in [(side, true), (side ^ 1, false)] {
                    let plane_id = plane_id(side);
                    ends.push(End {
                        plane_id,
                        leaves,
                        side,
                    });
                }
            }
            ends.sort_unstable_by_key(|end| end.plane_id);
            for on_plane in ends.chunk_by_mut(|a, b| a.plane_id == b.plane_id) {
                if on_plane.len() > 2 {
                    let frame = RadialFrame::about(plane_of(on_plane[0].plane_id, pair).normal);
                    let angle = |end: &End| frame.angle(end.outward(&sides, pair));
                    on_plane.sort_by(|a, b| {
                        angle(a).total_cmp(&angle(b)).then(a.leaves.cmp(&b.leaves))
                    });
                }
                // A face fills the angle anticlockwise from a side that leaves to one that arrives.
                for [leaving, arriving] in alternate(on_plane, |end| end.leaves)? {
                    next[arriving.side as usize] = Some(leaving.side);
                }
            }
        }
        Ok(Self { sides, next })
    }

    /// Removes each vertex that has only two edges, in one line.
    pub fn straighten(&mut self, pair: &Pair, tolerance: f64) {
        let mut previous = vec![0; self.sides.len()];
        for (side, next) in self.next.iter().enumerate() {
            previous[next.unwrap_or(0) as usize] = side;
        }
        for side in 0..self.sides.len() {
            while let Some(onward) = self.next[side].map(|next| next as usize)
                && self.next[onward ^ 1] == Some(side as u32 ^ 1)
                && let Side { from, to, .. } = self.sides[side]
                && let end = self.sides[onward].to
                && let ends = [pair.point(from), pair.point(end)]
                && lies_between(pair.point(to), ends, 4.0 * tolerance)
            {
                self.sides[side].to = end;
                self.sides[side ^ 1].from = end;
                for [first, second] in [
                    [side, self.successor(onward)],
                    [previous[onward ^ 1], side ^ 1],
                ] {
                    self.next[first] = Some(second as u32);
                    previous[second] = first;
                }
                self.next[onward] = None;
                self.next[onward ^ 1] = None;
            }
        }
    }

    pub fn successor(&self, side: usize) -> usize {
        self.next[side].expect("a side in a ring has a successor") as usize
    }
}

/// A side that leaves a point or arrives there.
#[derive(Clone, Copy)]
struct End {
    plane_id: PlaneId,
    leaves: bool,
    side: u32,
}

impl End {
    fn outward(&self, sides: &[Side], pair: &Pair) -> DVec3 {
        let side = sides[self.side as usize ^ usize::from(!self.leaves)];
        pair.point(side.to) - pair.point(side.from)
    }
}

/// Appends the sides in twos. Where more than two share an edge, their order round it decides.
fn pair_twins(mut sides: Vec<Side>, pair: &Pair, twins: &mut Vec<Side>) -> Result<()> {
    let low = |side: &Side| side.from.min(side.to);
    let high = |side: &Side| side.from.max(side.to);
    let is_forward = |side: &Side| side.from < side.to;
    let normal = |side: &Side| plane_of(side.plane_id, pair).normal;
    sides.sort_by_key(|side| (low(side), high(side), side.plane_id));
    let mut round: Vec<Side> = Vec::new();
    for on_edge in sides.chunk_by(|a, b| low(a) == low(b) && high(a) == high(b)) {
        round.clear();
        round.extend(on_edge);
        // A face on both hands passes by and needs no edge. Only one may, or two would cross.
        let passing = round
            .windows(2)
            .position(|two| two[0].plane_id == two[1].plane_id && two[0].to == two[1].from);
        let passing = passing.and_then(|at| round.drain(at..at + 2).next());
        if round.len() > 2 {
            let frame =
                RadialFrame::about(pair.point(high(&round[0])) - pair.point(low(&round[0])));
            let angle =
                |side: &Side| frame.angle(frame.direction_of(normal(side), is_forward(side)));
            // Faces pair across the solid between them, but never across a face that passes by.
            let start = passing.or(round.iter().copied().find(|side| !is_forward(side)));
            let start = start.as_ref().map_or(0.0, angle);
            let turn = |side: &Side| (angle(side) - start).rem_euclid(TAU);
            round.sort_by(|a, b| turn(a).total_cmp(&turn(b)));
        }
        let (pairs, []) = round.as_chunks::<2>() else {
            return Err(OperatorError::Unsound);
        };
        for &twin in pairs {
            let [a, b] = twin.each_ref().map(normal);
            let folded = a.dot(b) < 0.0 && a.cross(b).length() < FOLDED;
            let astray = twin[0].from != twin[1].to
                || (passing.is_none() && pairs.len() > 1 && is_forward(&twin[0]));
            if folded || astray {
                return Err(OperatorError::Unsound);
            }
            twins.extend(twin);
        }
    }
    Ok(())
}

/// Pairs each item that opens with the one after it round a circle, if they do take turns.
fn alternate<T: Copy>(
    circle: &[T],
    opens: impl Fn(&T) -> bool,
) -> Result<impl Iterator<Item = [T; 2]>> {
    let repeats = |two: &[T]| opens(&two[0]) == opens(&two[1]);
    if circle.len() % 2 == 1 || circle.windows(2).any(repeats) {
        return Err(OperatorError::Unsound);
    }
    let first = usize::from(circle.first().is_some_and(|item| !opens(item)));
    let after = |at: usize| *circle.get(at + 1).unwrap_or(&circle[0]);
    Ok((first..circle.len())
        .step_by(2)
        .map(move |at| [circle[at], after(at)]))
}

/// The sides' numbers in order of the points that they leave, by a counting sort.
fn by_start(sides: &[Side], point_count: usize) -> Vec<u32> {
    let mut places = vec![0_u32; point_count + 1];
    for side in sides {
        places[side.from as usize + 1] += 1;
    }
    for point in 1..point_count {
        places[point] += places[point - 1];
    }
    let mut sorted = vec![0; sides.len()];
    for (number, side) in (0..).zip(sides) {
        let place = &mut places[side.from as usize];
        sorted[*place as usize] = number;
        *place += 1;
    }
    sorted
}
