//! Finds the points and segments where the operands' surfaces meet.
//!
//! Contacts are sought from the lowest dimension up: point on point, point on edge, edge across
//! edge, point on face, edge through face, face through face. Each kind leaves the next with only
//! clean crossings to compute.

use std::cell::OnceCell;

use glam::DVec3;

use super::edge_graph::{Coedge, EdgeGraph, Segment, segment, touches};
use super::pair::{Edge, Pair};
use super::{OperatorError, Result};
use crate::interrupt::Interrupt;
use crate::solid::{Bounds, Bvh, MAX_VERTICES, Region};

/// With more crossings than this, the result is taken to be too large without building it.
const MAX_CROSSINGS: usize = 2 * MAX_VERTICES;

/// A segment, and a new point at which it is to be split.
type Crossing = (Segment, DVec3);

/// Some of one operand's faces, indexed by place.
pub(super) struct FaceIndex {
    faces: Vec<u32>,
    boxes: Bvh,
}

impl FaceIndex {
    pub fn new(pair: &Pair, operand: usize, zone: &Bounds, margin: f64) -> Self {
        let faces = pair.faces_in(operand, zone);
        let boxes = faces
            .iter()
            .map(|&face| pair.face(face).bounds.grown(margin))
            .collect();
        Self { faces, boxes }
    }

    pub fn search(&self, test: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(u32)) {
        self.boxes.search(test, |at| visit(self.faces[at]));
    }
}

/// Both operands, with their edges split wherever they meet the other's surface.
pub(super) struct Contact {
    pub pair: Pair,
    pub graph: EdgeGraph,
    /// The edges that stay clear of the other operand's box.
    pub remote_edges: Vec<Edge>,
    pub tolerance: f64,
    /// The points in the zone of overlap, no two of which coincide.
    near_points: Vec<u32>,
    near_faces: [FaceIndex; 2],
    /// For each point, the faces that it lies on, in order.
    faces_at: Vec<Vec<u32>>,
    regions: Vec<OnceCell<Region>>,
}

impl Contact {
    /// Finds every kind of contact, in the order given at the head of this file.
    pub fn find(pair: Pair, tolerance: f64, interrupt: &Interrupt) -> Result<Self> {
        let mut contact = Self::weld_operands(pair, tolerance, interrupt)?;
        contact.split_at_near_points(interrupt)?;
        let crossings = contact.edges_across_edges(interrupt)?;
        contact.add_crossings(crossings, interrupt)?;
        contact.place_points(0, interrupt)?;
        let placed = contact.near_points.len();
        let (piercings, pierced) = contact.edges_through_faces(interrupt)?;
        let points = contact.add_crossings(piercings, interrupt)?;
        for (point, face) in points.into_iter().zip(pierced) {
            contact.faces_at[point as usize].push(face);
        }
        contact.place_points(placed, interrupt)?;
        contact.faces_through_faces(interrupt)?;
        contact.add_inner_coedges(interrupt)?;
        Ok(contact)
    }

    /// A face as an area in two dimensions, made when it is first needed.
    pub fn region(&self, face: u32) -> &Region {
        self.regions[face as usize].get_or_init(|| {
            let flattening = self.pair.face(face).plane.flattening();
            let flatten = |point| flattening.apply(self.pair.point(point));
            let sides = self.pair.sides(face).iter();
            sides.map(|side| side.map(flatten)).collect()
        })
    }

    /// Whether a point lies on one of an operand's faces.
    pub fn is_on_surface(&self, point: u32, operand: usize) -> bool {
        self.faces_at[point as usize]
            .iter()
            .any(|&face| self.pair.face(face).operand == operand)
    }

    fn is_within(&self, face: u32, point: DVec3) -> bool {
        self.region(face)
            .contains(self.pair.face(face).plane.flattening().apply(point))
    }

    fn is_on(&self, point: u32, face: u32) -> bool {
        self.faces_at[point as usize].binary_search(&face).is_ok()
    }

    fn ends(&self, segment: Segment) -> [DVec3; 2] {
        segment.map(|end| self.pair.point(end))
    }

