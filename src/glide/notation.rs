//! How numbers and locations are written.

use super::Dialect;
use crate::model::Location;

const SIGNIFICANT_DIGITS: usize = 7;

/// A whole number below 10^11 in full; any other to seven significant digits.
pub fn real(number: f64) -> String {
    if number.abs() < 1e11 && number.fract() == 0.0 {
        return (number as i64).to_string();
    }
    let scientific = format!("{number:.*e}", SIGNIFICANT_DIGITS - 1);
    let rounded: f64 = scientific.parse().unwrap_or(number);
    if (1e-4..1e11).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:E}")
    }
}

/// Three numbers with commas between them.
pub fn triad(numbers: glam::DVec3) -> String {
    numbers.to_array().map(real).join(",")
}

pub fn location(location: Location, dialect: Dialect) -> String {
    let (position, angles) = (triad(location.position), triad(location.degrees));
    match dialect {
        Dialect::Y1976 => format!("\\{position} #{angles}"),
        Dialect::Y1977 => format!("{position} \\{angles}"),
    }
}

/// A number with its noun, as in `1 edge` or `2 edges`.
pub fn counted(count: usize, singular: &str, plural: &str) -> String {
    format!("{count} {}", if count == 1 { singular } else { plural })
}

/// Ascending numbers as a subscript list, such as `1 TO 3,7`.
pub fn ranges(numbers: &[i64]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, _, .., last] => format!("{first} TO {last}"),
        short => short
            .iter()
            .map(i64::to_string)
            .collect::<Vec<_>>()
            .join(","),
    });
    runs.collect::<Vec<_>>().join(",")
}

/// A text as a literal that reads back as the same text. A character that a terminal would obey, or
/// that reading a file could change, is given by its code, as in `'a'#27'b'`.
pub fn quoted(text: &str) -> String {
    let mut written = String::from("'");
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}' | '\u{feff}') {
            written += &format!("'#{}'", u32::from(character));
        } else if character == '\'' {
            written += "''";
        } else {
            written.push(character);
        }
    }
    written + "'"
}
