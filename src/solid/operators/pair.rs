//! Both operands in one set of axes, with their points, edges and faces numbered together.

use std::ops::Range;

use glam::{DAffine3, DVec3};

use crate::solid::{Bounds, Plane, Solid};

#[derive(Clone, Debug)]
pub(super) struct Face {
    /// 0 or 1.
    pub operand: usize,
    pub plane: Plane,
    /// The face whose plane this one shares, facing either way. It may be itself.
    pub leader: u32,
    pub bounds: Bounds,
    sides: Range<usize>,
}

impl Face {
    /// A face of no area has no plane, and adds nothing to a result.
    pub fn is_collapsed(&self) -> bool {
        self.plane.normal == DVec3::ZERO
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub ends: [u32; 2],
    /// To the left and right.
    pub faces: [u32; 2],
}

/// The first operand's parts come first. Points are added as crossings are found.
pub(super) struct Pair {
    pub points: Vec<DVec3>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    /// The operands' boxes.
    pub bounds: [Bounds; 2],
    sides: Vec<[u32; 2]>,
}

impl Pair {
    /// `offset` places the second solid in the first's axes.
    pub fn new(solids: [&Solid; 2], offset: &DAffine3) -> Self {
        let edge_count = solids
            .iter()
            .map(|solid| solid.topology().edge_count())
            .sum();
        let mut pair = Self {
            points: Vec::new(),
            edges: Vec::with_capacity(edge_count),
            faces: Vec::with_capacity(solids.iter().map(|solid| solid.planes().len()).sum()),
            bounds: [Bounds::EMPTY; 2],
            sides: Vec::with_capacity(2 * edge_count),
        };
        pair.add(0, solids[0], &DAffine3::IDENTITY);
        pair.add(1, solids[1], offset);
        pair.measure();
        pair
    }

    /// Fits the boxes to the points as they now are.
    pub fn measure(&mut self) {
        self.bounds = [Bounds::EMPTY; 2];
        for face in &mut self.faces {
            let sides = &self.sides[face.sides.clone()];
            face.bounds = Bounds::of(sides.iter().map(|side| self.points[side[0] as usize]));
            self.bounds[face.operand] = self.bounds[face.operand].union(face.bounds);
        }
    }

    fn add(&mut self, operand: usize, solid: &Solid, placement: &DAffine3) {
        let (first_point, first_face) = (self.points.len() as u32, self.faces.len() as u32);
        let topology = solid.topology();
        let place = |&at| placement.transform_point3(at);
        self.points.extend(solid.vertices().iter().map(place));
        self.edges.extend(topology.edges().iter().map(|edge| Edge {
            ends: edge.ends.map(|end| first_point + end),
            faces: edge.faces.map(|face| first_face + face),
        }));
        for (face, plane) in solid.planes().iter().enumerate() {
            let start = self.sides.len();
            let renumber = |side: [usize; 2]| side.map(|end| first_point + end as u32);
            self.sides.extend(topology.sides(face).map(renumber));
            self.faces.push(Face {
                operand,
                plane: plane.placed(placement),
                leader: self.faces.len() as u32,
                bounds: Bounds::EMPTY,
                sides: start..self.sides.len(),
            });
        }
    }

    pub fn point(&self, point: u32) -> DVec3 {
        self.points[point as usize]
    }

    pub fn face(&self, face: u32) -> &Face {
        &self.faces[face as usize]
    }

    /// The ends of each side of a face, as the operand had them.
    pub fn sides(&self, face: u32) -> &[[u32; 2]] {
        &self.sides[self.face(face).sides.clone()]
    }

    pub fn diagonal(&self) -> f64 {
        self.bounds[0].union(self.bounds[1]).diagonal()
    }

    /// The box outside which the operands are further apart than `margin`.
    pub fn overlap(&self, margin: f64) -> Bounds {
        self.bounds[0].intersection(self.bounds[1]).grown(margin)
    }

    /// An operand's faces that reach into a box.
    pub fn faces_in(&self, operand: usize, zone: &Bounds) -> Vec<u32> {
        let wanted = |face: &Face| {
            face.operand == operand && face.bounds.meets(zone) && !face.is_collapsed()
        };
        (0..self.faces.len() as u32)
            .filter(|&face| wanted(self.face(face)))
            .collect()
    }
}
