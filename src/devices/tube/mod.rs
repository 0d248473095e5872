//! The Tektronix 4014 storage-tube terminal.
//!
//! Tektronix's own manual was not to hand. The codes follow xterm, the manual of the Tek4010
//! emulator, and files that period programs wrote; the times are inferred. Our departures are
//! layers of write-thru that the terminal repeats by itself, and the skipping of later terminals'
//! sequences. `docs/tektronix-codes.md` marks each fact as confirmed, inferred or ours.
//!
//! The `decoder` splits the bytes into codes, and [`Tube`] turns those into [`Event`]s. It keeps no
//! stored picture: whoever shows the tube passes the events to a [`raster`]. [`encode`] is the
//! other direction, for a host.

mod address;
mod apl;
pub mod control;
mod decoder;
pub mod encode;
mod mark;
pub mod raster;
mod rom;
mod state;
mod stats;
mod straps;
mod terminal;
#[cfg(test)]
mod tests;

pub use address::{AddressReader, HEIGHT, Point, WIDTH};
pub use mark::{Beam, LineStyle, Mark, TextSize};
pub use rom::Glyph;
pub use stats::Stats;
pub use straps::{GinTerminator, Straps};
pub use terminal::{ERASE_TIME, Event, Tube};
