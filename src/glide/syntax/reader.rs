//! A cursor over a source file's tokens.
//!
//! The file is lexed a few kilobytes at a time, just ahead of the cursor, and the tokens of finished
//! statements are dropped, so a long file never has all its tokens in memory. Comments make no
//! tokens. A `! dialect` comment sets the dialect of the tokens after it.

use std::borrow::Cow;
use std::sync::Arc;

use pest::Parser;

use super::{Keyword, Lexeme, Name, Sign, Token};
use crate::glide::Dialect;
use crate::language::typography::{self, Passage};
use crate::language::{SourceFile, Span};

const PIECE_BYTES: usize = 4096;
/// A piece's last lexemes may be one lexeme cut short, as in `1.5E-`, so they are lexed again.
const DOUBTFUL_LEXEMES: usize = 3;
/// How far [`Reader::ahead`] can see.
const LOOKAHEAD: usize = 4;

#[derive(pest_derive::Parser)]
#[grammar = "glide/syntax/glide.pest"]
struct Grammar;

/// A program with its typography made plain, outside texts and comments.
pub fn plain_text(text: &str) -> Cow<'_, str> {
    typography::plain(text, |rest| match rest.chars().next()? {
        '!' => Some(Passage::Comment(rest.find(';').unwrap_or(rest.len()))),
        '\'' | '‘' | '’' | '“' => {
            let literal = Grammar::parse(Rule::literal, rest).ok()?.next()?;
            Some(Passage::Literal(literal.as_str().len()))
        }
        _ => None,
    })
}

#[derive(Clone)]
pub struct Reader {
    source: Arc<SourceFile>,
    tokens: Vec<Token>,
    /// The index in `tokens` of the next to be read.
    position: usize,
    /// The byte at which lexing goes on.
    lexed_to: usize,
    dialect: Dialect,
    /// The last token before `tokens`, or an empty one at the start of the file.
    before: Token,
    /// The comments that have been lexed, and not yet taken.
    comments: Vec<Span>,
    ends_in_comment: bool,
}

impl Reader {
    pub fn new(source: Arc<SourceFile>, dialect: Dialect) -> Self {
        let (lexeme, span) = (Lexeme::End, Span::default());
        let mut reader = Self {
            source,
            tokens: Vec::new(),
            position: 0,
            lexed_to: 0,
            dialect,
            before: Token {
                lexeme,
                span,
                dialect,
            },
            comments: Vec::new(),
            ends_in_comment: false,
        };
        reader.lex_through(LOOKAHEAD);
        reader
    }

    /// Switches to a source that is the same as this one up to the byte `offset`, and lexes the
    /// rest of it. The cursor stays where it is.
    pub fn replace_from(&mut self, offset: usize, source: Arc<SourceFile>) {
        let kept = self
            .tokens
            .partition_point(|token| token.span.end as usize <= offset);
        self.tokens.truncate(kept.max(self.position));
        let last = *self.tokens.last().unwrap_or(&self.before);
        self.source = source;
        self.lexed_to = last.span.end as usize;
        self.dialect = last.dialect;
        self.comments.retain(|span| span.start < last.span.end);
        self.ends_in_comment = false;
        self.lex_through(usize::MAX);
    }

    pub fn source(&self) -> &Arc<SourceFile> {
        &self.source
    }

    /// Whether the last comment lexed has no `;`, and so runs to the end of the text.
    pub fn ends_in_comment(&self) -> bool {
        self.ends_in_comment
    }

    pub fn current(&self) -> Token {
        self.ahead(0)
    }

    /// The token so far after the current one, up to [`LOOKAHEAD`].
    pub fn ahead(&self, distance: usize) -> Token {
        let end = self.source.text().len() as u32;
        self.tokens
            .get(self.position + distance)
            .copied()
            .unwrap_or(Token {
                lexeme: Lexeme::End,
                span: Span { start: end, end },
                dialect: self.dialect,
            })
    }

    pub fn previous(&self) -> Token {
        *self.tokens[..self.position].last().unwrap_or(&self.before)
    }

