//! Text that has been through a word processor, a PDF or a web page, read as it looks.
//!
//! Each language passes its files and typed lines through [`plain`] before it lexes them. Literals
//! must keep every character, and only a language knows where its literals are, so it supplies the
//! function that finds them. For the same reason curly quotes are left to each lexer.

use std::borrow::Cow;

/// A part of a text that is not code, with its length in bytes.
pub enum Passage {
    /// It is kept as it is.
    Literal(usize),
    /// Only its line ends are changed.
    Comment(usize),
    /// A literal in curly double quotes, for a notation whose lexer knows only straight ones.
    CurlyLiteral(usize),
}

impl Passage {
    /// A comment that runs from the start of `text` to the end of its line.
    pub fn line_comment(text: &str) -> Self {
        let end = text.find(|letter| letter == '\n' || is_other_line_end(letter));
        Self::Comment(end.unwrap_or(text.len()))
    }
}

/// Gives the code in a text plain spaces, line ends, minus signs and letters. `passage_at` is given
/// the rest of the text from each character of the code, and says whether a passage starts there.
pub fn plain(text: &str, passage_at: fn(&str) -> Option<Passage>) -> Cow<'_, str> {
    if !text.contains(|letter| plain_form(letter).is_some() || letter == '“' || letter == '”') {
        return text.into();
    }
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(first) = rest.chars().next() {
        let length = match passage_at(rest) {
            Some(Passage::Literal(length)) => {
                plain += &rest[..length];
                length
            }
            Some(Passage::Comment(length)) => {
                plain += &rest[..length].replace(is_other_line_end, "\n");
                length
            }
            Some(Passage::CurlyLiteral(length)) => {
                plain += &rest[..length].replace(['“', '”'], "\"");
                length
            }
            None => {
                plain += plain_form(first).unwrap_or(&rest[..first.len_utf8()]);
                first.len_utf8()
            }
        };
        rest = &rest[length..];
    }
    plain.into()
}

/// A word processor's line break, NEL, and Unicode's separators of lines and paragraphs.
fn is_other_line_end(letter: char) -> bool {
    matches!(letter, '\x0b' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// What a character stands for in code, if that is not itself.
fn plain_form(letter: char) -> Option<&'static str> {
    /// The ASCII characters from `#` on, in the order of their full-width forms.
    const NARROW: &str = "#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~";
    Some(match letter {
        _ if is_other_line_end(letter) => "\n",
        _ if letter.is_ascii() => return None,
        _ if letter.is_whitespace() => " ",
        // The soft hyphen, and the marks of no width that join, separate or set a direction.
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => "",
        '\u{2060}'..='\u{2069}' | '\u{feff}' => "",
        // Hyphens and dashes of every length, and the minus sign.
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe58}' | '\u{fe63}' => "-",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        // Full-width forms, but for those that would open a literal or a comment.
        '＇' | '；' | '／' => return None,
        '＃'..='～' => {
            let index = letter as usize - '＃' as usize;
            &NARROW[index..=index]
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Literals are in `|`, and comments run from `#`.
    fn passage_at(text: &str) -> Option<Passage> {
        match text.strip_prefix('|') {
            Some(inside) => Some(Passage::Literal(inside.find('|')? + 2)),
            None => text.starts_with('#').then(|| Passage::line_comment(text)),
        }
    }

    #[test]
    fn only_code_is_changed() {
        let pasted = "ﬂo\u{ad}or\u{a0}–１２\u{200b}～ |ﬂ–\u{2028}| # |ﬂ\u{85}−1";
        assert_eq!(
            plain(pasted, passage_at),
            "floor -12~ |ﬂ–\u{2028}| # |ﬂ\n-1"
        );
    }
}
