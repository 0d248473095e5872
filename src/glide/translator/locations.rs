//! Locations, whose notation is the chief difference between the dialects.
//!
//! A location has three optional parts: an Item that it is relative to, a position and a rotation.
//! In 1976 it is written `@item \x,y,z #ax,ay,az`, and in 1977 `item x,y,z \ax,ay,az`. Both become
//! the same seven arguments of a primitive, so the library need not know which was written.

use super::Translator;
use super::attributes::value_type;
use super::scopes::Symbol;
use crate::diagnostic::Result;
use crate::glide::Dialect;
use crate::glide::library;
use crate::glide::syntax::{Keyword, Lexeme, Sign};
use crate::glide::tree::Expression;
use crate::glide::types::{ITEM, REAL};
use crate::glide::value::Value;
use crate::language::Span;

impl Translator<'_, '_> {
    /// Whether a block starts with a location, and not with a statement.
    pub(super) fn starts_location(&mut self) -> Result<bool> {
        Ok(match self.reader.current().lexeme {
            Lexeme::Number => true,
            Lexeme::Sign(Sign::Backslash | Sign::Hash | Sign::At) => true,
            Lexeme::Sign(Sign::Minus | Sign::Plus | Sign::Open) => true,
            Lexeme::Name(_) if self.starts_declaration()? => false,
            Lexeme::Name(name) => {
                let symbol = self.symbol_here(name)?;
                let kind = value_type(&symbol);
                let is_action = matches!(symbol, Symbol::Standard(word) if word.is_action);
                let is_assigned = matches!(
                    self.after_subscripts(),
                    Lexeme::Sign(Sign::Arrow | Sign::Equals | Sign::Colon | Sign::OpenBrace)
                );
                (kind.is_number() || kind.is_item()) && !is_action && !is_assigned
            }
            _ => false,
        })
    }

    /// Looks past the name here and any square brackets after it, without moving the reader.
    pub(super) fn after_subscripts(&mut self) -> Lexeme {
        let (start, mut depth) = (self.reader.position(), 0);
        self.reader.advance();
        while (depth > 0 || self.reader.is(Sign::OpenSquare)) && !self.reader.is(Lexeme::End) {
            depth += i32::from(self.reader.is(Sign::OpenSquare))
                - i32::from(self.reader.is(Sign::CloseSquare));
            self.reader.advance();
        }
        let next = self.reader.current().lexeme;
        self.reader.rewind(start);
        next
    }

    /// A location in the dialect in force, as a primitive's seven arguments: the Item that it is
    /// relative to or NULL, three coordinates and three angles.
    pub(super) fn location(&mut self) -> Result<Vec<Expression>> {
        let (start, span) = (self.reader.position(), self.reader.current().span);
        let parts = match self.dialect() {
            Dialect::Y1976 => self.location_of_1976()?,
            Dialect::Y1977 => self.location_of_1977()?,
        };
        if self.reader.position() == start {
            return Err(self.reader.unexpected("a location"));
        }
        Ok(as_arguments(parts, span))
    }

    /// destination ::= location | triad ["#" triad]
    ///
    /// What follows `MOVE x TO`. The 1976 report gives it bare numbers too, in section 7.3.
    pub(super) fn destination(&mut self) -> Result<Vec<Expression>> {
        let token = self.reader.current();
        if token.dialect == Dialect::Y1977 || !self.starts_number() {
            return self.location();
        }
        let starts_item = match token.lexeme {
            Lexeme::Name(name) => value_type(&self.symbol_here(name)?).is_item(),
            other => other == Keyword::Copy.into(),
        };
        if starts_item {
            return self.location();
        }
        let position = self.triad()?;
        if self.reader.is(Sign::Backslash) {
            return Err(self
                .reader
                .other_dialect("a rotation after \\", "\\x,y,z #ax,ay,az"));
        }
        let angles = self.triad_after(Sign::Hash)?;
        Ok(as_arguments((None, position, angles), token.span))
    }

    /// location ::= ["@" item] ["\" triad] ["#" triad]
    fn location_of_1976(&mut self) -> Result<Parts> {
        let is_relative = self.reader.eat(Sign::At) || self.is_standard_word("LOCA")?;
        if !is_relative && self.starts_number() {
            return Err(self
                .reader
                .other_dialect("a location with no @, \\ or #", "@item \\x,y,z #ax,ay,az"));
        }
        let base = is_relative.then(|| self.argument(ITEM)).transpose()?;
        let position = self.triad_after(Sign::Backslash)?;
        Ok((base, position, self.triad_after(Sign::Hash)?))
    }

    /// location ::= [item] [triad] ["\" triad]
    fn location_of_1977(&mut self) -> Result<Parts> {
        let mut base = None;
        let is_signed = self.reader.is(Sign::Minus) || self.reader.is(Sign::Plus);
        if self.starts_number() && !is_signed && self.double_ahead().is_none() {
            let first = self.operand(ITEM)?;
            if first.kind.is_item() {
                base = Some(first);
            } else {
                self.context.read_early = Some(first);
            }
        }
        let has_position = self.context.read_early.is_some() || self.starts_number();
        let position = if has_position {
            self.triad()?
        } else {
            Vec::new()
        };
        Ok((base, position, self.triad_after(Sign::Backslash)?))
    }

    /// Whether the current token could begin a triad. It could also begin an Item.
    fn starts_number(&self) -> bool {
        matches!(
            self.reader.current().lexeme,
            Lexeme::Number
                | Lexeme::Name(_)
                | Lexeme::Sign(Sign::Minus | Sign::Plus | Sign::Open)
                | Lexeme::Keyword(Keyword::Copy)
        )
    }

    /// Reads a triad if `sign` comes next to introduce it. Otherwise the result is empty.
    fn triad_after(&mut self, sign: Sign) -> Result<Vec<Expression>> {
        if self.reader.eat(sign) {
            self.triad()
        } else {
            Ok(Vec::new())
        }
    }

    /// triad ::= n [, n [, n]]
    pub(super) fn triad(&mut self) -> Result<Vec<Expression>> {
        let numbers = self.comma_list(|this| {
            if this.context.read_early.is_none()
                && let Some(double) = this.double()
            {
                return Ok(double);
            }
            this.argument(REAL)
        })?;
        if let Some(fourth) = numbers.get(3) {
            let message = "a position or a rotation has at most three numbers";
            return Err(self.reader.error(fourth.span, message));
        }
        Ok(numbers)
    }

    /// Whether the reader is at this standard word, which the user has not declared again.
    pub(super) fn is_standard_word(&mut self, spelling: &str) -> Result<bool> {
        Ok(match self.reader.current().lexeme {
            Lexeme::Name(name) if name == spelling => {
                matches!(self.look_up(name)?, Some(Symbol::Standard(_)))
            }
            _ => false,
        })
    }
}

/// The Item, the position and the angles.
type Parts = (Option<Expression>, Vec<Expression>, Vec<Expression>);

/// The seven arguments, with NULL or 0 for what is left out.
fn as_arguments((base, position, angles): Parts, span: Span) -> Vec<Expression> {
    let zero = |kind| Expression::constant(Value::ZERO, kind, span);
    let base = base.map_or(zero(ITEM), |base| {
        let span = base.span;
        Expression::primitive(library::required, vec![base], ITEM, span)
    });
    let mut arguments = vec![base];
    for mut triad in [position, angles] {
        triad.resize_with(3, || zero(REAL));
        arguments.extend(triad);
    }
    arguments
}
