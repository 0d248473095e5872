use std::sync::Arc;

use fastrand::Rng;
use glam::{DAffine3, DVec3, dvec3};

use super::Operator::{Combine, Cut, Lap};
use super::*;
use crate::solid::samples::*;
use crate::solid::{Topology, placement};

/// A solid that owns its place.
#[derive(Clone, Debug)]
struct Item(Solid, DAffine3);

impl Item {
    fn placed(&self) -> Placed<'_> {
        Placed {
            solid: &self.0,
            placement: self.1,
        }
    }

    fn with(&self, operator: Operator, other: &Self) -> Option<Self> {
        let result = operate(
            operator,
            self.placed(),
            other.placed(),
            &Interrupt::default(),
        );
        result.unwrap().map(|solid| Self(solid, self.1))
    }

    fn on(self, site: DAffine3) -> Self {
        Self(self.0, site * self.1)
    }
}

fn block([x, y, z, l, w, h]: [f64; 6]) -> Item {
    Item(cuboid(dvec3(l, w, h)), at(real(x), real(y), real(z)))
}

fn sites() -> [DAffine3; 4] {
    let turned = |position, degrees| placement(DVec3::splat(position), degrees);
    [
        DAffine3::IDENTITY,
        turned(0., dvec3(0., 30., 0.)),
        turned(0., dvec3(17., 41., -73.)),
        turned(1e5, dvec3(12., 37., 5.)),
    ]
}

#[track_caller]
fn assert_near(got: f64, wanted: f64) {
    assert!(
        (got - wanted).abs() <= 1e-6 * wanted.abs().max(1.0),
        "{got} is not {wanted}"
    );
}

/// Vertices, edges and faces; volume and surface.
#[track_caller]
fn assert_shape(item: Option<Item>, counts: [usize; 3], volume: f64, surface: f64) {
    let solid = item.unwrap().0;
    let topology = solid.topology();
    assert_eq!(
        [
            topology.vertex_count(),
            topology.edge_count(),
            topology.face_count()
        ],
        counts
    );
    assert_near(solid.volume(), volume);
    assert_near(solid.surface(), surface);
}

/// Closed, with planar and maximal faces, and no vertex in the middle of an edge.
#[track_caller]
fn assert_tidy(solid: &Solid) {
    let topology = Topology::from_integers(solid.topology().to_integers()).unwrap();
    let mut degrees = vec![0; topology.vertex_count()];
    for edge in topology.edges() {
        let [a, b] = edge.faces.map(|face| solid.planes()[face as usize].normal);
        assert!(
            a.cross(b).length() > 1e-6,
            "an edge lies between coplanar faces"
        );
        edge.ends.iter().for_each(|&end| degrees[end as usize] += 1);
    }
    assert!(degrees.iter().all(|&degree| degree > 2));
    assert_triangles_cover(solid);
    assert!(
        Solid::new(Arc::new(topology), solid.vertices().to_vec())
            .unwrap()
            .is_closed()
    );
}

/// The triangles have the solid's area, so none overlaps, and each side of one is met by another.
#[track_caller]
fn assert_triangles_cover(solid: &Solid) {
    let (mut area, mut sides) = (0.0, Vec::new());
    for triangle in (0..solid.planes().len()).flat_map(|face| solid.triangles(face)) {
        let [a, b, c] = triangle.vertices;
        sides.extend([[a, b], [b, c], [c, a]]);
        let [a, b, c] = triangle
            .vertices
            .map(|vertex| solid.vertices()[vertex as usize]);
        area += (b - a).cross(c - a).length() / 2.0;
    }
    assert_near(area, solid.surface());
    let mut reversed: Vec<_> = sides.iter().map(|&[a, b]| [b, a]).collect();
    sides.sort_unstable();
    reversed.sort_unstable();
    assert_eq!(sides, reversed);
}

