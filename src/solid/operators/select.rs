//! Chooses which sides of the operands' faces bound the result.
//!
//! A side is judged by the strip of face beside it. Where the other operand also has faces on the
//! segment, their order round it decides, which is as sure for a hairline strip as for a broad one.

use std::cell::OnceCell;
use std::f64::consts::TAU;

use glam::DVec3;

use super::contact::{Contact, FaceIndex};
use super::edge_graph::{Segment, Wing};
use super::radial::Dial;
use super::{Operator, OperatorError, Result};
use crate::interrupt::Interrupt;

/// Directions that no drawing board favours.
const RAYS: [DVec3; 5] = [
    DVec3::new(0.0713, 0.1137, 0.9909),
    DVec3::new(0.9871, -0.1319, 0.0907),
    DVec3::new(-0.1543, 0.9823, -0.1061),
    DVec3::new(-0.6113, -0.4721, -0.6352),
    DVec3::new(0.4481, -0.7129, -0.5394),
];

/// One of the two faces of a plane: its host's number, doubled, plus 1 if it faces the other way.
pub(super) type Sheet = u32;

/// A side of a face of the result, which has the face on its left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub from: u32,
    pub to: u32,
    pub sheet: Sheet,
}

/// Where part of one operand's surface lies with respect to the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Outside,
    Inside,
    /// On its surface, facing the same way.
    Flush,
    /// On its surface, face to face.
    Abutting,
}

fn is_kept(operator: Operator, operand: usize, place: Place) -> bool {
    match (operator, operand) {
        (Operator::Combine, 0) => matches!(place, Place::Outside | Place::Flush),
        (Operator::Lap, 0) => matches!(place, Place::Inside | Place::Flush),
        (Operator::Cut, 0) => matches!(place, Place::Outside | Place::Abutting),
        (Operator::Combine, _) => place == Place::Outside,
        (Operator::Lap | Operator::Cut, _) => place == Place::Inside,
    }
}

/// The sides that bound the result.
pub(super) struct Kept {
    /// Of edges clear of the other operand, in twos, as they were.
    pub twins: Vec<Side>,
    /// Of the segments, which have yet to be paired.
    pub loose: Vec<Side>,
}

pub(super) fn select(operator: Operator, contact: &Contact, interrupt: &Interrupt) -> Result<Kept> {
    let pair = &contact.pair;
    let side = |[a, b]: [u32; 2], wing: Wing, place: Place| {
        let face = pair.face(wing.face);
        let turned = operator == Operator::Cut && face.operand == 1;
        let against_host = face.plane.normal != pair.face(face.host).plane.normal;
        let (from, to) = if wing.forward != turned {
            (a, b)
        } else {
            (b, a)
        };
        let sheet = 2 * face.host + u32::from(against_host != turned);
        is_kept(operator, face.operand, place).then_some(Side { from, to, sheet })
    };
    let mut twins =
        Vec::with_capacity(2 * (contact.remote_edges.len() + contact.web.segments.len()));
    for edge in &contact.remote_edges {
        let [left, right] = edge.faces;
        if let Some(left) = side(
            edge.ends,
            Wing {
                face: left,
                forward: true,
            },
            Place::Outside,
        ) && let Some(right) = side(
            edge.ends,
            Wing {
                face: right,
                forward: false,
            },
            Place::Outside,
        ) && left.sheet != right.sheet
        {
            twins.extend([left, right]);
        }
    }
    let mut loose = Vec::new();
    let mut offer = |segment, wing, place| loose.extend(side(segment, wing, place));
    let mut probes = [0, 1].map(|operand| Probe::new(contact, operand));
    for (&segment, wings) in &contact.web.segments {
        interrupt.check()?;
        let Some(first) = wings.first().map(|wing| pair.face(wing.face).operand) else {
            continue;
        };
        if wings
            .iter()
            .all(|wing| pair.face(wing.face).operand == first)
        {
            let place = probes[1 - first].place_of_segment(segment)?;
            wings.iter().for_each(|&wing| offer(segment, wing, place));
            continue;
        }
        let spokes = spokes(contact, segment, wings);
        for spoke in &spokes {
            let place = match place_among(spoke, &spokes) {
                Some(place) => place,
                None => probes[1 - spoke.operand].place_of_segment(segment)?,
            };
            offer(segment, spoke.wing, place);
        }
    }
    Ok(Kept { twins, loose })
}

struct Spoke {
    wing: Wing,
    operand: usize,
    host: u32,
    direction: DVec3,
    angle: f64,
}

