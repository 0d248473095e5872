//! Pictures, plots and solids as other programs' files.
//!
//! Every exporter writes to a `dyn Write`. Where the bytes go is the shell's business.

mod figures;
pub mod markup;
pub mod plot;
pub mod replay;
pub mod solids;
pub mod tube;
