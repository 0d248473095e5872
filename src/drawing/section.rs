//! The outline and hatching of a cut.

use glam::DVec2;

use super::seen::Seen;
use super::{Camera, Line};
use crate::solid::{Bounds, Region};

/// Hatch lines run up to the right at 45 degrees, this many to the page's shorter side.
const HATCHES: f64 = 200.0;

/// Nothing is nearer than the cut, so all of it shows.
pub(super) fn draw_cut(camera: &Camera, seen: &Seen, page: DVec2, lines: &mut Vec<Line>) {
    let pen = seen.body.pen;
    let outline = seen.cut_outline();
    let on_page = |ends: [_; 2]| ends.map(|end| camera.on_page(end));
    let shown = outline
        .iter()
        .filter_map(|&ends| seen.frustum.clip_to_sides(ends))
        .map(on_page);
    lines.extend(shown.map(|[from, to]| Line { from, to, pen }));
    if !seen.body.solid.is_closed() {
        return;
    }
    let region: Region = outline.iter().copied().map(on_page).collect();
    let tile = [-0.5, 0.5].map(|side| (camera.tile.centre + side * camera.tile.size).extend(0.0));
    let cut = Bounds::of(
        outline
            .iter()
            .flatten()
            .map(|&end| camera.on_page(end).extend(0.0)),
    );
    let Bounds { min, max } = cut.intersection(Bounds::of(tile));
    if min.x >= max.x || min.y >= max.y {
        return;
    }
    // Each line is y = x + rise. They belong to the page, so they run on from one body to the next.
    let pitch = std::f64::consts::SQRT_2 * page.min_element() / HATCHES;
    let mut spans = Vec::new();
    for line in ((min.y - max.x) / pitch).ceil() as i64..=((max.y - min.x) / pitch).floor() as i64 {
        let rise = line as f64 * pitch;
        let at = |x: f64| DVec2::new(x, x + rise);
        region.spans([at(0.0), at(1.0)], 0.0, &mut spans);
        for [start, end] in spans.drain(..) {
            let (start, end) = (
                start.max(min.x).max(min.y - rise),
                end.min(max.x).min(max.y - rise),
            );
            if start < end {
                lines.push(Line {
                    from: at(start),
                    to: at(end),
                    pen,
                });
            }
        }
    }
}
