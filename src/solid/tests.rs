use std::sync::Arc;

use glam::{DVec3, dvec3};

use super::numbering::Number;
use super::*;

/// The vertices of a face, anticlockwise from `first`.
fn face_from(topology: &Topology, face: Number, first: Number) -> Vec<Number> {
    let next =
        |&vertex: &Number| Some(topology.v_face(face, vertex).unwrap()).filter(|&v| v != first);
    std::iter::successors(Some(first), next).collect()
}

fn assert_faces(topology: &Topology, faces: &[&[Number]]) {
    assert_eq!(topology.face_count(), faces.len());
    for (face, ring) in (1..).zip(faces) {
        assert_eq!(face_from(topology, face, ring[0]), *ring, "face {face}");
    }
}

fn counts(topology: &Topology) -> [usize; 3] {
    [
        topology.vertex_count(),
        topology.edge_count(),
        topology.face_count(),
    ]
}

fn hexa() -> Topology {
    Topology::extrusion(4).unwrap()
}

const OBLONG: [DVec3; 4] = [
    DVec3::ZERO,
    dvec3(2., 0., 0.),
    dvec3(2., 3., 0.),
    dvec3(0., 3., 0.),
];

#[test]
fn the_pyramid_of_the_1976_report() {
    let mut builder = TopologyBuilder::new();
    assert_eq!(builder.cmv(4, 1, None), Ok(5));
    assert_eq!(builder.close(), Err(TopologyError::LooseEnd(1)));
    for (v1, v2) in [(2, 5), (1, 3), (1, 4), (1, 5)] {
        builder.cfe(v1, v2, None).unwrap();
    }
    builder.close().unwrap();
    let faces: [&[Number]; 5] = [
        &[5, 4, 1],
        &[2, 3, 4, 5],
        &[3, 2, 1],
        &[4, 3, 1],
        &[1, 2, 5],
    ];
    assert_faces(&builder.finish().unwrap(), &faces);
}

#[test]
fn the_extrusion_of_both_papers() {
    let faces = [
        [8, 7, 3, 4],
        [4, 3, 2, 1],
        [5, 6, 7, 8],
        [6, 5, 1, 2],
        [7, 6, 2, 3],
        [4, 1, 5, 8],
    ];
    assert_faces(&hexa(), &faces.each_ref().map(|face| &face[..]));
    assert_eq!(
        counts(&Topology::extrusion(20_000).unwrap()),
        [40_000, 60_000, 20_002]
    );
}

#[test]
fn merge_stacks_two_boxes_and_bends_a_column_into_a_ring() {
    let mut builder = TopologyBuilder::new();
    builder.fetch(&hexa()).unwrap();
    for storey in 1..=2 {
        builder.fetch(&hexa()).unwrap();
        let [top, bottom] = if storey == 1 { [3, 8] } else { [7, 12] };
        builder
            .merge(top, bottom, 1 + 4 * storey, 5 + 4 * storey)
            .unwrap();
    }
    let column = builder.finish().unwrap();
    assert_eq!(counts(&column), [16, 28, 14]);
    assert_eq!(face_from(&column, 11, 13), [13, 14, 15, 16]);
    assert_eq!(
        builder.clone().merge(2, 3, 1, 1),
        Err(TopologyError::TouchingFaces(2, 3))
    );
    builder.merge(2, 11, 1, 13).unwrap();
    assert_eq!(counts(&builder.finish().unwrap()), [12, 24, 12]);
}

#[test]
fn given_numbers_may_come_in_any_order_but_leave_no_gap() {
    let mut builder = TopologyBuilder::new();
    builder.mve(1, 3, Some(1)).unwrap();
    assert_eq!(builder.finish(), Err(TopologyError::Gap(Part::Vertex, 2)));
    assert_eq!(
        builder.clone().mve(1, 3, None),
        Err(TopologyError::Taken(Part::Vertex, 3))
    );
    assert_eq!(builder.cve(3, None), Ok(2));
    assert_eq!(
        builder.clone().cfe(7, 1, None).unwrap_err().to_string(),
        "there is no vertex 7"
    );
    builder.mfe(1, 2, 2, Some(1)).unwrap();
    assert_faces(&builder.finish().unwrap(), &[&[2, 3, 1], &[1, 3, 2]]);
}

