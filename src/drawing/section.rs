//! The outline and hatching of a cut.
//!
//! A section removes what is nearer than the view's reference point. Where that plane passes through
//! a closed body, the cut face is hatched; a wire or a sheet gets only its outline.

use glam::DVec2;

use super::eye_space::EyeSpaceBody;
use super::{Camera, Line};
use crate::solid::{Bounds, Region, sin_cos_degrees};

/// There are this many hatch lines to the page's shorter side.
const HATCHES: f64 = 200.0;
/// Hatching takes the first of these angles that does not run along the cut, as 45 degrees would
/// along a roof or a stair.
const ANGLES: [f64; 4] = [45.0, 135.0, 70.0, 20.0];
/// Lines at less than this sine run along each other.
const ALONG: f64 = 0.25;
/// How much of an outline may run along its hatching. A sixth of a circle does.
const MAX_ALONG: f64 = 0.2;

/// Nothing is nearer than the cut, so all of it shows.
pub(super) fn draw_cut(camera: &Camera, seen: &EyeSpaceBody, page: DVec2, lines: &mut Vec<Line>) {
    let pen = seen.body.pen;
    let line = |[from, to]: [DVec2; 2]| Line { from, to, pen };
    let on_page = |ends: [_; 2]| ends.map(|end| camera.on_page(end));
    let outline = seen.cut_outline();
    let shown = outline
        .iter()
        .filter_map(|&ends| seen.frustum.clip_to_sides(ends));
    lines.extend(shown.map(on_page).map(line));
    if seen.body.solid.is_closed() {
        let tile = [-0.5, 0.5].map(|side| camera.tile.centre + side * camera.tile.size);
        let outline: Vec<_> = outline.into_iter().map(on_page).collect();
        let hatches = hatching(&outline, tile, page.min_element() / HATCHES);
        lines.extend(hatches.into_iter().map(line));
    }
}

fn hatch_direction(outline: &[[DVec2; 2]]) -> DVec2 {
    let sides = || outline.iter().map(|&[from, to]| to - from);
    let allowed = MAX_ALONG * sides().map(DVec2::length).sum::<f64>();
    let suits = |direction: &DVec2| {
        let along = sides().filter(|side| direction.perp_dot(*side).abs() < ALONG * side.length());
        along.map(DVec2::length).sum::<f64>() <= allowed
    };
    let directions = ANGLES
        .map(sin_cos_degrees)
        .map(|(sin, cos)| DVec2::new(cos, sin));
    directions.into_iter().find(suits).unwrap_or(directions[0])
}

/// The lines are spaced from the page's origin, so they run on from one body to the next.
fn hatching(outline: &[[DVec2; 2]], tile: [DVec2; 2], pitch: f64) -> Vec<[DVec2; 2]> {
    let cut = Bounds::of(outline.iter().flatten().map(|end| end.extend(0.0)));
    let min = cut.min.truncate().max(tile[0]);
    let max = cut.max.truncate().min(tile[1]);
    let mut lines = Vec::new();
    if min.cmpge(max).any() {
        return lines;
    }
    let region: Region = outline.iter().copied().collect();
    let along = hatch_direction(outline);
    let middle = along.perp_dot(min.midpoint(max)) / pitch;
    let reach = along.perp().abs().dot(max - min) / 2.0 / pitch;
    let mut spans = Vec::new();
    for number in (middle - reach).ceil() as i64..=(middle + reach).floor() as i64 {
        let origin = along.perp() * (number as f64 * pitch);
        let [a, b] = [min, max].map(|corner| (corner - origin) / along);
        let (enters, leaves) = (a.min(b).max_element(), a.max(b).min_element());
        region.spans([origin, origin + along], 0.0, &mut spans);
        for [start, end] in spans.drain(..) {
            let span = [start.max(enters), end.min(leaves)];
            if span[0] < span[1] {
                lines.push(span.map(|at| origin + along * at));
            }
        }
    }
    lines
}
