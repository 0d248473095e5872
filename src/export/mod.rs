//! Pictures, plots and solids as other programs' files.

mod figures;
pub mod markup;
pub mod plot;
mod replacing;
pub mod replay;
pub mod solids;
pub mod tube;

pub use replacing::replace;
