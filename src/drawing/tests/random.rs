//! Hidden lines on random scenes, against methods that share nothing with them.

use fastrand::Rng;

use super::*;
use crate::solid::{combine_all, distance_to_line, placement};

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
        let rng = &mut Rng::with_seed(seed);
        let place = [general_place, special_place][seed as usize % 2];
        let bodies: Vec<Body> = (0..4).map(|_| body(any_shape(rng), place(rng))).collect();
        let direction = any_view(rng).eye.normalize();
        let view = View {
            reference: DVec3::splat(1.1),
            projection: [Projection::Perspective, Projection::Orthographic][rng.usize(..2)],
            framing: Framing::Cone(1.5),
            section: seed % 5 == 0,
            plot_scale: None,
            ..ortho(DVec3::splat(1.1) + direction * [9.0, 5.0, 12.0][seed as usize % 3])
        };
        let Drawn { lines, cameras } = drawn(&[view], &bodies);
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
            let point = a.lerp(b, rng.f64());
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

fn any_view(rng: &mut Rng) -> View {
    let square = [DVec3::X, DVec3::Y, DVec3::ONE, dvec3(1., 0., 1.)][rng.usize(..4)];
    let direction = if rng.bool() {
        square
    } else {
        vector(|| rng.f64() - 0.5)
    };
    View {
        projection: [Projection::Perspective, Projection::Orthographic][rng.usize(..2)],
        framing: Framing::Cone(1.0),
        plot_scale: None,
        ..ortho(direction.normalize() * 20.0)
    }
}

fn union(bodies: &[Body]) -> Body {
    let parts: Vec<_> = bodies
        .iter()
        .map(|body| Placed {
            solid: &body.solid,
            placement: body.placement,
        })
        .collect();
    body(
        combine_all(&parts, &Interrupt::default()).unwrap().unwrap(),
        bodies[0].placement,
    )
}

#[test]
fn bodies_that_enter_each_other_look_like_their_union() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let bodies: Vec<Body> = (0..5)
            .map(|_| body(any_shape(rng), general_place(rng)))
            .collect();
        let view = any_view(rng);
        let [apart, united] =
            [&bodies[..], &[union(&bodies)]].map(|bodies| ink(&drawn(&[view], bodies).lines));
        assert!(
            (apart - united).abs() < 5e-3,
            "scene {seed}: {apart} and {united}"
        );
    }
}

#[test]
fn a_scene_looks_the_same_turned_and_far_away() {
    let site = placement(dvec3(1e5, 300.0, -7e4), dvec3(12., 37., 5.));
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let parts: Vec<Body> = (0..6)
            .map(|_| body(any_shape(rng), special_place(rng)))
            .collect();
        let here = [union(&parts[..3]), union(&parts[3..])];
        let there = here.clone().map(|body| Body {
            placement: site * body.placement,
            ..body
        });
        let view = any_view(rng);
        let [eye, reference] = [view.eye, view.reference].map(|point| site.transform_point3(point));
        let [up, right] = [view.up, view.right].map(|direction| site.transform_vector3(direction));
        let far = ink(&drawn(
            &[View {
                eye,
                reference,
                up,
                right,
                ..view
            }],
            &there,
        )
        .lines);
        let near = ink(&drawn(&[view], &here).lines);
        assert!((near - far).abs() < 5e-3, "scene {seed}: {near} and {far}");
    }
}