#[test]
fn boxes_give_the_shapes_that_arithmetic_does_at_any_site() {
    let slab = [0., 0., 0., 10., 8., 1.];
    let cases = [
        (
            Combine,
            [0., 0., 0., 2., 2., 2.],
            [1., 1., 1., 2., 2., 2.],
            [20, 30, 12],
            15.,
            42.,
        ),
        (
            Lap,
            [0., 0., 0., 2., 2., 2.],
            [1., 1., 1., 2., 2., 2.],
            [8, 12, 6],
            1.,
            6.,
        ),
        (Combine, slab, slab, [8, 12, 6], 80., 196.),
        (
            Combine,
            slab,
            [10., 0., 0., 2., 8., 1.],
            [8, 12, 6],
            96.,
            232.,
        ),
        (Cut, slab, [2., 2., 0., 3., 4., 1.], [16, 24, 10], 68., 186.),
        (Cut, slab, [2., 0., 0., 3., 7., 1.], [16, 24, 10], 59., 168.),
        (
            Cut,
            slab,
            [2., 2., 0.25, 2., 2., 0.5],
            [16, 24, 12],
            78.,
            208.,
        ),
        (
            Cut,
            slab,
            [4., -1., -1., 2., 10., 3.],
            [16, 24, 12],
            64.,
            176.,
        ),
        (
            Combine,
            slab,
            [10., 8., 0., 1., 1., 1.],
            [16, 24, 12],
            81.,
            202.,
        ),
        (
            Combine,
            slab,
            [10., 8., 1., 1., 1., 1.],
            [16, 24, 12],
            81.,
            202.,
        ),
        (
            Cut,
            [0., 0., 0.3, 0.7, 0.7, 0.4],
            [0.1, 0.1, 0.3000001, 0.3, 0.3, 0.3999998],
            [16, 24, 10],
            0.16,
            2.4,
        ),
    ];
    for site in sites() {
        for (operator, a, b, counts, volume, surface) in cases {
            assert_shape(
                block(a).on(site).with(operator, &block(b).on(site)),
                counts,
                volume,
                surface,
            );
        }
        let (slab, neighbour) = (
            block(slab).on(site),
            block([10., 1., 0., 1., 1., 1.]).on(site),
        );
        assert!(slab.with(Cut, &slab).is_none() && slab.with(Lap, &neighbour).is_none());
    }
}

#[test]
fn a_gap_within_the_tolerance_closes_and_a_wider_one_stays() {
    let cube = block([0., 0., 0., 1., 1., 1.]);
    for (gap, faces) in [(2e-6, 6), (-2e-6, 6), (3e-6, 12)] {
        let union = cube
            .with(Combine, &block([1. + gap, 0., 0., 1., 1., 1.]))
            .unwrap();
        assert_eq!(union.0.topology().face_count(), faces, "{gap}");
    }
}

#[test]
fn a_corner_within_the_tolerance_of_a_face_only_touches_it() {
    let spike = Item(pyramid(4, 1.0, 2.0), at(1., 1., -1.999999));
    assert!(block([0., 0., 0., 2., 2., 2.]).with(Lap, &spike).is_none());
}

#[test]
fn decimals_far_from_the_origin_are_still_flush() {
    let [left, right] = [5000.1, 5000.4].map(|x| block([x, 0., 0., 0.3, 1., 1.]));
    assert_eq!(
        left.with(Combine, &right)
            .unwrap()
            .0
            .topology()
            .face_count(),
        6
    );
}

#[test]
fn random_boxes_on_a_grid_agree_with_counting_cells() {
    let mut dice = Rng::with_seed(1977);
    for trial in 0..40 {
        let mut cells = std::collections::HashSet::new();
        let mut shape: Option<Item> = None;
        for _ in 0..16 {
            let [x, y, z] = [(); 3].map(|()| dice.i32(0..6));
            let [l, w, h] = [x, y, z].map(|low| dice.i32(1..=6 - low));
            // Every other round of the sites, each box is a little out, but within the tolerance.
            let error = vector(|| (dice.f64() - 0.5) * [0.0, 4e-7][trial / 4 % 2]);
            let site = sites()[trial % 4] * DAffine3::from_translation(error);
            let tool = block([x, y, z, l, w, h].map(f64::from)).on(site);
            let cutting = dice.u8(..3) == 0;
            for cell in (0..l * w * h).map(|n| [x + n % l, y + n / l % w, z + n / l / w]) {
                if cutting {
                    cells.remove(&cell)
                } else {
                    cells.insert(cell)
                };
            }
            shape = match shape {
                Some(shape) if cutting => shape.with(Cut, &tool),
                Some(shape) if dice.bool() => shape.with(Combine, &tool),
                Some(shape) => tool.with(Combine, &shape),
                None => (!cutting).then_some(tool),
            };
            let neighbours = |&[x, y, z]: &[i32; 3]| [[x + 1, y, z], [x, y + 1, z], [x, y, z + 1]];
            let joints = cells
                .iter()
                .flat_map(neighbours)
                .filter(|cell| cells.contains(cell))
                .count();
            let solid = shape.as_ref().map(|shape| &shape.0);
            assert_near(solid.map_or(0.0, Solid::volume), cells.len() as f64);
            assert_near(
                solid.map_or(0.0, Solid::surface),
                (6 * cells.len() - 2 * joints) as f64,
            );
            solid.into_iter().for_each(assert_tidy);
        }
    }
}

/// Checks the identities of volume, and returns the union, overlap and difference.
#[track_caller]
fn assert_volumes_add_up(a: &Item, b: &Item) -> [Option<Item>; 3] {
    let results = [Combine, Lap, Cut].map(|operator| a.with(operator, b));
    let [union, lap, cut] = results
        .each_ref()
        .map(|item| item.as_ref().map_or(0.0, |item| item.0.volume()));
    let slack = 2e-5 * (a.0.surface() + b.0.surface());
    assert!((union + lap - a.0.volume() - b.0.volume()).abs() < slack);
    assert!((cut + lap - a.0.volume()).abs() < slack);
    results
}

