//! Sets the tube's characters in the terminal's own, where its pixels are too few to read.
//!
//! The tube has more lines than most terminals, so the dialogue scrolls. Other text goes as near
//! as it can to its place in the picture.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::grid::{Cell, Grid, Ink};
use crate::devices::tube::raster::Area;
use crate::devices::tube::{Mark, Point, TextSize};

#[derive(Clone, Copy)]
pub struct Character {
    pub at: Point,
    size: TextSize,
    cell: Cell,
}

impl Character {
    pub fn of(mark: Mark) -> Option<Self> {
        let Mark::Character {
            at,
            character,
            size,
            ..
        } = mark
        else {
            return None;
        };
        let ink = if mark.is_stored() {
            Ink::Stored
        } else {
            Ink::WriteThru
        };
        Some(Self {
            at,
            size,
            cell: Some((character, ink)),
        })
    }
}

/// The dialogue, which is the lines that begin to the left of `edge`, and the labels.
pub fn divide(characters: &[Character], edge: u16) -> (Vec<Character>, Vec<Character>) {
    let ink = |character: &Character| character.cell.map(|(_, ink)| ink);
    let goes_on = |one: &Character, next: &Character| {
        next.at.y == one.at.y && next.at.x > one.at.x && ink(one) == ink(next)
    };
    let (dialogue, labels): (Vec<_>, Vec<_>) = characters
        .chunk_by(goes_on)
        .partition(|line| line[0].at.x < edge);
    (dialogue.concat(), labels.concat())
}

/// Fills the top left of the grid, wrapping long lines and keeping the last ones.
pub fn set_dialogue(
    grid: &mut Grid,
    (columns, rows): (usize, usize),
    characters: &[Character],
    cursor: Option<(Point, TextSize)>,
) {
    let cursor_as_character = cursor.map(|(at, size)| Character {
        at,
        size,
        cell: None,
    });
    let mut lines = BTreeMap::<_, (TextSize, Vec<Cell>)>::new();
    for &Character { at, size, cell } in characters.iter().chain(&cursor_as_character) {
        let (_, line) = lines.entry(Reverse(at.y)).or_insert((size, Vec::new()));
        let column = usize::from(at.x / size.width());
        line.resize(line.len().max(column + 1), None);
        line[column] = cell.or(line[column]);
    }

    let (mut wrapped, mut above, mut cursor_cell) = (Vec::<&[Cell]>::new(), None, None);
    for (&Reverse(y), (size, line)) in &lines {
        if above
            .replace(y)
            .is_some_and(|above| above - y >= 2 * size.height())
        {
            wrapped.push(&[]);
        }
        if let Some((at, size)) = cursor.filter(|(at, _)| at.y == y) {
            let column = usize::from(at.x / size.width());
            cursor_cell = Some((column % columns, wrapped.len() + column / columns));
        }
        wrapped.extend(line.chunks(columns));
    }
    let scrolled = wrapped.len().saturating_sub(rows);
    let scrolled = cursor_cell.map_or(scrolled, |(_, row)| scrolled.min(row));
    for (row, line) in wrapped[scrolled..].iter().take(rows).enumerate() {
        for (column, &cell) in line.iter().enumerate() {
            grid.set(column, row, cell);
        }
    }
    grid.cursor = cursor_cell.map(|(column, row)| (column, row - scrolled));
}

/// `cell_at` gives the cell under a point. A label moves a row or two to keep clear of another.
/// Gives the cells that each label has taken, and its middle on the tube.
pub fn set_labels(
    grid: &mut Grid,
    rows: usize,
    characters: &[Character],
    cell_at: impl Fn(Point) -> (usize, usize),
) -> Vec<(Area, Point)> {
    let mut placed = Vec::new();
    let follows = |one: &Character, next: &Character| {
        let step = next.at.x.wrapping_sub(one.at.x);
        next.at.y == one.at.y && (1..=2 * one.size.width()).contains(&step)
    };
    for label in characters.chunk_by(follows) {
        let Character { at, size, .. } = label[0];
        let offset = |character: &Character| usize::from((character.at.x - at.x) / size.width());
        let length = offset(&label[label.len() - 1]) + 1;
        let middle = Point::new(
            at.x + length as u16 * size.width() / 2,
            at.y + size.height() / 3,
        );
        let (column, row) = cell_at(Point { x: at.x, ..middle });
        let (column, row) = (
            column.min(grid.columns.saturating_sub(length)),
            row.min(rows - 1),
        );
        let is_clear = |&row: &usize| {
            let span = column.saturating_sub(1)..=column + length;
            row < rows
                && span
                    .into_iter()
                    .all(|column| grid.get(column, row).is_none())
        };
        let nearby = [0, 1, -1, 2, -2].map(|shift| row.wrapping_add_signed(shift));
        let row = nearby.into_iter().find(is_clear).unwrap_or(row);
        for column in column..column + length {
            grid.set(column, row, Some((' ', Ink::Stored)));
        }
        for character in label {
            grid.set(column + offset(character), row, character.cell);
        }
        placed.push((Area::new(column, row, length, 1), middle));
    }
    placed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::devices::tube::{Event, Straps, Tube};

    fn typed(bytes: &[u8]) -> (Vec<Character>, Tube) {
        let (mut tube, mut characters) = (Tube::new(Straps::default()), Vec::new());
        tube.receive(bytes, |event| {
            if let Event::Mark(mark) = event {
                characters.extend(Character::of(mark));
            }
        });
        (characters, tube)
    }

    fn lines(grid: &Grid) -> Vec<String> {
        let character = |column, row| {
            grid.get(column, row)
                .map_or(' ', |(character, _)| character)
        };
        let line = |row| {
            (0..grid.columns)
                .map(|column| character(column, row))
                .collect()
        };
        (0..grid.rows).map(line).collect()
    }

    #[test]
    fn the_dialogue_wraps_and_scrolls_to_the_cursor() {
        let (characters, tube) = typed(b"one\r\ntwo three\r\n\r\n* ");
        let mut grid = Grid::new(6, 4);
        set_dialogue(&mut grid, (6, 4), &characters, tube.cursor());
        assert_eq!(lines(&grid), ["two th", "ree   ", "      ", "*     "]);
        assert_eq!(grid.cursor, Some((2, 3)));
    }

    #[test]
    fn labels_keep_clear_of_each_other_and_of_the_edge() {
        let (characters, _) = typed(b"a b\r\nlong");
        let mut grid = Grid::new(6, 2);
        set_labels(&mut grid, 2, &characters, |_| (3, 0));
        assert_eq!(lines(&grid), ["   a b", "  long"]);
    }
}
