//! Exact positions and directions in space, and conversions between rationals and reals.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use dashu_int::UBig;
use dashu_int::ops::{Gcd, UnsignedAbs};
use glam::DVec3;

use super::Number;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Vector(pub [Number; 3]);

/// A finite real as the rational that it prints as, to 15 significant digits. So 0.1 is 1/10.
pub fn decimal(real: f64) -> Number {
    if real.fract() == 0.0 && real.abs() < 1e15 {
        return Number::from(real as i64);
    }
    let text = format!("{real:.14e}").replace('.', "");
    let (digits, exponent) = text.split_once('e').unwrap_or_default();
    let digits = Number::from(digits.parse::<i64>().unwrap_or_default());
    let exponent = exponent.parse::<i32>().unwrap_or_default() - 14;
    let power = Number::from(UBig::from(10u8).pow(exponent.unsigned_abs() as usize));
    if exponent < 0 {
        digits / power
    } else {
        digits * power
    }
}

pub fn to_real(number: &Number) -> f64 {
    number.to_f64().value()
}

impl Vector {
    pub fn is_zero(&self) -> bool {
        self.0.iter().all(Number::is_zero)
    }

    pub fn dot(&self, other: &Self) -> Number {
        let pairs = self.0.iter().zip(&other.0);
        let terms = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero());
        terms
            .map(|(a, b)| a * b)
            .reduce(Add::add)
            .unwrap_or_default()
    }

    pub fn cross(&self, other: &Self) -> Self {
        let term = |i: usize, j: usize| &self.0[i] * &other.0[j] - &self.0[j] * &other.0[i];
        Self([term(1, 2), term(2, 0), term(0, 1)])
    }

    pub fn length(&self) -> f64 {
        let DVec3 { x, y, z } = self.to_reals();
        libm::hypot(libm::hypot(x, y), z)
    }

    pub fn to_reals(&self) -> DVec3 {
        DVec3::from(self.0.each_ref().map(to_real))
    }

    /// GRAIL's form of a vector that is not zero: a factor, and whole numbers with no common
    /// divisor, of which the first that is not zero is positive.
    pub fn factored(&self) -> Option<(Number, Self)> {
        let mut parts = self.0.iter().filter(|part| !part.is_zero());
        let first = parts.next()?;
        let mut divisor = first.numerator().unsigned_abs();
        let mut multiple = first.denominator().clone();
        for part in parts {
            divisor = divisor.gcd(part.numerator().unsigned_abs());
            multiple = &multiple / (&multiple).gcd(part.denominator()) * part.denominator();
        }
        let factor = Number::from_parts(first.numerator().signum() * divisor, multiple);
        let whole = self.0.each_ref().map(|part| part / &factor);
        Some((factor, Self(whole)))
    }

    /// The text by which GRAIL writes a position, with the factor first: `5(3,10,0)`.
    pub fn as_position(&self) -> String {
        match self.factored() {
            Some((factor, whole)) => format!("{factor}{whole}"),
            None => self.to_string(),
        }
    }
}

impl fmt::Display for Vector {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [x, y, z] = &self.0;
        write!(out, "({x},{y},{z})")
    }
}

impl Add for &Vector {
    type Output = Vector;

    fn add(self, other: Self) -> Vector {
        Vector(std::array::from_fn(|axis| &self.0[axis] + &other.0[axis]))
    }
}

impl Sub for &Vector {
    type Output = Vector;

    fn sub(self, other: Self) -> Vector {
        Vector(std::array::from_fn(|axis| &self.0[axis] - &other.0[axis]))
    }
}

impl Mul<&Number> for &Vector {
    type Output = Vector;

    fn mul(self, factor: &Number) -> Vector {
        Vector(self.0.each_ref().map(|part| {
            if part.is_zero() {
                Number::ZERO
            } else {
                part * factor
            }
        }))
    }
}
