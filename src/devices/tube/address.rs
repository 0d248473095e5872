//! Twelve-bit addresses, and how they are read from the line.
//!
//! An address is up to five bytes of five bits each: high Y, extra, low Y, high X and low X. Two
//! tag bits mark a byte as high, low Y or low X. A high byte is X only if it follows a low Y, and
//! the extra byte, which holds the lowest two bits of each, is tagged as a low Y. Low X ends it.

use std::hint::select_unpredictable;
use std::mem::replace;

use serde::{Deserialize, Serialize};

/// How many addresses there are across the screen.
pub const WIDTH: u16 = 4096;
/// How many addresses show up the screen. Those above, to 4095, are valid but out of sight.
pub const HEIGHT: u16 = 3120;

/// A place on the screen in 12-bit units, from the bottom left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
pub struct Point {
    pub x: u16,
    pub y: u16,
}

impl Point {
    pub const fn new(x: u16, y: u16) -> Self {
        Self { x, y }
    }

    /// The visible point nearest to any position.
    pub fn nearest(x: f64, y: f64) -> Self {
        let within = |value: f64, size: u16| ((value + 0.5) as u16).min(size - 1);
        Self::new(within(x, WIDTH), within(y, HEIGHT))
    }
}

/// The address registers. A byte that is left out keeps the value it had.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct AddressReader {
    /// X in the low half, and Y in the high.
    registers: u32,
    after_low_y: bool,
}

impl AddressReader {
    /// Takes a byte from 32 to 127, and gives the address if this byte completes one. Which byte
    /// comes next cannot be predicted, so this selects where it might branch.
    #[inline]
    pub fn take(&mut self, byte: u8) -> Option<Point> {
        const Y: u32 = 16;
        let [is_high, is_low_x, is_low_y] = [1, 2, 3].map(|tag| byte >> 5 & 3 == tag);
        if !(is_high | is_low_x | is_low_y) {
            return None;
        }
        let (old, after_low_y) = (self.registers, replace(&mut self.after_low_y, is_low_y));
        // Before a second low Y, what was taken for the first turns out to be the extra byte.
        let with_extra = old & !(3 << Y | 3) | (old >> (Y + 4) & 3) << Y | old >> (Y + 2) & 3;
        let old = select_unpredictable(is_low_y & after_low_y, with_extra, old);
        let place = Y * u32::from(is_low_y | is_high & !after_low_y) + 2 + 5 * u32::from(is_high);
        self.registers = old & !(31 << place) | u32::from(byte & 31) << place;
        is_low_x.then(|| Point::new(self.registers as u16, (self.registers >> Y) as u16))
    }

    /// Makes the next byte the first of an address.
    pub fn restart(&mut self) {
        self.after_low_y = false;
    }
}
