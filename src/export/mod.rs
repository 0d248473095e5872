//! Pictures, plots and solids as other programs' files.
