//! The lines of one tile.

use glam::DVec2;

use super::clip::Frustum;
use super::{Body, Camera, Line, Page};
use crate::interrupt::{Interrupt, Interrupted};
use crate::solid::Bounds;

pub(super) fn render(
    camera: &Camera,
    bodies: &[Body],
    _page: Page,
    interrupt: &Interrupt,
) -> Result<Vec<Line>, Interrupted> {
    let near_z = if camera.view.section {
        -camera.view.distance()
    } else {
        0.0
    };
    let frustum = Frustum::new(camera, 0.0, near_z);
    let mut lines = Vec::new();
    for body in bodies {
        interrupt.check()?;
        let to_eye = camera.eye_placement(&body.placement);
        let points: Vec<_> = body
            .solid
            .vertices()
            .iter()
            .map(|&at| to_eye.transform_point3(at))
            .collect();
        if frustum.holds(&Bounds::of(points.iter().copied())).is_none() {
            continue;
        }
        for edge in body.solid.topology().edges() {
            if let Some(ends) = frustum.clip_line(edge.ends.map(|end| points[end as usize])) {
                let [from, to] = ends.map(|end| camera.on_page(end));
                lines.push(Line {
                    from,
                    to,
                    pen: body.pen,
                });
            }
        }
    }
    Ok(lines)
}

/// PICK: the tag of the body seen at a point of the page, or else of one with a line within `reach`.
pub fn pick(camera: &Camera, bodies: &[Body], point: DVec2, reach: f64) -> Option<u64> {
    let near = |body: &&Body| {
        body.points()
            .filter_map(|at| camera.project(at))
            .any(|at| at.distance(point) <= reach)
    };
    bodies.iter().find(near).map(|body| body.tag)
}