#[test]
fn random_operators_keep_eulers_formula_and_survive_storage() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let mut builder = TopologyBuilder::new();
        let mut vertices = 1;
        for _ in 0..rng.usize(..30) {
            let (v1, v2) = (rng.i64(1..=vertices), rng.i64(1..=vertices));
            if rng.bool() {
                vertices = builder.cve(v1, None).unwrap();
            } else if builder.clone().cfe(v1, v2, None).is_ok() {
                builder.cfe(v1, v2, None).unwrap();
            }
        }
        let topology = builder.finish().unwrap();
        let [v, e, f] = counts(&topology);
        assert_eq!(v + f, e + 2);
        let mut list = topology.to_integers();
        assert_eq!(Topology::from_integers(list.clone()).unwrap(), topology);
        let mut again = TopologyBuilder::new();
        again.fetch(&topology).unwrap();
        assert_eq!(again.finish().unwrap(), topology);
        let at = rng.usize(..list.len());
        list[at] += rng.u32(1..5);
        assert!(Topology::from_integers(list).is_err());
    }
}

#[test]
fn clocking_goes_the_ways_that_the_papers_say() {
    let hexa = hexa();
    assert_eq!((hexa.v_face(2, 4), hexa.next_vf(4, 2)), (Ok(3), Ok(1)));
    // From outside the corner at the origin: the bottom, then y = 0, then x = 0.
    assert_eq!(
        [2, 4, 6].map(|face| hexa.f_vert(1, face).unwrap()),
        [4, 6, 2]
    );
    for edge in 1..=12 {
        let (face, vertex) = (hexa.f_edge(edge, 0).unwrap(), hexa.v_edge(edge, 0).unwrap());
        assert_eq!(hexa.other_fe(face, edge), hexa.f_edge(edge, 1));
        assert_eq!(hexa.other_ve(vertex, edge), hexa.v_edge(edge, 1));
        assert_eq!(
            hexa.next_ef(hexa.e_face(face, edge).unwrap(), face),
            Ok(edge)
        );
        assert_eq!(
            (0..3).try_fold(edge, |edge, _| hexa.e_vert(vertex, edge)),
            Ok(edge)
        );
    }
    assert_eq!(
        hexa.v_face(2, 8).unwrap_err().to_string(),
        "vertex 8 does not adjoin face 2"
    );
}

#[test]
fn a_box_measures_the_same_whichever_way_it_is_swept() {
    for height in [5.0, -5.0] {
        let solid = Solid::prism(&OBLONG, DVec3::Z * height).unwrap();
        assert_eq!((solid.volume(), solid.surface()), (30.0, 62.0));
        assert_eq!(solid.planes()[2].normal.z, height.signum());
    }
    assert!(!Solid::prism(&OBLONG, DVec3::X).unwrap().is_closed());
}

#[test]
fn each_piece_faces_out_and_a_piece_within_another_is_a_cavity() {
    let mut builder = TopologyBuilder::new();
    (0..2).for_each(|_| builder.fetch(&hexa()).unwrap());
    let topology = Arc::new(builder.finish().unwrap());
    let first = Solid::prism(&OBLONG, DVec3::Z * 4.0)
        .unwrap()
        .vertices()
        .to_vec();
    for (scale, shift, volume) in [
        (-1.0, -1.0, 48.0),
        (1.0, 9.0, 48.0),
        (0.5, 0.5, 21.0),
        (-0.5, 2.0, 21.0),
    ] {
        let second = first.iter().map(|&vertex| vertex * scale + shift);
        let solid = Solid::new(
            topology.clone(),
            first.iter().copied().chain(second).collect(),
        );
        assert_eq!(solid.unwrap().volume(), volume);
    }
}

#[test]
fn a_warped_face_is_named() {
    let mut vertices = Solid::prism(&OBLONG, DVec3::Z).unwrap().vertices().to_vec();
    vertices[6].z += 0.004;
    let message = Solid::new(Arc::new(hexa()), vertices)
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with("face 3 is not planar") && message.contains(" 0.001 "),
        "{message}"
    );
}

#[test]
fn rotation_is_about_x_then_y_then_z_and_reads_back() {
    let turned = placement(DVec3::ZERO, dvec3(90.0, 90.0, 450.0));
    assert_eq!(
        turned.transform_point3(dvec3(1.0, 2.0, 3.0)),
        dvec3(3.0, 2.0, -1.0)
    );
    for degrees in [
        dvec3(0., 150., 0.),
        dvec3(0., 90., 0.),
        dvec3(12., 37., 5.),
        dvec3(0., 180., 0.),
    ] {
        assert_eq!(angles(&placement(DVec3::ONE, degrees)), degrees);
    }
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..500 {
        let turned = placement(
            DVec3::ZERO,
            DVec3::from([(); 3].map(|()| 15.0 * f64::from(rng.i32(-24..24)))),
        );
        assert!(placement(DVec3::ZERO, angles(&turned)).abs_diff_eq(turned, 1e-9));
    }
}
