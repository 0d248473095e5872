//! PDP-10 floating point: a sign, an exponent in excess 128, and a 27-bit fraction.
//!
//! Every such number is exactly an `f64`, and is carried as one. An operation gives the exact
//! result rounded to 27 bits, ties away from zero, as FADR, FSBR, FMPR and FDVR do. Rounding the
//! `f64` result would round twice, which goes wrong only when the first rounding lands on a tie;
//! there the sign of its error decides. Overflow gives `None`; underflow gives zero.

use super::{MAX_INTEGER, Word};
use crate::diagnostic::Diagnostic;

/// An `f64` has this many more fraction bits than a single float.
const SPARE_BITS: u32 = 26;
const SPARE_MASK: u64 = (1 << SPARE_BITS) - 1;
const TIE: u64 = 1 << (SPARE_BITS - 1);
const FRACTION_MASK: u64 = (1 << 52) - 1;
/// What an `f64`'s exponent field exceeds the PDP-10's by.
const EXPONENT_SHIFT: u64 = 1022 - 128;
const LOW_WORD_BITS: u32 = 35;

/// The nearest single float.
#[inline]
pub fn round(value: f64) -> Option<f64> {
    let bits = value.to_bits().wrapping_add(TIE) & !SPARE_MASK;
    let exponent = bits << 1 >> 53;
    if exponent.wrapping_sub(EXPONENT_SHIFT) < 256 {
        Some(f64::from_bits(bits))
    } else {
        (value.abs() < 1.0).then_some(0.0)
    }
}

/// Whether one word holds this number exactly.
#[inline]
pub fn is_single(value: f64) -> bool {
    round(value) == Some(value)
}

/// Whether a value lies exactly half-way between two single floats.
#[inline]
fn is_tie(value: f64) -> bool {
    value.to_bits() & SPARE_MASK == TIE
}

/// Rounds `value + error`, where `error` is too small to change the `f64`.
#[cold]
fn round_with_error(value: f64, error: f64) -> Option<f64> {
    let falls_short = is_tie(value) && error != 0.0 && (error < 0.0) != (value < 0.0);
    round(f64::from_bits(value.to_bits() - u64::from(falls_short)))
}

/// FADR.
#[inline]
pub fn add(a: f64, b: f64) -> Option<f64> {
    let sum = a + b;
    // Exact ties are common in sums and inexact sums are rare, so this is the cheaper test.
    if sum - a == b && sum - b == a {
        round(sum)
    } else if a.abs() > b.abs() {
        round_with_error(sum, b - (sum - a))
    } else {
        round_with_error(sum, a - (sum - b))
    }
}

/// FSBR.
#[inline]
pub fn subtract(a: f64, b: f64) -> Option<f64> {
    add(a, -b)
}

/// FMPR.
#[inline]
pub fn multiply(a: f64, b: f64) -> Option<f64> {
    let product = a * b;
    if is_tie(product) {
        round_with_error(product, a.mul_add(b, -product))
    } else {
        round(product)
    }
}

/// FDVR. Gives `None` also when `b` is zero.
#[inline]
pub fn divide(a: f64, b: f64) -> Option<f64> {
    let quotient = a / b;
    if is_tie(quotient) {
        round_with_error(quotient, (-quotient).mul_add(b, a) * b.signum())
    } else {
        round(quotient)
    }
}

/// FLTR: the nearest single float to an integer.
#[inline]
pub fn from_integer(integer: i64) -> f64 {
    f64::from_bits((integer as f64).to_bits().wrapping_add(TIE) & !SPARE_MASK)
}

/// FIX: truncates toward zero.
#[inline]
pub fn fix(value: f64) -> Option<i64> {
    (value.abs() <= MAX_INTEGER as f64).then_some(value as i64)
}

/// FIXR: the floor of `value + 1/2`.
#[inline]
pub fn fix_rounded(value: f64) -> Option<i64> {
    let raised = value + 0.5;
    fix(raised).map(|whole| whole - i64::from(whole as f64 > raised))
}

