//! Draws one tile in one pass, so that bodies and figures share one index of occluders.
//!
//! Only the lines of bodies are merged where they overlap. The strokes of a heavy figure lie side
//! by side on purpose.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::clip::Frustum;
use super::eye_space::EyeSpaceBody;
use super::hidden::Occluders;
use super::{Camera, Drawing, Line, Medium, Page, Part, overlap, section};
use crate::interrupt::{Interrupt, Interrupted};

/// On the screen a doubled line costs only time, and past this many, finding them costs more.
const MAX_MERGED_ON_SCREEN: usize = 20_000;

/// Returns the lines of the bodies, and adds the lines and captions of the figures to `figures`.
pub(super) fn draw_tile(
    camera: &Camera,
    part: Part,
    page: Page,
    figures: &mut Drawing,
    interrupt: &Interrupt,
) -> Result<Vec<Line>, Interrupted> {
    let frustum = Frustum::new(camera);
    let (mut lines, mut opaque) = (Vec::new(), Vec::new());
    let mut places = FxHashSet::default();
    for body in part.bodies {
        interrupt.check()?;
        let Some(seen) = EyeSpaceBody::new(body, camera, &frustum) else {
            continue;
        };
        if seen.cut {
            section::draw_cut(camera, &seen, page.size, &mut lines);
        }
        if camera.view.hidden_lines {
            // A heap of Copies that were never moved would cost the square of their number.
            let place = body.placement.to_cols_array().map(f64::to_bits);
            if places.insert((Arc::as_ptr(&body.solid), body.pen, place)) {
                opaque.push(seen);
            }
        } else {
            let pen = body.pen;
            let edges = seen.edges().map(|ends| ends.map(|end| camera.on_page(end)));
            lines.extend(edges.map(|[from, to]| Line { from, to, pen }));
        }
    }
    let to_draw = opaque.len();
    if camera.view.hidden_lines && !part.figures.is_empty() {
        let drawn = part.drawn.iter();
        opaque.extend(drawn.filter_map(|body| EyeSpaceBody::new(body, camera, &frustum)));
    }
    let mut occluders = None;
    if !opaque.is_empty() {
        let occluders = occluders.insert(Occluders::new(camera, &opaque, interrupt)?);
        occluders.draw_bodies(to_draw, &mut lines, interrupt)?;
    }
    for figure in part.figures {
        interrupt.check()?;
        figure.draw(camera, &frustum, occluders.as_ref(), page.medium, figures);
    }
    let is_crowded = page.medium == Medium::Screen && lines.len() > MAX_MERGED_ON_SCREEN;
    if is_crowded && !camera.view.hidden_lines {
        return Ok(lines);
    }
    overlap::merge_overlaps(lines, page.size, interrupt)
}
