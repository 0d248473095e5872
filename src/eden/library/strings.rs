//! AutoLisp's string functions.

use super::{Call, Word, function};
use crate::diagnostic::Result;
use crate::eden::syntax;
use crate::eden::value::{Value, check_joined_size};

const MAX_PLACES: usize = 16;

#[rustfmt::skip]
pub const WORDS: &[Word] = &[
    function("STRCAT", "string...", "The strings joined.", |call| {
        check_joined_size(call.operands)?;
        call.operands.iter().map(Value::string).collect::<Result<String>>().map(Value::text)
    }),
    function("STRLEN", "string...", "The number of characters.", |call| {
        call.operands.iter().map(|text| Ok(text.string()?.chars().count() as i64)).sum::<Result<i64>>().map(Value::Int)
    }),
    function("SUBSTR", "string start length?", "The part from character start, counting from 1.", |call| {
        let skipped = call[1].count()?.checked_sub(1).ok_or_else(|| call[1].is_not("1 or more"))?;
        let length = call.optional(2).map_or(Ok(usize::MAX), Value::count)?;
        Ok(Value::text(call[0].string()?.chars().skip(skipped).take(length).collect::<String>()))
    }),
    function("STRCASE", "string lower?", "The string in upper case, or in lower if lower is T.", |call| Ok(Value::text(match call.optional(1) {
        None | Some(Value::Nil) => call[0].string()?.to_uppercase(),
        Some(_) => call[0].string()?.to_lowercase(),
    }))),
    function("ITOA", "int", "The int as a string.", |call| Ok(Value::text(call[0].whole()?.to_string()))),
    function("RTOS", "number mode? places?", "The number as a string: mode 1 is scientific, 2 decimal. There are 4 places unless said.", real_to_string),
    function("ATOI", "string", "The int that the string starts with, or 0.", |call| Ok(Value::Int(leading(call[0].string()?).unwrap_or(0)))),
    function("ATOF", "string", "The real that the string starts with, or 0.0.", |call| Value::real(leading(call[0].string()?).unwrap_or(0.0))),
    function("ASCII", "string", "The code of the first character.", |call| Ok(Value::Int(call[0].string()?.chars().next().map_or(0, |first| first as i64)))),
    function("CHR", "code", "The string of one character.", |call| {
        let character = u32::try_from(call[0].whole()?).ok().and_then(char::from_u32);
        character.map(Value::text).ok_or_else(|| call[0].is_not("a character's code"))
    }),
    function("READ", "string", "The Lisp that the string starts with.", |call| {
        syntax::read(call[0].string()?).map_err(|mut error| {
            error.place = None;
            error
        })
    }),
];

/// The longest number with which a text starts, after any white space.
fn leading<Number: std::str::FromStr>(text: &str) -> Option<Number> {
    const LONGEST: usize = 400;
    let text = text.trim_start();
    let could_be = text
        .bytes()
        .take(LONGEST)
        .take_while(|byte| b"0123456789+-.eE".contains(byte));
    (1..=could_be.count())
        .rev()
        .find_map(|end| text[..end].parse().ok())
}

fn real_to_string(call: &mut Call) -> Result<Value> {
    let number = call[0].number()? + 0.0;
    let places = call
        .optional(2)
        .map_or(Ok(4), Value::count)?
        .min(MAX_PLACES);
    match call.optional(1).map_or(Ok(2), Value::whole)? {
        1 => {
            let scientific = format!("{number:.places$e}");
            let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
            Ok(Value::text(format!(
                "{digits}E{:+03}",
                exponent.parse().unwrap_or(0)
            )))
        }
        2 => Ok(Value::text(format!("{number:.places$}"))),
        _ => Err(call[1].is_not("mode 1 or 2")),
    }
}
