//! Pictures, plots and solids as other programs' files.

mod atomic_write;
mod figures;
pub mod markup;
pub mod plot;
pub mod replay;
pub mod solids;
pub mod tube;

pub use atomic_write::replace;
