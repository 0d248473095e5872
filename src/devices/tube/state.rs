//! The terminal's registers, and how the cursor moves among the cells.
//!
//! Text runs down the screen from a margin at the left edge. Nothing scrolls: after the last line
//! it goes on at the top, from a second margin halfway across, and after that from the first again.

use super::{AddressReader, Beam, LineStyle, Point, TextSize, WIDTH};

const SECOND_MARGIN: u16 = WIDTH / 2;

/// What the terminal takes a printable byte for: a character, part of an address, or a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Alpha,
    /// Addresses draw vectors. The mode is `dark` until the first address has moved the beam.
    Graph {
        dark: bool,
    },
    Point,
    /// `intensity` is the byte that came before the address now being read.
    SpecialPoint {
        intensity: Option<u8>,
    },
    Incremental {
        lit: bool,
    },
}

/// The registers. A held layer saves and restores all of them.
#[derive(Clone, Copy, Debug, Default)]
pub struct State {
    pub mode: Mode,
    pub position: Point,
    pub address: AddressReader,
    /// Where a line of text begins: at the left edge, or halfway across for the second column.
    pub margin: u16,
    pub size: TextSize,
    pub style: LineStyle,
    pub beam: Beam,
    pub apl: bool,
    /// Whether the crosshair is showing, and waiting for a key.
    pub graphic_input: bool,
    /// Whether characters are being ignored, so that the echo of a report is not drawn.
    pub bypass: bool,
}

impl State {
    /// Changes mode, which also ends graphic input and bypass.
    pub fn enter(&mut self, mode: Mode) {
        self.mode = mode;
        self.address.restart();
        self.graphic_input = false;
        self.bypass = false;
    }

    /// Resets the registers as an erase does. The character size and set stay as they were.
    pub fn home(&mut self) {
        self.enter(Mode::Alpha);
        self.margin = 0;
        self.position = Point::new(0, self.size.top_line());
        self.style = LineStyle::Solid;
        self.beam = Beam::Focused;
    }

    /// Moves on one cell, wrapping at the right edge.
    pub fn advance(&mut self) {
        self.position.x += self.size.width();
        if self.position.x >= WIDTH {
            self.line_feed();
            self.position.x = self.margin;
        }
    }

    /// Moves back one cell, or from the margin to the end of the line above.
    pub fn backspace(&mut self) {
        let (x, width) = (self.position.x, self.size.width());
        let margin = if x >= self.margin { self.margin } else { 0 };
        if x >= margin + width {
            self.position.x -= width;
        } else {
            self.position.x = margin + (WIDTH - 1 - margin) / width * width;
            self.line_up();
        }
    }

    /// Moves down one line, or from the last line to the top of the other margin.
    pub fn line_feed(&mut self) {
        let Point { x, y } = self.position;
        self.position = match y.checked_sub(self.size.height()) {
            Some(y) => Point { x, y },
            None => {
                self.margin = SECOND_MARGIN - self.margin;
                Point::new(x % SECOND_MARGIN + self.margin, self.size.top_line())
            }
        };
    }

    pub fn line_up(&mut self) {
        if self.position.y < self.size.top_line() {
            self.position.y += self.size.height();
        }
    }

    /// The first byte of the answer to `ESC ENQ`.
    pub fn status(&self) -> u8 {
        let mode = if self.mode == Mode::Alpha { 4 } else { 8 };
        let margin = if self.margin == 0 { 0 } else { 2 };
        0x30 | mode | margin
    }
}