#[test]
fn volumes_add_up_in_general_and_special_position() {
    for seed in 0..60 {
        let dice = &mut Rng::with_seed(seed);
        let place = [general_place, special_place][seed as usize % 2];
        let site = sites()[seed as usize % 3];
        let mut shape = Item(any_shape(dice), place(dice)).on(site);
        for _ in 0..4 {
            let results =
                assert_volumes_add_up(&shape, &Item(any_shape(dice), place(dice)).on(site));
            results
                .iter()
                .flatten()
                .for_each(|item| assert_tidy(&item.0));
            shape = results[dice.usize(..3)].clone().unwrap_or(shape);
        }
    }
}

#[test]
fn volumes_add_up_for_copies_moved_by_about_the_tolerance() {
    for seed in 0..100 {
        let dice = &mut Rng::with_seed(seed);
        let scale = libm::pow(10.0, -8.0 + 6.0 * dice.f64());
        let shape = Item(any_shape(dice), DAffine3::IDENTITY);
        let [shift, turn] =
            [scale, 57.0 * scale].map(|scale| vector(|| scale * (dice.f64() - 0.5)));
        assert_volumes_add_up(&shape, &shape.clone().on(placement(shift, turn)));
    }
}

#[test]
fn fine_columns_cross_in_a_steinmetz_solid() {
    let sides = 200;
    let pipe = Item(column(sides, 1.0, 4.0), at(0., 0., -2.));
    let lap = pipe
        .with(
            Lap,
            &pipe.clone().on(placement(DVec3::ZERO, DVec3::X * 90.0)),
        )
        .unwrap();
    // Each slice is a square as wide as the polygon, so the volume is a sum of frusta.
    let corner = |i: usize| libm::sincos(std::f64::consts::TAU * i as f64 / sides as f64);
    let frustum = |i| {
        let ((a, x0), (b, x1)) = (corner(i), corner(i + 1));
        4.0 * (x0 - x1) * (a * a + a * b + b * b) / 3.0
    };
    assert_near(lap.0.volume(), (0..sides / 2).map(frustum).sum());
    assert_eq!(lap.0.topology().face_count(), 2 * sides);
}

#[test]
fn a_wall_cut_and_filled_a_thousand_times_does_not_drift() {
    let mut dice = Rng::with_seed(3);
    let site = sites()[2];
    let original = block([0., 0., 0., 10., 8., 1.]).on(site);
    let mut wall = original.clone();
    for _ in 0..500 {
        let error = 4e-6 * dice.f64();
        let pane = block([1.0 + 5.0 * dice.f64(), 2.1, error, 3.3, 4.4, 1.]).on(site);
        wall = wall.with(Cut, &pane).unwrap().with(Combine, &pane).unwrap();
    }
    assert_eq!(wall.0.vertices().len(), 8);
    assert!(
        wall.0
            .vertices()
            .iter()
            .all(|vertex| original.0.vertices().contains(vertex))
    );
}

#[test]
fn a_box_collapsed_into_a_wedge_is_a_sound_operand() {
    let mut vertices = cuboid(DVec3::splat(2.0)).vertices().to_vec();
    (vertices[5].x, vertices[6].x) = (0.0, 0.0);
    let wedge = Solid::new(Topology::extrusion(4).unwrap().into(), vertices).unwrap();
    let cut = Item(wedge, DAffine3::IDENTITY).with(Cut, &block([0., 0., 0., 2., 2., 1.]));
    assert_shape(cut, [6, 9, 5], 1.0, 5.0 + 2.0 * 2.0_f64.sqrt());
}

#[test]
fn many_parts_combine_and_only_real_overlaps_share_volume() {
    let stop = Interrupt::default();
    let cube = |n: i32| block([n % 5, n / 5 % 5, n / 25, 1, 1, 1].map(f64::from)).on(sites()[2]);
    let cubes: Vec<Item> = (0..75).map(cube).collect();
    let union = combine_all(&cubes.iter().map(Item::placed).collect::<Vec<_>>(), &stop).unwrap();
    let union = Item(union.unwrap(), cubes[0].1);
    assert_eq!(
        share_volume(cubes[0].placed(), cubes[1].placed(), &stop),
        Ok(false)
    );
    assert_eq!(
        share_volume(union.placed(), cubes[31].placed(), &stop),
        Ok(true)
    );
    assert_shape(Some(union), [8, 12, 6], 75., 110.);
}

#[test]
fn a_sheet_is_refused_and_an_interrupt_is_heeded() {
    let (cube, sheet) = (
        block([0., 0., 0., 1., 1., 1.]),
        block([0., 0., 0., 1., 1., 0.]),
    );
    let stop = Interrupt::default();
    assert_eq!(
        operate(Cut, cube.placed(), sheet.placed(), &stop).unwrap_err(),
        OperatorError::Open
    );
    stop.raise();
    assert_eq!(
        operate(Cut, cube.placed(), cube.placed(), &stop).unwrap_err(),
        Interrupted.into()
    );
}
