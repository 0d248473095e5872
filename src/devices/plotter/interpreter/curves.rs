//! Circles, arcs and Bézier curves, drawn as chords.
//!
//! An arc is divided into equal chords, each spanning at most 5° unless the instruction gives a
//! tolerance. That is an angle, or after `CT1` the furthest that a chord may stray from the arc.
//! Arcs are worked out in user units, so unequal scaling makes them elliptical. In polygon mode the
//! chords are recorded instead of drawn.

use glam::DVec2;

use super::fills::Polygon;
use super::{Interpreter, Result, heading, none_left};

const DEFAULT_CHORD_DEGREES: f64 = 5.0;
/// The least and the greatest angle that a chord may be asked to span.
const CHORD_DEGREES: (f64, f64) = (0.5, 180.0);
/// In plotter units: how far a Bézier curve's chords may stray.
const FLATNESS: f64 = 1.0;
const MAX_BEZIER_CHORDS: f64 = 256.0;

/// An arc of a circle in user units, which unequal scaling makes an ellipse.
#[derive(Clone, Copy)]
pub struct Arc {
    /// In plotter units.
    pub centre: DVec2,
    /// From the centre to where the arc starts, in user units.
    pub radius: DVec2,
    /// In degrees, anticlockwise.
    pub sweep: f64,
    pub tolerance: Option<f64>,
}

impl Interpreter {
    /// `CI`.
    pub(super) fn circle(&mut self, numbers: &[f64]) -> Result {
        let numbers = self.parameters(numbers, &[1, 2])?;
        let outline = self.chords(Arc {
            centre: self.path.at,
            radius: DVec2::new(numbers[0], 0.0),
            sweep: 360.0,
            tolerance: numbers.get(1).copied(),
        });
        if !self.fill.is_recording() {
            self.edge(&Polygon::outlined_by(outline));
        } else if self.tracer.spend(outline.len() as u64) {
            self.fill.record_contour(outline, self.path.at);
        }
        Ok(())
    }

    /// `AA` and `AR`.
    pub(super) fn arc(&mut self, numbers: &[f64], is_relative: bool) -> Result {
        let numbers = self.parameters(numbers, &[3, 4])?;
        let centre = self.target(DVec2::from_slice(numbers), is_relative);
        self.follow(Arc {
            centre,
            radius: self.frame.user_vector(self.path.at - centre),
            sweep: numbers[2],
            tolerance: numbers.get(3).copied(),
        });
        Ok(())
    }

    /// `AT` and `RT`: an arc through one point to another.
    pub(super) fn arc_through(&mut self, numbers: &[f64], is_relative: bool) -> Result {
        let numbers = self.parameters(numbers, &[4, 5])?;
        let start = self.path.at;
        let targets = [0, 2].map(|at| self.target(DVec2::from_slice(&numbers[at..]), is_relative));
        let [via, end] = targets.map(|point| self.frame.user_vector(point - start));
        let turn = via.perp_dot(end);
        let (centre, sweep) = if end == DVec2::ZERO {
            (via / 2.0, 360.0)
        } else if turn.abs() <= 1e-9 * via.length() * end.length() {
            self.move_to(targets[1]);
            return Ok(());
        } else {
            let centre =
                (via * end.length_squared() - end * via.length_squared()).perp() / (2.0 * turn);
            let (from, to) = (-centre, end - centre);
            let degrees = libm::atan2(from.perp_dot(to), from.dot(to)).to_degrees();
            let sign = turn.signum();
            (centre, (degrees * sign).rem_euclid(360.0) * sign)
        };
        self.follow(Arc {
            centre: start + self.frame.vector(centre),
            radius: -centre,
            sweep,
            tolerance: numbers.get(4).copied(),
        });
        Ok(())
    }

    /// `BZ` and `BR`.
    pub(super) fn bezier(&mut self, numbers: &[f64], is_relative: bool) -> Result {
        let (curves, rest) = numbers.as_chunks::<6>();
        for curve in curves {
            self.parameters(curve, &[6])?;
            let a = self.path.at;
            let [b, c, d] =
                [0, 2, 4].map(|at| self.target(DVec2::from_slice(&curve[at..]), is_relative));
            let bend = (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length());
            let chords = (0.75 * bend / FLATNESS)
                .sqrt()
                .ceil()
                .clamp(1.0, MAX_BEZIER_CHORDS);
            for chord in 1..=chords as u32 {
                let t = f64::from(chord) / chords;
                let middle = b.lerp(c, t);
                // De Casteljau's construction.
                let [left, right] = [a.lerp(b, t).lerp(middle, t), middle.lerp(c.lerp(d, t), t)];
                self.move_to(left.lerp(right, t));
            }
        }
        none_left(rest)
    }

    /// `CT`.
    pub(super) fn chord_tolerance(&mut self, numbers: &[f64]) -> Result {
        self.fill.is_tolerance_a_distance = self.optional(numbers)? == Some(1.0);
        Ok(())
    }

    /// The ends of an arc's chords in plotter units, beginning with the arc's start.
    pub(super) fn chords(&self, arc: Arc) -> Vec<DVec2> {
        let degrees = match arc.tolerance.map(f64::abs) {
            None => DEFAULT_CHORD_DEGREES,
            Some(gap) if self.fill.is_tolerance_a_distance => {
                2.0 * libm::acos((1.0 - gap / arc.radius.length()).max(0.0)).to_degrees()
            }
            Some(degrees) => degrees,
        };
        // Further turns would only go over the same ink.
        let sweep = match arc.sweep.abs() {
            ..=720.0 => arc.sweep,
            _ => arc.sweep % 360.0 + 360.0_f64.copysign(arc.sweep),
        };
        let count = (sweep.abs() / degrees.clamp(CHORD_DEGREES.0, CHORD_DEGREES.1))
            .ceil()
            .max(1.0);
        let radius = |chord: u32| heading(sweep * f64::from(chord) / count).rotate(arc.radius);
        let ends = (0..=count as u32).map(|chord| arc.centre + self.frame.vector(radius(chord)));
        ends.collect()
    }

    /// Moves along an arc that starts at the pen, with the pen up or down as it is.
    fn follow(&mut self, arc: Arc) {
        for point in self.chords(arc).into_iter().skip(1) {
            self.move_to(point);
        }
    }
}
