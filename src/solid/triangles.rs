//! Faces as triangles, for file formats that have no holes in faces.
//!
//! A convex face becomes a fan, and any other a constrained Delaunay triangulation. Within this
//! file, `next[i]` is the corner that follows corner `i` in its ring.

use glam::DVec2;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::Solid;

/// How far into a face its corners are drawn before it is triangulated, as fractions of the solid's
/// size, to be tried in turn. This parts rings that touch; the triangles use the true corners.
const INSETS: [f64; 4] = [0.0, 1e-9, 1e-7, 4e-6];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triangle {
    /// Anticlockwise from outside.
    pub vertices: [u32; 3],
    /// Whether the side from each vertex to the next is an edge of the solid.
    pub is_edge: [bool; 3],
}

impl Solid {
    /// Triangles that cover a face and use every corner of it, so the whole surface is watertight.
    pub fn triangles(&self, face: usize) -> Vec<Triangle> {
        let topology = self.topology();
        let (range, corners) = (topology.corner_range(face), topology.face_corners(face));
        let next: Vec<usize> = range
            .clone()
            .map(|at| topology.successor(at) - range.start)
            .collect();
        let flattening = self.planes()[face].flattening();
        let points: Vec<DVec2> = corners
            .iter()
            .map(|at| flattening.apply(self.vertices()[at.vertex as usize]))
            .collect();
        let size = self.local_bounds().diagonal();
        let delaunay = || {
            INSETS
                .iter()
                .find_map(|inset| delaunay(&inset_corners(&points, &next, inset * size), &next))
        };
        let is_convex = topology.rings(face).len() == 1 && turns_left(&points);
        let triangles = if is_convex { None } else { delaunay() }.unwrap_or_else(|| fan(&next));
        let triangle = |[a, b, c]: [usize; 3]| Triangle {
            vertices: [a, b, c].map(|at| corners[at].vertex),
            is_edge: [(a, b), (b, c), (c, a)].map(|(from, to)| next[from] == to),
        };
        triangles.into_iter().map(triangle).collect()
    }
}

fn turns_left(ring: &[DVec2]) -> bool {
    (0..ring.len()).all(|at| {
        let [a, b, c] = [0, 1, 2].map(|step| ring[(at + step) % ring.len()]);
        (b - a)
            .normalize_or_zero()
            .perp_dot((c - b).normalize_or_zero())
            > 1e-4
    })
}

/// Right for a convex face. For one that crosses itself or has no area, it at least leaves no gap.
fn fan(next: &[usize]) -> Vec<[usize; 3]> {
    (1..next.len())
        .filter(|&at| next[at] != 0)
        .map(|at| [0, at, next[at]])
        .collect()
}

fn inset_corners(points: &[DVec2], next: &[usize], inset: f64) -> Vec<DVec2> {
    let mut moved = points.to_vec();
    for (before, &at) in next.iter().enumerate() {
        let arriving = (points[at] - points[before]).normalize_or_zero();
        let leaving = (points[next[at]] - points[at]).normalize_or_zero();
        moved[at] += (arriving + leaving).perp().normalize_or_zero() * inset;
    }
    moved
}

/// The triangles reached by flooding from the left of each side, or `None` if the sides touch or
/// cross.
fn delaunay(points: &[DVec2], next: &[usize]) -> Option<Vec<[usize; 3]>> {
    let vertices = points
        .iter()
        .map(|at| mitigate_underflow(Point2::new(at.x, at.y)))
        .collect();
    let sides = (0..next.len()).map(|from| [from, next[from]]).collect();
    let mesh =
        ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(vertices, sides, |_| {})
            .ok()?;
    if mesh.num_vertices() != points.len() {
        return None;
    }
    let side = |from: usize| {
        let [from, to] = [from, next[from]].map(FixedVertexHandle::from_index);
        mesh.get_edge_from_neighbors(from, to)
            .filter(|edge| edge.is_constraint_edge())
    };
    let sides = (0..next.len()).map(side).collect::<Option<Vec<_>>>()?;
    let mut inside = vec![false; mesh.num_all_faces()];
    let (mut pending, mut triangles) = (sides.clone(), Vec::new());
    while let Some(edge) = pending.pop() {
        let face = edge.face().as_inner()?;
        if !std::mem::replace(&mut inside[face.fix().index()], true) {
            triangles.push(face.vertices().map(|vertex| vertex.fix().index()));
            let open = face
                .adjacent_edges()
                .into_iter()
                .filter(|edge| !edge.is_constraint_edge());
            pending.extend(open.map(|edge| edge.rev()));
        }
    }
    sides
        .iter()
        .all(|side| !inside[side.rev().face().fix().index()])
        .then_some(triangles)
}
