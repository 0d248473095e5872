use std::sync::Arc;

use fastrand::Rng;
use glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};

use super::*;
use crate::solid::samples::*;
use crate::solid::{Operator, Placed, Solid, distance_to_line, operate, placement};

const PAGE: Page = Page {
    size: dvec2(400.0, 280.0),
    medium: Medium::Paper,
};

fn body(solid: Solid, placement: DAffine3) -> Body {
    Body {
        solid: Arc::new(solid),
        placement,
        pen: 1,
        tag: 0,
    }
}

fn block([x, y, z, l, w, h]: [f64; 6]) -> Body {
    body(cuboid(dvec3(l, w, h)), at(x, y, z))
}

/// At 10 mm to the unit, with hidden lines removed.
fn ortho(eye: DVec3) -> View {
    View {
        eye,
        reference: DVec3::ZERO,
        up: DVec3::Y,
        right: DVec3::X,
        projection: Projection::Orthographic,
        framing: Framing::Everything,
        section: false,
        hidden_lines: true,
        plot_scale: Some(10.0),
    }
}

fn drawn(views: &[View], bodies: &[Body]) -> Drawing {
    let scene = Scene {
        views: views.to_vec(),
        bodies: bodies.to_vec(),
    };
    draw(&scene, PAGE, &Interrupt::default()).unwrap()
}

/// In units of the world.
fn ink<'a>(lines: impl IntoIterator<Item = &'a Line>) -> f64 {
    lines
        .into_iter()
        .map(|line| line.from.distance(line.to) / 10.0)
        .sum()
}

#[track_caller]
fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() < 1e-4, "{got} is not {wanted}");
}

#[test]
fn an_isometric_cube_shows_nine_edges_of_twelve() {
    let (view, cube) = (ortho(DVec3::ONE), [block([0., 0., 0., 1., 1., 1.])]);
    let foreshortened = (2.0_f64 / 3.0).sqrt();
    assert_near(ink(&drawn(&[view], &cube).lines), 9.0 * foreshortened);
    assert_near(
        ink(&drawn(
            &[View {
                hidden_lines: false,
                ..view
            }],
            &cube,
        )
        .lines),
        12.0 * foreshortened,
    );
}

#[test]
fn an_elevation_draws_each_line_once_and_nothing_through_a_joint() {
    let bodies = [
        [0., 0., 0., 2., 3., 1.],
        [2., 0., 0., 2., 3., 1.],
        [1., 1., -5., 2., 1., 1.],
    ]
    .map(block);
    assert_near(ink(&drawn(&[ortho(DVec3::Z)], &bodies).lines), 17.0);
    let wires = drawn(
        &[View {
            hidden_lines: false,
            ..ortho(DVec3::Z)
        }],
        &bodies,
    );
    assert_near(ink(&wires.lines), 23.0);
    assert_eq!(wires.lines.len(), 9);
}

#[test]
fn the_higher_pen_draws_a_shared_line() {
    let bodies = [
        block([0., 0., 0., 2., 3., 1.]),
        Body {
            pen: 2,
            ..block([2., 1., 0., 1., 1., 1.])
        },
    ];
    let lines = drawn(&[ortho(DVec3::Z)], &bodies).lines;
    assert_near(ink(lines.iter().filter(|line| line.pen == 1)), 9.0);
    assert_near(ink(lines.iter().filter(|line| line.pen == 2)), 4.0);
}

#[test]
fn a_section_is_outlined_and_hatched_except_in_a_hole() {
    let [slab, hole] = [[-5., -4., -1., 10., 8., 2.], [-3., -2., -1., 3., 4., 2.]].map(block);
    let [a, b] = [&slab, &hole].map(|body| Placed {
        solid: &body.solid,
        placement: body.placement,
    });
    let frame = operate(Operator::Cut, a, b, &Interrupt::default())
        .unwrap()
        .unwrap();
    let bodies = [
        body(frame, slab.placement),
        block([0., 0., 3., 9., 9., 1.]),
        block([1., 1., -9., 1., 1., 1.]),
    ];
    let lines = drawn(
        &[View {
            section: true,
            ..ortho(DVec3::Z)
        }],
        &bodies,
    )
    .lines;
    let is_square = |line: &&Line| (line.to - line.from).abs().min_element() < 1e-9;
    let (outline, hatching): (Vec<_>, Vec<_>) = lines.iter().partition(is_square);
    assert_near(ink(outline), 36.0 + 14.0);
    let (area, pitch) = (80.0 - 12.0, 0.14);
    assert!((ink(hatching) * pitch / area - 1.0).abs() < 0.01);
}

