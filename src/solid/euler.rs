//! The Euler operators, of section 3.8.1 of the 1976 report and 6.5 of the 1977 paper.
//!
//! The papers do not say which half of a split face is the new one. Taking the shorter gives the
//! shapes that their examples describe, and lets a prism be built in time linear in its sides.

use std::collections::BTreeSet;

use super::numbering::{Number, Numbering, Part, TopologyError};
use super::topology::{Corner, Faces, MAX_VERTICES, NONE, Topology};

type Result<T> = std::result::Result<T, TopologyError>;

/// One side of an edge. Halves `2k` and `2k + 1` are twins.
#[derive(Clone, Copy, Debug, Default)]
struct HalfEdge {
    origin: u32,
    face: u32,
    ring: u32,
    next: u32,
    previous: u32,
}

/// A topology under construction: what stands between BTOPO and ETOPO. Where an operator is given
/// no face, it takes the lowest-numbered that holds its vertices. Discard it after an error.
#[derive(Clone, Debug)]
pub struct TopologyBuilder {
    vertices: Numbering,
    edges: Numbering,
    faces: Numbering,
    halves: Vec<HalfEdge>,
    /// Vertex, face and the half that leaves the one round the other; `NONE` at a bare point.
    corners: BTreeSet<(u32, u32, u32)>,
    /// For each face, a half on each of its rings.
    rings: Vec<Vec<u32>>,
    /// Whether it is still the single point that it began as, which FETCH replaces.
    untouched: bool,
}

impl Default for TopologyBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl TopologyBuilder {
    /// Vertex 1 on face 1.
    pub fn new() -> Self {
        let mut builder = Self::empty();
        let vertex = builder.vertices.make(1).expect("the first number is free");
        let face = builder.make_face(1).expect("the first number is free");
        builder.corners.insert((vertex, face, NONE));
        builder
    }

    fn empty() -> Self {
        Self {
            vertices: Numbering::new(Part::Vertex),
            edges: Numbering::new(Part::Edge),
            faces: Numbering::new(Part::Face),
            halves: Vec::new(),
            corners: BTreeSet::new(),
            rings: Vec::new(),
            untouched: true,
        }
    }

    /// CVE: hangs a new vertex on `from`, and returns its number.
    pub fn cve(&mut self, from: Number, face: Option<Number>) -> Result<Number> {
        self.mve(from, self.vertices.lowest_free(), face)
    }

    /// CMV: hangs a chain of new vertices on `from`, and returns the number of the last.
    pub fn cmv(&mut self, count: Number, from: Number, face: Option<Number>) -> Result<Number> {
        self.vertices.id(from)?;
        if count < 0 {
            return Err(TopologyError::ChainLength(count));
        } else if count >= MAX_VERTICES as Number {
            return Err(TopologyError::TooMany(Part::Vertex));
        }
        (0..count).try_fold(from, |last, _| self.cve(last, face))
    }

    /// MVE: CVE with the new vertex's number given.
    pub fn mve(&mut self, from: Number, new: Number, face: Option<Number>) -> Result<Number> {
        let (vertex, face, after) = self.corner(from, face)?;
        let tip = self.vertices.make(new)?;
        let out = self.make_edge()?;
        let back = out ^ 1;
        let (ring, before, after) = if after == NONE {
            self.corners.remove(&(vertex, face, NONE));
            self.rings[face as usize].push(out);
            (0, back, out)
        } else {
            (self.half(after).ring, self.half(after).previous, after)
        };
        self.attach(out, vertex, face, ring);
        self.attach(back, tip, face, ring);
        self.link(before, out);
        self.link(out, back);
        self.link(back, after);
        Ok(new)
    }

    /// CFE: splits a face with an edge from `v1` to `v2`, and returns the new face's number.
    pub fn cfe(&mut self, v1: Number, v2: Number, face: Option<Number>) -> Result<Number> {
        self.mfe(v1, v2, self.faces.lowest_free(), face)
    }

    /// MFE: CFE with the new face's number given.
    pub fn mfe(
        &mut self,
        v1: Number,
        v2: Number,
        new: Number,
        face: Option<Number>,
    ) -> Result<Number> {
        let ends = [self.vertices.id(v1)?, self.vertices.id(v2)?];
        if v1 == v2 {
            return Err(TopologyError::Loop(v1));
        }
        let old = match face {
            Some(_) => self.corner(v1, face).and(self.corner(v2, face))?.1,
            None => self
                .common_face(ends)
                .ok_or(TopologyError::NoCommonFace(v1, v2))?,
        };
        let (first, beyond) = self
            .shortest_run(ends, old)
            .ok_or(TopologyError::NoRun(v1, v2))?;
        let face = self.make_face(new)?;
        let closing = self.make_edge()?;
        let (start, end) = (self.half(first), self.half(beyond));
        self.attach(closing, end.origin, old, start.ring);
        self.attach(closing ^ 1, start.origin, old, start.ring);
        self.link(end.previous, closing);
        self.link(closing, first);
        self.link(start.previous, closing ^ 1);
        self.link(closing ^ 1, beyond);
        for half in self.ring_from(first) {
            let origin = self.detach(half).origin;
            self.attach(half, origin, face, 0);
        }
        self.rings[face as usize].push(first);
        self.rings[old as usize][start.ring as usize] = beyond;
        Ok(new)
    }

