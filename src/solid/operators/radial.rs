//! Angles round a line, by which the faces that meet along it are put in order.

use glam::DVec3;

/// Measures angles anticlockwise about an axis, as seen from its tip.
pub(super) struct RadialFrame {
    axis: DVec3,
    zero: DVec3,
    quarter: DVec3,
}

impl RadialFrame {
    pub fn about(axis: DVec3) -> Self {
        let axis = axis.normalize_or(DVec3::Z);
        let zero = axis.any_orthonormal_vector();
        Self {
            axis,
            zero,
            quarter: axis.cross(zero),
        }
    }

    /// In radians from -π to π. Zero is in an arbitrary direction, so only differences mean
    /// anything.
    pub fn angle(&self, direction: DVec3) -> f64 {
        libm::atan2(direction.dot(self.quarter), direction.dot(self.zero))
    }

    /// The way that a face leaves the axis, if its boundary runs `forward` along it or back. The
    /// solid lies clockwise of a forward face, and anticlockwise of the other kind.
    pub fn direction_of(&self, normal: DVec3, forward: bool) -> DVec3 {
        normal.cross(if forward { self.axis } else { -self.axis })
    }
}
