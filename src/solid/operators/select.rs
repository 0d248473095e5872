//! Chooses which sides of the operands' faces bound the result.
//!
//! A side is judged by the strip of face beside it. Where the other operand also has faces on the
//! segment, their order round it decides, which is as sure for a hairline strip as for a broad one.

use std::cell::OnceCell;
use std::f64::consts::TAU;

use glam::DVec3;

use super::contact::{Contact, FaceIndex};
use super::edge_graph::{Coedge, Segment};
use super::radial::RadialFrame;
use super::{Operator, OperatorError, Result};
use crate::interrupt::Interrupt;

/// Directions for rays, chosen to be parallel to nothing that a designer is likely to draw.
const RAYS: [DVec3; 5] = [
    DVec3::new(0.0713, 0.1137, 0.9909),
    DVec3::new(0.9871, -0.1319, 0.0907),
    DVec3::new(-0.1543, 0.9823, -0.1061),
    DVec3::new(-0.6113, -0.4721, -0.6352),
    DVec3::new(0.4481, -0.7129, -0.5394),
];

/// A plane with a direction: the number of the face that leads it, doubled, plus 1 if it faces the
/// other way. Sides with the same one can belong to one face of the result.
pub(super) type PlaneId = u32;

/// A side of a face of the result, which has the face on its left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub from: u32,
    pub to: u32,
    pub plane_id: PlaneId,
}

/// Where part of one operand's surface lies with respect to the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Containment {
    Outside,
    Inside,
    /// On its surface, facing the same way.
    Flush,
    /// On its surface, face to face.
    Abutting,
}

impl Containment {
    fn inside_if(is_inside: bool) -> Self {
        if is_inside {
            Self::Inside
        } else {
            Self::Outside
        }
    }
}

/// Where the surfaces coincide, only the first operand's face is kept, so that there is just one.
fn is_kept(operator: Operator, operand: usize, place: Containment) -> bool {
    match (operator, operand) {
        (Operator::Combine, 0) => matches!(place, Containment::Outside | Containment::Flush),
        (Operator::Lap, 0) => matches!(place, Containment::Inside | Containment::Flush),
        (Operator::Cut, 0) => matches!(place, Containment::Outside | Containment::Abutting),
        (Operator::Combine, _) => place == Containment::Outside,
        (Operator::Lap | Operator::Cut, _) => place == Containment::Inside,
    }
}

/// The sides that bound the result.
pub(super) struct Kept {
    /// Of edges clear of the other operand, in twos, as they were.
    pub twins: Vec<Side>,
    /// Of the segments, which have yet to be paired.
    pub loose: Vec<Side>,
}

/// Keeps the sides that bound the operator's result. CUT turns the second operand's inside out.
pub(super) fn select(operator: Operator, contact: &Contact, interrupt: &Interrupt) -> Result<Kept> {
    let pair = &contact.pair;
    let side = |[a, b]: [u32; 2], coedge: Coedge, place: Containment| {
        let face = pair.face(coedge.face);
        let turned = operator == Operator::Cut && face.operand == 1;
        let against_leader = face.plane.normal != pair.face(face.leader).plane.normal;
        let (from, to) = if coedge.forward != turned {
            (a, b)
        } else {
            (b, a)
        };
        let plane_id = 2 * face.leader + u32::from(against_leader != turned);
        is_kept(operator, face.operand, place).then_some(Side { from, to, plane_id })
    };
    let mut twins =
        Vec::with_capacity(2 * (contact.remote_edges.len() + contact.graph.segments.len()));
    for edge in &contact.remote_edges {
        let sides = Coedge::both(edge).map(|coedge| side(edge.ends, coedge, Containment::Outside));
        if let [Some(left), Some(right)] = sides
            && left.plane_id != right.plane_id
        {
            twins.extend([left, right]);
        }
    }
    let mut loose = Vec::new();
    let mut offer = |segment, coedge, place| loose.extend(side(segment, coedge, place));
    let mut classifiers = [0, 1].map(|operand| Classifier::new(contact, operand));
    for (&segment, coedges) in &contact.graph.segments {
        interrupt.check()?;
        let Some(first) = coedges.first().map(|coedge| pair.face(coedge.face).operand) else {
            continue;
        };
        let is_of_first = |coedge: &Coedge| pair.face(coedge.face).operand == first;
        if coedges.iter().all(is_of_first) {
            let place = classifiers[1 - first].place_of_segment(segment)?;
            for &coedge in coedges {
                offer(segment, coedge, place);
            }
            continue;
        }
        let fan = fan(contact, segment, coedges);
        for radial in &fan {
            let place = match place_among(radial, &fan) {
                Some(place) => place,
                None => classifiers[1 - radial.operand].place_of_segment(segment)?,
            };
            offer(segment, radial.coedge, place);
        }
    }
    Ok(Kept { twins, loose })
}

