//! Numbers, characters and strings, as section 7.3.2 writes them.

use crate::diagnostic::{Diagnostic, Result};
use crate::sdl::value::{MAX_INT_BITS, Value};

const ESCAPES: [(char, char); 6] = [
    ('b', '\x08'),
    ('f', '\x0c'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('\\', '\\'),
];
const QUOTES: [char; 6] = ['"', '“', '”', '\'', '‘', '’'];

pub fn number(text: &str) -> Result<Value> {
    if text.contains(['.', 'e', 'E']) {
        return Value::real(text.parse().unwrap_or(f64::INFINITY));
    }
    let int = (text.len() <= MAX_INT_BITS / 3)
        .then(|| text.parse().ok())
        .flatten();
    Value::int(int.ok_or_else(Value::int_overflow)?)
}

pub fn character(text: &str) -> Result<Value> {
    match unquoted(text)?.chars().collect::<Vec<_>>()[..] {
        [] => Ok(Value::Char('\0')),
        [character] => Ok(Value::Char(character)),
        _ => Err(Diagnostic::error("a char is one character")
            .hint("a string is written in double quotes")),
    }
}

pub fn unquoted(text: &str) -> Result<String> {
    let mut characters = text.chars();
    characters.next();
    characters.next_back();
    let (mut characters, mut plain) = (characters.peekable(), String::new());
    while let Some(character) = characters.next() {
        if character != '\\' {
            plain.push(character);
            continue;
        }
        let is_hexadecimal = characters.next_if_eq(&'x').is_some();
        let (radix, most) = if is_hexadecimal { (16, 2) } else { (8, 3) };
        let digits = std::iter::from_fn(|| characters.next_if(|digit| digit.is_digit(radix)));
        let code = digits
            .take(most)
            .filter_map(|digit| digit.to_digit(radix))
            .reduce(|code, digit| code * radix + digit);
        let meant = match code {
            None if !is_hexadecimal => characters.next().and_then(|letter| {
                let named = ESCAPES
                    .iter()
                    .find(|escape| escape.0 == letter)
                    .map(|escape| escape.1);
                named.or((letter == '?' || QUOTES.contains(&letter)).then_some(letter))
            }),
            code => code.and_then(char::from_u32),
        };
        let unknown = || {
            Diagnostic::error("this has an unknown escape sequence")
                .hint("write a backslash as \\\\")
        };
        plain.push(meant.ok_or_else(unknown)?);
    }
    Ok(plain)
}

/// Text between quotes, so that it reads back as it is.
pub fn quoted(text: &str, quote: char) -> String {
    let closers = if quote == '"' {
        &QUOTES[..3]
    } else {
        &QUOTES[3..]
    };
    let mut written = String::from(quote);
    for character in text.chars() {
        match ESCAPES.iter().find(|escape| escape.1 == character) {
            Some(&(letter, _)) => written.extend(['\\', letter]),
            None if closers.contains(&character) => written.extend(['\\', character]),
            None if character.is_control() => {
                written += &format!("\\x{:02x}", u32::from(character))
            }
            None => written.push(character),
        }
    }
    written.push(quote);
    written
}