/// The word of a value that [`round`] has given.
#[inline]
pub fn to_word(value: f64) -> Word {
    if value == 0.0 {
        return Word::ZERO;
    }
    let bits = value.abs().to_bits();
    let exponent = (bits >> 52).wrapping_sub(EXPONENT_SHIFT);
    let magnitude = exponent << 27 | (bits & FRACTION_MASK | 1 << 52) >> SPARE_BITS;
    Word::new(if value < 0.0 {
        magnitude.wrapping_neg()
    } else {
        magnitude
    })
}

/// The value of a single float's word.
#[inline]
pub fn from_word(word: Word) -> f64 {
    let magnitude = word.integer().unsigned_abs();
    let value = (magnitude & ((1 << 27) - 1)) as i64 as f64 * scale(magnitude >> 27, 27);
    if word.integer() < 0 { -value } else { value }
}

/// The worth of the lowest of `fraction_bits` bits, under an exponent in excess 128.
fn scale(exponent: u64, fraction_bits: u64) -> f64 {
    f64::from_bits((exponent + 1023 - 128 - fraction_bits) << 52)
}

/// The KI10's double word, whose 62-bit fraction holds an `f64` exactly.
pub fn to_double_word(value: f64) -> Option<[Word; 2]> {
    let bits = value.abs().to_bits();
    let Some(exponent) = (bits >> 52).checked_sub(EXPONENT_SHIFT) else {
        return Some([Word::ZERO; 2]);
    };
    let fraction = (bits & FRACTION_MASK | 1 << 52) << 9;
    let magnitude = i128::from(exponent) << 62 | i128::from(fraction);
    let both = if value < 0.0 { -magnitude } else { magnitude };
    let high = Word::new((both >> LOW_WORD_BITS) as u64);
    let low = Word::new(both as u64 & ((1 << LOW_WORD_BITS) - 1));
    (exponent < 256).then_some([high, low])
}

/// The reverse of [`to_double_word`].
pub fn from_double_word([high, low]: [Word; 2]) -> f64 {
    let both = i128::from(high.integer()) << LOW_WORD_BITS | i128::from(low.bits());
    let magnitude = both.unsigned_abs();
    let fraction = magnitude as i64 & ((1 << 62) - 1);
    let value = fraction as f64 * scale((magnitude >> 62) as u64, 62);
    if both < 0 { -value } else { value }
}

/// The shortest decimal numeral that rounds to this single float.
pub fn numeral(single: f64) -> String {
    let shortened = |digits| format!("{single:.digits$e}").parse().unwrap_or(single);
    let is_whole = single.fract() == 0.0 && single.abs() <= MAX_INTEGER as f64;
    if is_whole {
        return (single as i64).to_string();
    }
    let mut candidates = (0..10).map(shortened);
    let shortest = candidates.find(|&decimal| round(decimal) == Some(single));
    match shortest.unwrap_or(single) {
        plain if (1e-4..1e10).contains(&plain.abs()) => plain.to_string(),
        scaled => format!("{scaled:E}"),
    }
}