/// A face as it stands out from a segment, seen along that segment.
struct RadialFace {
    coedge: Coedge,
    operand: usize,
    leader: u32,
    direction: DVec3,
    angle: f64,
}

impl RadialFace {
    fn lies_on(&self, other: &Self) -> bool {
        self.leader == other.leader && self.direction.dot(other.direction) > 0.0
    }
}

/// The faces round a segment, less any two of one operand that have closed up to nothing.
fn fan(contact: &Contact, segment: Segment, coedges: &[Coedge]) -> Vec<RadialFace> {
    let frame = RadialFrame::about(contact.pair.point(segment[1]) - contact.pair.point(segment[0]));
    let mut fan: Vec<RadialFace> = Vec::with_capacity(coedges.len());
    for &coedge in coedges {
        let face = contact.pair.face(coedge.face);
        let direction = frame.direction_of(face.plane.normal, coedge.forward);
        let radial = RadialFace {
            coedge,
            operand: face.operand,
            leader: face.leader,
            direction,
            angle: frame.angle(direction),
        };
        let cancels = |other: &RadialFace| {
            other.operand == radial.operand
                && other.coedge.forward != coedge.forward
                && other.lies_on(&radial)
        };
        match fan.iter().position(cancels) {
            Some(at) => drop(fan.remove(at)),
            None => fan.push(radial),
        }
    }
    fan
}

/// Classifies a face by the other operand's face that lies on it, or else by the next one
/// anticlockwise. `None` if the other operand has none here.
fn place_among(radial: &RadialFace, fan: &[RadialFace]) -> Option<Containment> {
    let others = || fan.iter().filter(|other| other.operand != radial.operand);
    if let Some(other) = others().find(|other| other.lies_on(radial)) {
        return Some(if other.coedge.forward == radial.coedge.forward {
            Containment::Flush
        } else {
            Containment::Abutting
        });
    }
    let turn = |other: &RadialFace| (other.angle - radial.angle).rem_euclid(TAU);
    let next = others().min_by(|a, b| turn(a).total_cmp(&turn(b)))?;
    Some(Containment::inside_if(next.coedge.forward))
}

/// Tells whether points are inside one operand.
struct Classifier<'a> {
    contact: &'a Contact,
    operand: usize,
    faces: OnceCell<FaceIndex>,
    known: Vec<Option<Containment>>,
}

impl<'a> Classifier<'a> {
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
    fn place_of_segment(&mut self, segment: Segment) -> Result<Containment> {
        match segment.map(|end| self.place_of_point(end)) {
            [Some(a), Some(b)] if a != b => Err(OperatorError::Unsound),
            [Some(place), _] | [_, Some(place)] => Ok(place),
            [None, None] => {
                let [from, to] = segment.map(|end| self.contact.pair.point(end));
                Ok(self.cast(from.midpoint(to)))
            }
        }
    }

    fn place_of_point(&mut self, point: u32) -> Option<Containment> {
        if self.known[point as usize].is_none() && !self.contact.is_on_surface(point, self.operand)
        {
            self.known[point as usize] = Some(self.cast(self.contact.pair.point(point)));
        }
        self.known[point as usize]
    }

    /// Counts the faces that a ray crosses, trying other rays until one passes clear of every edge.
    /// If none does, the majority decides.
    fn cast(&self, origin: DVec3) -> Containment {
        let (pair, tolerance) = (&self.contact.pair, self.contact.tolerance);
        let bounds = pair.bounds[self.operand];
        if !bounds.contains(origin) {
            return Containment::Outside;
        }
        let faces = self
            .faces
            .get_or_init(|| FaceIndex::new(pair, self.operand, &bounds, tolerance));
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
                return Containment::inside_if(inside);
            }
        }
        Containment::inside_if(votes > 0)
    }
}
