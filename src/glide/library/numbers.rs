//! Functions of numbers. Each is worked out in double precision and rounded once.
//!
//! Angles are in degrees. A result that is undefined, or that a PDP-10 word cannot hold, is an
//! error, so a program never sees an infinity or a NaN. A word with `for_integers` gives an INTEGER
//! when all its arguments are whole. The helpers for `↑` and for the limits of FOR loops are here
//! too.

use super::Syntax::Call;
use super::{Context, StandardWord, word};
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::glide::notation;
use crate::glide::types::{INTEGER, REAL};
use crate::glide::value::Value;
use crate::pdp10::float::overflow;
use crate::pdp10::{MAX_INTEGER, MIN_INTEGER, float};
use crate::solid::sin_cos_degrees;

pub const WORDS: &[StandardWord] = &[
    word(
        "SIN",
        REAL,
        "degrees",
        Call(|_, x| real(sin_cos_degrees(x[0].real()).0)),
        "The sine.",
    ),
    word(
        "COS",
        REAL,
        "degrees",
        Call(|_, x| real(sin_cos_degrees(x[0].real()).1)),
        "The cosine.",
    ),
    word("TAN", REAL, "degrees", Call(tangent), "The tangent."),
    word(
        "SQRT",
        REAL,
        "x",
        Call(|_, x| partial("SQRT", x[0], f64::sqrt)),
        "The square root.",
    ),
    word(
        "ASIN",
        REAL,
        "x",
        Call(|_, x| partial("ASIN", x[0], |x| libm::asin(x).to_degrees())),
        "The angle with this sine. (Our addition.)",
    ),
    word(
        "ACOS",
        REAL,
        "x",
        Call(|_, x| partial("ACOS", x[0], |x| libm::acos(x).to_degrees())),
        "The angle with this cosine. (Our addition.)",
    ),
    word(
        "ATAN",
        REAL,
        "y,x",
        Call(arctangent),
        "The angle of the point x,y; x may be left out, and is then 1. (Our addition.)",
    )
    .optional(1),
    word(
        "EXP",
        REAL,
        "x",
        Call(|_, x| real(libm::exp(x[0].real()))),
        "e to the power x. (Our addition.)",
    ),
    word(
        "LN",
        REAL,
        "x",
        Call(|_, x| partial("LN", x[0], libm::log)),
        "The natural logarithm. (Our addition.)",
    ),
    word(
        "ABS",
        REAL,
        "x",
        Call(|_, x| real(x[0].real().abs())),
        "The magnitude. (Our addition.)",
    )
    .for_integers(|_, x| whole(x[0].integer().abs() as f64)),
    word(
        "FLOOR",
        INTEGER,
        "x",
        Call(|_, x| whole(x[0].real().floor())),
        "The whole number at or below x. (Our addition.)",
    )
    .for_integers(|_, x| Ok(x[0])),
    word(
        "ROUND",
        INTEGER,
        "x",
        Call(|_, x| whole(x[0].real().round())),
        "The nearest whole number; a half goes away from 0. (Our addition.)",
    )
    .for_integers(|_, x| Ok(x[0])),
    word(
        "MOD",
        REAL,
        "a,b",
        Call(real_modulo),
        "What is left of a after taking out b; it has b's sign. (Our addition.)",
    )
    .for_integers(whole_modulo),
    word(
        "MIN",
        REAL,
        "a,b",
        Call(|_, x| real(x[0].real().min(x[1].real()))),
        "The lesser. (Our addition.)",
    )
    .for_integers(|_, x| Ok(x[0].integer().min(x[1].integer()).into())),
    word(
        "MAX",
        REAL,
        "a,b",
        Call(|_, x| real(x[0].real().max(x[1].real()))),
        "The greater. (Our addition.)",
    )
    .for_integers(|_, x| Ok(x[0].integer().max(x[1].integer()).into())),
];

/// The error for a result that no word can hold.
#[cold]
pub fn integer_overflow() -> Diagnostic {
    Diagnostic::error(format!(
        "overflow: an INTEGER must lie between {MIN_INTEGER} and {MAX_INTEGER}"
    ))
}

/// Rounds a result to a REAL.
pub(super) fn real(number: f64) -> Result<Value> {
    float::round(number).map(Value::from).ok_or_else(overflow)
}

/// Truncates a result to an INTEGER.
fn whole(number: f64) -> Result<Value> {
    float::fix(number)
        .map(Value::from)
        .ok_or_else(integer_overflow)
}

/// Applies a function that is not defined for every number.
fn partial(name: &str, x: Value, function: fn(f64) -> f64) -> Result<Value> {
    match function(x.real()) {
        result if result.is_finite() => real(result),
        _ => refuse(format!(
            "{name} of {} is not defined",
            notation::real(x.real())
        )),
    }
}

fn tangent(_: &mut Context, x: &[Value]) -> Result<Value> {
    partial("TAN", x[0], |degrees| {
        let (sine, cosine) = sin_cos_degrees(degrees);
        sine / cosine
    })
}

fn arctangent(_: &mut Context, arguments: &[Value]) -> Result<Value> {
    let x = arguments.get(1).map_or(1.0, |x| x.real());
    real(libm::atan2(arguments[0].real(), x).to_degrees())
}

fn real_modulo(_: &mut Context, arguments: &[Value]) -> Result<Value> {
    let (a, b) = (arguments[0].real(), arguments[1].real());
    match a % b {
        _ if b == 0.0 => refuse("division by zero"),
        rest if rest * b.signum() < 0.0 => real(rest + b),
        rest => real(rest),
    }
}

fn whole_modulo(_: &mut Context, arguments: &[Value]) -> Result<Value> {
    let (a, b) = (arguments[0].integer(), arguments[1].integer());
    let rest = a
        .checked_rem(b)
        .ok_or_else(|| Diagnostic::error("division by zero"))?;
    let has_wrong_sign = rest * b.signum() < 0;
    Ok(if has_wrong_sign { rest + b } else { rest }.into())
}

/// Raises a number to a power. A square is rounded exactly as a product is.
pub fn power(base: f64, exponent: f64) -> Result<Value> {
    match libm::pow(base, exponent) {
        _ if exponent == 2.0 => float::multiply(base, base)
            .map(Value::from)
            .ok_or_else(overflow),
        _ if base == 0.0 && exponent < 0.0 => refuse("division by zero"),
        result if result.is_nan() => refuse("a negative number has no fractional power"),
        result => real(result),
    }
}

/// The limit of a FOR loop that has no TO, given its step.
pub fn no_limit(_: &mut Context, step: &[Value]) -> Result<Value> {
    real(1e38_f64.copysign(step[0].real()))
}

/// The last INTEGER within a REAL limit, given the limit and the step.
pub fn whole_limit(_: &mut Context, arguments: &[Value]) -> Result<Value> {
    let (limit, step) = (arguments[0].real(), arguments[1].real());
    let last = if step > 0.0 {
        limit.floor()
    } else {
        limit.ceil()
    };
    Ok((last as i64).clamp(MIN_INTEGER, MAX_INTEGER).into())
}