    /// Moves past the current token, and returns it.
    pub fn advance(&mut self) -> Token {
        let token = self.current();
        self.position = self.tokens.len().min(self.position + 1);
        self.lex_through(self.position + LOOKAHEAD);
        token
    }

    /// A mark for [`Self::rewind`], which is good until [`Self::forget_read`].
    pub fn position(&self) -> usize {
        self.position
    }

    /// Goes back to a position of the same statement.
    pub fn rewind(&mut self, position: usize) {
        debug_assert!(position <= self.tokens.len());
        self.position = position;
    }

    /// Drops the tokens that have been read, once they are the greater part. Call it only between
    /// statements.
    pub fn forget_read(&mut self) {
        if 2 * self.position > self.tokens.len() {
            self.before = self.previous();
            self.tokens.drain(..std::mem::take(&mut self.position));
        }
    }

    /// The comments that have been passed since this was last called.
    pub fn take_comments(&mut self) -> Vec<Span> {
        let here = self.current().span.start;
        let passed = self.comments.partition_point(|span| span.start < here);
        self.comments.drain(..passed).collect()
    }

    /// Lexes until there is a token at `position`. A piece is doubled until it holds a whole
    /// lexeme.
    fn lex_through(&mut self, position: usize) {
        let mut piece_bytes = PIECE_BYTES;
        while self.tokens.len() <= position && self.lexed_to < self.source.text().len() {
            let start = self.lexed_to;
            self.lex_piece(piece_bytes);
            piece_bytes = if self.lexed_to == start {
                2 * piece_bytes
            } else {
                PIECE_BYTES
            };
        }
    }

    fn lex_piece(&mut self, piece_bytes: usize) {
        let (source, start) = (self.source.clone(), self.lexed_to);
        let rest = &source.text()[start..];
        let length = (piece_bytes..rest.len()).find(|&at| rest.is_char_boundary(at));
        // A text that is cut short could be ended by a curly quote within it, so its line is kept whole.
        let length = length.and_then(|length| {
            let last_line = rest[..length].rsplit('\n').next().unwrap_or_default();
            if last_line.contains(['‘', '’']) {
                rest[length..].find('\n').map(|more| length + more)
            } else {
                Some(length)
            }
        });
        let piece = &rest[..length.unwrap_or(rest.len())];
        let lexemes = Grammar::parse(Rule::lexemes, piece).expect("every text matches");
        let sure = lexemes
            .len()
            .saturating_sub(length.map_or(0, |_| DOUBTFUL_LEXEMES));
        self.lexed_to = start + piece.len();
        for (index, lexeme) in lexemes.enumerate().take(sure + 1) {
            let [from, to] =
                [lexeme.as_span().start(), lexeme.as_span().end()].map(|at| start + at);
            if index == sure {
                self.lexed_to = from;
            } else {
                let (start, end) = (from as u32, to as u32);
                self.take(lexeme.as_rule(), lexeme.as_str(), Span { start, end });
            }
        }
    }

    fn take(&mut self, rule: Rule, written: &str, span: Span) {
        let lexeme = match rule {
            Rule::word => {
                let name = Name::new(written);
                Keyword::spelt(&name).map_or(Lexeme::Name(name), Lexeme::Keyword)
            }
            Rule::sign => Sign::spelt(written).map_or(Lexeme::Stray, Lexeme::Sign),
            Rule::number => Lexeme::Number,
            Rule::text => Lexeme::Text,
            Rule::open_text => Lexeme::OpenText,
            Rule::dialect => {
                self.dialect = if written.contains("1976") {
                    Dialect::Y1976
                } else {
                    Dialect::Y1977
                };
                return;
            }
            Rule::comment => {
                self.ends_in_comment = !written.ends_with(';');
                self.comments.push(span);
                return;
            }
            _ => Lexeme::Stray,
        };
        let dialect = self.dialect;
        self.tokens.push(Token {
            lexeme,
            span,
            dialect,
        });
    }
}
