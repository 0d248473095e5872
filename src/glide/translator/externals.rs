//! GET and DELETE, which concern names declared elsewhere (1976 report, sections 1.5 and 7.5).
//!
//! GET makes no code. It lets a statement use a global that may not exist yet, by giving its type.
//! DELETE removes a global name or an Item when it runs, but ends a local that is not an Item at
//! once, by hiding its name for the rest of the block.

use super::Translator;
use super::declarations::names_records;
use super::headings::{heading, is_vector, starts_heading, type_ahead};
use super::scopes::Symbol;
use crate::diagnostic::Result;
use crate::glide::library;
use crate::glide::syntax::{Keyword, Lexeme, Name, Sign};
use crate::glide::tree::{Expression, Node};
use crate::glide::types::{ITEM, Meaning, REAL, Type};
use crate::model::DataType;

impl Translator<'_, '_> {
    /// external ::= GET (heading | [type] name {, [type] name})
    pub(super) fn externals(&mut self) -> Result {
        if starts_heading(self.reader) {
            let heading = heading(self.reader, true)?;
            self.introduce_global(heading.name, Meaning::Procedure(heading.signature));
            return Ok(());
        }
        let is_typed = self.reader.is(Keyword::Attrib) || type_ahead(self.reader, 0).is_some();
        let mut kind = REAL;
        let external = |this: &mut Self| {
            kind = this.next_type(kind)?;
            if !is_typed && let Lexeme::Name(name) = this.reader.current().lexeme {
                this.symbol_here(name)?;
            }
            let (name, _) = this.reader.expect_name()?;
            if is_vector(kind) && this.reader.eat(Sign::OpenSquare) {
                this.reader.advance();
                this.reader.expect(Sign::CloseSquare, "]")?;
            }
            if is_typed {
                this.external(name, kind)?;
            }
            Ok(())
        };
        self.comma_list(external).map(drop)
    }

    /// Brings a global into scope: the one that exists if it has this type, or else one that must
    /// exist by the time that it is used.
    fn external(&mut self, name: Name, kind: Type) -> Result {
        let meaning = match kind {
            Type::Scalar(data) if names_records(kind) => Meaning::Record(data),
            _ => Meaning::Variable(kind),
        };
        match self.look_up_global(name)? {
            Some(Symbol::Global(link))
                if link.meaning.serves_as(&meaning) || is_constant_of(&link.meaning, kind) =>
            {
                self.introduce(name, Symbol::Global(link));
            }
            _ => drop(self.introduce_global(name, meaning)),
        }
        Ok(())
    }

    /// deletion ::= name | item
    pub(super) fn deletion(&mut self) -> Result<Expression> {
        let span = self.reader.current().span;
        let is_bare =
            !self.reader.is_ahead(1, Sign::OpenSquare) && !self.reader.is_ahead(1, Keyword::Of);
        if is_bare && let Lexeme::Name(name) = self.reader.current().lexeme {
            match self.symbol_here(name)? {
                Symbol::Global(_) => {
                    self.reader.advance();
                    let spelling = vec![self.text(name.as_str(), span)];
                    return Ok(Expression::command(library::delete_name, spelling, span));
                }
                Symbol::Local { kind, .. } if !kind.is_item() => {
                    self.reader.advance();
                    self.introduce(name, Symbol::Deleted);
                    return Ok(Expression::nothing(span));
                }
                _ => {}
            }
        }
        let is_braced = self.reader.is(Sign::OpenBrace)
            || self.reader.is(Keyword::BeginDefinition(DataType::Set));
        let target = self.argument(ITEM)?;
        let is_list = is_braced || matches!(target.node, Node::CopyList(_));
        let delete = if is_list {
            library::delete_members
        } else {
            library::delete
        };
        Ok(self.command_since(span, delete, vec![target]))
    }
}

/// Whether a name gives a record of this type without being a variable, as HEXA does.
fn is_constant_of(meaning: &Meaning, kind: Type) -> bool {
    let gives = match meaning {
        Meaning::Record(data) => Type::Scalar(*data),
        Meaning::Procedure(signature) if signature.parameters.is_empty() => signature.result,
        _ => return false,
    };
    kind.is_record() && gives.joined(kind).is_like(kind)
}
