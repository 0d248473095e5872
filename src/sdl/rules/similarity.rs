//! Similarities of the plane, as arithmetic on complex numbers with rational parts.
//!
//! A point (x, y) is the number x + iy, and multiplying by a complex factor turns and scales it at
//! once. No angle or length is ever computed, so the image of a shape is exact and can be compared
//! for equality. Everything here ignores z: a form must pass `check_is_flat` before it is moved.

use std::ops::{Add, Div, Mul, Sub};
use std::rc::Rc;

use crate::diagnostic::{Result, refuse};
use crate::sdl::exact::{Area, Line, Number, Plane, Point2, StepFunction, Vector};
use crate::sdl::forms::{Form, Individual, Piece, Segment};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Complex(pub Number, pub Number);

impl Complex {
    pub fn of(Vector([x, y, _]): &Vector) -> Self {
        Self(x.clone(), y.clone())
    }

    pub fn vector(self) -> Vector {
        Vector([self.0, self.1, Number::ZERO])
    }

    pub fn reflected_if(&self, reflects: bool) -> Self {
        let imaginary = if reflects { -&self.1 } else { self.1.clone() };
        Self(self.0.clone(), imaginary)
    }

    pub fn cross(&self, other: &Self) -> Number {
        &self.0 * &other.1 - &self.1 * &other.0
    }

    /// The slope, which all parallel directions share. `None` if the direction is vertical.
    pub fn slope(&self) -> Option<Number> {
        (!self.0.is_zero()).then(|| &self.1 / &self.0)
    }
}

impl Add for &Complex {
    type Output = Complex;

    fn add(self, other: Self) -> Complex {
        Complex(&self.0 + &other.0, &self.1 + &other.1)
    }
}

impl Sub for &Complex {
    type Output = Complex;

    fn sub(self, other: Self) -> Complex {
        Complex(&self.0 - &other.0, &self.1 - &other.1)
    }
}

impl Mul for &Complex {
    type Output = Complex;

    fn mul(self, other: Self) -> Complex {
        Complex(
            &self.0 * &other.0 - &self.1 * &other.1,
            &self.0 * &other.1 + &self.1 * &other.0,
        )
    }
}

impl Div for &Complex {
    type Output = Complex;

    fn div(self, other: Self) -> Complex {
        let Complex(real, imaginary) = self * &other.reflected_if(true);
        let norm = &other.0 * &other.0 + &other.1 * &other.1;
        Complex(real / &norm, imaginary / norm)
    }
}

/// Reflects in the x axis or not, then multiplies by `factor` and adds `shift`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Similarity {
    reflects: bool,
    factor: Complex,
    shift: Complex,
}

impl Similarity {
    /// The similarity that takes the points `from`, which must differ, to the points `to`. `None`
    /// if those two are the same.
    pub fn taking(from: &[Complex; 2], to: [&Complex; 2], reflects: bool) -> Option<Self> {
        let [a, b] = from.each_ref().map(|point| point.reflected_if(reflects));
        let factor = (to[0] != to[1]).then(|| &(to[1] - to[0]) / &(&b - &a))?;
        let shift = to[0] - &(&factor * &a);
        Some(Self {
            reflects,
            factor,
            shift,
        })
    }

    /// The similarity that applies `first` and then this one.
    pub fn after(&self, first: &Self) -> Self {
        Self {
            reflects: self.reflects != first.reflects,
            factor: &self.factor * &first.factor.reflected_if(self.reflects),
            shift: self.complex(&first.shift),
        }
    }

    /// Orders similarities of one scale: unreflected first, then by how far they turn, and
    /// anticlockwise before clockwise.
    pub fn rank(&self) -> (bool, Number, Number) {
        (self.reflects, -&self.factor.0, -&self.factor.1)
    }

    fn complex(&self, point: &Complex) -> Complex {
        &(&self.factor * &point.reflected_if(self.reflects)) + &self.shift
    }

    fn point(&self, point: &Vector) -> Vector {
        self.complex(&Complex::of(point)).vector()
    }

    /// The images of a ring's corners.
    fn spots(&self, ring: &[Point2]) -> Vec<Point2> {
        let moved = ring
            .iter()
            .map(|[x, y]| self.complex(&Complex(x.clone(), y.clone())));
        moved.map(|Complex(x, y)| [x, y]).collect()
    }

    /// The image of a form that has passed [`check_is_flat`].
    pub fn form(&self, form: &Form) -> Form {
        let mut image = Form::default();
        let pieces = form.pieces().filter_map(|piece| self.piece(piece));
        image.replace(&[], pieces.collect());
        image
    }

    /// The image of a piece that has passed [`check_is_flat`], with its attributes moved too.
    pub fn piece(&self, piece: &Piece) -> Option<Rc<Piece>> {
        let individual = match &piece.individual {
            Individual::Point(point) => Individual::Point(self.point(point)),
            Individual::Segment(segment) => {
                let [a, b] = segment.ends().map(|end| self.point(&end));
                Individual::Segment(Segment::new(&a, &b)?)
            }
            Individual::Line(line) => {
                let [a, b] =
                    [&line.root, &(&line.root + &line.direction)].map(|point| self.point(point));
                Individual::Line(Rc::new(Line::through(&a, &b)?.0))
            }
            Individual::Boundary(plane, ring) => {
                let corners = self.spots(ring).into_iter().map(|at| plane.lift(&at));
                Individual::boundary(corners.collect()).ok()?
            }
            Individual::PlaneSegment(plane, area) => {
                let rings = area.polygons().into_iter().flat_map(|polygon| polygon.0);
                let rings: Vec<Area> = rings
                    .map(|ring| Area::winding(&self.spots(&ring)))
                    .collect();
                // A reflection reverses every ring, and so negates its winding number.
                let sign = if self.reflects { -1 } else { 1 };
                let area = Area::sum(rings.iter().map(|ring| (sign, ring)));
                Individual::PlaneSegment(plane.clone(), area)
            }
            unmoved => unmoved.clone(),
        };
        Some(piece.with(individual, self.form(&piece.attributes)))
    }
}

/// Whether an individual lies in the plane z = 0. Labels and weights count as flat.
pub fn is_flat(individual: &Individual) -> bool {
    let is_level = |vector: &Vector| vector.0[2].is_zero();
    let is_ground =
        |plane: &Plane| plane.offset.is_zero() && plane.normal.0[..2].iter().all(Number::is_zero);
    match individual {
        Individual::Point(point) => is_level(point),
        Individual::Line(line) | Individual::Segment(Segment { line, .. }) => {
            is_level(&line.root) && is_level(&line.direction)
        }
        Individual::Plane(plane)
        | Individual::Boundary(plane, _)
        | Individual::PlaneSegment(plane, _) => is_ground(plane),
        Individual::Shell(_) | Individual::Volume(_) => false,
        Individual::Label(_) | Individual::Weight(_) => true,
    }
}

/// Refuses a side of a rule that is not all in the plane z = 0.
pub fn check_is_flat(form: &Form, side: &str) -> Result {
    for piece in form.pieces() {
        if !is_flat(&piece.individual) {
            let kind = piece.individual.kind().name();
            return refuse(format!(
                "the {side} side of the rule has a {kind} that is not in the plane z = 0"
            ));
        }
        check_is_flat(&piece.attributes, side)?;
    }
    Ok(())
}
