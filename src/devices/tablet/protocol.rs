//! The bytes that pass between the host and the tablet.
//!
//! The host arms the tablet with `ESC !` and one character, whose bits are a [`Mode`]. The tablet
//! answers with [`Report`]s of six bytes: a control character that says what the pen did, and then
//! its place, encoded as the tube's addresses are but counted in hundredths of an inch.

use serde::{Deserialize, Serialize};

use crate::devices::tube::control::{FS, GS, RS, SUB, US};
use crate::devices::tube::{Point, WIDTH, encode};

/// 38.4 by 30.72 inches, at 100 points an inch.
const COUNTS: Count = Count { x: 3840, y: 3072 };

/// A place on the tablet in hundredths of an inch, from the bottom left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count {
    pub x: u16,
    pub y: u16,
}

impl Count {
    /// The place on the tablet that stands for a point of the tube. The tablet's width stands for
    /// the tube's, and its height is to the same scale.
    pub fn under(point: Point) -> Self {
        let scale = |units| rescale(units, COUNTS.x, WIDTH);
        Self {
            x: scale(point.x).min(COUNTS.x - 1),
            y: scale(point.y).min(COUNTS.y - 1),
        }
    }

    /// The inverse of [`Self::under`], to within one unit.
    pub fn on_tube(self) -> Point {
        let scale = |count| rescale(count, WIDTH, COUNTS.x).into();
        Point::nearest(scale(self.x), scale(self.y))
    }
}

fn rescale(value: u16, times: u16, over: u16) -> u16 {
    let [value, times, over] = [value, times, over].map(u32::from);
    u16::try_from((value * times + over / 2) / over).unwrap_or(u16::MAX)
}

/// How an armed tablet behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    /// Whether it sends a point for every movement, rather than a single one.
    pub streams: bool,
    /// Whether it sends points while the pen is merely near, as well as when it is pressed.
    pub on_presence: bool,
    pub drives_crosshair: bool,
    pub reports_lift: bool,
}

impl Mode {
    const ARMED: u8 = 0x10;

    /// The character to send after `ESC !`. No mode disarms the tablet.
    pub fn command(mode: Option<Self>) -> u8 {
        let bits = |mode: Self| {
            u8::from(mode.streams)
                | u8::from(mode.on_presence) << 1
                | u8::from(mode.drives_crosshair) << 2
                | u8::from(mode.reports_lift) << 3
                | Self::ARMED
        };
        b'@' | mode.map_or(0, bits)
    }

    /// The inverse of [`Self::command`].
    pub fn from_command(character: u8) -> Option<Self> {
        let bit = |place: u8| character >> place & 1 == 1;
        (character & Self::ARMED != 0).then(|| Self {
            streams: bit(0),
            on_presence: bit(1),
            drives_crosshair: bit(2),
            reports_lift: bit(3),
        })
    }
}

/// The control character that begins a report, and says what the pen did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[repr(u8)]
pub enum Header {
    Press = GS,
    Drag = SUB,
    Lift = US,
    Near = FS,
    BarrelPress = RS,
}

impl Header {
    pub fn from_byte(byte: u8) -> Option<Self> {
        use Header::*;
        let mut all = [Press, Drag, Lift, Near, BarrelPress].into_iter();
        all.find(|&header| header as u8 == byte)
    }
}

/// One point sent to the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    pub header: Header,
    pub at: Count,
}

impl Report {
    /// The header, then a whole address in the format of graph mode.
    pub fn bytes(self) -> [u8; 6] {
        let [a, b, c, d, e] = encode::address(Point::new(self.at.x, self.at.y));
        [self.header as u8, a, b, c, d, e]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_comes_back_from_the_tablet_within_one_unit() {
        for units in 0..3120 {
            let back = Count::under(Point::new(units + 976, units)).on_tube();
            assert!(back.x.abs_diff(units + 976) <= 1 && back.y.abs_diff(units) <= 1);
        }
    }

    #[test]
    fn a_press_ten_inches_along_and_five_up() {
        // 1000 is 00111 11010 00 in binary, and 500 is 00011 11101 00.
        let (header, at) = (Header::Press, Count { x: 1000, y: 500 });
        assert_eq!(&Report { header, at }.bytes(), b"\x1d#`}'Z");
    }
}