#[test]
fn framed_tiles_share_a_scale_and_show_everything() {
    let framed = |eye| View {
        plot_scale: None,
        ..ortho(eye)
    };
    let perspective = View {
        projection: Projection::Perspective,
        ..framed(DVec3::ONE)
    };
    let bodies = [block([100., 0., 0., 20., 3., 7.])];
    let Drawing { cameras, .. } = drawn(
        &[
            framed(DVec3::Y),
            framed(DVec3::Z),
            framed(DVec3::X),
            perspective,
        ],
        &bodies,
    );
    assert_eq!(
        cameras
            .iter()
            .map(|camera| camera.tile.centre)
            .collect::<Vec<_>>(),
        [(100., 210.), (300., 210.), (100., 70.), (300., 70.)].map(DVec2::from)
    );
    for camera in &cameras {
        assert!(
            bodies[0]
                .points()
                .all(|point| camera.covers(camera.project(point).unwrap()))
        );
    }
    cameras[..3]
        .iter()
        .for_each(|camera| assert_near(camera.scale, 0.9 * 200.0 / 20.0));
    let fitted = fit(
        &View {
            framing: Framing::Cone(2.0),
            ..perspective
        },
        &bodies,
    );
    let camera = drawn(&[fitted], &bodies).cameras[0];
    let reach = |point| {
        (camera.project(point).unwrap() - camera.tile.centre)
            .abs()
            .max_element()
    };
    assert_near(
        bodies[0].points().map(reach).fold(0.0, f64::max),
        0.9 * 140.0,
    );
}

#[test]
fn a_true_scale_that_overflows_names_one_that_fits() {
    let scene = Scene {
        views: vec![ortho(DVec3::Z)],
        bodies: vec![block([0., 0., 0., 150., 10., 1.])],
    };
    let message = draw(&scene, PAGE, &Interrupt::default())
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("1500 by 100 mm") && message.ends_with("a SCALE of 2.5 would fit"),
        "{message}"
    );
}

#[test]
fn the_pen_finds_the_nearest_body_and_follows_a_moved_view() {
    let bodies = [
        Body {
            tag: 1,
            ..block([-4., -4., 0., 8., 8., 1.])
        },
        Body {
            tag: 2,
            ..block([-1., -1., -3., 2., 2., 1.])
        },
    ];
    let camera = drawn(&[ortho(DVec3::Z)], &bodies).cameras[0];
    let point = camera.project(dvec3(1., 0., -2.)).unwrap();
    assert_eq!(pick(&camera, &bodies, point, 1.0), Some(1));
    assert_eq!(pick(&camera, &bodies, DVec2::ONE, 1.0), None);
    let wires = drawn(
        &[View {
            hidden_lines: false,
            ..ortho(DVec3::Z)
        }],
        &bodies,
    )
    .cameras[0];
    assert_eq!(pick(&wires, &bodies, point, 1.0), Some(2));
    assert!(wires.can_add(&bodies) && !wires.can_add(&[block([50., 0., 0., 1., 1., 1.])]));
    let after = |view| drawn(&[view], &bodies).cameras[0];
    assert!(
        after(camera.orbited(90.0, 0.0))
            .ray(point)
            .direction
            .abs_diff_eq(-DVec3::X, 1e-12)
    );
    assert!(
        after(camera.orbited(0.0, 120.0))
            .ray(point)
            .direction
            .abs_diff_eq(-DVec3::Y, 1e-12)
    );
    let moved = after(camera.panned(dvec2(7., 3.)))
        .project(dvec3(1., 0., -2.))
        .unwrap();
    assert!(moved.abs_diff_eq(point + dvec2(7., 3.), 1e-9));
}

/// An oracle for convex bodies that shares nothing with the drawing: a point is hidden if the way
/// from it to the eye passes through the inside of a body, with its faces moved out by `margin`.
fn is_hidden(point: DVec3, camera: &Camera, bodies: &[Body], margin: f64) -> bool {
    let View {
        eye,
        reference,
        section,
        ..
    } = camera.view;
    let back = (eye - reference).normalize();
    let towards = if camera.is_perspective() {
        (eye - point).normalize()
    } else {
        back
    };
    let reach = (if section { reference } else { eye } - point).dot(back) / towards.dot(back);
    bodies.iter().any(|body| {
        let [mut enter, mut leave] = [if margin > 0.0 { 100.0 * margin } else { 0.0 }, reach];
        for plane in body
            .solid
            .planes()
            .iter()
            .map(|plane| plane.placed(&body.placement))
        {
            let (height, rate) = (plane.height(point) - margin, plane.normal.dot(towards));
            if rate < 0.0 {
                enter = enter.max(-height / rate)
            } else {
                leave = leave.min(-height / rate.abs())
            }
        }
        enter < leave
    })
}

