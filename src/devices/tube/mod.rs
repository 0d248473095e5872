//! The Tektronix 4014 storage-tube terminal.
//!
//! [`Tube`] turns the bytes on the line into [`Event`]s, and keeps no picture of its own.
//! `docs/tektronix-codes.md` says which behaviour is confirmed, which is inferred and which is ours.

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
