//! Where things go on the tube, in its 12-bit units.
//!
//! ```text
//! ┌──────────┬────────────────┐
//! │ dialogue │ instruction    │
//! │          │ ┌────────────┐ │
//! │          │ │  picture   │ │
//! │          │ └────────────┘ │
//! │ status   │ menu           │
//! └──────────┴────────────────┘
//! ```

use glam::DVec2;

use crate::devices::tube::{Point, TextSize};
use crate::drawing::{Medium, Page};

pub const TEXT_SIZE: TextSize = TextSize::Small;
pub const ROWS: usize = 55;
/// The dialogue's width beside a picture.
pub const NARROW: usize = 40;
/// The dialogue's width when it has the screen to itself.
pub const WIDE: usize = 119;

/// The same as [`NARROW`], in the tube's units.
pub const DIALOGUE_WIDTH: u16 = NARROW as u16 * TEXT_SIZE.width();

pub const PICTURE_CORNER: DVec2 = DVec2::new(1420.0, 230.0);
pub const PICTURE_SIDE: f64 = 2660.0;
pub const PICTURE: Page = Page {
    size: DVec2::splat(PICTURE_SIDE),
    medium: Medium::Screen,
};

pub const STATUS: Point = Point::new(0, 53);
pub const INSTRUCTION: Point = cell(0, 42);
pub const READ_OUT: Point = cell(1, 42);
/// How many characters fit above the picture.
pub const INSTRUCTION_COLUMNS: usize = 77;

/// The bottom and top of the menu strip, which is as wide as the picture.
pub const MENU_EDGES: [f64; 2] = [15.0, 125.0];

/// Where a character of the dialogue stands.
pub const fn cell(row: usize, column: usize) -> Point {
    Point::new(
        column as u16 * TEXT_SIZE.width(),
        TEXT_SIZE.top_line() - row as u16 * TEXT_SIZE.height(),
    )
}

pub fn position(point: Point) -> DVec2 {
    DVec2::new(point.x.into(), point.y.into())
}

pub fn is_in_picture(point: DVec2) -> bool {
    let within = point - PICTURE_CORNER;
    within.min_element() >= 0.0 && within.max_element() <= PICTURE_SIDE
}
