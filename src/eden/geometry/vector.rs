//! Points of any dimension, read from lists of numbers and written back as lists. A missing
//! coordinate counts as 0.

use glam::{DVec3, dvec3};

use crate::diagnostic::{Result, refuse};
use crate::eden::value::Value;

#[derive(Clone)]
pub struct Vector {
    pub coordinates: Vec<f64>,
    /// Whether it was made of ints alone, and so is given back as ints.
    pub is_whole: bool,
}

impl From<DVec3> for Vector {
    fn from(point: DVec3) -> Self {
        Self::reals(point.to_array().into())
    }
}

impl Vector {
    pub fn reals(coordinates: Vec<f64>) -> Self {
        Self {
            coordinates,
            is_whole: false,
        }
    }

    pub fn of(value: &Value) -> Result<Self> {
        let coordinates: Option<Vec<f64>> = value.iter().map(Value::as_number).collect();
        let coordinates = coordinates
            .filter(|all| !all.is_empty())
            .ok_or_else(|| value.is_not("a point"))?;
        let is_whole = value.iter().all(|member| matches!(member, Value::Int(_)));
        Ok(Self {
            coordinates,
            is_whole,
        })
    }

    pub fn value(&self) -> Result<Value> {
        let numbers = self.coordinates.iter().map(|&at| number(at, self.is_whole));
        numbers.collect::<Result<Vec<_>>>().map(Value::list)
    }

    pub fn point(&self) -> Result<DVec3> {
        match self.coordinates.len() {
            ..=3 => Ok(dvec3(self.at(0), self.at(1), self.at(2))),
            count => refuse(format!(
                "a point in space has at most 3 coordinates, not {count}"
            )),
        }
    }

    /// The unit vector along a value, if it is a point in space other than the origin.
    pub fn direction(value: &Value) -> Option<DVec3> {
        Self::of(value).ok()?.point().ok()?.try_normalize()
    }

    /// The same point with at least three coordinates, as reals.
    pub fn in_space(self) -> Self {
        self.with(&Self::from(DVec3::ZERO), |a, _| a)
    }

    pub fn scaled(mut self, factor: &Value) -> Result<Self> {
        let by = factor.number()?;
        self.is_whole &= matches!(factor, Value::Int(_));
        for coordinate in &mut self.coordinates {
            *coordinate *= by;
        }
        Ok(self)
    }

    /// Combines two vectors coordinate by coordinate. The shorter is padded with zeros.
    pub fn with(&self, other: &Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        let axes = 0..self.len().max(other.len());
        Self {
            coordinates: axes
                .map(|axis| operation(self.at(axis), other.at(axis)))
                .collect(),
            is_whole: self.is_whole && other.is_whole,
        }
    }

    pub fn len(&self) -> usize {
        self.coordinates.len()
    }

    pub fn at(&self, axis: usize) -> f64 {
        self.coordinates.get(axis).copied().unwrap_or(0.0)
    }

    pub fn dot(&self, other: &Self) -> f64 {
        let pairs = self.coordinates.iter().zip(&other.coordinates);
        pairs.map(|(a, b)| a * b).sum()
    }
}

/// An int if it was worked out from ints and is still exact, and otherwise a real.
pub fn number(number: f64, is_whole: bool) -> Result<Value> {
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    if is_whole && number.abs() < EXACT {
        Ok(Value::Int(number as i64))
    } else {
        Value::real(number + 0.0)
    }
}

/// Whether a value is a list that starts with a number. Its other members are not checked.
pub fn is_point(value: &Value) -> bool {
    value
        .as_pair()
        .is_some_and(|pair| pair.head.as_number().is_some())
}
