//! The stroke font's ROM, and the character sets that choose from it.
//!
//! An entry is a character's Unicode number, high byte first, then a count of bytes and its
//! strokes: points as pairs of signed bytes, with `PEN_UP` between one stroke and the next.

use std::sync::LazyLock;

use glam::DVec2;
use rustc_hash::FxHashMap;

const ROM: &[u8] = include_bytes!("../../../roms/plotter.rom");
const PEN_UP: u8 = 0x80;
/// The grid steps across and up a capital.
const CAPITAL: f64 = 32.0;

/// The ASCII characters that the national sets replace.
const REPLACED: &str = "#$'@[\\]^`{|}~";
/// What each set has in their place. The combining accents are drawn over the character before.
const SETS: [(i32, &str); 17] = [
    (0, REPLACED),
    (1, "#$'@[√]↑\u{300}π⊢→\u{303}"),
    (2, "£$\u{301}@[ç]\u{302}\u{300}\u{308}\u{30a}\u{308}'"),
    (3, "£$'@ØÆøæ`\u{308}\u{30a}\u{308}\u{30a}"),
    (4, "¿$\u{301}@[¡]\u{302}`\u{303}\u{303}\u{303}\u{303}"),
    (6, "#$'@[¥]^`{|}¯"),
    (9, "#¤'@[\\]^`{|}¯"),
    (30, "#¤'@ÄÖÅ^`äöå¯"),
    (31, "#¤'ÉÄÖÅÜéäöåü"),
    (32, "#$'@ÆØÅ^`æøå¯"),
    (33, "#$'§ÄÖÜ^`äöüß"),
    (34, "£$'à°ç§^`éùè¨"),
    (35, "£$'@[\\]^`{|}¯"),
    (36, "£$'§°çé^ùàòèì"),
    (37, "£$'§¡Ñ¿^`°ñç~"),
    (38, "#$'§ÃÇÕ^`ãçõ°"),
    (39, "§$'@ÆØÅ^`æøå|"),
];
/// Set 7, the upper half of HP's Roman-8, from the code of `!`.
const ROMAN_EXTENSIONS: &str = "ÀÂÈÊËÎÏ´`^¨~ÙÛ£¯Ýý°ÇçÑñ¡¿¤£¥§ƒ¢âêôûáéóúàèòùäëöüÅîØÆåíøæÄìÖÜÉïßÔÁÃãÐðÍÌÓÒÕõŠšÚŸÿÞþ·µ¶¾—¼½ªº«■»±";
const KATAKANA_BEFORE_FIRST: u32 = 0xff60;

static GLYPHS: LazyLock<FxHashMap<char, Glyph>> = LazyLock::new(|| {
    let (mut glyphs, mut rest) = (FxHashMap::default(), ROM);
    while let [high, low, length, ref after @ ..] = *rest {
        let (strokes, next) = after.split_at(length.into());
        let character = char::from_u32(u32::from_be_bytes([0, 0, high, low]));
        glyphs.extend(character.map(|character| (character, Glyph(strokes))));
        rest = next;
    }
    glyphs
});

/// A character's strokes. Its points are in a capital's unit square, with descenders below and
/// accents above.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Glyph(&'static [u8]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CharacterSet {
    National(&'static str),
    RomanExtensions,
    /// The font has none of these.
    Katakana,
}

impl Glyph {
    /// `None` for a character that the font lacks.
    pub fn of(character: char) -> Option<Self> {
        GLYPHS.get(&character).copied()
    }

    pub fn strokes(self) -> impl Iterator<Item = impl Iterator<Item = DVec2>> {
        let point = |pair: &[u8; 2]| DVec2::from(pair.map(|step| f64::from(step as i8))) / CAPITAL;
        let strokes = self.0.split(|&byte| byte == PEN_UP);
        strokes.map(move |stroke| stroke.as_chunks().0.iter().map(point))
    }

    /// The centre of the box round its strokes.
    pub fn middle(self) -> DVec2 {
        let corner = |pick| self.strokes().flatten().reduce(pick).unwrap_or_default();
        corner(DVec2::min as fn(_, _) -> _).midpoint(corner(DVec2::max))
    }
}

impl CharacterSet {
    pub const ASCII: Self = Self::National(REPLACED);

    /// The set that `CS` or `CA` names by this number.
    pub fn numbered(number: i32) -> Option<Self> {
        match number {
            7 => Some(Self::RomanExtensions),
            8 => Some(Self::Katakana),
            _ => SETS
                .iter()
                .find(|set| set.0 == number)
                .map(|set| Self::National(set.1)),
        }
    }

