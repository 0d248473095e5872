//! EdenLisp, from sections 5.2 to 5.4 of Cartwright's chapter "A Design Prototyping System".
//! `docs/edenlisp.md` says what is his and what is ours.
//!
//! As in the chapter, `syntax` translates each statement into Lisp, which `eval` evaluates with
//! the words of `library`. `design` holds the definitions and keeps their values up to date.
//! Evaluation changes nothing: it gives `effect`s, and `engine` carries them out as one
//! transaction. `repl` takes each statement that the prompt loop gives it through these steps.

mod design;
mod effect;
mod engine;
mod eval;
mod geometry;
mod help;
mod library;
mod picture;
mod repl;
mod symbol;
mod syntax;
#[cfg(test)]
mod tests;
mod types;
mod value;

pub use repl::Eden;

/// The largest list, counting the members of its members and the bytes of its strings.
const MAX_SIZE: usize = 1 << 24;
