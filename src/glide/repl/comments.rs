//! A comment runs to the next `;`, so one that lacks its own swallows the statement after it.
//!
//! Whether a line of a comment is code can only be guessed. A line that looks like it gets a
//! warning, and an error that may follow from it names the comment.

use crate::diagnostic::Diagnostic;
use crate::glide::library::standard_word;
use crate::glide::syntax::{Keyword, Name, Reader};
use crate::glide::types::Type;
use crate::language::{SourceFile, Span};

const RULE: &str = "a comment runs from ! to the next ;";
const ARROWS: [&str; 4] = ["←", ":=", "<-", "_"];
/// Words of commands that are neither reserved nor standard.
const SEPARATORS: [&str; 4] = ["IN", "INTO", "ON", "WITH"];

/// The comments of one source that seem to have swallowed code.
#[derive(Default)]
pub struct Suspects(Vec<Suspect>);

struct Suspect {
    comment: Span,
    /// The part of it that seems to be code.
    code: Span,
}

impl Suspects {
    /// Gives a warning if a comment's later lines look like code. `is_procedure` says whether a name
    /// is one of the project's.
    pub fn examine(
        &mut self,
        source: &SourceFile,
        comment: Span,
        is_procedure: &mut dyn FnMut(Name) -> bool,
    ) -> Option<Diagnostic> {
        let text = source.slice(comment);
        let mut start = comment.start;
        for (index, line) in text.split_inclusive('\n').enumerate() {
            if index > 0 && looks_like_code(line.trim(), is_procedure) {
                start += (line.len() - line.trim_start().len()) as u32;
                let code = Span { start, ..comment };
                self.0.push(Suspect { comment, code });
                let warning =
                    Diagnostic::warning("this line looks like code, but it is part of a comment");
                return Some(warning.at(source.place(code)).hint(RULE));
            }
            start += line.len() as u32;
        }
        // Prose may finish with "end", so `! done END;` is suspected only if an error follows.
        let last_word = text.trim_end_matches(';').split_whitespace().last();
        if last_word.is_some_and(closes_block) {
            let code = Span {
                start: comment.end,
                ..comment
            };
            self.0.push(Suspect { comment, code });
        }
        None
    }

    /// Names a comment in an error of the statement that starts at the byte `start`, if it may be
    /// the cause: one within the statement, or one that holds the declaration or the opening of a
    /// block that the statement lacks.
    pub fn explain(&self, error: Diagnostic, reader: &Reader, start: u32) -> Diagnostic {
        let source = reader.source();
        let is_cause = |suspect: &&Suspect| {
            let mut words = source
                .slice(suspect.code)
                .split(|letter| !is_word_part(letter));
            suspect.comment.start > start
                || words.any(|word| match &error.subject {
                    Some(name) => word.eq_ignore_ascii_case(name),
                    None => reader.is_block_end() && opens_block(word),
                })
        };
        let Some(suspect) = self.0.iter().rfind(is_cause) else {
            return error;
        };
        let (line, _) = source.line_at(suspect.comment.start);
        error
            .map_message(|message| {
                format!("{message}, perhaps because of the comment on line {line}")
            })
            .hint(RULE)
    }
}

fn is_word_part(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || ".$".contains(letter)
}

fn keyword(word: &str) -> Option<Keyword> {
    Keyword::spelt(&Name::new(word))
}

fn opens_block(word: &str) -> bool {
    matches!(
        keyword(word),
        Some(Keyword::Begin | Keyword::BeginDefinition(_))
    )
}

fn closes_block(word: &str) -> bool {
    word.ends_with('}')
        || matches!(
            keyword(word),
            Some(Keyword::End | Keyword::EndDefinition(_))
        )
}

/// Whether a statement, or the ELSE part of one, may begin with this word of the language.
fn starts_statement(word: &str) -> bool {
    use Keyword::*;
    match keyword(word) {
        Some(Type(_) | Attrib | Procedure | Global | Get | Delete | Copy) => true,
        Some(If | Else | For | ForAll | ForMem | While | Exit | Leave | Return) => true,
        Some(_) => opens_block(word),
        None => is_command(word),
    }
}

fn is_command(word: &str) -> bool {
    standard_word(Name::new(word)).is_some_and(|it| it.is_action || it.result == Type::Nothing)
}

/// Whether two words stand together that are not the language's, as they seldom do in code.
fn is_prose(text: &str) -> bool {
    let is_plain = |word: &str| {
        let name = Name::new(word);
        word.chars().all(char::is_alphabetic)
            && Keyword::spelt(&name).is_none()
            && standard_word(name).is_none()
            && !SEPARATORS.contains(&name.as_str())
    };
    let before_any_literal = text.split(" '").next().unwrap_or(text);
    let words = before_any_literal
        .trim_end_matches([';', '.'])
        .split_whitespace();
    Vec::from_iter(words.map(is_plain))
        .windows(2)
        .any(|pair| pair[0] && pair[1])
}

fn looks_like_code(line: &str, is_procedure: &mut dyn FnMut(Name) -> bool) -> bool {
    let statement = line.trim_end_matches(';');
    if !statement.is_empty() && statement.split_whitespace().all(closes_block) {
        return true;
    }
    let word_end = statement.find(|letter| !is_word_part(letter));
    let (word, rest) = statement.split_at(word_end.unwrap_or(statement.len()));
    if !word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '$') {
        return false;
    }
    let after_subscript = match rest.split_once(']') {
        Some((_, after)) if rest.starts_with('[') => after.trim_start(),
        _ => rest.trim_start(),
    };
    let assigns = ARROWS
        .iter()
        .any(|arrow| after_subscript.starts_with(arrow));
    let modifies = after_subscript
        .trim_start_matches([':', '=', ' '])
        .starts_with('{');
    let calls = rest.starts_with('(') && rest.ends_with(')');
    // Prose may begin with "if" or "set" too, but not in capitals.
    let name = Name::new(word);
    let is_shouted_or_short = name == word || rest.split_whitespace().count() == 1;
    if assigns || modifies || calls || is_shouted_or_short && starts_statement(word) {
        return true;
    }
    // Weaker signs count only on the line that ends the comment, which a swallowed statement does.
    let equates = after_subscript.starts_with('=')
        && rest.contains(|sign: char| sign.is_ascii_digit() || "+*/'".contains(sign));
    line.ends_with(';')
        && !is_prose(rest)
        && (equates || starts_statement(word) || is_procedure(name))
}
