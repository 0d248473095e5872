//! Joins strokes that share an end, so that the pen stays down between them.
//!
//! The strokes are the edges of a graph. It is covered by trails that begin where an odd number of
//! strokes meet, and then by loops.

use glam::IVec2;

use super::{Polyline, ends_of};

/// The strokes as edges of a graph, whose junctions are the points where they end.
struct Graph {
    strokes: Vec<Polyline>,
    /// Every end, with those of one junction together.
    ends: Vec<u32>,
    junction_of_end: Vec<u32>,
    junctions: Vec<Junction>,
}

struct Junction {
    /// The part of `ends` that has not been tried.
    untried: std::ops::Range<u32>,
    undrawn: u32,
}

pub fn merged(mut strokes: Vec<Polyline>) -> Vec<Polyline> {
    strokes.retain(|stroke| !stroke.is_empty());
    let mut graph = Graph::new(strokes);
    let mut trails = Vec::new();
    // A trail must end at each junction of an odd number of strokes. What is left then is loops.
    for is_start in [|undrawn| undrawn % 2 == 1, |undrawn: u32| undrawn > 0] {
        for junction in 0..graph.junctions.len() {
            if is_start(graph.junctions[junction].undrawn) {
                trails.push(graph.trail_from(junction));
            }
        }
    }
    trails
}

impl Graph {
    fn new(strokes: Vec<Polyline>) -> Self {
        let points = strokes.iter().flat_map(ends_of);
        let mut sorted: Vec<_> = points.map(|point| point.to_array()).zip(0_u32..).collect();
        sorted.sort_unstable();
        let mut junction_of_end = vec![0; sorted.len()];
        let (mut junctions, mut first) = (Vec::new(), 0);
        for group in sorted.chunk_by(|a, b| a.0 == b.0) {
            for &(_, end) in group {
                junction_of_end[end as usize] = junctions.len() as u32;
            }
            let undrawn = group.len() as u32;
            let untried = first..first + undrawn;
            junctions.push(Junction { untried, undrawn });
            first += undrawn;
        }
        Self {
            strokes,
            ends: sorted.into_iter().map(|(_, end)| end).collect(),
            junction_of_end,
            junctions,
        }
    }

    /// Follows undrawn strokes until there are none to follow.
    fn trail_from(&mut self, mut junction: usize) -> Polyline {
        let mut trail = Polyline::new();
        while let Some(index) = self.junctions[junction].untried.next() {
            let end = self.ends[index as usize] as usize;
            let mut stroke = std::mem::take(&mut self.strokes[end / 2]);
            if stroke.is_empty() {
                continue;
            }
            if end % 2 == 1 {
                stroke.reverse();
            }
            for point in stroke {
                extend(&mut trail, point);
            }
            self.junctions[junction].undrawn -= 1;
            junction = self.junction_of_end[end ^ 1] as usize;
            self.junctions[junction].undrawn -= 1;
        }
        trail
    }
}

/// A line that runs straight on becomes one, so that the pen need not stop in the middle.
fn extend(trail: &mut Polyline, point: IVec2) {
    match trail.as_mut_slice() {
        [.., last] if *last == point => {}
        [.., before, last] if is_straight_on(*last - *before, point - *last) => *last = point,
        _ => trail.push(point),
    }
}

fn is_straight_on(first: IVec2, second: IVec2) -> bool {
    let (first, second) = (first.as_i64vec2(), second.as_i64vec2());
    first.perp_dot(second) == 0 && first.dot(second) > 0
}
