//! Boxes, planes and rigid motions.
//!
//! Sines and their kin come from `libm` rather than the platform, so that a stored result has the
//! same bits on every machine.

use glam::{DAffine3, DMat3, DVec2, DVec3};

/// A box square to the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    /// Holds nothing, and adds nothing to a union.
    pub const EMPTY: Self = Self {
        min: DVec3::INFINITY,
        max: DVec3::NEG_INFINITY,
    };

    /// The least box that holds these points.
    #[inline]
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, at| {
            bounds.union(Self { min: at, max: at })
        })
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    /// The part that both boxes hold, which may be empty.
    pub fn intersection(self, other: Self) -> Self {
        Self {
            min: self.min.max(other.min),
            max: self.max.min(other.max),
        }
    }

    /// Moves every face out by `margin`, or in if that is negative.
    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    /// Boxes that only touch do meet.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }

    #[inline]
    pub fn contains(&self, point: DVec3) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    pub fn centre(&self) -> DVec3 {
        (self.min + self.max) * 0.5
    }

    /// The length of the diagonal.
    pub fn diagonal(&self) -> f64 {
        (self.max - self.min).max(DVec3::ZERO).length()
    }

    /// Whether the line through `origin` meets the box within this span of its parameter.
    pub fn meets_line(&self, origin: DVec3, direction: DVec3, mut span: [f64; 2]) -> bool {
        for axis in 0..3 {
            let (low, high) = (self.min[axis] - origin[axis], self.max[axis] - origin[axis]);
            if direction[axis] != 0.0 {
                let (a, b) = (low / direction[axis], high / direction[axis]);
                span = [span[0].max(a.min(b)), span[1].min(a.max(b))];
            } else if low > 0.0 || high < 0.0 {
                return false;
            }
        }
        span[0] <= span[1]
    }
}

/// The points where `normal · p = offset`. A face's normal is a unit vector pointing out, or zero
/// if the face has no area.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Plane {
    pub normal: DVec3,
    pub offset: f64,
}

impl Plane {
    pub fn through(point: DVec3, normal: DVec3) -> Self {
        Self {
            normal,
            offset: normal.dot(point),
        }
    }

    /// Positive on the side that the normal points to.
    #[inline]
    pub fn height(&self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// The plane after a rigid motion.
    pub fn placed(&self, placement: &DAffine3) -> Self {
        let normal = placement.matrix3 * self.normal;
        Self {
            normal,
            offset: self.offset + normal.dot(placement.translation),
        }
    }

    pub fn flipped(&self) -> Self {
        Self {
            normal: -self.normal,
            offset: -self.offset,
        }
    }

    /// Drops the coordinate along which the normal is longest.
    pub fn flattening(&self) -> Flattening {
        let axis = self.normal.abs().max_position();
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        if self.normal[axis] < 0.0 {
            Flattening(v, u)
        } else {
            Flattening(u, v)
        }
    }
}

/// Maps a plane to two dimensions by dropping a coordinate, which rounds nothing. What is
/// anticlockwise about the normal stays anticlockwise.
#[derive(Clone, Copy, Debug)]
pub struct Flattening(usize, usize);

impl Flattening {
    #[inline]
    pub fn apply(self, point: DVec3) -> DVec2 {
        DVec2::new(point[self.0], point[self.1])
    }
}

/// The sine and cosine of an angle in degrees, exact at multiples of 90.
pub fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let within_turn = degrees % 360.0;
    let quarters = (within_turn / 90.0).round();
    let (sin, cos) = libm::sincos((within_turn - 90.0 * quarters).to_radians());
    // Subtracting from zero, unlike negating, never gives a negative zero.
    match (quarters as i32).rem_euclid(4) {
        0 => (sin, cos),
        1 => (cos, 0.0 - sin),
        2 => (0.0 - sin, -cos),
        _ => (-cos, sin),
    }
}

/// Rotation by `degrees` about X, then Y, then Z, right-handed; then translation.
pub fn placement(position: DVec3, degrees: DVec3) -> DAffine3 {
    if degrees == DVec3::ZERO {
        return DAffine3::from_translation(position);
    }
    let [(sx, cx), (sy, cy), (sz, cz)] = degrees.to_array().map(sin_cos_degrees);
    let matrix3 = DMat3::from_cols(
        DVec3::new(cy * cz, cy * sz, -sy),
        DVec3::new(sx * sy * cz - cx * sz, sx * sy * sz + cx * cz, sx * cy),
        DVec3::new(cx * sy * cz + sx * sz, cx * sy * sz - sx * cz, cx * cy),
    );
    DAffine3 {
        matrix3,
        translation: position,
    }
}

/// Angles in (-180, 180] that give a placement's rotation. Of the two sets that do, it is the one
/// with less turning, so a turn about one axis reads back as just that.
pub fn angles(placement: &DAffine3) -> DVec3 {
    let DMat3 {
        x_axis,
        y_axis,
        z_axis,
    } = placement.matrix3;
    let degrees = |y: f64, x: f64| libm::atan2(y, x).to_degrees();
    let cos_y = libm::hypot(x_axis.x, x_axis.y);
    let y = degrees(-x_axis.z, cos_y);
    let choices = if cos_y < 1e-9 {
        // X and Z now turn about the same line, so either can take all of it.
        [DVec3::new(degrees(-z_axis.y, y_axis.y), y, 0.0); 2]
    } else {
        let (x, z) = (degrees(y_axis.z, z_axis.z), degrees(x_axis.y, x_axis.x));
        [
            DVec3::new(x, y, z),
            DVec3::new(x + 180.0, 180.0 - y, z + 180.0),
        ]
    };
    let tidy = |angle: f64| {
        let angle = (angle * 1e10).round() / 1e10;
        angle - 360.0 * ((angle - 180.0) / 360.0).ceil() + 0.0
    };
    let [first, second] = choices.map(|choice| choice.map(tidy));
    if second.abs().element_sum() < first.abs().element_sum() - 1e-6 {
        second
    } else {
        first
    }
}

/// Where `placement` lies in the axes of `frame`. Far from the origin this loses less than
/// multiplying by the inverse does.
pub fn relative(placement: &DAffine3, frame: &DAffine3) -> DAffine3 {
    let back = frame.matrix3.transpose();
    let same_way = placement.matrix3 == frame.matrix3;
    DAffine3 {
        matrix3: if same_way {
            DMat3::IDENTITY
        } else {
            back * placement.matrix3
        },
        translation: back * (placement.translation - frame.translation),
    }
}
