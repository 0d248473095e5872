//! The terminal, tablet and plotter. They know the host only as bytes on a line.
//!
//! None reads a clock or does any I/O. The caller brings the bytes and the time, and reads back what
//! was drawn, so a window, a batch run and a test all use the same code.

pub mod line;
pub mod plotter;
pub mod tablet;
pub mod tube;