    /// What an ASCII code stands for in this set.
    pub fn character(self, code: char) -> char {
        let replacement = match self {
            _ if !code.is_ascii_graphic() || self == Self::ASCII => None,
            Self::National(set) => REPLACED.find(code).and_then(|at| set.chars().nth(at)),
            Self::RomanExtensions => ROMAN_EXTENSIONS.chars().nth(code as usize - 33),
            Self::Katakana => char::from_u32(KATAKANA_BEFORE_FIRST + code as u32 - 32),
        };
        replacement.unwrap_or(code)
    }
}

/// Whether a character is drawn over the one before it.
pub fn is_accent(character: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&character)
}

/// A label's text: UTF-8 if it is valid as that, and otherwise Latin-1.
pub fn decode(bytes: &[u8]) -> String {
    let latin_1 = |_| bytes.iter().copied().map(char::from).collect();
    std::str::from_utf8(bytes).map_or_else(latin_1, str::to_owned)
}

/// The printable ASCII character that is most like this one, for a plotter that has no others.
pub fn ascii_likeness(character: char) -> char {
    // The ROM draws an accented letter as the plain one, and then its accent.
    let begins = |plain: &char| {
        let pair = Glyph::of(character).zip(Glyph::of(*plain));
        pair.is_some_and(|(whole, part)| whole.0.starts_with(part.0))
    };
    match character {
        ' '..='~' => character,
        _ if character.is_whitespace() => ' ',
        _ => {
            let letters = ('A'..='Z').chain('a'..='z').filter(begins);
            let size = |plain: &char| Glyph::of(*plain).map(|glyph| glyph.0.len());
            letters.max_by_key(size).unwrap_or('?')
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, HashSet};

    use serde::Deserialize;

    use super::*;

    type Strokes = Vec<Vec<(i8, i8)>>;

    #[derive(Deserialize)]
    struct Font {
        version: u32,
        glyphs: BTreeMap<char, Strokes>,
        accented: BTreeMap<char, (char, char)>,
    }

    /// How far an accent moves up, to clear a capital in place of a small letter.
    const RISE_OVER_CAPITALS: i8 = 10;

    fn build(font: Font) -> Vec<u8> {
        let mut glyphs = font.glyphs;
        for (character, (letter, accent)) in font.accented {
            let lift = |&(x, y): &(i8, i8)| {
                if letter.is_uppercase() && y > 0 {
                    (x, y + RISE_OVER_CAPITALS)
                } else {
                    (x, y)
                }
            };
            let mut strokes = glyphs[&letter].clone();
            strokes.extend(
                glyphs[&accent]
                    .iter()
                    .map(|stroke| stroke.iter().map(lift).collect()),
            );
            glyphs.insert(character, strokes);
        }
        let entry = |(character, strokes): (char, Strokes)| {
            let bytes = |stroke: Vec<(i8, i8)>| {
                stroke
                    .iter()
                    .flat_map(|&(x, y)| [x as u8, y as u8])
                    .collect()
            };
            let strokes = strokes
                .into_iter()
                .map(bytes)
                .collect::<Vec<Vec<u8>>>()
                .join(&PEN_UP);
            let [high, low] = u16::try_from(character).unwrap().to_be_bytes();
            [vec![high, low, strokes.len().try_into().unwrap()], strokes].concat()
        };
        glyphs.into_iter().flat_map(entry).collect()
    }

    #[test]
    fn the_rom_is_built_from_the_font() {
        let font: Font = ron::from_str(include_str!("../../../fonts/plotter.ron")).unwrap();
        assert_eq!(font.version, 1);
        if std::env::var_os("REBUILD_ROM").is_some() {
            return std::fs::write("roms/plotter.rom", build(font)).unwrap();
        }
        assert!(build(font) == ROM, "run scripts/build-roms");
    }

    #[test]
    fn every_ascii_character_has_its_own_strokes() {
        let glyphs: HashSet<_> = (' '..='~').filter_map(Glyph::of).collect();
        assert_eq!(glyphs.len(), 95);
    }

    #[test]
    fn the_national_sets_are_whole() {
        for (number, set) in SETS {
            assert_eq!(set.chars().count(), REPLACED.len(), "set {number}");
            assert!(
                set.chars().all(|character| Glyph::of(character).is_some()),
                "set {number}"
            );
        }
        assert_eq!(ROMAN_EXTENSIONS.chars().count(), 94);
    }

    #[test]
    fn an_accented_letter_is_most_like_its_plain_one() {
        let plain: String = "Été\u{a0}à 中\x03".chars().map(ascii_likeness).collect();
        assert_eq!(plain, "Ete a ??");
    }
}
