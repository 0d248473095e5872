//! The terminal, tablet and plotter. They know the host only as bytes on a line.

pub mod line;
pub mod plotter;
pub mod tablet;
pub mod tube;