impl Spoke {
    fn lies_on(&self, other: &Self) -> bool {
        self.host == other.host && self.direction.dot(other.direction) > 0.0
    }
}

/// The wings round a segment, less any two of one operand that have closed up to nothing.
fn spokes(contact: &Contact, segment: Segment, wings: &[Wing]) -> Vec<Spoke> {
    let dial = Dial::about(contact.pair.point(segment[1]) - contact.pair.point(segment[0]));
    let mut spokes: Vec<Spoke> = Vec::with_capacity(wings.len());
    for &wing in wings {
        let face = contact.pair.face(wing.face);
        let direction = dial.spoke(face.plane.normal, wing.forward);
        let spoke = Spoke {
            wing,
            operand: face.operand,
            host: face.host,
            direction,
            angle: dial.angle(direction),
        };
        let cancels = |other: &Spoke| {
            other.operand == spoke.operand
                && other.wing.forward != wing.forward
                && other.lies_on(&spoke)
        };
        match spokes.iter().position(cancels) {
            Some(at) => drop(spokes.remove(at)),
            None => spokes.push(spoke),
        }
    }
    spokes
}

fn place_among(spoke: &Spoke, spokes: &[Spoke]) -> Option<Place> {
    let others = || spokes.iter().filter(|other| other.operand != spoke.operand);
    if let Some(other) = others().find(|other| other.lies_on(spoke)) {
        return Some(if other.wing.forward == spoke.wing.forward {
            Place::Flush
        } else {
            Place::Abutting
        });
    }
    let turn = |other: &Spoke| (other.angle - spoke.angle).rem_euclid(TAU);
    let next = others().min_by(|a, b| turn(a).total_cmp(&turn(b)))?;
    Some(if next.wing.forward {
        Place::Inside
    } else {
        Place::Outside
    })
}

/// Tells whether points are inside one operand.
struct Probe<'a> {
    contact: &'a Contact,
    operand: usize,
    faces: OnceCell<FaceIndex>,
    known: Vec<Option<Place>>,
}

impl<'a> Probe<'a> {
    fn new(contact: &'a Contact, operand: usize) -> Self {
        Self {
            contact,
            operand,
            faces: OnceCell::new(),
            known: vec![None; contact.pair.points.len()],
        }
    }

    /// For a segment that does not run along the operand's surface. If its ends disagree, a
    /// crossing has been missed.
    fn place_of_segment(&mut self, segment: Segment) -> Result<Place> {
        match segment.map(|end| self.place_of_point(end)) {
            [Some(a), Some(b)] if a != b => Err(OperatorError::Unsound),
            [Some(place), _] | [_, Some(place)] => Ok(place),
            [None, None] => {
                let [from, to] = segment.map(|end| self.contact.pair.point(end));
                Ok(self.cast(from.midpoint(to)))
            }
        }
    }

    fn place_of_point(&mut self, point: u32) -> Option<Place> {
        if self.known[point as usize].is_none() && !self.contact.is_on_surface(point, self.operand)
        {
            self.known[point as usize] = Some(self.cast(self.contact.pair.point(point)));
        }
        self.known[point as usize]
    }

    /// Counts the faces that a ray crosses, trying others until one passes clear of every edge.
    fn cast(&self, origin: DVec3) -> Place {
        let Contact {
            pair, tolerance, ..
        } = self.contact;
        let bounds = pair.bounds[self.operand];
        if !bounds.contains(origin) {
            return Place::Outside;
        }
        let faces = self
            .faces
            .get_or_init(|| FaceIndex::new(pair, self.operand, &bounds, *tolerance));
        let mut votes = 0;
        for ray in RAYS {
            let (mut inside, mut clear) = (false, true);
            faces.search(
                |bounds| bounds.meets_line(origin, ray, [0.0, f64::INFINITY]),
                |face| {
                    let plane = pair.face(face).plane;
                    let distance = -plane.height(origin) / plane.normal.dot(ray);
                    if distance > 0.0 && distance.is_finite() {
                        let hit = plane.flattening().apply(origin + ray * distance);
                        let region = self.contact.region(face);
                        inside ^= region.contains(hit);
                        clear &= !region.has_side_within(8.0 * tolerance, hit);
                    }
                },
            );
            votes += if inside { 1 } else { -1 };
            if clear {
                return if inside {
                    Place::Inside
                } else {
                    Place::Outside
                };
            }
        }
        if votes > 0 {
            Place::Inside
        } else {
            Place::Outside
        }
    }
}
