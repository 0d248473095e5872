//! Matrices, which are lists of rows.

use super::Call;
use super::vectors::{dimension, map_points};
use crate::diagnostic::{Result, refuse};
use crate::eden::geometry::Vector;
use crate::eden::value::{Value, check_size};

/// Reads the rows of a matrix. There is at least one, and all are of one length.
pub fn matrix(value: &Value) -> Result<Vec<Vector>> {
    let rows: Option<Vec<Vector>> = value.iter().map(|row| Vector::of(row).ok()).collect();
    let is_even =
        |rows: &Vec<Vector>| !rows.is_empty() && rows.iter().all(|row| row.len() == rows[0].len());
    rows.filter(is_even)
        .ok_or_else(|| value.is_not("a matrix: a list of rows of one length"))
}

pub fn rows_value(rows: &[Vector]) -> Result<Value> {
    rows.iter()
        .map(Vector::value)
        .collect::<Result<Vec<_>>>()
        .map(Value::list)
}

pub fn columns(rows: &[Vector]) -> Vec<Vector> {
    let is_whole = rows.iter().all(|row| row.is_whole);
    let column = |axis| Vector {
        coordinates: rows.iter().map(|row| row.at(axis)).collect(),
        is_whole,
    };
    (0..rows[0].len()).map(column).collect()
}

fn times(rows: &[Vector], vector: &Vector) -> Vector {
    Vector {
        coordinates: rows.iter().map(|row| row.dot(vector)).collect(),
        is_whole: vector.is_whole && rows.iter().all(|row| row.is_whole),
    }
}

fn size_mismatch<T>(a: &[Vector], b: &[Vector]) -> Result<T> {
    let [a, b] = [a, b].map(|rows| format!("{} by {}", rows.len(), rows[0].len()));
    refuse(format!("a matrix {a} does not go with one {b}"))
}

pub fn entrywise(call: &Call, operation: fn(f64, f64) -> f64) -> Result<Value> {
    let (a, b) = (matrix(&call[0])?, matrix(&call[1])?);
    if (a.len(), a[0].len()) != (b.len(), b[0].len()) {
        return size_mismatch(&a, &b);
    }
    let rows = a.iter().zip(&b).map(|(a, b)| a.with(b, operation));
    rows_value(&rows.collect::<Vec<_>>())
}

pub fn matrix_product(call: &mut Call) -> Result<Value> {
    let (a, b) = (matrix(&call[0])?, matrix(&call[1])?);
    if a[0].len() != b.len() {
        return size_mismatch(&a, &b);
    }
    check_size(a.len().saturating_mul(b[0].len()))?;
    let columns = columns(&b);
    let rows = a
        .iter()
        .map(|row| call.interrupt.check().map(|()| times(&columns, row)));
    rows_value(&rows.collect::<Result<Vec<_>, _>>()?)
}

pub fn transform(call: &mut Call) -> Result<Value> {
    let (rows, frame) = (matrix(&call[0])?, &call.operands[1]);
    if dimension(call, &[&call.operands[0], frame]) > rows[0].len() {
        return refuse(format!(
            "a matrix of {} columns cannot transform a longer vector",
            rows[0].len()
        ));
    }
    map_points(frame, &mut |point| Ok(times(&rows, &point)))
}
