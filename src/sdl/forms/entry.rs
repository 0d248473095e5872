//! A piece as a form holds it. Entries are in the order of their pieces, but most comparisons are
//! settled by a few integers beside the pointer, without reading any rationals.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Chain, Individual, Piece};
use crate::sdl::exact::Number;

/// Fractions get different codes if they differ by at least one part in this many of a unit.
const GRAIN: i32 = 16;
/// The largest whole number that has a code of its own.
const LARGEST: i32 = i32::MAX / (2 * GRAIN) - 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The piece's simple sort, and the codes of the first numbers by which it is ordered.
    key: (Chain, [i32; 7]),
    pub piece: Rc<Piece>,
}

impl From<Rc<Piece>> for Entry {
    fn from(piece: Rc<Piece>) -> Self {
        let codes = match &piece.individual {
            Individual::Point(point) => codes(&point.0),
            Individual::Line(line) => codes(line.direction.0.iter().chain(&line.root.0)),
            Individual::Segment(segment) => {
                let line = segment.line.direction.0.iter().chain(&segment.line.root.0);
                codes(line.chain([&segment.tail]))
            }
            // The last of all kinds.
            Individual::Weight(_) => [i32::MAX; 7],
            _ => [0; 7],
        };
        Self {
            key: (piece.chain, codes),
            piece,
        }
    }
}

/// Gives each number a small integer code that never falls as the number rises. An even code is
/// exact. An odd one is shared with other numbers, so the later numbers cannot decide the order,
/// and their codes are left as 0.
fn codes<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> [i32; 7] {
    let mut codes = [0; 7];
    for (code, number) in codes.iter_mut().zip(numbers) {
        let small = |whole: &i32| (-LARGEST..=LARGEST).contains(whole);
        if let Some(whole) = number
            .numerator()
            .try_into()
            .ok()
            .filter(|whole| number.is_int() && small(whole))
        {
            *code = 2 * GRAIN * whole;
            continue;
        }
        let grains = (number * Number::from(GRAIN)).floor();
        let grains = i32::try_from(&grains).unwrap_or(if *number < Number::ZERO {
            i32::MIN
        } else {
            i32::MAX
        });
        *code = 2 * grains.clamp(-GRAIN * LARGEST - 1, GRAIN * LARGEST) + 1;
        break;
    }
    codes
}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key).then_with(|| {
            if Rc::ptr_eq(&self.piece, &other.piece) {
                Ordering::Equal
            } else {
                self.piece.cmp(&other.piece)
            }
        })
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sdl::exact::Vector;

    #[test]
    fn entries_are_in_the_order_of_their_pieces() {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut number = || {
            let near = [0, 1, LARGEST.into(), -i64::from(LARGEST), 1 << 40][rng.usize(..5)];
            Number::from(near)
                + Number::from(rng.i64(-2..3)) / Number::from([1, 1, 3, 40][rng.usize(..4)])
        };
        let point = |_| Piece::bare(Individual::Point(Vector([number(), number(), number()])));
        let mut entries: Vec<Entry> = (0..3000).map(point).map(Entry::from).collect();
        entries.sort();
        assert!(entries.is_sorted_by_key(|entry| &entry.piece));
    }
}
