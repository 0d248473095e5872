//! From source text to tokens.
//!
//! `glide.pest` is only a lexer: GLIDE's syntax depends on its declarations, so the translator does
//! the parsing. Lexing never fails. A stray character or an unclosed text becomes a token, which
//! the translator reports if it gets that far.

mod name;
mod reader;
mod token;

pub use name::Name;
pub use reader::{Reader, plain_text};
pub use token::{Keyword, Lexeme, Sign, Token, text_literal};
