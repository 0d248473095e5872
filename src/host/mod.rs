//! The time-shared host: it runs a language, and drives the devices by bytes on their lines.

pub mod hpgl;
