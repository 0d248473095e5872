//! Tokens, with each synonym and spelling brought to one form.
//!
//! The arrow of assignment, for example, may be typed `←`, `_`, `<-` or `:=`, and the translator
//! sees only [`Sign::Arrow`]. Bad input is a token too, so that the translator can report it in
//! context. The list of keywords must not grow: reserving a word would break the programs that use
//! it as a name.

use super::Name;
use crate::glide::Dialect;
use crate::language::Span;
use crate::model::DataType;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub lexeme: Lexeme,
    pub span: Span,
    /// The dialect in force where it stands.
    pub dialect: Dialect,
}

/// The kind of a token. The value of a number or a text is read from the token's span.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lexeme {
    Name(Name),
    Keyword(Keyword),
    Sign(Sign),
    Number,
    Text,
    /// A text with no closing quote on its line.
    OpenText,
    /// A character or sign that has no meaning in GLIDE.
    Stray,
    /// The end of the source, which can be read any number of times.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Semicolon,
    Comma,
    Colon,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    OpenBrace,
    CloseBrace,
    Equals,
    Arrow,
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    Backslash,
    Hash,
    At,
}

impl Sign {
    pub(super) fn spelt(spelling: &str) -> Option<Self> {
        Some(match spelling {
            ";" => Self::Semicolon,
            "," => Self::Comma,
            ":" => Self::Colon,
            "(" => Self::Open,
            ")" => Self::Close,
            "[" => Self::OpenSquare,
            "]" => Self::CloseSquare,
            "{" => Self::OpenBrace,
            "}" => Self::CloseBrace,
            "=" => Self::Equals,
            "←" | "_" | "<-" | ":=" => Self::Arrow,
            "+" => Self::Plus,
            "-" | "−" | "–" => Self::Minus,
            "*" => Self::Times,
            "/" => Self::Divide,
            "↑" | "^" => Self::Power,
            "\\" => Self::Backslash,
            "#" => Self::Hash,
            "@" => Self::At,
            _ => return None,
        })
    }
}

/// The reserved words. Others, such as VERTEX, ALL and IN, are special only where they are expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Type(DataType),
    /// BFORM, BPOLY, BSET or BTOPO.
    BeginDefinition(DataType),
    EndDefinition(DataType),
    Begin,
    End,
    Attrib,
    Procedure,
    Global,
    Get,
    Delete,
    Copy,
    If,
    Then,
    Else,
    For,
    ForAll,
    ForMem,
    While,
    From,
    To,
    By,
    Do,
    Exit,
    Leave,
    Return,
    And,
    Or,
    Not,
    Of,
    Lss,
    Leq,
    Eql,
    Neq,
    Geq,
    Gtr,
    True,
    False,
    Null,
}

macro_rules! keywords {
    ($($($spelling:literal)|+ => $keyword:expr,)*) => {
        impl Keyword {
            pub const SPELLINGS: &[&str] = &[$($($spelling),+),*];

            pub fn spelt(name: &Name) -> Option<Self> {
                use {DataType as Data, Keyword::*};
                match name.as_str() {
                    $($($spelling)|+ => Some($keyword),)*
                    _ => None,
                }
            }
        }
    };
}

keywords! {
    "REAL" => Type(Data::Real), "INTEGER" => Type(Data::Integer), "TEXT" => Type(Data::Text),
    "BOOL" | "BOOLEAN" => Type(Data::Bool), "TOPO" => Type(Data::Topo), "ITEM" => Type(Data::Item),
    "ELEM" | "ELEMENT" => Type(Data::Elem), "FORM" => Type(Data::Form), "POLY" => Type(Data::Poly),
    "SET" => Type(Data::Set), "VIEW" => Type(Data::View),
    "BFORM" => BeginDefinition(Data::Form), "EFORM" => EndDefinition(Data::Form),
    "BPOLY" => BeginDefinition(Data::Poly), "EPOLY" => EndDefinition(Data::Poly),
    "BSET" => BeginDefinition(Data::Set), "ESET" => EndDefinition(Data::Set),
    "BTOPO" => BeginDefinition(Data::Topo), "ETOPO" => EndDefinition(Data::Topo),
    "BEGIN" => Begin, "END" => End, "ATTRIB" => Attrib, "PROCEDURE" => Procedure,
    "GLOBAL" => Global, "GET" | "EXTERNAL" => Get, "DELETE" => Delete, "COPY" => Copy,
    "IF" => If, "THEN" => Then, "ELSE" => Else,
    "FOR" => For, "FORALL" => ForAll, "FORMEM" => ForMem, "WHILE" => While,
    "FROM" => From, "TO" => To, "BY" => By, "DO" => Do,
    "EXIT" | "EXITLOOP" => Exit, "LEAVE" => Leave, "RETURN" => Return,
    "AND" => And, "OR" => Or, "NOT" => Not, "OF" => Of,
    "LSS" => Lss, "LEQ" => Leq, "EQL" => Eql, "NEQ" => Neq, "GEQ" => Geq, "GTR" => Gtr,
    "TRUE" => True, "FALSE" => False, "NULL" => Null,
}

/// The text that a [`Lexeme::Text`] stands for.
pub fn text_literal(written: &str) -> String {
    let mut inside = written.chars();
    match (inside.next(), inside.next_back()) {
        (Some('\''), Some('\'')) => return inside.as_str().replace("''", "'"),
        (Some('“'), _) => return inside.collect(),
        _ => {}
    }
    let straightened = inside.as_str().replace(['‘', '’'], "'");
    straightened.replace("''", "'")
}
