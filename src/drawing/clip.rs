//! The part of eye space that a camera shows.

use glam::DVec3;

use super::camera::Camera;
use crate::solid::{Bounds, Plane};

/// How near the eye a perspective sees, as a fraction of the distance to its reference point.
const NEAREST: f64 = 1e-6;

/// What lies behind five planes: the near one, then the four sides.
pub(super) struct Frustum {
    planes: [Plane; 5],
}

impl Frustum {
    /// The sides stand `margin` page units outside the tile, and the near plane at `near_z` or
    /// just before the eye.
    pub fn new(camera: &Camera, margin: f64, near_z: f64) -> Self {
        let half = (camera.tile.size / 2.0 + margin) / camera.scale;
        let side = |outward: DVec3, reach: f64| match camera.is_perspective() {
            true => Plane {
                normal: outward.with_z(reach),
                offset: 0.0,
            },
            false => Plane {
                normal: outward,
                offset: reach,
            },
        };
        let eye_z = if camera.is_perspective() {
            -NEAREST * camera.view.distance()
        } else {
            0.0
        };
        let near = Plane {
            normal: DVec3::Z,
            offset: near_z.min(eye_z),
        };
        let (x, y) = (DVec3::X, DVec3::Y);
        Self {
            planes: [
                near,
                side(x, half.x),
                side(-x, half.x),
                side(y, half.y),
                side(-y, half.y),
            ],
        }
    }

    /// Whether all of a box is inside; `None` if none of it is.
    pub fn holds(&self, bounds: &Bounds) -> Option<bool> {
        let mut whole = true;
        for plane in &self.planes {
            let rising = plane.normal.cmpgt(DVec3::ZERO);
            if plane.height(DVec3::select(rising, bounds.min, bounds.max)) > 0.0 {
                return None;
            }
            whole &= plane.height(DVec3::select(rising, bounds.max, bounds.min)) <= 0.0;
        }
        Some(whole)
    }

    pub fn clip_line(&self, [mut a, mut b]: [DVec3; 2]) -> Option<[DVec3; 2]> {
        for plane in &self.planes {
            match (plane.height(a) > 0.0, plane.height(b) > 0.0) {
                (true, true) => return None,
                (true, false) => a = crossing(plane, b, a),
                (false, true) => b = crossing(plane, a, b),
                (false, false) => {}
            }
        }
        Some([a, b])
    }
}

fn crossing(plane: &Plane, inside: DVec3, outside: DVec3) -> DVec3 {
    let (below, above) = (plane.height(inside), plane.height(outside));
    inside + (outside - inside) * (below / (below - above))
}
