//! Where an Item is, and how that is kept in as few words as hold it exactly.
//!
//! An Item that is not turned, and whose coordinates are single floats, keeps them in its own three
//! words. Any other points to a Location record of six single or six double floats.

use glam::{DAffine3, DVec3};

use super::changes::Change;
use super::layout::{Kind, item};
use super::{Item, Model};
use crate::diagnostic::Result;
use crate::pdp10::float::{is_single, overflow};
use crate::pdp10::{Address, Word, float};
use crate::solid;

/// Less than this fraction of the lengths that went into it, a coordinate is rounding error.
const NOISE: f64 = 1e-14;

/// Rotations about X, Y and Z in that order, then a translation. The angles are kept as they were
/// given, so that a program reads back what it wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Location {
    pub position: DVec3,
    pub degrees: DVec3,
}

impl Location {
    /// At this position, and not turned.
    pub fn at(position: DVec3) -> Self {
        let degrees = DVec3::ZERO;
        Self { position, degrees }
    }

    /// From X, Y, Z and then the three angles in degrees.
    pub fn from_numbers([x, y, z, about_x, about_y, about_z]: [f64; 6]) -> Self {
        Self {
            position: DVec3::new(x, y, z),
            degrees: DVec3::new(about_x, about_y, about_z),
        }
    }

    pub fn numbers(self) -> [f64; 6] {
        let (at, turn) = (self.position, self.degrees);
        [at.x, at.y, at.z, turn.x, turn.y, turn.z]
    }

    fn is_turned(self) -> bool {
        self.degrees != DVec3::ZERO
    }

    /// The transformation from this location's own axes to the world's.
    pub fn placement(self) -> DAffine3 {
        if self.is_turned() {
            solid::placement(self.position, self.degrees)
        } else {
            DAffine3::from_translation(self.position)
        }
    }

    /// A point given in this location's own axes.
    pub fn point(self, local: DVec3) -> DVec3 {
        let point = self.placement().transform_point3(local);
        Self::without_noise(point, self.position.abs().max(local.abs()).max_element())
    }

    /// Zeroes each coordinate that is only rounding error beside lengths of this scale.
    pub fn without_noise(point: DVec3, scale: f64) -> DVec3 {
        let is_noise = point.abs().cmplt(DVec3::splat(NOISE * scale));
        DVec3::select(is_noise, DVec3::ZERO, point)
    }

    /// The location that is `offset` in this one's own axes.
    pub fn offset_by(self, offset: Self) -> Self {
        let degrees = match (self.is_turned(), offset.is_turned()) {
            (true, true) => angles(&(self.placement() * offset.placement())),
            _ => self.degrees + offset.degrees,
        };
        Self {
            position: self.point(offset.position),
            degrees,
        }
    }

    /// Where this ends up when something that it is fixed to moves from `from` to `to`.
    pub fn carried(self, from: Self, to: Self) -> Self {
        if from.degrees == to.degrees {
            let position = self.position - from.position + to.position;
            return Self { position, ..self };
        }
        let relative = solid::relative(&self.placement(), &from.placement());
        to.offset_by(Self {
            position: relative.translation,
            degrees: if from.is_turned() {
                angles(&relative)
            } else {
                self.degrees
            },
        })
    }
}

fn angles(placement: &DAffine3) -> DVec3 {
    Location::without_noise(solid::angles(placement), 360.0)
}

/// One word for each number if that loses nothing, and otherwise two.
pub(super) fn encode_numbers(numbers: &[f64]) -> Result<Vec<Word>> {
    if numbers.iter().copied().all(is_single) {
        return Ok(numbers.iter().copied().map(float::to_word).collect());
    }
    let doubles = numbers.iter().map(|&number| float::to_double_word(number));
    let doubles: Option<Vec<[Word; 2]>> = doubles.collect();
    Ok(doubles.ok_or_else(overflow)?.into_flattened())
}

/// The reverse of [`encode_numbers`].
pub(super) fn decode_numbers(words: &[Word], doubles: bool) -> impl Iterator<Item = f64> {
    words
        .chunks_exact(1 + usize::from(doubles))
        .map(|number| match *number {
            [high, low] => float::from_double_word([high, low]),
            _ => float::from_word(number[0]),
        })
}

impl Model<'_> {
    pub fn location(&mut self, of: Item) -> Result<Location> {
        if item::LOCATED_APART.is_on(self.store, of.0)? {
            let record = self.required_pointer(of.0 + item::POSITION)?;
            return self.read_location(record);
        }
        let words = self.store.words(of.0 + item::POSITION, 3)?;
        let position = std::array::from_fn(|axis| float::from_word(words[axis]));
        Ok(Location::at(position.into()))
    }

    /// Decodes a Location record.
    pub fn read_location(&mut self, record: Address) -> Result<Location> {
        let count = self.store.length(record)?.saturating_sub(1);
        let mut numbers = decode_numbers(self.store.words(record + 1, count)?, count == 12);
        Ok(Location::from_numbers(std::array::from_fn(|_| {
            numbers.next().unwrap_or(0.0)
        })))
    }

    pub(super) fn new_location(&mut self, location: Location) -> Result<Address> {
        let words = encode_numbers(&location.numbers())?;
        let record = Kind::Location.allocate(self.store, 1 + words.len())?;
        self.store.write_run(record + 1, &words)?;
        Ok(record)
    }

    /// Relocates the Item alone: a Set's members stay where they are.
    pub fn set_location(&mut self, of: Item, location: Location) -> Result {
        self.drop_location(of)?;
        let position = location.position.to_array();
        if location.is_turned() || !position.into_iter().all(is_single) {
            let record = self.new_location(location)?;
            self.store.write(of.0 + item::POSITION, record)?;
            item::LOCATED_APART.turn(self.store, of.0, true)?;
        } else {
            self.store
                .write_run(of.0 + item::POSITION, &position.map(float::to_word))?;
        }
        self.note(of, Change::Location)
    }

    /// Frees an Item's Location record, if it has one, and zeroes its position.
    pub(super) fn drop_location(&mut self, of: Item) -> Result {
        if item::LOCATED_APART.is_on(self.store, of.0)? {
            self.replace_pointer(of.0 + item::POSITION, None)?;
            item::LOCATED_APART.turn(self.store, of.0, false)?;
        }
        self.store
            .write_run(of.0 + item::POSITION, &[Word::ZERO; 3])
    }
}
