//! Merges lines that lie on one another, so that the pen goes over nothing twice.
//!
//! Lines are sorted by direction, and each run of parallel ones by distance from the page's centre.
//! Those that are then neighbours and collinear are joined as intervals of one line.

use glam::DVec2;

use super::Line;
use super::hidden::subtract;
use crate::interrupt::{Interrupt, Interrupted};

/// Lines nearer than this fraction of the page coincide: 0.004 mm on A3 paper.
const COINCIDENT: f64 = 1e-5;
/// A line shorter than this fraction of the page is an edge seen end on.
const END_ON: f64 = 1e-7;
/// Directions wrap round here, where no edge is likely to lie.
const SEAM: DVec2 = DVec2::new(0.921_060_994_002_885_1, 0.389_418_342_308_650_5);

struct Sorted {
    /// Pointing to the left of `SEAM`.
    line: Line,
    direction: DVec2,
    /// What it is being sorted by.
    key: f64,
    /// Where it stood in the list.
    place: u32,
}

/// Lines keep their order, which follows the bodies. Where pens differ, the highest draws.
pub(super) fn merge_overlaps(
    lines: Vec<Line>,
    page: DVec2,
    interrupt: &Interrupt,
) -> Result<Vec<Line>, Interrupted> {
    let tolerance = COINCIDENT * page.max_element();
    let mut all = Vec::with_capacity(lines.len());
    for (mut line, place) in lines.iter().copied().zip(0..) {
        if SEAM.perp_dot(line.to - line.from) < 0.0 {
            std::mem::swap(&mut line.from, &mut line.to);
        }
        let length = line.from.distance(line.to);
        if length > END_ON * page.max_element() {
            all.push(Sorted {
                line,
                direction: (line.to - line.from) / length,
                key: 0.0,
                place,
            });
        }
    }
    let mut merged = Vec::with_capacity(all.len());
    // This key rises with the angle from the seam, at between half its rate and the whole.
    let angle = |line: &Sorted| {
        -SEAM.dot(line.direction) / (SEAM.dot(line.direction).abs() + SEAM.perp_dot(line.direction))
    };
    for parallel in clusters(&mut all, COINCIDENT, angle) {
        let offset = |line: &Sorted| line.direction.perp_dot(line.line.from - page / 2.0);
        for mut near in clusters(parallel, 2.0 * tolerance, offset) {
            interrupt.check()?;
            while !near.is_empty() {
                let (collinear, rest) = split_collinear(near, tolerance);
                match collinear {
                    [only] => merged.push((only.place, lines[only.place as usize])),
                    _ => merge_collinear(collinear, tolerance, &mut merged),
                }
                near = rest;
            }
        }
    }
    merged.sort_by_key(|line| line.0);
    Ok(merged.into_iter().map(|line| line.1).collect())
}

/// Sorts by a key, and splits wherever it jumps by more than `gap`.
fn clusters(
    lines: &mut [Sorted],
    gap: f64,
    key: impl Fn(&Sorted) -> f64,
) -> impl Iterator<Item = &mut [Sorted]> {
    for line in lines.iter_mut() {
        line.key = key(line);
    }
    lines.sort_unstable_by(|a, b| a.key.total_cmp(&b.key).then(a.place.cmp(&b.place)));
    lines.chunk_by_mut(move |a, b| b.key - a.key <= gap)
}

/// Splits off the lines that lie along the first. They are sorted by offset, so all are near it.
fn split_collinear(lines: &mut [Sorted], tolerance: f64) -> (&mut [Sorted], &mut [Sorted]) {
    let (from, direction, key) = (lines[0].line.from, lines[0].direction, lines[0].key);
    let is_on_line = |end: DVec2| direction.perp_dot(end - from).abs() <= tolerance;
    let mut count = 1;
    for at in 1..lines.len() {
        if lines[at].key > key + 4.0 * tolerance {
            break;
        }
        if is_on_line(lines[at].line.from) && is_on_line(lines[at].line.to) {
            lines[count..=at].rotate_right(1);
            count += 1;
        }
    }
    lines.split_at_mut(count)
}

/// Joins the lines of each pen where they touch, and leaves out what a higher pen has drawn.
fn merge_collinear(lines: &mut [Sorted], tolerance: f64, merged: &mut Vec<(u32, Line)>) {
    let direction = lines[0].direction;
    let along = |point: DVec2| point.dot(direction);
    lines.sort_by(|a, b| {
        let by_start = along(a.line.from).total_cmp(&along(b.line.from));
        b.line.pen.cmp(&a.line.pen).then(by_start)
    });
    let mut drawn: Vec<[f64; 2]> = Vec::new();
    for of_one_pen in lines.chunk_by(|a, b| a.line.pen == b.line.pen) {
        let by_higher_pens = drawn.len();
        let mut pending = of_one_pen.iter().peekable();
        while let Some(first) = pending.next() {
            let (mut line, mut place) = (first.line, first.place);
            while let Some(next) =
                pending.next_if(|next| along(next.line.from) <= along(line.to) + tolerance)
            {
                place = place.min(next.place);
                if along(next.line.to) > along(line.to) {
                    line.to = next.line.to;
                }
            }
            let [start, end] = [line.from, line.to].map(along);
            let mut left = vec![[start, end]];
            for &span in &drawn[..by_higher_pens] {
                subtract(&mut left, span);
            }
            left.retain(|&span| span == [start, end] || span[1] - span[0] > tolerance);
            let at = |position: f64| line.from.lerp(line.to, (position - start) / (end - start));
            for [from, to] in left.into_iter().map(|span| span.map(at)) {
                merged.push((place, Line { from, to, ..line }));
            }
            drawn.push([start, end]);
        }
    }
}
