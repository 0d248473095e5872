//! A comment runs to the next `;`, so one left open swallows the statement after it.

use super::{Keyword, Name};

const COMMANDS: [&str; 6] = ["WRITE", "NEWLINE", "DISPLAY", "MOVE", "PUT", "DUMP"];

/// Where in a comment the first of its later lines that looks like code starts.
pub fn swallowed_code(comment: &str) -> Option<usize> {
    let mut start = comment.find('\n')? + 1;
    for line in comment[start..].split_inclusive('\n') {
        if looks_like_code(line.trim()) {
            return Some(start + line.len() - line.trim_start().len());
        }
        start += line.len();
    }
    None
}

fn looks_like_code(line: &str) -> bool {
    use Keyword::*;
    let is_word_part = |letter: char| letter.is_ascii_alphanumeric() || ".$".contains(letter);
    let (word, rest) = line.split_at(
        line.find(|letter| !is_word_part(letter))
            .unwrap_or(line.len()),
    );
    let name = Name::new(word);
    let opens_statement = matches!(
        Keyword::spelt(&name),
        Some(
            Type(_)
                | Attrib
                | Procedure
                | Global
                | Delete
                | Copy
                | If
                | For
                | ForAll
                | While
                | Begin
        )
    );
    // Prose may begin with "if" or "set" too, but not in capitals.
    let is_shouted_or_short = name == word || rest.split_whitespace().count() == 1;
    let assigns = ["←", ":=", "<-", "_"]
        .iter()
        .any(|arrow| rest.trim_start().starts_with(arrow));
    let calls = rest.starts_with('(') && rest.trim_end_matches(';').ends_with(')');
    !word.is_empty()
        && (assigns
            || calls
            || is_shouted_or_short && (opens_statement || COMMANDS.contains(&name.as_str())))
}
