//! Names and literals, written so that they read back as they are.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Result;
use crate::glide::syntax::{Keyword, Lexeme, Name, Reader, text_literal};
use crate::glide::{Dialect, notation};
use crate::language::SourceFile;
use crate::model::{Location, Model};
use crate::pdp10::{MIN_INTEGER, float};

/// Leaves room in a name for a `$` and a number.
const STEM_LENGTH: usize = 20;

/// The names that the project or the text has taken.
pub struct Spellings {
    taken: FxHashSet<String>,
    last_numbers: FxHashMap<String, usize>,
}

impl Spellings {
    pub fn of(model: &mut Model) -> Result<Self> {
        let entries = model.entries()?.into_iter();
        Ok(Self {
            taken: entries
                .map(|entry| model.spelling(entry))
                .collect::<Result<_>>()?,
            last_numbers: FxHashMap::default(),
        })
    }

    pub fn is_taken(&self, spelling: &str) -> bool {
        self.taken.contains(spelling)
    }

    /// Takes a name. Returns false if it was taken already.
    pub fn take(&mut self, spelling: &str) -> bool {
        self.taken.insert(spelling.into())
    }

    /// A standard word, with a `$` before it if the project has taken its name.
    pub fn standard(&self, word: &str) -> String {
        let mut spelling = if word.contains(' ') {
            format!("${}", word.replace(' ', "."))
        } else {
            word.to_owned()
        };
        while self.is_taken(&spelling) {
            spelling.insert(0, '$');
        }
        spelling
    }

    /// A free name, such as `$DOOR.2`.
    pub fn invent(&mut self, stem: &str) -> String {
        let stem: String = stem.chars().take(STEM_LENGTH).collect();
        let number = self.last_numbers.entry(stem.clone()).or_default();
        loop {
            *number += 1;
            let name = format!("${stem}.{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// Whether a record's label could be declared. That of a point given with the pen could not.
pub fn is_name(label: &str) -> bool {
    let is_inner = |letter: char| letter.is_ascii_alphanumeric() || ".$".contains(letter);
    let name = Name::new(label);
    label.starts_with(|first: char| first.is_ascii_uppercase() || first == '$')
        && label.chars().all(is_inner)
        && name == label
        && Keyword::spelt(&name).is_none()
}

/// An INTEGER. The least is written as a difference, since its magnitude is no INTEGER.
pub fn integer(integer: i64) -> String {
    match integer {
        MIN_INTEGER => format!("{}-1", integer + 1),
        _ => integer.to_string(),
    }
}

/// A number with a `D` exponent, which is read back in double precision.
pub fn double(number: f64) -> String {
    match number.abs() {
        0.0 | 1e-4..1e10 => format!("{number}D0"),
        _ => format!("{number:E}").replace('E', "D"),
    }
}

/// The numeral that reads back as exactly this number.
pub fn exact(number: f64) -> String {
    if float::is_single(number) {
        float::numeral(number)
    } else {
        double(number)
    }
}

pub fn location(location: Location) -> String {
    let triad = |numbers: glam::DVec3| numbers.to_array().map(exact).join(",");
    if location.degrees == glam::DVec3::ZERO {
        triad(location.position)
    } else {
        format!("{} \\{}", triad(location.position), triad(location.degrees))
    }
}

/// A procedure's source that means the same, with no control characters but line ends and tabs. In
/// quotes one becomes its code, and elsewhere, where it is white space or in a comment, a space.
pub fn without_controls(source: &str) -> String {
    let is_unseen = |character: char| character.is_control() && !matches!(character, '\n' | '\t');
    let mut reader = Reader::new(SourceFile::typed(source), Dialect::default());
    let (mut plain, mut copied) = (String::new(), 0);
    while reader.current().lexeme != Lexeme::End {
        let token = reader.advance();
        let written = reader.source().slice(token.span);
        if token.lexeme == Lexeme::Text && written.contains(char::is_control) {
            plain += &source[copied..token.span.start as usize];
            plain += &notation::quoted(&text_literal(written));
            copied = token.span.end as usize;
        }
    }
    (plain + &source[copied..]).replace(is_unseen, " ")
}
