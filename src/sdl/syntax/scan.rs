//! Finds where a statement may end, without parsing it. This tells a statement that is unfinished
//! from one that is wrong, and limits nesting before the recursive parser sees the text. Positions
//! are byte offsets in the source.

use super::span;
use crate::diagnostic::{Diagnostic, Result};
use crate::language::SourceFile;
use crate::language::limits::MAX_NESTING;

pub enum Extent {
    /// The statement ends here at the latest.
    EndsBy(usize),
    /// The text ends first, with brackets open at these places.
    Open(Vec<usize>),
}

/// Passes white space, comments and empty statements. Returns the position after them, and how many
/// of the comments had a line to themselves.
pub fn skip_blanks(text: &str, mut at: usize) -> (usize, usize) {
    let mut comments = 0;
    loop {
        let rest = text[at..]
            .trim_start_matches(|character: char| character.is_whitespace() || character == ';');
        at = text.len() - rest.len();
        if !rest.starts_with("//") {
            return (at, comments);
        }
        let before = text[..at].trim_end_matches([' ', '\t']);
        comments += usize::from(before.is_empty() || before.ends_with('\n'));
        at += rest.find('\n').unwrap_or(rest.len());
    }
}

/// Follows brackets, quotes and comments from a statement's start to find how far it can reach.
pub fn extent(source: &SourceFile, start: usize) -> Result<Extent> {
    extent_within(source, start, MAX_NESTING)
}

/// Refuses a stored text that would make the parser recur too deeply, which only damage can cause.
/// A stored type is written out in full, so a condition's brackets may stand inside many more.
pub fn check_stored(source: &SourceFile) -> Result {
    extent_within(source, 0, 2 * MAX_NESTING).map(drop)
}

fn extent_within(source: &SourceFile, start: usize, max_depth: usize) -> Result<Extent> {
    let text = source.text();
    let error_at = |at, message: String| Diagnostic::error(message).at(source.place(span(at, at)));
    let mut characters = text[start..]
        .char_indices()
        .map(|(at, character)| (start + at, character));
    let (mut open, mut chained_ifs) = (Vec::new(), 0);
    while let Some((at, character)) = characters.next() {
        match character {
            ';' if open.is_empty() => return Ok(Extent::EndsBy(at + 1)),
            '/' if text[at..].starts_with("//") => drop(characters.find(|next| next.1 == '\n')),
            '(' | '[' | '{' if open.len() >= max_depth => {
                return Err(error_at(
                    at,
                    format!("brackets may be nested at most {max_depth} deep"),
                ));
            }
            '(' | '[' | '{' => open.push(at),
            ')' | ']' | '}' => {
                let closer = open.pop().map(|opened| closer_of(text.as_bytes()[opened]));
                match closer {
                    None => return Err(error_at(at, format!("this `{character}` closes nothing"))),
                    Some(closer) if closer != character => {
                        return Err(error_at(
                            at,
                            format!("expected `{closer}`, not `{character}`"),
                        ));
                    }
                    Some('}') => {
                        let next = &text[skip_blanks(text, at + 1).0..];
                        // A closing brace needs no `;` before the next function's definition.
                        if open.is_empty() && next.starts_with("function ") {
                            return Ok(Extent::EndsBy(text.len() - next.len()));
                        }
                        // `else if` nests without a bracket.
                        let after_else = next
                            .strip_prefix("else")
                            .map(|rest| &text[skip_blanks(text, text.len() - rest.len()).0..]);
                        chained_ifs +=
                            usize::from(after_else.is_some_and(|rest| rest.starts_with("if")));
                        if chained_ifs > MAX_NESTING {
                            return Err(error_at(
                                at,
                                format!("a statement may have at most {MAX_NESTING} of `else if`"),
                            ));
                        }
                    }
                    Some(_) => {}
                }
            }
            '"' | '“' | '”' | '\'' | '‘' | '’' => {
                let is_double = matches!(character, '"' | '“' | '”');
                let quotes = if is_double {
                    ['"', '“', '”']
                } else {
                    ['\'', '‘', '’']
                };
                loop {
                    match characters.next().map(|next| next.1) {
                        None | Some('\n') => {
                            return Err(error_at(
                                at,
                                "this quote is not closed on its line".into(),
                            ));
                        }
                        Some('\\') => drop(characters.next()),
                        Some(next) if quotes.contains(&next) => break,
                        Some(_) => {}
                    }
                }
            }
            _ => {}
        }
    }
    Ok(Extent::Open(open))
}

fn closer_of(opener: u8) -> char {
    match opener {
        b'(' => ')',
        b'[' => ']',
        _ => '}',
    }
}
