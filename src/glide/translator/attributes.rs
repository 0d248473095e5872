//! Reading and assigning Attributes, the user's and the standard ones.

use super::Translator;
use super::definitions::Purpose;
use super::names::{ONE_AT_A_TIME, handle};
use super::scopes::Symbol;
use crate::diagnostic::Result;
use crate::glide::Dialect;
use crate::glide::library::{self, Primitive, StandardWord};
use crate::glide::syntax::{Keyword, Lexeme, Name, Sign};
use crate::glide::tree::{Expression, Node, Variable};
use crate::glide::types::{BOOL, ELEM, INDEX, INTEGER, ITEM, Meaning, REAL, TOPO, Type};
use crate::glide::value::Value;
use crate::language::Span;

impl Translator<'_, '_> {
    /// attribute ::= attrib-id [index] (OF item | ["←" expression])
    pub(super) fn attribute(
        &mut self,
        attribute: Expression,
        name: Name,
        at: usize,
    ) -> Result<Expression> {
        let (Type::Attribute { data, vector }, start) = (attribute.kind, attribute.span) else {
            unreachable!("only an Attribute is read as one");
        };
        let kind = Type::Scalar(data);
        if vector && !self.reader.is(Sign::OpenSquare) {
            let wanted = format!("[ after the vector {name}");
            return Err(self.reader.unexpected(&wanted).hint(ONE_AT_A_TIME));
        }
        let subscript = vector.then(|| self.subscript()).transpose()?;
        let owner = self
            .reader
            .eat(Keyword::Of)
            .then(|| self.owner(name))
            .transpose()?;
        let is_assigned = owner.is_none() && self.is_assigned(at);
        let outer = self
            .body
            .subject
            .and_then(|subject| subject.outer)
            .filter(|_| owner.is_none());
        let owner = owner.map_or_else(|| self.subject(name, start), Ok)?;
        if let (Node::Linked(link), false, None, false) =
            (&attribute.node, vector, outer, is_assigned)
        {
            let node = Node::Attribute(Box::new(owner), link.clone());
            return Ok(Expression::new(node, kind, self.reader.since(start)));
        }
        let mut arguments = vec![
            owner,
            attribute,
            subscript.unwrap_or(Expression::constant(0_i64, INDEX, start)),
        ];
        if !is_assigned {
            arguments.extend(outer.map(|outer| Expression::local(outer, ELEM, start)));
            return Ok(Expression::primitive(
                library::attribute,
                arguments,
                kind,
                self.reader.since(start),
            ));
        }
        let is_strict = Expression::constant(self.dialect() == Dialect::Y1976, BOOL, start);
        arguments.extend([self.assigned_value(kind)?, is_strict]);
        Ok(Expression::primitive(
            library::set_attribute,
            arguments,
            kind,
            self.reader.since(start),
        )
        .into_action())
    }

    /// The Item after OF.
    fn owner(&mut self, attribute: Name) -> Result<Expression> {
        self.owner_at = self.reader.position();
        let owner = self.operand(ITEM)?;
        let span = owner.span;
        let owner = match owner.kind {
            TOPO => Expression::primitive(library::bare_shape, vec![owner], ITEM, span),
            _ => self.coerce(owner, ITEM)?,
        };
        if self.reader.is(Sign::Arrow) {
            let item = self.reader.source().slice(owner.span);
            return Err(self
                .reader
                .error_here(format!(
                    "{attribute} can be assigned only in a block on its Item"
                ))
                .hint(format!("write  {item}: {{{attribute}←…}}")));
        }
        Ok(owner)
    }

    /// The Item whose block this is.
    pub(super) fn subject(&self, attribute: Name, span: Span) -> Result<Expression> {
        match self.body.subject {
            Some(subject) => Ok(Expression::local(subject.local, ITEM, span)),
            None => Err(self
                .reader
                .error(span, format!("{attribute} is an Attribute: say whose"))
                .hint(format!(
                    "write  {attribute} OF item,  or use it inside  item: {{…}}"
                ))),
        }
    }

    /// standard-attribute ::= name ["[" n {, n} [, item] "]"] [[OF] item]
    pub(super) fn standard_attribute(
        &mut self,
        word: &'static StandardWord,
        read: Primitive,
        name: Name,
        at: usize,
    ) -> Result<Expression> {
        let (start, signature) = (self.reader.previous().span, self.globals.signature_of(word));
        let (mut arguments, mut owner) = (Vec::new(), None);
        if !signature.parameters.is_empty() {
            let is_round = self.reader.eat(Sign::Open);
            if !is_round {
                self.reader
                    .expect(Sign::OpenSquare, &format!("[ after {name}"))?;
            }
            for parameter in &signature.parameters {
                if !arguments.is_empty() {
                    self.reader
                        .expect(Sign::Comma, &format!("another argument of {name}"))?;
                }
                arguments.push(self.value(parameter.kind)?);
            }
            owner = self
                .reader
                .eat(Sign::Comma)
                .then(|| self.value(ITEM))
                .transpose()?;
            match is_round {
                true => self.reader.expect(Sign::Close, ")")?,
                false => self.reader.expect(Sign::CloseSquare, "]")?,
            }
        }
        if let Some(assign) = word.assign.filter(|_| self.is_assigned(at)) {
            let arguments = vec![
                self.subject(name, start)?,
                self.assigned_value(word.result)?,
            ];
            return Ok(Expression::primitive(
                assign,
                arguments,
                word.result,
                self.reader.since(start),
            )
            .into_action());
        }
        self.standard_reading(read, arguments, owner, word.result, name, start)
    }

