//! The character ROM.
//!
//! An entry is 14 bytes: a character's Unicode number, high byte first, and its twelve rows of
//! dots from the top. Entries are in the order of their numbers.

const ROM: &[u8] = include_bytes!("../../../roms/tube.rom");
const ENTRY_BYTES: usize = 2 + Glyph::ROWS as usize;

/// A character's dots. Rows count down from the top of a capital.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Glyph([u8; Self::ROWS as usize]);

impl Glyph {
    pub const COLUMNS: i32 = 7;
    pub const ROWS: i32 = 12;
    /// The top of a small x.
    pub const MEAN_LINE: i32 = 2;
    pub const BASELINE: i32 = 8;
    /// Every dot down to the baseline: the cursor.
    pub const BLOCK: char = '█';

    /// Blank for a character that the ROM lacks.
    pub fn of(character: char) -> Self {
        let mut rows = [0; Self::ROWS as usize];
        let (entries, _) = ROM.as_chunks::<ENTRY_BYTES>();
        let number = |entry: &[u8; ENTRY_BYTES]| u32::from_be_bytes([0, 0, entry[0], entry[1]]);
        if let Ok(index) = entries.binary_search_by_key(&u32::from(character), number) {
            rows.copy_from_slice(&entries[index][2..]);
        }
        Self(rows)
    }

    pub fn has_dot(self, column: i32, row: i32) -> bool {
        (0..Self::COLUMNS).contains(&column)
            && (0..Self::ROWS).contains(&row)
            && self.0[row as usize] >> (Self::COLUMNS - 1 - column) & 1 == 1
    }

    /// Each dot's column and row.
    pub fn dots(self) -> impl Iterator<Item = (i32, i32)> {
        let row_of = |row| (0..Self::COLUMNS).map(move |column| (column, row));
        let grid = (0..Self::ROWS).flat_map(row_of);
        grid.filter(move |&(column, row)| self.has_dot(column, row))
    }

    /// The pairs of dots that run together on the phosphor: those side by side, and those corner
    /// to corner that no third dot already joins.
    pub fn joins(self) -> impl Iterator<Item = [(i32, i32); 2]> {
        self.dots().flat_map(move |(x, y)| {
            let next = [(x + 1, y), (x, y + 1), (x + 1, y + 1), (x - 1, y + 1)];
            let joined = move |&(to_x, to_y): &(i32, i32)| {
                let bridged = self.has_dot(to_x, y) || self.has_dot(x, to_y);
                self.has_dot(to_x, to_y) && (to_x == x || to_y == y || !bridged)
            };
            next.into_iter().filter(joined).map(move |to| [(x, y), to])
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, HashSet};

    use serde::Deserialize;

    use super::super::apl;
    use super::*;

    #[derive(Deserialize)]
    struct Font {
        version: u32,
        sheets: Vec<Sheet>,
    }

    #[derive(Deserialize)]
    struct Sheet {
        characters: String,
        rows: Vec<String>,
    }

    fn build(font: &Font) -> Vec<u8> {
        let mut glyphs = BTreeMap::new();
        for sheet in &font.sheets {
            for (index, character) in sheet.characters.chars().enumerate() {
                let row = |row: &String| {
                    let dots = row.split(' ').nth(index).expect("a row is too short");
                    assert_eq!(dots.len(), 7, "a row of {character}");
                    let bits = dots.bytes().map(|dot| u8::from(dot == b'#'));
                    bits.fold(0, |row, bit| row << 1 | bit)
                };
                let mut entry = u16::try_from(character).unwrap().to_be_bytes().to_vec();
                entry.extend(sheet.rows.iter().map(row));
                entry.resize(ENTRY_BYTES, 0);
                assert!(glyphs.insert(character, entry).is_none(), "two {character}");
            }
        }
        glyphs.into_values().flatten().collect()
    }

    #[test]
    fn the_rom_is_built_from_the_font() {
        let font: Font = ron::from_str(include_str!("../../../fonts/tube.ron")).unwrap();
        assert_eq!(font.version, 1);
        if std::env::var_os("REBUILD_ROM").is_some() {
            return std::fs::write("roms/tube.rom", build(&font)).unwrap();
        }
        assert!(build(&font) == ROM, "run scripts/build-roms");
    }

    #[test]
    fn within_each_set_every_character_has_its_own_dots() {
        for set in [char::from, apl::character] {
            let glyphs: HashSet<_> = (32..127).map(|code| Glyph::of(set(code)).0).collect();
            assert_eq!(glyphs.len(), 95);
        }
    }
}
