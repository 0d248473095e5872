//! Frame functions: vectors and matrices (section 5.33), and AutoLisp's functions of points.
//!
//! Points of unlike dimensions are padded with zeros, with a warning.

use glam::DVec3;

use super::matrices::{columns, entrywise, matrix, matrix_product, rows_value, transform};
use super::{Call, Compute, Operands, Word, function};
use crate::diagnostic::Result;
use crate::eden::effect::Effect;
use crate::eden::geometry::{Vector, is_point, number};
use crate::eden::value::{Value, check_size};
use crate::solid::sin_cos_degrees;

const fn of_frames(
    spellings: &'static str,
    usage: &'static str,
    help: &'static str,
    compute: Compute,
) -> Word {
    function(spellings, usage, help, compute).needing(Operands::Frames)
}

#[rustfmt::skip]
pub const WORDS: &[Word] = &[
    of_frames("OBJECT", "frame size origin", "The frame scaled by size along each axis, then moved to origin.", object),
    of_frames("VSUM", "v1 v2", "The vector sum.", |call| combine(call, &call.operands[0], &call.operands[1], |a, b| a + b)),
    of_frames("VDIFF", "v1 v2", "The vector difference.", |call| combine(call, &call.operands[0], &call.operands[1], |a, b| a - b)),
    of_frames("VTRANS", "frame shift", "A point, frame or realisation, translated.", |call| with_each(call, |a, b| a + b)),
    of_frames("VSCALE", "frame factor", "A point, frame or realisation, scaled about the origin.", |call| map_points(&call[0], &mut |point| point.scaled(&call[1]))),
    of_frames("VSHEAR", "v1 v2", "Each coordinate of v1 times that of v2.", |call| combine(call, &call.operands[0], &call.operands[1], |a, b| a * b)),
    of_frames("MSHEAR", "matrix factors", "VSHEAR of each row, or of each point of a frame.", |call| with_each(call, |a, b| a * b)),
    of_frames("SPROD", "v1 v2", "The scalar product.", |call| total(&combine(call, &call.operands[0], &call.operands[1], |a, b| a * b)?)),
    of_frames("INNERPROD", "a b", "The sum of the products of corresponding entries, of vectors or matrices.", |call| match call[0].summary().depth {
        2 => total(&Value::list(entrywise(call, |a, b| a * b)?.iter().flat_map(Value::iter).cloned().collect::<Vec<_>>())),
        _ => total(&combine(call, &call.operands[0], &call.operands[1], |a, b| a * b)?),
    }),
    of_frames("TRANSPOSE", "matrix", "Its columns as rows.", |call| rows_value(&columns(&matrix(&call[0])?))),
    of_frames("MATRIX-ADD", "a b", "The sum of two matrices of one size.", |call| entrywise(call, |a, b| a + b)),
    of_frames("MATRIX-PRODUCT", "a b", "The product of two matrices.", matrix_product),
    of_frames("VECT-TRANSFORM", "matrix vector", "The matrix times a vector, or times each point of a frame.", transform),
    of_frames("ROTV ROTOBJ", "frame radians axis?", "A point, frame or realisation turned about \"x\", \"y\", \"z\" or a vector.", rotate),
    of_frames("DISTANCE", "from to", "The distance between two points.", |call| {
        let difference = Vector::of(&combine(call, &call.operands[0], &call.operands[1], |a, b| a - b)?)?;
        Value::real(libm::sqrt(difference.dot(&difference)))
    }),
    of_frames("ANGLE", "from to", "The direction in plan, in radians from the X axis.", |call| {
        let way = Vector::of(&call[1])?.point()? - Vector::of(&call[0])?.point()?;
        Value::real(libm::atan2(way.y, way.x).rem_euclid(std::f64::consts::TAU))
    }),
    of_frames("POLAR", "point radians distance", "The point at that angle and distance, in plan.", |call| {
        let ((sin, cos), distance) = (sin_cos(&call[1])?, call[2].number()?);
        Vector::of(&call[0])?.with(&Vector::reals(vec![cos * distance, sin * distance]), |a, b| a + b).value()
    }),
    of_frames("INTERS", "a b c d within?", "Where line ab meets line cd, or nil. With within nil, the lines are endless.", intersection),
    of_frames("POLYGON", "centre radius sides", "The corners of a regular polygon, in plan.", polygon),
];

/// The same nest of lists with each point replaced, those of realisations too.
pub fn map_points(
    frame: &Value,
    replace: &mut impl FnMut(Vector) -> Result<Vector>,
) -> Result<Value> {
    match frame {
        _ if is_point(frame) => replace(Vector::of(frame)?)?.value(),
        Value::Nil | Value::Pair(_) => frame.map_members(|member| map_points(member, replace)),
        Value::Realisation(realisation) => Ok(realisation
            .moved(&mut |point| replace(point.into())?.point())?
            .into()),
        _ => Err(frame.is_not("a point or a frame")),
    }
}

/// The least and the most coordinates that any point has.
fn dimensions(frame: &Value) -> (usize, usize) {
    if is_point(frame) {
        let count = frame.iter().count();
        return (count, count);
    }
    frame
        .iter()
        .map(dimensions)
        .fold((usize::MAX, 0), |all, one| {
            (all.0.min(one.0), all.1.max(one.1))
        })
}

/// The most coordinates that any point has, with a warning if some have fewer.
pub fn dimension(call: &mut Call, frames: &[&Value]) -> usize {
    let (least, most) = dimensions(&Value::list(frames.iter().map(|&frame| frame.clone())));
    if least < most {
        let warning = format!(
            "the points' dimensions differ: those with {least} coordinates are padded with zeros to {most}"
        );
        call.effects.push(Effect::Warn(warning));
    }
    most
}

