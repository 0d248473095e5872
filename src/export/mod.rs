//! Pictures, plots and solids as other programs' files.

pub mod tube;