    pub(super) fn standard_reading(
        &mut self,
        read: Primitive,
        mut arguments: Vec<Expression>,
        owner: Option<Expression>,
        kind: Type,
        name: Name,
        start: Span,
    ) -> Result<Expression> {
        if self.reader.is(Sign::Arrow) {
            return Err(self.reader.error(
                start,
                format!("{name} is worked out by the system, so it cannot be assigned to"),
            ));
        }
        let owner = match owner {
            Some(owner) => owner,
            None if self.reader.eat(Keyword::Of) || self.starts_item()? => self.owner(name)?,
            None => self.subject(name, start)?,
        };
        arguments.insert(0, owner);
        Ok(Expression::primitive(
            read,
            arguments,
            kind,
            self.reader.since(start),
        ))
    }

    fn starts_item(&mut self) -> Result<bool> {
        Ok(match self.reader.current().lexeme {
            Lexeme::Name(_) if self.body.subject.is_none() => true,
            Lexeme::Name(name) => self
                .look_up(name)?
                .is_some_and(|symbol| value_type(&symbol).is_record()),
            Lexeme::Sign(sign) => [Sign::Open, Sign::OpenBrace].contains(&sign),
            Lexeme::Keyword(keyword) => {
                matches!(
                    keyword,
                    Keyword::Copy | Keyword::Null | Keyword::BeginDefinition(_) | Keyword::Type(_)
                )
            }
            _ => false,
        })
    }

    /// coordinate ::= (VX | VY | VZ) (subscript-list "=" n | index [[OF] item])
    pub(super) fn coordinate(&mut self, axis: usize, name: Name, at: usize) -> Result<Expression> {
        let start = self.reader.previous().span;
        let (axis, subscripts) = (
            Expression::constant(axis, INTEGER, start),
            self.subscript_list()?,
        );
        if !self.is_assigned(at) {
            let vertex = subscripts
                .single()
                .map_err(|_| self.reader.unexpected("= after a list of vertices"))?;
            return self.standard_reading(
                library::coordinate,
                vec![axis, vertex],
                None,
                REAL,
                name,
                start,
            );
        }
        let Some(subject) = self
            .body
            .subject
            .filter(|subject| subject.purpose != Purpose::Copy)
        else {
            return Err(self
                .reader
                .error(
                    start,
                    format!("{name} can be bound only where a Shape is defined"),
                )
                .hint("write  BPOLY topology; VX[…] = … EPOLY"));
        };
        let null = |kind| Expression::constant(Value::ZERO, kind, start);
        let (attribute, sign) = (self.lone_attribute()?, self.reader.position());
        if attribute.is_none() {
            self.reader.advance();
        }
        let double = self.double();
        let is_double = Expression::constant(double.is_some(), BOOL, start);
        let value = match double {
            Some(double) => double,
            None if attribute.is_some() => null(REAL),
            None => {
                self.reader.rewind(sign);
                self.assigned_value(REAL)?
            }
        };
        let attribute = attribute.unwrap_or(null(INTEGER));
        let outer = subject
            .outer
            .map_or(null(ELEM), |outer| Expression::local(outer, ELEM, start));
        let mut arguments = vec![
            self.subject(name, start)?,
            outer,
            axis,
            value,
            is_double,
            attribute,
        ];
        arguments.extend(subscripts.into_arguments());
        Ok(Expression::primitive(
            library::bind_coordinates,
            arguments,
            REAL,
            self.reader.since(start),
        )
        .into_action())
    }

    /// Reads `= attribute`, if the statement has no more to it than a double to add.
    fn lone_attribute(&mut self) -> Result<Option<Expression>> {
        let (sign, Lexeme::Name(name)) = (self.reader.position(), self.reader.ahead(1).lexeme)
        else {
            return Ok(None);
        };
        self.reader.advance();
        let found = self.attribute_itself(name)?;
        let is_number = |kind| matches!(kind, Type::Attribute { data, vector: false } if Type::Scalar(data).is_number());
        let has_offset = self.double_ahead().is_some_and(|(_, tokens)| tokens > 1);
        let is_alone = has_offset || self.reader.is_statement_end();
        let lone = found.filter(|attribute| is_number(attribute.kind) && is_alone);
        if lone.is_none() {
            self.reader.rewind(sign);
        }
        Ok(lone)
    }

    /// Reads the name here, if it is an Attribute's, as standing for the Attribute and not its value.
    pub(super) fn attribute_itself(&mut self, name: Name) -> Result<Option<Expression>> {
        let (variable, kind) = match self.symbol_here(name)? {
            Symbol::Local { local, kind, .. } => (Variable::Local(local), kind),
            Symbol::Global(link) => match link.meaning {
                Meaning::Variable(kind) => (Variable::Global(link), kind),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(matches!(kind, Type::Attribute { .. })
            .then(|| handle(variable, kind, self.reader.advance().span)))
    }
}

/// The type of the operand that a name begins.
pub fn value_type(symbol: &Symbol) -> Type {
    let kind = match symbol {
        Symbol::Local { kind, .. } => *kind,
        Symbol::Global(link) => match &link.meaning {
            Meaning::Variable(kind) => *kind,
            Meaning::Record(data) => Type::Scalar(*data),
            Meaning::Procedure(signature) => signature.result,
        },
        Symbol::Standard(word) => word.result,
        Symbol::Deleted => Type::Nothing,
    };
    match kind {
        Type::Attribute { data, .. } | Type::Vector(data) => Type::Scalar(data),
        kind => kind,
    }
}
