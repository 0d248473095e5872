//! Pictures, plots and solids as other programs' files.

pub mod markup;
mod figures;
pub mod plot;
pub mod replay;
pub mod solids;
pub mod tube;
