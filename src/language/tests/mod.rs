//! The means of testing and timing any language by itself, and the tests of the prompt loop.

#[cfg(test)]
pub mod cases;
mod driver;
#[cfg(test)]
mod prompt;
mod transcript;

pub use driver::Driver;
pub use transcript::Transcript;