/// The error for a result that no float can hold.
pub fn overflow() -> Diagnostic {
    Diagnostic::error("overflow: a REAL must be smaller than 1.7E38")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rounds `numerator / denominator` to 27 bits, ties away from zero, in integers alone.
    fn exactly(numerator: i128, denominator: i128) -> f64 {
        let (mut top, mut bottom, mut power) = (numerator.abs(), denominator.abs(), 0);
        if top == 0 {
            return 0.0;
        }
        while top / bottom >= 1 << 27 {
            (bottom, power) = (bottom * 2, power + 1);
        }
        while top / bottom < 1 << 26 {
            (top, power) = (top * 2, power - 1);
        }
        let rounded = (2 * top + bottom) / (2 * bottom);
        (rounded * numerator.signum() * denominator.signum()) as f64 * 2f64.powi(power)
    }

    #[test]
    fn words_are_those_of_the_format() {
        for (value, word) in [
            (1.0, 0o201400000000),
            (-1.0, 0o576400000000),
            (10.0, 0o204500000000),
            (0.1, 0o175631463146),
            (-1.0 / 3.0, 0o600252525253),
            (0.0, 0),
        ] {
            let rounded = round(value).unwrap();
            assert_eq!(to_word(rounded), Word::new(word));
            assert_eq!(from_word(Word::new(word)), rounded);
        }
    }

    #[test]
    fn results_are_rounded_once() {
        let mut rng = fastrand::Rng::with_seed(1);
        // Runs of ones and zeros bring results close to ties.
        let mut fraction = || {
            let near = rng.i128(1..=2) << 26;
            let magnitude = match rng.u8(..3) {
                0 => rng.i128(1 << 26..1 << 27),
                1 => near + rng.i128(-9..9),
                _ => near - (1 << rng.u8(..26)) + rng.i128(-2..2),
            };
            magnitude.min((1 << 27) - 1) * if rng.bool() { 1 } else { -1 }
        };
        let mut wrong_if_rounded_twice = 0;
        for shift in (0..40).cycle().take(200_000) {
            let (a, b) = (fraction() << shift, fraction());
            let (x, y) = (a as f64, b as f64);
            for (ours, exact, naive) in [
                (add(x, y), exactly(a + b, 1), x + y),
                (subtract(y, x), exactly(b - a, 1), y - x),
                (multiply(x, y), exactly(a * b, 1), x * y),
                (divide(x, y), exactly(a, b), x / y),
            ] {
                assert_eq!(ours, Some(exact), "{a} {b}");
                wrong_if_rounded_twice += usize::from(round(naive) != Some(exact));
            }
        }
        assert!(wrong_if_rounded_twice > 100);
    }

    #[test]
    fn the_range_is_the_machines() {
        let (least, greatest) = (2f64.powi(-129), (1.0 - 2f64.powi(-27)) * 2f64.powi(127));
        assert_eq!(round(greatest), Some(greatest));
        assert_eq!(round(2f64.powi(127)), None);
        assert_eq!(round(least), Some(least));
        assert_eq!(round(-least / 2.0).map(f64::to_bits), Some(0));
        assert_eq!(divide(0.0, 0.0), None);
        assert_eq!(fix(-(2f64.powi(35))), None);
        assert_eq!([-2.5, -2.6, 2.5].map(fix_rounded), [-2, -3, 3].map(Some));
    }

    #[test]
    fn a_double_word_holds_a_double_exactly() {
        for value in [0.0, 0.1, -0.1, -1.0, 1e38, -1e-38, std::f64::consts::PI] {
            assert_eq!(from_double_word(to_double_word(value).unwrap()), value);
        }
        let minus_one = [Word::new(0o576400000000), Word::ZERO];
        assert_eq!(to_double_word(-1.0), Some(minus_one));
        assert_eq!(to_double_word(2e38), None);
    }

    #[test]
    #[ignore = "needs PDP10_VECTORS, a table of results read back from simh"]
    fn results_match_a_table_of_vectors() {
        let table = std::fs::read_to_string(std::env::var("PDP10_VECTORS").unwrap()).unwrap();
        assert!(table.lines().count() > 1);
        for row in table.lines().skip(1) {
            let columns: Vec<&str> = row.split('\t').collect();
            let word = |column| Word::new(u64::from_str_radix(columns[column], 8).unwrap());
            let (a, b) = (from_word(word(1)), from_word(word(2)));
            let result = match columns[0] {
                "FADR" => add(a, b).map(to_word),
                "FSBR" => subtract(a, b).map(to_word),
                "FMPR" => multiply(a, b).map(to_word),
                "FDVR" => divide(a, b).map(to_word),
                "FIX" => fix(a).map(Word::from_integer),
                "FLTR" => Some(to_word(from_integer(word(1).integer()))),
                other => panic!("no instruction {other}"),
            };
            assert_eq!(result, Some(word(3)), "{row}");
        }
    }
}
