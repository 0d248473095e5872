//! The functions that step round a face, an edge or a vertex: section 3.8.2 of the 1976 report
//! and 7.1 of the 1977 paper. Arguments come in the papers' order, and 0 asks for a first part.

use super::numbering::Part::{Edge, Face, Vertex};
use super::numbering::{Number, Part, TopologyError};
use super::topology::Topology;

type Result<T> = std::result::Result<T, TopologyError>;

/// A face with no more corners than this is quicker to search than the faces round a vertex.
const SMALL_FACE: usize = 16;

impl Topology {
    /// Checks a number, and gives the index from 0 that the rest of this module's types take.
    pub fn index(&self, part: Part, number: Number) -> Result<usize> {
        let count = match part {
            Vertex => self.vertex_count(),
            Edge => self.edge_count(),
            Face => self.face_count(),
        };
        if !(1..=count as Number).contains(&number) {
            return Err(TopologyError::Missing(part, number));
        }
        Ok(number as usize - 1)
    }

    /// V.FACE: the next vertex anticlockwise round a face, seen from outside.
    pub fn v_face(&self, face: Number, vertex: Number) -> Result<Number> {
        self.step((Face, face), (Vertex, vertex), Self::successor)
    }

    /// E.FACE: the next edge anticlockwise round a face.
    pub fn e_face(&self, face: Number, edge: Number) -> Result<Number> {
        self.step((Face, face), (Edge, edge), Self::successor)
    }

    /// NEXT.VF: the next vertex clockwise round a face.
    pub fn next_vf(&self, vertex: Number, face: Number) -> Result<Number> {
        self.step((Face, face), (Vertex, vertex), Self::predecessor)
    }

    /// NEXT.EF: the next edge clockwise round a face.
    pub fn next_ef(&self, edge: Number, face: Number) -> Result<Number> {
        self.step((Face, face), (Edge, edge), Self::predecessor)
    }

    /// F.VERT, and NEXT.FV with the arguments exchanged: the next face anticlockwise round a vertex.
    pub fn f_vert(&self, vertex: Number, face: Number) -> Result<Number> {
        self.step((Vertex, vertex), (Face, face), Self::round_vertex)
    }

    /// E.VERT, and NEXT.EV with the arguments exchanged: the next edge anticlockwise round a vertex.
    pub fn e_vert(&self, vertex: Number, edge: Number) -> Result<Number> {
        self.step((Vertex, vertex), (Edge, edge), Self::round_vertex)
    }

    /// OTHER.VE: the vertex at an edge's other end.
    pub fn other_ve(&self, vertex: Number, edge: Number) -> Result<Number> {
        self.step((Edge, edge), (Vertex, vertex), Self::twin)
    }

    /// OTHER.FE: the face on an edge's other side.
    pub fn other_fe(&self, face: Number, edge: Number) -> Result<Number> {
        self.step((Edge, edge), (Face, face), Self::twin)
    }

    /// V.EDGE: the vertex at end 0 or 1 of an edge.
    pub fn v_edge(&self, edge: Number, end: Number) -> Result<Number> {
        Ok(self.number_at(self.side_of(edge, end)?, Vertex))
    }

    /// F.EDGE: the face on side 0 or 1 of an edge.
    pub fn f_edge(&self, edge: Number, side: Number) -> Result<Number> {
        Ok(self.number_at(self.side_of(edge, side)?, Face))
    }

    /// NUMRINGS: one more than the holes in a face.
    pub fn num_rings(&self, face: Number) -> Result<Number> {
        Ok(self.rings(self.index(Face, face)?).len() as Number)
    }

    /// RING: a vertex on a ring of a face. Ring 1 is the outer.
    pub fn ring(&self, face: Number, ring: Number) -> Result<Number> {
        let mut rings = self.rings(self.index(Face, face)?);
        let found = usize::try_from(ring.saturating_sub(1))
            .ok()
            .and_then(|at| rings.nth(at));
        found
            .map(|ring| Number::from(ring[0].vertex) + 1)
            .ok_or(TopologyError::NoRing { face, ring })
    }

    fn round_vertex(&self, corner: usize) -> usize {
        self.twin(self.predecessor(corner))
    }

    fn side_of(&self, edge: Number, side: Number) -> Result<usize> {
        let corners = self.edges()[self.index(Edge, edge)?].corners;
        match side {
            0 | 1 => Ok(corners[side as usize] as usize),
            _ => Err(TopologyError::NoSide(side)),
        }
    }

    fn number_at(&self, corner: usize, part: Part) -> Number {
        1 + match part {
            Vertex => Number::from(self.corners()[corner].vertex),
            Edge => Number::from(self.corners()[corner].edge),
            Face => self.face_of(corner) as Number,
        }
    }

    /// Finds the corner that `hub` and `from` share, advances it, and gives the number there of the
    /// same kind of part as `from`. If `from` is 0, the hub's first corner is used as it is.
    fn step(
        &self,
        hub: (Part, Number),
        from: (Part, Number),
        advance: fn(&Self, usize) -> usize,
    ) -> Result<Number> {
        let hub_index = self.index(hub.0, hub.1)?;
        let corner = if from.1 == 0 {
            self.corners_of(hub.0, hub_index)
                .next()
                .ok_or(TopologyError::Bare(hub.0, hub.1))?
        } else {
            let both = [(hub.0, hub_index), (from.0, self.index(from.0, from.1)?)];
            let found = self.corner_on(both);
            advance(
                self,
                found.ok_or(TopologyError::Apart(from.0, from.1, hub.0, hub.1))?,
            )
        };
        Ok(self.number_at(corner, from.0))
    }

    /// A corner that belongs to two parts, sought among the corners of whichever has fewer.
    fn corner_on(&self, mut parts: [(Part, usize); 2]) -> Option<usize> {
        parts.sort_by_key(|&(part, index)| match part {
            Edge => 0,
            Face if self.corner_range(index).len() <= SMALL_FACE => 1,
            Vertex => 2,
            Face => 3,
        });
        let [(searched, index), (other, wanted)] = parts;
        self.corners_of(searched, index)
            .find(|&at| self.number_at(at, other) == wanted as Number + 1)
    }

    /// The corners round a vertex, an edge or a face.
    fn corners_of(&self, part: Part, index: usize) -> impl Iterator<Item = usize> {
        let first = match part {
            Vertex => self.corner_at(index),
            Edge => Some(self.edges()[index].corners[0] as usize),
            Face => self.corner_range(index).next(),
        };
        std::iter::successors(first, move |&at| {
            let next = match part {
                Vertex => self.round_vertex(at),
                Edge => self.twin(at),
                Face => Some(at + 1).filter(|next| self.corner_range(index).contains(next))?,
            };
            Some(next).filter(|&next| Some(next) != first)
        })
    }
}
