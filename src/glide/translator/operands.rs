//! What operators work on. As GLIDE is expression-oriented, that includes most statements.
//!
//! An operand's first token says which rule reads it, so this module leads to most of the others.
//! Literals and parentheses are read here. An operand that has been read early, and left in
//! `Context::read_early`, is returned before any token is looked at.

use std::mem::replace;

use super::{Assignable, Translator};
use crate::diagnostic::{Diagnostic, Result};
use crate::glide::library;
use crate::glide::syntax::{Keyword, Lexeme, Sign, text_literal};
use crate::glide::tree::{Escape, Expression};
use crate::glide::types::{BOOL, REAL, Type};
use crate::glide::value::Value;
use crate::model::DataType;
use crate::pdp10::{MAX_INTEGER, float};

impl Translator<'_, '_> {
    /// operand ::= named | literal | parenthesized | block | definition | conditional | loop | escape
    pub(super) fn operand(&mut self, want: Type) -> Result<Expression> {
        self.operand_with(want, Some(self.reader.position()))
    }

    /// An operand that is never assigned to, such as follows OF or COPY.
    pub(super) fn unassignable_operand(&mut self, want: Type) -> Result<Expression> {
        self.operand_with(want, None)
    }

    /// Reads an operand, one level of nesting deeper. `at` says whether it may be assigned to.
    fn operand_with(&mut self, want: Type, at: Assignable) -> Result<Expression> {
        if let Some(operand) = self.context.read_early.take() {
            return Ok(operand);
        }
        // A Set block takes in what its statements give, not what their parts do.
        let collector = self.body.collector.filter(|_| self.is_statement_start());
        let outer = replace(&mut self.body.collector, collector);
        // The subscript of `v[i←2] = 3` must not make that `=` a comparison.
        let assignable_at = self.context.assignable_at;
        let operand = self.nested(|this| this.operand_here(want, at));
        self.context.assignable_at = assignable_at;
        self.body.collector = outer;
        operand
    }

    fn operand_here(&mut self, want: Type, at: Assignable) -> Result<Expression> {
        let token = self.reader.current();
        let constant = |this: &mut Self, value: Value, kind| {
            this.reader.advance();
            Ok(Expression::constant(value, kind, token.span))
        };
        match token.lexeme {
            Lexeme::Name(name) => self.named(name, at),
            Lexeme::Number => self.number_literal(),
            Lexeme::Text => self.text_with_codes(),
            Lexeme::Sign(Sign::Open) => self.parenthesized(want),
            Lexeme::Sign(Sign::OpenBrace) => self.braced(want),
            Lexeme::Keyword(keyword) => match keyword {
                Keyword::True | Keyword::False => {
                    constant(self, (keyword == Keyword::True).into(), BOOL)
                }
                Keyword::Null => constant(self, Value::ZERO, Type::Null),
                Keyword::Begin => self.block(want),
                Keyword::BeginDefinition(data) => self.definition(data),
                Keyword::Copy => self.copy_definition(),
                Keyword::If => self.conditional(want),
                Keyword::For => self.for_loop(),
                Keyword::ForAll | Keyword::ForMem => self.walk(keyword == Keyword::ForAll),
                Keyword::While => self.while_loop(),
                Keyword::Exit => self.escape(Escape::Exit),
                Keyword::Leave => self.escape(Escape::Leave),
                Keyword::Return => self.escape(Escape::Return),
                Keyword::Type(DataType::View) => {
                    let span = self.reader.advance().span;
                    let kind = Type::Scalar(DataType::View);
                    let form = Expression::primitive(library::view_form, Vec::new(), kind, span);
                    self.copies_of(form)
                }
                _ => Err(self.no_operand()),
            },
            _ => Err(self.no_operand()),
        }
    }

    /// The error for a token that cannot begin an operand, with a hint for other languages' habits.
    fn no_operand(&self) -> Diagnostic {
        if !self.is_statement_start() {
            let error = self.reader.unexpected("a value");
            let (Lexeme::Sign(first), Lexeme::Sign(second)) =
                (self.reader.previous().lexeme, self.reader.current().lexeme)
            else {
                return error;
            };
            return match (first, second) {
                (Sign::Equals, Sign::Equals) => error.hint("write EQL, or a single =, for equal"),
                (Sign::Times, Sign::Times) => error.hint("write ↑ or ^ for a power"),
                (Sign::Plus | Sign::Minus | Sign::Times | Sign::Divide, Sign::Equals) => {
                    error.hint("write the assignment in full, as in  n←n+1")
                }
                _ => error,
            };
        }
        let error = self.reader.unexpected("a statement");
        match self.reader.current().lexeme {
            Lexeme::Sign(Sign::Divide | Sign::Hash) => {
                error.hint("a comment runs from ! to the next ;")
            }
            _ if self.reader.is_block_end() && self.open_blocks == 0 => {
                error.hint("no block is open")
            }
            _ => error,
        }
    }

    /// number ::= digits ["." digits] [exponent]
    ///
    /// A whole number too large for a word is read as a REAL.
    fn number_literal(&mut self) -> Result<Expression> {
        let span = self.reader.current().span;
        let written = self.reader.source().slice(span);
        if let Ok(whole @ ..=MAX_INTEGER) = written.parse::<i64>() {
            self.reader.advance();
            return Ok(self.literal(whole));
        }
        let Some(real) = super::exact_shapes::numeral(written).and_then(float::round) else {
            let message = "overflow: a REAL must be smaller than 1.7E38";
            return Err(self.reader.error_here(message));
        };
        self.reader.advance();
        Ok(Expression::constant(real, REAL, span))
    }

    /// text ::= quoted {"#" number quoted}
    ///
    /// A number is a character's code. That is our addition, for those that cannot be typed.
    fn text_with_codes(&mut self) -> Result<Expression> {
        let start = self.reader.advance().span;
        let mut text = text_literal(self.reader.source().slice(start));
        let joint = [Lexeme::Sign(Sign::Hash), Lexeme::Number, Lexeme::Text];
        while [0, 1, 2].map(|distance| self.reader.ahead(distance).lexeme) == joint {
            self.reader.advance();
            let code = self.reader.source().slice(self.reader.current().span);
            let Some(character) = code.parse().ok().and_then(char::from_u32) else {
                return Err(self.reader.error_here("no character has this code"));
            };
            self.reader.advance();
            let rest = self.reader.advance().span;
            text.push(character);
            text += &text_literal(self.reader.source().slice(rest));
        }
        Ok(self.text(&text, start.to(self.reader.previous().span)))
    }

    /// parenthesized ::= "(" (expression | declaration) ")"
    fn parenthesized(&mut self, want: Type) -> Result<Expression> {
        if self.is_statement_start() {
            self.context.statement_at = Some(self.reader.position() + 1);
        }
        let (start, stop_word) = (self.reader.advance().span, self.context.stop_word.take());
        let inside = if self.starts_declaration()? {
            self.scoped_statement(want)?
        } else {
            self.expression(want)?
        };
        if self.reader.is(Sign::Comma) {
            let hint = "a list of numbers, such as a location, has no brackets";
            return Err(self.reader.unexpected(")").hint(hint));
        }
        self.reader.expect(Sign::Close, ")")?;
        self.context.stop_word = stop_word;
        self.may_take_else = false;
        Ok(Expression {
            span: self.reader.since(start),
            ..inside
        })
    }
}
