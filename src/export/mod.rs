//! Pictures, plots and solids as other programs' files.

pub mod solids;
pub mod tube;
