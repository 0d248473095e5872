//! The lines of one tile.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::clip::Frustum;
use super::eye_space::EyeSpaceBody;
use super::{Body, Camera, Line, Medium, Page, hidden, overlap, section};
use crate::interrupt::{Interrupt, Interrupted};

/// On the screen a doubled line costs only time, and past this many, finding them costs more.
const MAX_MERGED_ON_SCREEN: usize = 20_000;

pub(super) fn render(
    camera: &Camera,
    bodies: &[Body],
    page: Page,
    interrupt: &Interrupt,
) -> Result<Vec<Line>, Interrupted> {
    let frustum = Frustum::new(camera);
    let (mut lines, mut opaque) = (Vec::new(), Vec::new());
    let mut places = FxHashSet::default();
    for body in bodies {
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
            let edges = seen.edges().map(|ends| ends.map(|end| camera.on_page(end)));
            lines.extend(edges.map(|[from, to]| Line {
                from,
                to,
                pen: body.pen,
            }));
        }
    }
    if camera.view.hidden_lines {
        hidden::visible_lines(camera, &opaque, &mut lines, interrupt)?;
    } else if page.medium == Medium::Screen && lines.len() > MAX_MERGED_ON_SCREEN {
        return Ok(lines);
    }
    overlap::merge_overlaps(lines, page.size, interrupt)
}
