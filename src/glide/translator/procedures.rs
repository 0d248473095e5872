//! Procedure declarations (1976 report, section 7).
//!
//! A procedure is translated twice. Its declaration is checked, and the project then stores its
//! source with its externals: what each global name in it meant at the time. When it is first
//! called, `vm::linking` has that source translated again, and generates the code.

use std::collections::BTreeMap;
use std::mem::replace;

use super::headings::{Heading, heading};
use super::scopes::Access;
use super::{Body, Translator};
use crate::diagnostic::Result;
use crate::glide::library;
use crate::glide::procedures::StoredProcedure;
use crate::glide::syntax::{Keyword, Name, Sign};
use crate::glide::tree::{Expression, Local, Node, Routine};
use crate::glide::types::{BOOL, INTEGER, Meaning, Type};
use crate::glide::value::Value;

impl Translator<'_, '_> {
    /// proced-decln ::= heading "=" statement
    ///
    /// The body is translated here only to check it. What is kept is its source.
    pub(super) fn procedure_declaration(&mut self) -> Result<Expression> {
        let first = self.reader.current();
        let heading = heading(self.reader, false)?;
        let signature = heading.signature.clone();
        self.introduce_global(heading.name, Meaning::Procedure(signature));
        let (_, externals) = self.procedure_body(&heading)?;
        let span = self.reader.since(first.span);
        let stored = StoredProcedure::new(
            self.reader.source(),
            span,
            first.dialect,
            heading.signature,
            externals,
        );
        let texts = [heading.name.to_string()]
            .into_iter()
            .chain(stored.to_texts());
        let arguments = texts.map(|text| self.text(&text, span)).collect();
        let define = library::define_procedure;
        Ok(Expression::command(define, arguments, heading.name_span))
    }

    /// Translates a procedure from its stored source.
    pub fn procedure(&mut self) -> Result<Routine> {
        let heading = heading(self.reader, false)?;
        Ok(self.procedure_body(&heading)?.0)
    }

    /// proced-body ::= "=" [statement]
    ///
    /// Also returns what each global name that the body uses meant to it.
    fn procedure_body(&mut self, heading: &Heading) -> Result<(Routine, BTreeMap<Name, Meaning>)> {
        self.reader
            .expect(Sign::Equals, "= before the procedure's body")?;
        let inner = Body {
            level: self.body.level + 1,
            result: Some(heading.signature.result),
            ..Body::default()
        };
        let outer = replace(&mut self.body, inner);
        let body = self.scoped(|this| this.body_with_parameters(heading))?;
        let externals = replace(&mut self.body, outer).externals;
        // A procedure that declares another is translated again with it.
        for (name, meaning) in &externals {
            self.body
                .externals
                .entry(*name)
                .or_insert_with(|| meaning.clone());
        }
        let parameter_count = heading.signature.parameters.len();
        Ok((
            Routine {
                parameter_count,
                body,
            },
            externals,
        ))
    }

    /// Declares the parameters and their vectors' sizes as locals, then reads the statement.
    fn body_with_parameters(&mut self, heading: &Heading) -> Result<Expression> {
        let (result, span) = (heading.signature.result, heading.name_span);
        for parameter in &heading.signature.parameters {
            let access = if parameter.kind.is_passed_by_reference() {
                Access::Reference
            } else {
                Access::Variable
            };
            self.introduce_local(parameter.name, parameter.kind, access);
        }
        let mut statements = Vec::new();
        for &(name, index) in &heading.sizes {
            let kind = heading.signature.parameters[index].kind;
            let size_of = if matches!(kind, Type::Vector(_)) {
                library::vector_size
            } else {
                library::attribute_size
            };
            let vector = Expression::local(Local(index), kind, span);
            let size = Expression::primitive(size_of, vec![vector], INTEGER, span);
            let local = self.introduce_local(name, INTEGER, Access::Variable);
            statements.push(Expression::declare(local, size));
        }
        // `BOOL PROCEDURE p = a = b` compares.
        let is_expression =
            result == BOOL && !self.reader.is(Keyword::Begin) && !self.starts_declaration()?;
        let body = if is_expression {
            self.expression(result)?
        } else {
            self.branch(result)?
        };
        if body.kind == Type::Nothing && self.body.has_return {
            statements.extend([body, Expression::constant(Value::ZERO, result, span)]);
        } else {
            let hint = format!(
                "{} is to give {}: its last statement, or a RETURN, does that",
                heading.name,
                result.with_article()
            );
            let value = self.coerce(body, result);
            statements.push(value.map_err(|error| error.hint(hint))?);
        }
        Ok(Expression::group(Node::Scope, statements, span))
    }
}
