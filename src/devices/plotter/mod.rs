//! The HP 9872 pen plotter.
