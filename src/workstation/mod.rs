//! The host and its devices wired together, on one simulated clock.
