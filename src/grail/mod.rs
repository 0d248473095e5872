//! SDL, the Shape Description Language (Chiou, 1996, chapter 7), on our own version of the GRAIL
//! kernel of Stouffs and Krishnamurti. `docs/sdl.md` marks what we have added to it.
//!
//! The kernel is [`exact`] geometry, [`forms`] of it, and [`rules`] on forms. A [`conversation`]
//! has [`syntax`] translate each statement for the [`machine`], which calls the [`library`], and
//! finds every global name in the project through [`keeping`].

mod conversation;
pub mod exact;
pub mod forms;
mod help;
mod keeping;
mod library;
mod machine;
mod notation;
mod operators;
mod picture;
pub mod rules;
mod syntax;
#[cfg(test)]
mod tests;
mod types;
mod value;

pub use conversation::Sdl;
