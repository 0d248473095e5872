//! Decides once which faces share a plane, and moves them exactly onto it.
//!
//! Such faces form a group, whose leader's plane they all take. Later steps then compare leaders,
//! and need no tolerance for planes. The smaller face moves to the larger, so a wall that is cut a
//! thousand times stays where it was.

use glam::DVec3;

use super::pair::{Face, Pair};
use crate::interrupt::{Interrupt, Interrupted};
use crate::solid::{Bvh, Plane};

/// The sine of the widest angle between faces that coincide, one from each operand. However narrow
/// two faces are, a wider angle than this is one that the designer meant.
const TILTED: f64 = 1e-3;
/// The same for neighbours in one operand, so that a very fine column keeps its facets.
const PARALLEL: f64 = 1e-5;
/// Rounding error, as a fraction of the operands' size. No point moves to mend less.
const NOISE: f64 = 1e-14;
/// A plane at less than this sine to those that a point must already lie on cannot also hold it,
/// as the point would have to slide too far.
const INDEPENDENT: f64 = 0.1;

/// Groups the faces that coincide, first within each operand and then between the two.
pub(super) fn snap(
    pair: &mut Pair,
    tolerance: f64,
    interrupt: &Interrupt,
) -> Result<(), Interrupted> {
    let mut followers = vec![Vec::new(); pair.faces.len()];
    for edge in 0..pair.edges.len() {
        let faces = pair.edges[edge].faces;
        let [a, b] = faces.map(|face| pair.face(face).plane.normal);
        if a.dot(b) > 0.5 && a.cross(b).length() <= PARALLEL {
            unite(pair, &mut followers, faces, tolerance);
        }
    }
    let zone = pair.overlap(tolerance);
    let [firsts, seconds] = [0, 1].map(|operand| pair.faces_in(operand, &zone));
    let index: Bvh = seconds.iter().map(|&face| pair.face(face).bounds).collect();
    let (mut matched, mut tilted) = (vec![false; pair.faces.len()], Vec::new());
    for first in firsts {
        interrupt.check()?;
        let Face { plane, bounds, .. } = *pair.face(first);
        index.meeting(bounds.grown(tolerance), |at| {
            let faces = [first, seconds[at]];
            let other = pair.face(faces[1]).plane;
            let sine = plane.normal.cross(other.normal).length();
            if sine <= PARALLEL && unite(pair, &mut followers, faces, tolerance) {
                for &face in &faces {
                    matched[face as usize] = true;
                }
            } else if sine <= TILTED {
                tilted.push(faces);
            }
        });
    }
    // Facets of two fine columns that have found their own match must not take the next as well.
    for faces in tilted {
        interrupt.check()?;
        if !faces.iter().all(|&face| matched[face as usize]) {
            unite(pair, &mut followers, faces, tolerance);
        }
    }
    move_followers(pair);
    Ok(())
}

/// Joins the groups of two faces, if all of one group lies within tolerance of the other's plane.
/// Returns whether the faces are now in one group.
fn unite(pair: &mut Pair, followers: &mut [Vec<u32>], faces: [u32; 2], tolerance: f64) -> bool {
    let [mut larger, mut smaller] = faces.map(|face| pair.face(face).leader);
    if larger == smaller {
        return true;
    } else if pair.face(smaller).bounds.diagonal() > pair.face(larger).bounds.diagonal() + tolerance
    {
        std::mem::swap(&mut larger, &mut smaller);
    }
    let fits = |&(leader, mover): &(u32, u32)| {
        let plane = pair.face(leader).plane;
        let group = std::iter::once(&mover).chain(&followers[mover as usize]);
        group
            .flat_map(|&face| pair.sides(face))
            .all(|side| plane.height(pair.point(side[0])).abs() <= tolerance)
    };
    let choices = [(larger, smaller), (smaller, larger)];
    let Some((leader, mover)) = choices.into_iter().find(fits) else {
        return false;
    };
    let group = std::mem::take(&mut followers[mover as usize]);
    for face in group.into_iter().chain([mover]) {
        pair.faces[face as usize].leader = leader;
        followers[leader as usize].push(face);
    }
    true
}

/// Gives each face its leader's plane, and moves the points that are then off it.
fn move_followers(pair: &mut Pair) {
    let noise = NOISE * pair.diagonal();
    let mut astray = vec![false; pair.points.len()];
    for face in 0..pair.faces.len() as u32 {
        let (leader, normal) = (pair.face(face).leader, pair.face(face).plane.normal);
        if leader != face {
            let plane = pair.face(leader).plane;
            pair.faces[face as usize].plane = if plane.normal.dot(normal) > 0.0 {
                plane
            } else {
                plane.flipped()
            };
            for &[point, _] in pair.sides(face) {
                astray[point as usize] |= plane.height(pair.point(point)).abs() > noise;
            }
        }
    }
    if !astray.contains(&true) {
        return;
    }
    let mut corners = Vec::new();
    for face in 0..pair.faces.len() as u32 {
        let sides = pair.sides(face).iter();
        let moved = sides.filter(|side| astray[side[0] as usize]);
        corners.extend(moved.map(|side| (side[0], pair.face(face).leader == face, face)));
    }
    corners.sort_unstable();
    for at_point in corners.chunk_by(|a, b| a.0 == b.0) {
        let point = at_point[0].0;
        let planes = at_point.iter().map(|corner| pair.face(corner.2).plane);
        pair.points[point as usize] = onto_planes(pair.point(point), planes);
    }
    pair.measure();
}

/// The nearest point on as many of the planes as are independent, the earlier ones first.
fn onto_planes(mut point: DVec3, planes: impl Iterator<Item = Plane>) -> DVec3 {
    let mut fixed = Vec::with_capacity(3);
    for plane in planes {
        let free = fixed.iter().fold(plane.normal, |free, &axis| {
            free.reject_from_normalized(axis)
        });
        if free.length() >= INDEPENDENT {
            point -= free * (plane.height(point) / free.length_squared());
            fixed.push(free.normalize());
        }
    }
    point
}
