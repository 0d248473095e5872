//! Splines, arcs and circles, as polylines.

use std::f64::consts::TAU;

use glam::DVec3;

use super::skeleton::is_closed;

const STEPS_PER_SPAN: usize = 16;
const STEPS_PER_TURN: f64 = 96.0;

/// The centripetal Catmull-Rom curve through the points, which has no cusp or loop within a span.
pub fn spline(chain: &[DVec3]) -> Vec<DVec3> {
    let count = chain.len();
    if count < 3 {
        return chain.into();
    }
    let (before, after) = if is_closed(chain) {
        (chain[count - 2], chain[1])
    } else {
        (
            2.0 * chain[0] - chain[1],
            2.0 * chain[count - 1] - chain[count - 2],
        )
    };
    let controls = [&[before], chain, &[after]].concat();
    let spans = controls.windows(4).flat_map(|four| {
        (0..STEPS_PER_SPAN).map(|step| along_span(four, step as f64 / STEPS_PER_SPAN as f64))
    });
    spans.chain([chain[count - 1]]).collect()
}

/// The point a fraction of the way along the Hermite cubic between the middle two of four points.
fn along_span(four: &[DVec3], fraction: f64) -> DVec3 {
    let chords = [0, 1, 2].map(|at| four[at + 1] - four[at]);
    let times = chords.map(|chord| chord.length().sqrt().max(f64::MIN_POSITIVE));
    let tangent = |a: usize, b: usize| {
        (chords[a] / times[a] + chords[b] / times[b]
            - (chords[a] + chords[b]) / (times[a] + times[b]))
            * times[1]
    };
    let rest = 1.0 - fraction;
    four[1]
        + chords[1] * fraction * fraction * (3.0 - 2.0 * fraction)
        + (tangent(0, 1) * rest - tangent(1, 2) * fraction) * fraction * rest
}

/// Arcs through the points three at a time, each starting where the last ended.
pub fn arcs(chain: &[DVec3]) -> Vec<DVec3> {
    if let ([a, b, c, _], true) = (chain, is_closed(chain)) {
        return circle(&[*a, *b, *c]);
    }
    let mut points = Vec::from(&chain[..1]);
    for rest in chain[1..].chunks(2) {
        let start = points[points.len() - 1];
        match rest {
            &[middle, end] => points.extend(arc([start, middle, end], false)),
            straight => points.extend(straight),
        }
    }
    points
}

/// The circle through the first three points. Given only two, it is the circle in plan with the
/// first as its centre and the second on its rim.
pub fn circle(chain: &[DVec3]) -> Vec<DVec3> {
    let three = match *chain {
        [centre, rim] => {
            let radius = (rim - centre).with_z(0.0);
            [
                centre + radius,
                centre + DVec3::Z.cross(radius),
                centre - radius,
            ]
        }
        [a, b, c, ..] => [a, b, c],
        _ => return chain.into(),
    };
    [three[0]].into_iter().chain(arc(three, true)).collect()
}

/// The points after the start on the arc through three points, or on their whole circle. Three
/// points in a line give that line.
fn arc([start, middle, end]: [DVec3; 3], is_whole: bool) -> Vec<DVec3> {
    let (near, far) = (middle - start, end - start);
    let normal = near.cross(far);
    if normal.length() <= 1e-9 * near.length() * far.length() {
        return vec![middle, end];
    }
    let to_centre = (near.length_squared() * far - far.length_squared() * near).cross(normal)
        / (2.0 * normal.length_squared());
    if !to_centre.is_finite() {
        return vec![middle, end];
    }
    let (centre, across) = (start + to_centre, -to_centre);
    let up = normal.normalize().cross(across);
    let sweep = if is_whole {
        TAU
    } else {
        libm::atan2((end - centre).dot(up), (end - centre).dot(across)).rem_euclid(TAU)
    };
    let steps = (sweep / TAU * STEPS_PER_TURN).ceil().max(4.0);
    let between = (1..steps as usize).map(|step| {
        let (sin, cos) = libm::sincos(sweep * step as f64 / steps);
        centre + across * cos + up * sin
    });
    between
        .chain([if is_whole { start } else { end }])
        .collect()
}
