//! From source text to tokens.

mod comments;
mod name;
mod reader;
mod token;

pub use name::Name;
pub use reader::Reader;
pub use token::{Keyword, Lexeme, Sign, Token, text_literal};
