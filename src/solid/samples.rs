//! Shapes and random places for tests.

use fastrand::Rng;
use glam::{DAffine3, DVec3, dvec3};

use super::{Solid, Topology, placement, sin_cos_degrees};

/// Rounded to the 27 bits that a GLIDE program's numbers have.
pub fn real(value: f64) -> f64 {
    f64::from_bits((value.to_bits() + (1 << 25)) & !((1 << 26) - 1))
}

pub fn cuboid(size: DVec3) -> Solid {
    let DVec3 { x, y, z } = size.map(real);
    let outline = [
        DVec3::ZERO,
        dvec3(x, 0.0, 0.0),
        dvec3(x, y, 0.0),
        dvec3(0.0, y, 0.0),
    ];
    Solid::prism(&outline, DVec3::Z * z).unwrap()
}

fn circle(sides: usize, radius: f64) -> Vec<DVec3> {
    let corner = |i: usize| sin_cos_degrees(real(360.0 * i as f64 / sides as f64));
    (0..sides)
        .map(corner)
        .map(|(sin, cos)| dvec3(radius * cos, radius * sin, 0.0).map(real))
        .collect()
}

/// Along Z.
pub fn column(sides: usize, radius: f64, height: f64) -> Solid {
    Solid::prism(&circle(sides, radius), DVec3::Z * real(height)).unwrap()
}

pub fn pyramid(sides: usize, radius: f64, height: f64) -> Solid {
    let mut rings: Vec<_> = (0..sides)
        .map(|i| vec![i, (i + 1) % sides, sides])
        .collect();
    rings.push((0..sides).rev().collect());
    let mut vertices = circle(sides, radius);
    vertices.push(DVec3::Z * real(height));
    Solid::new(Topology::from_rings(&rings).unwrap().into(), vertices).unwrap()
}

pub fn at(x: f64, y: f64, z: f64) -> DAffine3 {
    DAffine3::from_translation(dvec3(x, y, z))
}

pub fn vector(mut coordinate: impl FnMut() -> f64) -> DVec3 {
    dvec3(coordinate(), coordinate(), coordinate())
}

/// A box, prism or pyramid a few units across, of whole-number sizes.
pub fn any_shape(rng: &mut Rng) -> Solid {
    let size = vector(|| rng.u8(1..=4).into());
    let sides = [3, 4, 4, 6, 8, 12, 24][rng.usize(..7)];
    match rng.u8(..4) {
        0 => column(sides, size.x.min(2.0), size.z),
        1 => pyramid(sides, size.x.min(2.0), size.z),
        _ => cuboid(size),
    }
}

/// A place where nothing coincides.
pub fn general_place(rng: &mut Rng) -> DAffine3 {
    placement(vector(|| 3.0 * rng.f64()), vector(|| 360.0 * rng.f64()))
}

/// A place on the grid, square or at a set square's angle, where much coincides.
pub fn special_place(rng: &mut Rng) -> DAffine3 {
    let mut degrees = vector(|| 90.0 * f64::from(rng.u8(..4)));
    degrees[rng.usize(..3)] += [0.0, 0.0, 30.0, 45.0][rng.usize(..4)];
    placement(vector(|| rng.u8(..3).into()), degrees)
}
