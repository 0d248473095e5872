//! Twelve-bit addresses, and how they are read from the line.

/// How many addresses there are across the screen.
pub const WIDTH: u16 = 4096;
/// How many addresses show up the screen. Those above, to 4095, are valid but out of sight.
pub const HEIGHT: u16 = 3120;

/// A place on the screen in 12-bit units, from the bottom left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
#[derive(Clone, Copy, Debug, Default)]
pub struct AddressReader {
    registers: Point,
    after_low_y: bool,
}

impl AddressReader {
    /// Takes a byte from 32 to 127, and gives the address if this byte completes one.
    #[inline]
    pub fn take(&mut self, byte: u8) -> Option<Point> {
        let bits = u16::from(byte & 31);
        let Point { x, y } = &mut self.registers;
        let after_low_y = std::mem::take(&mut self.after_low_y);
        match byte >> 5 & 3 {
            1 if after_low_y => *x = *x & 0x07f | bits << 7,
            1 => *y = *y & 0x07f | bits << 7,
            2 => {
                *x = *x & 0xf83 | bits << 2;
                return Some(self.registers);
            }
            3 => {
                if after_low_y {
                    // What was taken for low Y turns out to have been the extra byte.
                    let extra = *y >> 2;
                    *x = *x & 0xffc | extra & 3;
                    *y = *y & 0xffc | extra >> 2 & 3;
                }
                *y = *y & 0xf83 | bits << 2;
                self.after_low_y = true;
            }
            _ => self.after_low_y = after_low_y,
        }
        None
    }

    /// Makes the next byte the first of an address.
    pub fn restart(&mut self) {
        self.after_low_y = false;
    }
}
