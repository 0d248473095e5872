//! Links the sides of a result to their twins and into rings, or finds that they do not close.
//!
//! Where solids meet only along an edge or at a point, each keeps an edge or a vertex of its own,
//! so every edge has two faces and every vertex one fan of them.

use glam::DVec3;

use super::pair::Pair;
use super::radial::Dial;
use super::select::{Sheet, Side};
use super::web::lies_between;
use super::{OperatorError, Result};
use crate::solid::Plane;

/// Faces that meet at an edge with less than this sine between their backs enclose nothing.
const FOLDED: f64 = 1e-8;

pub(super) fn plane_of(sheet: Sheet, pair: &Pair) -> Plane {
    let plane = pair.face(sheet / 2).plane;
    if sheet % 2 == 1 {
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
    pub fn link(sides: Vec<Side>, pair: &Pair) -> Result<Self> {
        let sides = pair_twins(sides, pair)?;
        let mut next = vec![None; sides.len()];
        let from = |&side: &u32| sides[side as usize].from;
        let leaving = sorted_by(
            from,
            pair.points.len(),
            &(0..sides.len() as u32).collect::<Vec<_>>(),
        );
        let mut ends: Vec<End> = Vec::new();
        for at_point in leaving.chunk_by(|a, b| from(a) == from(b)) {
            ends.clear();
            for &side in at_point {
                ends.push(End {
                    sheet: sides[side as usize].sheet,
                    leaves: true,
                    side,
                });
                ends.push(End {
                    sheet: sides[side as usize ^ 1].sheet,
                    leaves: false,
                    side: side ^ 1,
                });
            }
            ends.sort_unstable_by_key(|end| end.sheet);
            for on_sheet in ends.chunk_by_mut(|a, b| a.sheet == b.sheet) {
                if on_sheet.len() > 2 {
                    let dial = Dial::about(plane_of(on_sheet[0].sheet, pair).normal);
                    let angle = |end: &End| dial.angle(end.outward(&sides, pair));
                    on_sheet.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
                }
                // A face fills the angle anticlockwise from a side that leaves to one that arrives.
                for [leaving, arriving] in alternate(on_sheet, |end| end.leaves)? {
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
                && let (
                    Side {
                        from, to: middle, ..
                    },
                    end,
                ) = (self.sides[side], self.sides[onward].to)
                && lies_between(
                    pair.point(middle),
                    [pair.point(from), pair.point(end)],
                    4.0 * tolerance,
                )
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
                (self.next[onward], self.next[onward ^ 1]) = (None, None);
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
    sheet: Sheet,
    leaves: bool,
    side: u32,
}

impl End {
    fn outward(&self, sides: &[Side], pair: &Pair) -> DVec3 {
        let side = sides[self.side as usize ^ usize::from(!self.leaves)];
        pair.point(side.to) - pair.point(side.from)
    }
}

/// The sides in twos, without those that have the same face on both hands.
fn pair_twins(sides: Vec<Side>, pair: &Pair) -> Result<Vec<Side>> {
    let low = |side: &Side| side.from.min(side.to);
    let high = |side: &Side| side.from.max(side.to);
    let is_forward = |side: &Side| side.from < side.to;
    let normal = |side: &Side| plane_of(side.sheet, pair).normal;
    let sides = sorted_by(
        low,
        pair.points.len(),
        &sorted_by(high, pair.points.len(), &sides),
    );
    let mut twins = Vec::with_capacity(sides.len());
    let mut round: Vec<Side> = Vec::new();
    for on_edge in sides.chunk_by(|a, b| low(a) == low(b) && high(a) == high(b)) {
        round.clear();
        for side in on_edge {
            match round
                .iter()
                .position(|other| other.sheet == side.sheet && other.to == side.from)
            {
                Some(at) => drop(round.remove(at)),
                None => round.push(*side),
            }
        }
        if round.len() > 2 {
            let dial = Dial::about(pair.point(high(&round[0])) - pair.point(low(&round[0])));
            let angle = |side: &Side| dial.angle(dial.spoke(normal(side), is_forward(side)));
            round.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        }
        for twin in alternate(&round, |side| !is_forward(side))? {
            let [a, b] = twin.each_ref().map(normal);
            if a.dot(b) < 0.0 && a.cross(b).length() < FOLDED {
                return Err(OperatorError::Unsound);
            }
            twins.extend(twin);
        }
    }
    Ok(twins)
}

/// Pairs each item that opens with the one after it round a circle, if they do take turns.
fn alternate<T: Copy>(
    circle: &[T],
    opens: impl Fn(&T) -> bool,
) -> Result<impl Iterator<Item = [T; 2]>> {
    if circle.len() % 2 == 1
        || circle
            .windows(2)
            .any(|two| opens(&two[0]) == opens(&two[1]))
    {
        return Err(OperatorError::Unsound);
    }
    let first = usize::from(circle.first().is_some_and(|item| !opens(item)));
    let after = |at: usize| *circle.get(at + 1).unwrap_or(&circle[0]);
    Ok((first..circle.len())
        .step_by(2)
        .map(move |at| [circle[at], after(at)]))
}

/// A stable counting sort on keys below `limit`.
fn sorted_by<T: Copy>(key: impl Fn(&T) -> u32, limit: usize, items: &[T]) -> Vec<T> {
    let mut starts = vec![0_u32; limit + 1];
    items
        .iter()
        .for_each(|item| starts[key(item) as usize + 1] += 1);
    (1..limit).for_each(|at| starts[at] += starts[at - 1]);
    let mut sorted = items.to_vec();
    for item in items {
        let start = &mut starts[key(item) as usize];
        sorted[*start as usize] = *item;
        *start += 1;
    }
    sorted
}