    /// Merges the points that coincide in the zone of overlap, and makes a segment of each edge
    /// that reaches that zone.
    fn weld_operands(mut pair: Pair, tolerance: f64, interrupt: &Interrupt) -> Result<Self> {
        // A shape may have been given edges of no length, and must then be mended all over.
        let is_point = |edge: &Edge| pair.point(edge.ends[0]) == pair.point(edge.ends[1]);
        let zone = if pair.faces.iter().any(|face| face.is_collapsed())
            || pair.edges.iter().any(is_point)
        {
            pair.bounds[0].union(pair.bounds[1]).grown(4.0 * tolerance)
        } else {
            pair.overlap(4.0 * tolerance)
        };
        let mut welded: Vec<u32> = (0..pair.points.len() as u32).collect();
        let mut near_points = welded.clone();
        near_points.retain(|&point| zone.contains(pair.point(point)));
        let firsts = weld(&near_points, &pair, tolerance, interrupt)?;
        for (&point, first) in near_points.iter().zip(firsts) {
            welded[point as usize] = first;
            pair.points[point as usize] = pair.point(first);
        }
        near_points.retain(|&point| welded[point as usize] == point);
        let (mut graph, mut remote_edges) = (EdgeGraph::default(), std::mem::take(&mut pair.edges));
        let reach = zone.grown(tolerance);
        remote_edges.retain(|edge| {
            let near = Bounds::of(edge.ends.map(|end| pair.point(end))).meets(&reach);
            if near {
                let has_area = |coedge: &Coedge| !pair.face(coedge.face).is_collapsed();
                let real = Coedge::both(edge).into_iter().filter(has_area);
                graph.add(edge.ends.map(|end| welded[end as usize]), real);
            }
            !near
        });
        Ok(Self {
            near_faces: [0, 1]
                .map(|operand| FaceIndex::new(&pair, operand, &zone, 3.0 * tolerance)),
            faces_at: vec![Vec::new(); pair.points.len()],
            regions: pair.faces.iter().map(|_| OnceCell::new()).collect(),
            pair,
            graph,
            remote_edges,
            tolerance,
            near_points,
        })
    }

    /// Each crossing is listed twice, once for each of its segments.
    fn edges_across_edges(&self, interrupt: &Interrupt) -> Result<Vec<Crossing>> {
        let [firsts, seconds] = [0, 1].map(|operand| self.graph.of_operand(operand, &self.pair));
        let index: Bvh = seconds
            .iter()
            .map(|&second| Bounds::of(self.ends(second)).grown(self.tolerance))
            .collect();
        let mut crossings = Vec::new();
        for first in firsts {
            check_progress(crossings.len() / 2, interrupt)?;
            index.search(touches(self.ends(first)), |at| {
                let second = seconds[at];
                if !first.iter().any(|end| second.contains(end))
                    && let Some(point) =
                        crossing(self.ends(first), self.ends(second), self.tolerance)
                {
                    crossings.extend([(first, point), (second, point)]);
                }
            });
        }
        Ok(crossings)
    }

    /// Each point at which a segment passes through a face; and, in step with them, those faces.
    fn edges_through_faces(&self, interrupt: &Interrupt) -> Result<(Vec<Crossing>, Vec<u32>)> {
        let (mut piercings, mut pierced) = (Vec::new(), Vec::new());
        for operand in [0, 1] {
            for segment in self.graph.of_operand(1 - operand, &self.pair) {
                check_progress(piercings.len(), interrupt)?;
                let [from, to] = self.ends(segment);
                self.near_faces[operand].search(touches([from, to]), |face| {
                    let [a, b] = [from, to].map(|end| self.pair.face(face).plane.height(end));
                    if (a > 0.0) != (b > 0.0) && !segment.iter().any(|&end| self.is_on(end, face)) {
                        let point = from + (to - from) * (a / (a - b));
                        if self.is_within(face, point) {
                            piercings.push((segment, point));
                            pierced.push(face);
                        }
                    }
                });
            }
        }
        Ok((piercings, pierced))
    }

    /// Splits segments at new points, and returns the number that each point came to have.
    fn add_crossings(
        &mut self,
        crossings: Vec<Crossing>,
        interrupt: &Interrupt,
    ) -> Result<Vec<u32>> {
        if crossings.is_empty() {
            return Ok(Vec::new());
        }
        let (old, first_new) = (self.near_points.len(), self.pair.points.len() as u32);
        self.pair
            .points
            .extend(crossings.iter().map(|crossing| crossing.1));
        self.faces_at.resize(self.pair.points.len(), Vec::new());
        self.near_points
            .extend(first_new..self.pair.points.len() as u32);
        let points = weld(&self.near_points, &self.pair, self.tolerance, interrupt)?.split_off(old);
        self.near_points
            .retain(|&point| point < first_new || points[(point - first_new) as usize] == point);
        let segments = crossings.iter().map(|crossing| crossing.0);
        let mut stops: Vec<_> = segments.zip(points.iter().copied()).collect();
        stops.sort_unstable();
        for on_one in stops.chunk_by(|a, b| a.0 == b.0) {
            interrupt.check()?;
            let along = on_one.iter().map(|stop| stop.1).collect();
            self.graph.split(on_one[0].0, along, &self.pair);
        }
        self.split_at_near_points(interrupt)?;
        Ok(points)
    }

    fn split_at_near_points(&mut self, interrupt: &Interrupt) -> Result<()> {
        self.graph
            .split_at(&self.near_points, &self.pair, self.tolerance, interrupt)
    }