/// The bodies' edges, and those of their overlaps that are creases between two of them.
fn true_lines(bodies: &[Body]) -> Vec<[DVec3; 2]> {
    let edges = |solid: &Solid, placement: DAffine3| -> Vec<[DVec3; 2]> {
        let place = |end: u32| placement.transform_point3(solid.vertices()[end as usize]);
        solid
            .topology()
            .edges()
            .iter()
            .map(|edge| edge.ends.map(place))
            .collect()
    };
    let mut lines = Vec::new();
    for (at, first) in bodies.iter().enumerate() {
        lines.extend(edges(&first.solid, first.placement));
        for second in &bodies[..at] {
            let [a, b] = [first, second].map(|body| Placed {
                solid: &body.solid,
                placement: body.placement,
            });
            let lap = operate(Operator::Lap, a, b, &Interrupt::default()).unwrap();
            lines.extend(lap.iter().flat_map(|lap| edges(lap, first.placement)));
        }
    }
    lines
}

#[test]
fn hidden_lines_agree_with_casting_rays() {
    let (mut shown, mut explained) = (0, 0);
    for seed in 0..100 {
        let dice = &mut Rng::with_seed(seed);
        let place = [general_place, special_place][seed as usize % 2];
        let bodies: Vec<Body> = (0..4).map(|_| body(any_shape(dice), place(dice))).collect();
        let square = [DVec3::X, DVec3::Y, DVec3::ONE, dvec3(1., 0., 1.)][dice.usize(..4)];
        let direction = if dice.bool() {
            square
        } else {
            vector(|| dice.f64() - 0.5)
        }
        .normalize();
        let view = View {
            reference: DVec3::splat(1.1),
            projection: [Projection::Perspective, Projection::Orthographic][dice.usize(..2)],
            framing: Framing::Cone(1.5),
            section: seed % 5 == 0,
            plot_scale: None,
            ..ortho(DVec3::splat(1.1) + direction * [9.0, 5.0, 12.0][seed as usize % 3])
        };
        let Drawing { lines, cameras } = drawn(&[view], &bodies);
        let camera = &cameras[0];
        let depth = |point: DVec3| {
            (if view.section {
                view.reference
            } else {
                view.eye
            } - point)
                .dot(direction)
        };
        let cuts_eye_plane = |body: &Body| body.points().any(|point| depth(point) < 0.0);
        let inside_out =
            !view.section && !camera.is_perspective() && bodies.iter().any(cuts_eye_plane);
        if inside_out || is_hidden(view.eye - direction * 1e-3, camera, &bodies, 0.0) {
            continue;
        }
        let inked = |point, within| {
            lines
                .iter()
                .filter(|line| distance_to_line(point, [line.from, line.to]) < within)
                .count()
        };
        let edges = true_lines(&bodies);
        for &[a, b] in &edges {
            let point = a.lerp(b, dice.f64());
            if let Some(spot) = camera
                .project(point)
                .filter(|&spot| camera.covers(spot) && depth(point) > 1e-3)
                && !is_hidden(point, camera, &bodies, -1e-7)
                && !is_hidden(point, camera, &bodies, 1e-6)
            {
                assert!(inked(spot, 5e-3) > 0, "scene {seed}: {point} is missing");
                shown += 1;
            }
        }
        for line in lines
            .iter()
            .filter(|line| line.from.distance(line.to) > 0.5)
        {
            let spots = [0.1, 0.37, 0.62, 0.9].map(|at| line.from.lerp(line.to, at));
            assert!(
                spots.iter().any(|&spot| inked(spot, 1e-3) == 1),
                "scene {seed}: {line:?} is doubled"
            );
            for spot in spots {
                let sight = camera.ray(spot);
                let on_cut = sight.origin
                    - sight.direction * depth(sight.origin) / -direction.dot(sight.direction);
                let planes = |body: &Body| {
                    body.solid
                        .planes()
                        .iter()
                        .all(|plane| plane.placed(&body.placement).height(on_cut) < 1e-4)
                };
                let explains = |&[a, b]: &[DVec3; 2]| {
                    let normal = (b - a).cross(sight.direction);
                    let at = (sight.origin - a).cross(sight.direction).dot(normal)
                        / normal.length_squared();
                    let point = a.lerp(b, at.clamp(0.0, 1.0));
                    let there = camera
                        .project(point)
                        .is_some_and(|other| other.distance(spot) < 5e-3);
                    there && depth(point) > 0.0 && !is_hidden(point, camera, &bodies, -1e-4)
                };
                assert!(
                    edges.iter().any(explains) || (view.section && bodies.iter().any(planes)),
                    "scene {seed}: {line:?} is wrong at {spot}"
                );
                explained += 1;
            }
        }
    }
    assert!(
        shown > 1000 && explained > 1000,
        "{shown} and {explained} points are too few to tell"
    );
}