    /// MERGE: glues face `f2` to `f1`, `v2` to `v1`. Both faces go, with the second's vertices and
    /// edges, and the numbers close up.
    pub fn merge(&mut self, f1: Number, f2: Number, v1: Number, v2: Number) -> Result<()> {
        let kept = self.simple_ring(f1, v1)?;
        let mut lost = self.simple_ring(f2, v2)?;
        if kept.len() != lost.len() {
            return Err(TopologyError::UnequalFaces(f1, f2, kept.len(), lost.len()));
        }
        let faces = [kept[0], lost[0]].map(|half| self.half(half).face);
        let on_first = |&half: &u32| self.leaving(self.half(half).origin, faces[0]);
        if lost.iter().flat_map(on_first).next().is_some() {
            return Err(TopologyError::TouchingFaces(f1, f2));
        }
        lost.reverse();
        let mut welds = Vec::new();
        for (&kept, &lost) in kept.iter().zip(&lost) {
            let vertex = self.detach(kept).origin;
            self.detach(lost);
            let outer = self.detach(lost ^ 1);
            self.attach(kept, outer.origin, outer.face, outer.ring);
            self.link(outer.previous, kept);
            self.link(kept, outer.next);
            self.rings[outer.face as usize][outer.ring as usize] = kept;
            self.edges.remove(lost / 2);
            welds.push((outer.origin, vertex));
        }
        for (lost, kept) in welds {
            let halves: Vec<u32> = self.corners_from(lost, 0).map(|corner| corner.2).collect();
            for half in halves {
                let old = self.detach(half);
                self.attach(half, kept, old.face, old.ring);
            }
            self.vertices.remove(lost);
        }
        for face in faces {
            self.faces.remove(face);
        }
        Ok(())
    }

    /// FETCH: the first replaces the starting point; another is appended and numbered on.
    pub fn fetch(&mut self, topology: &Topology) -> Result<()> {
        if self.untouched {
            *self = Self::empty();
        }
        self.untouched = false;
        let vertices = (0..topology.vertex_count())
            .map(|_| self.vertices.make(self.vertices.past_highest()))
            .collect::<Result<Vec<_>>>()?;
        let edges = (0..topology.edge_count())
            .map(|_| self.make_edge())
            .collect::<Result<Vec<_>>>()?;
        let half_of = |at: usize| {
            edges[topology.corners()[at].edge as usize] + u32::from(topology.twin(at) < at)
        };
        let mut bare = (0..vertices.len()).filter(|&vertex| topology.corner_at(vertex).is_none());
        for source in 0..topology.face_count() {
            let face = self.make_face(self.faces.past_highest())?;
            let mut at = topology.corner_range(source).start;
            for (ring, corners) in topology.rings(source).enumerate() {
                self.rings[face as usize].push(half_of(at));
                for corner in corners {
                    let origin = vertices[corner.vertex as usize];
                    self.attach(half_of(at), origin, face, ring as u32);
                    self.link(half_of(at), half_of(topology.successor(at)));
                    at += 1;
                }
            }
            if self.rings[face as usize].is_empty() {
                self.corners
                    .extend(bare.next().map(|vertex| (vertices[vertex], face, NONE)));
            }
        }
        Ok(())
    }

    /// CLOSE: checks that what has been built so far is a closed surface.
    pub fn close(&self) -> Result<()> {
        let topology = self.finish()?;
        match topology.loose_end() {
            Some(vertex) => Err(TopologyError::LooseEnd(vertex as Number + 1)),
            None if topology.is_closed() => Ok(()),
            None => Err(TopologyError::TooFewFaces(topology.face_count())),
        }
    }

    /// ETOPO. The result may be open.
    pub fn finish(&self) -> Result<Topology> {
        self.vertices.check_no_gap()?;
        self.faces.check_no_gap()?;
        let mut faces = Faces::new();
        for &face in self.faces.ids() {
            for &start in &self.rings[face as usize] {
                faces
                    .corners
                    .extend(self.ring_from(start).into_iter().map(|half| Corner {
                        vertex: self.vertices.index(self.half(half).origin) as u32,
                        edge: self.edges.index(half / 2) as u32,
                    }));
                faces.end_ring();
            }
            faces.end_face();
        }
        Ok(Topology::new(self.vertices.ids().len(), faces)
            .expect("Euler operators keep edges paired"))
    }

    fn half(&self, half: u32) -> HalfEdge {
        self.halves[half as usize]
    }