    /// Brings `faces_at` up to date, given how many of the near points have been placed before.
    fn place_points(&mut self, placed: usize, interrupt: &Interrupt) -> Result<()> {
        let mut faces_at = std::mem::take(&mut self.faces_at);
        for (segment, coedges) in &self.graph.segments {
            for &end in segment {
                faces_at[end as usize].extend(coedges.iter().map(|coedge| coedge.face));
            }
        }
        for faces in &mut faces_at {
            faces.sort_unstable();
            faces.dedup();
        }
        for &point in &self.near_points[placed..] {
            interrupt.check()?;
            let (at, faces) = (self.pair.point(point), &mut faces_at[point as usize]);
            for index in &self.near_faces {
                index.search(
                    |bounds| bounds.contains(at),
                    |face| {
                        if self.pair.face(face).plane.height(at).abs() <= self.tolerance
                            && let Err(place) = faces.binary_search(&face)
                            && self.is_within(face, at)
                        {
                            faces.insert(place, face);
                        }
                    },
                );
            }
        }
        self.faces_at = faces_at;
        Ok(())
    }

    /// Two faces in different planes meet between some of the points that lie on both.
    fn faces_through_faces(&mut self, interrupt: &Interrupt) -> Result<()> {
        let mut shared = Vec::new();
        for &point in &self.near_points {
            interrupt.check()?;
            let faces = &self.faces_at[point as usize];
            let (firsts, seconds) =
                faces.split_at(faces.partition_point(|&face| self.pair.face(face).operand == 0));
            for &first in firsts {
                for &second in seconds {
                    let [a, b] = [first, second].map(|face| self.pair.face(face));
                    if a.leader != b.leader {
                        let line = a.plane.normal.cross(b.plane.normal);
                        let position = line.dot(self.pair.point(point));
                        shared.push(([first, second], position, point));
                    }
                }
            }
        }
        shared.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        for run in shared.windows(2).filter(|run| run[0].0 == run[1].0) {
            interrupt.check()?;
            let link = segment(run[0].2, run[1].2);
            let [from, to] = self.ends(link);
            let holds = |&face: &u32| {
                self.graph.has_coedge(link, face) || self.is_within(face, from.midpoint(to))
            };
            if run[0].0.iter().all(holds) {
                self.graph.add(link, []);
            }
        }
        Ok(())
    }

    /// A segment that runs across a face has that face on both its sides.
    fn add_inner_coedges(&mut self, interrupt: &Interrupt) -> Result<()> {
        let mut graph = std::mem::take(&mut self.graph);
        for (&segment, coedges) in &mut graph.segments {
            interrupt.check()?;
            let [from, to] = self.ends(segment);
            let mut ends = segment;
            ends.sort_by_key(|&end| self.faces_at[end as usize].len());
            for &face in &self.faces_at[ends[0] as usize] {
                if self.is_on(ends[1], face)
                    && coedges.iter().all(|coedge| coedge.face != face)
                    && self.is_within(face, from.midpoint(to))
                {
                    coedges.extend([true, false].map(|forward| Coedge { face, forward }));
                }
            }
        }
        self.graph = graph;
        Ok(())
    }
}

fn check_progress(crossings: usize, interrupt: &Interrupt) -> Result<()> {
    if crossings > MAX_CROSSINGS {
        return Err(OperatorError::TooLarge);
    }
    Ok(interrupt.check()?)
}

/// For each of the points, the first of them that it coincides with.
fn weld(points: &[u32], pair: &Pair, tolerance: f64, interrupt: &Interrupt) -> Result<Vec<u32>> {
    let index: Bvh = points
        .iter()
        .map(|&point| Bounds::of([pair.point(point)]))
        .collect();
    let mut firsts = points.to_vec();
    for (at, &point) in points.iter().enumerate() {
        interrupt.check()?;
        if firsts[at] == point {
            index.meeting(Bounds::of([pair.point(point)]).grown(tolerance), |other| {
                if other > at && pair.point(point).distance(pair.point(points[other])) <= tolerance
                {
                    firsts[other] = firsts[other].min(point);
                }
            });
        }
    }
    Ok(firsts)
}

/// The point of the first line at which the second passes within tolerance, away from their ends.
fn crossing([a, a_end]: [DVec3; 2], [b, b_end]: [DVec3; 2], tolerance: f64) -> Option<DVec3> {
    let (u, v, gap) = (a_end - a, b_end - b, b - a);
    let normal = u.cross(v);
    let scale = normal.length_squared();
    let [s, t] = [v, u].map(|other| gap.cross(other).dot(normal) / scale);
    let point = a + u * s;
    (0.0 < s && s < 1.0 && 0.0 < t && t < 1.0 && point.distance(b + v * t) <= tolerance)
        .then_some(point)
}