/// Pads the points in a value with zeros until all have one dimension, and warns if it had to.
/// Whatever is not a point is left as it is.
pub fn padded(call: &mut Call, value: &Value) -> Result<Value> {
    fn pad(value: &Value, dimension: usize) -> Result<Value> {
        match Vector::of(value) {
            Ok(point) => point.with(&zeros(dimension), |a, _| a).value(),
            Err(_) if value.is_list() => value.map_members(|member| pad(member, dimension)),
            Err(_) => Ok(value.clone()),
        }
    }
    match dimensions(value) {
        (least, most) if least < most => pad(value, dimension(call, &[value])),
        _ => Ok(value.clone()),
    }
}

fn zeros(dimension: usize) -> Vector {
    Vector {
        coordinates: vec![0.0; dimension],
        is_whole: true,
    }
}

/// Combines two points coordinate by coordinate, with a warning if their dimensions differ.
pub fn combine(
    call: &mut Call,
    a: &Value,
    b: &Value,
    operation: fn(f64, f64) -> f64,
) -> Result<Value> {
    let (left, right) = (Vector::of(a)?, Vector::of(b)?);
    if left.len() != right.len() {
        dimension(call, &[a, b]);
    }
    left.with(&right, operation).value()
}

/// Combines each point of the first operand with the second operand, coordinate by coordinate.
fn with_each(call: &mut Call, operation: fn(f64, f64) -> f64) -> Result<Value> {
    let (frame, other) = (&call.operands[0], &call.operands[1]);
    let other = Vector::of(other)?.with(&zeros(dimension(call, &[frame, other])), |a, _| a);
    map_points(frame, &mut |point| Ok(point.with(&other, operation)))
}

fn object(call: &mut Call) -> Result<Value> {
    let [frame, size, origin] = [0, 1, 2].map(|index| &call.operands[index]);
    let origin =
        Vector::of(origin)?.with(&zeros(dimension(call, &[frame, size, origin])), |a, _| a);
    let is_uniform = size.as_number().is_some();
    let factors = (!is_uniform).then(|| Vector::of(size)).transpose()?;
    map_points(frame, &mut |point| {
        let scaled = match &factors {
            Some(factors) => point.with(factors, |a, b| a * b),
            None => point.scaled(size)?,
        };
        Ok(scaled.with(&origin, |a, b| a + b))
    })
}

fn total(numbers: &Value) -> Result<Value> {
    let numbers = Vector::of(numbers)?;
    number(numbers.coordinates.iter().sum(), numbers.is_whole)
}

fn axis(value: &Value) -> Result<DVec3> {
    let axis = match value.plain().to_uppercase().as_str() {
        "X" | "1" => Some(DVec3::X),
        "Y" | "2" => Some(DVec3::Y),
        "Z" | "3" => Some(DVec3::Z),
        _ => Vector::direction(value),
    };
    axis.ok_or_else(|| value.is_not("an axis: \"x\", \"y\", \"z\" or a direction"))
}

/// The sine and cosine of an angle in radians. It goes by way of degrees, so that a quarter turn is
/// exact.
fn sin_cos(radians: &Value) -> Result<(f64, f64)> {
    Ok(sin_cos_degrees(radians.number()?.to_degrees()))
}

fn rotate(call: &mut Call) -> Result<Value> {
    let axis = call.optional(2).map_or(Ok(DVec3::Z), axis)?;
    let (sin, cos) = sin_cos(&call[1])?;
    // A point in plan keeps two coordinates only if it is turned about the z axis.
    let least = if axis.x == 0.0 && axis.y == 0.0 { 2 } else { 3 };
    let dimension = dimension(call, &[&call.operands[0]]).max(least);
    map_points(&call[0], &mut |point| {
        let old = point.point()?;
        let along = axis * axis.dot(old);
        let mut turned = Vector::from(along + (old - along) * cos + axis.cross(old) * sin);
        turned.coordinates.truncate(dimension.max(point.len()));
        Ok(turned)
    })
}

fn intersection(call: &mut Call) -> Result<Value> {
    let ends: Vec<&Value> = call.operands[..4].iter().collect();
    let point = |index: usize| Vector::of(ends[index])?.point();
    let (start, way) = (point(0)?, point(1)? - point(0)?);
    let (other_start, other_way) = (point(2)?, point(3)? - point(2)?);
    let (normal, gap) = (way.cross(other_way), other_start - start);
    let [along, other_along] =
        [other_way, way].map(|way| gap.cross(way).dot(normal) / normal.length_squared());
    let meeting = start + way * along;
    let slack = 1e-9;
    let is_parallel = normal.length() <= slack * way.length() * other_way.length();
    let is_skew = meeting.distance(other_start + other_way * other_along)
        > slack * (way.length() + gap.length());
    let is_within = [along, other_along]
        .iter()
        .all(|fraction| (-slack..=1.0 + slack).contains(fraction));
    if is_parallel || is_skew || !(is_within || call.optional(4).is_some_and(Value::is_nil)) {
        return Ok(Value::Nil);
    }
    let mut meeting = Vector::from(meeting);
    meeting.coordinates.truncate(dimension(call, &ends));
    meeting.value()
}

fn polygon(call: &mut Call) -> Result<Value> {
    let (centre, radius, sides) = (Vector::of(&call[0])?, call[1].number()?, call[2].count()?);
    check_size(sides.saturating_mul(centre.len() + 1))?;
    let corner = |index: usize| {
        let (sin, cos) = sin_cos_degrees(360.0 * index as f64 / sides as f64);
        centre.with(&Vector::reals(vec![radius * cos, radius * sin]), |a, b| {
            a + b
        })
    };
    rows_value(&(0..sides).map(corner).collect::<Vec<_>>())
}