    /// Returns the first half of a new edge, which is not yet attached or linked.
    fn make_edge(&mut self) -> Result<u32> {
        self.untouched = false;
        let edge = self.edges.make(self.edges.past_highest())?;
        self.halves.extend([HalfEdge::default(); 2]);
        Ok(2 * edge)
    }

    fn make_face(&mut self, number: Number) -> Result<u32> {
        let face = self.faces.make(number)?;
        self.rings
            .resize(self.rings.len().max(face as usize + 1), Vec::new());
        Ok(face)
    }

    /// Gives a half-edge its vertex, face and ring, and enters it in `corners`.
    fn attach(&mut self, half: u32, origin: u32, face: u32, ring: u32) {
        self.halves[half as usize] = HalfEdge {
            origin,
            face,
            ring,
            ..self.half(half)
        };
        self.corners.insert((origin, face, half));
    }

    /// Undoes `attach`.
    fn detach(&mut self, half: u32) -> HalfEdge {
        let old = self.half(half);
        self.corners.remove(&(old.origin, old.face, half));
        old
    }

    fn link(&mut self, from: u32, to: u32) {
        self.halves[from as usize].next = to;
        self.halves[to as usize].previous = from;
    }

    fn ring_from(&self, start: u32) -> Vec<u32> {
        let next = |&half: &u32| Some(self.half(half).next).filter(|&next| next != start);
        std::iter::successors(Some(start), next).collect()
    }

    /// The corners at a vertex on faces from `face` up.
    fn corners_from(&self, vertex: u32, face: u32) -> impl Iterator<Item = (u32, u32, u32)> {
        self.corners
            .range((vertex, face, 0)..=(vertex, NONE, NONE))
            .copied()
    }

    /// The half-edges that leave a vertex round a face.
    fn leaving(&self, vertex: u32, face: u32) -> impl Iterator<Item = u32> {
        self.corners
            .range((vertex, face, 0)..=(vertex, face, NONE))
            .map(|corner| corner.2)
    }

    /// An entry of `corners` for a vertex: on this face, or on its lowest if none is given.
    fn corner(&self, vertex: Number, face: Option<Number>) -> Result<(u32, u32, u32)> {
        let id = self.vertices.id(vertex)?;
        let wanted = face.map(|face| self.faces.id(face)).transpose()?;
        let apart = TopologyError::Apart(Part::Vertex, vertex, Part::Face, face.unwrap_or(0));
        let first = self.corners_from(id, wanted.unwrap_or(0)).next();
        first
            .filter(|corner| wanted.is_none_or(|face| face == corner.1))
            .ok_or(apart)
    }

    /// The lowest face that holds both vertices. It leapfrogs up the faces of both, so a vertex
    /// with very many costs no more than the other.
    fn common_face(&self, ends: [u32; 2]) -> Option<u32> {
        let mut face = 0;
        loop {
            let first = self.corners_from(ends[0], face).next()?.1;
            face = self.corners_from(ends[1], first).next()?.1;
            if face == first {
                return Some(face);
            }
        }
    }

    /// The first half of the shortest run of two or more edges between the ends, and the half that
    /// follows the run. All runs are walked in step, so the cost is that of the shortest.
    fn shortest_run(&self, ends: [u32; 2], face: u32) -> Option<(u32, u32)> {
        let mut walks: Vec<(u32, u32, u32)> = [(ends[0], ends[1]), (ends[1], ends[0])]
            .into_iter()
            .flat_map(|(from, to)| self.leaving(from, face).map(move |half| (half, to)))
            .map(|(half, to)| (half, self.half(half).next, to))
            .collect();
        while !walks.is_empty() {
            walks.retain(|&(start, at, _)| at != start);
            for (start, at, to) in &mut walks {
                *at = self.half(*at).next;
                if self.half(*at).origin == *to {
                    return Some((*start, *at));
                }
            }
        }
        None
    }

    /// The halves of a face from `vertex` on, if it has one ring that meets no vertex twice.
    fn simple_ring(&self, face: Number, vertex: Number) -> Result<Vec<u32>> {
        let (_, id, start) = self.corner(vertex, Some(face))?;
        if self.rings[id as usize].len() == 1 {
            let ring = self.ring_from(start);
            let once = |&half: &u32| self.leaving(self.half(half).origin, id).nth(1).is_none();
            if ring.len() > 2 && ring.iter().all(once) {
                return Ok(ring);
            }
        }
        Err(TopologyError::NotSimple(face))
    }
}

impl Topology {
    /// The prism of the papers' `extrude(n)`: vertices 1 to n below, and n + 1 to 2n above them.
    pub fn extrusion(sides: usize) -> Result<Self> {
        let n = sides as Number;
        let mut builder = TopologyBuilder::new();
        builder.cmv(n - 1, 1, None)?;
        builder.cfe(n, 1, None)?;
        builder.cmv(n, 1, None)?;
        builder.cfe(n + 1, 2 * n, None)?;
        for i in 2..=n {
            builder.cfe(i, i + n, None)?;
        }
        builder.finish()
    }
}
