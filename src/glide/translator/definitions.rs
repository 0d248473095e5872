//! The blocks that define, copy and modify records.
//!
//! Each becomes a scope that keeps its record in a hidden local variable, runs the block's
//! statements on it, and gives the record as its value.

use std::mem::replace;

use super::attributes::value_type;
use super::scopes::Symbol;
use super::{Assignable, Translator};
use crate::diagnostic::Result;
use crate::glide::Dialect;
use crate::glide::library::{self, Primitive};
use crate::glide::syntax::{Keyword, Lexeme, Name, Sign};
use crate::glide::tree::{Expression, Local, Node};
use crate::glide::types::{BOOL, ELEM, INDEX, Meaning, SET, TOPO, Type};
use crate::language::Span;
use crate::model::DataType;

/// The Item of the enclosing block, to which an Attribute with no OF belongs.
#[derive(Clone, Copy)]
pub struct Subject {
    pub local: Local,
    pub purpose: Purpose,
    /// For a POLY inside a Form's block, that Form, whose Attributes it can read.
    pub outer: Option<Local>,
}

/// What a block is doing to its [`Subject`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Definition,
    Copy,
    Modification,
}

impl Translator<'_, '_> {
    /// `{` opens the kind of block that its context expects, and otherwise a Set.
    pub(super) fn braced(&mut self, want: Type) -> Result<Expression> {
        if self.starts_view_clauses()? {
            return self.view_definition();
        }
        match want {
            Type::Scalar(DataType::View) if self.starts_view_copy() => {
                let start = self.reader.current().span;
                let form = Expression::primitive(library::view_form, Vec::new(), want, start);
                self.copy_block(form, None, start)
            }
            Type::Scalar(DataType::View) => self.view_definition(),
            Type::Scalar(data) if want == TOPO || want.is_element() => self.definition(data),
            _ => self.definition(DataType::Set),
        }
    }

    /// definition ::= topo-definition | set-defn | (BFORM | BPOLY | "{") element-block
    pub(super) fn definition(&mut self, data: DataType) -> Result<Expression> {
        let opener = self.reader.advance().span;
        let outer_collector = self.body.collector.take();
        let statements = self.scoped(|this| match data {
            DataType::Topo => this.topology_block(opener),
            DataType::Set => this.set_block(opener),
            _ => {
                let kind = Type::Scalar(data);
                let form = Expression::primitive(library::new_form, Vec::new(), kind, opener);
                this.element_block(form, Purpose::Definition, opener)
            }
        })?;
        self.body.collector = outer_collector;
        let span = self.reader.since(opener);
        Ok(Expression::group(Node::Scope, statements, span))
    }

    /// topo-definition ::= BTOPO statement {; statement} ETOPO
    fn topology_block(&mut self, opener: Span) -> Result<Vec<Expression>> {
        let statements = self.rest_of_block(opener, Some(DataType::Topo), |this| {
            this.statement(Type::Nothing)
        })?;
        let body = Box::new(Expression::group(Node::Scope, statements, opener));
        let guarded = Node::Guard(body, library::drop_topology);
        Ok(vec![
            Expression::command(library::begin_topology, Vec::new(), opener),
            Expression::new(guarded, Type::Nothing, opener),
            Expression::primitive(library::end_topology, Vec::new(), TOPO, opener),
        ])
    }

    /// set-defn ::= BSET [location ;] statement {; statement} ESET
    fn set_block(&mut self, opener: Span) -> Result<Vec<Expression>> {
        let (local, mut is_first) = (self.new_local(), true);
        let set = move || Expression::local(local, SET, opener);
        let new_set = Expression::primitive(library::new_set, Vec::new(), SET, opener);
        let mut statements = vec![Expression::declare(local, new_set)];
        self.body.collector = Some(local);
        statements.extend(self.rest_of_block(opener, Some(DataType::Set), |this| {
            if replace(&mut is_first, false) && this.starts_origin()? {
                let arguments = [set()].into_iter().chain(this.location()?).collect();
                return Ok(this.command_since(opener, library::set_origin, arguments));
            }
            let mut members = vec![this.statement(Type::Nothing)?];
            // The 1976 report once writes `{B,B0}`.
            while members[0].kind.is_item() && this.reader.eat(Sign::Comma) {
                members.push(this.statement(Type::Nothing)?);
            }
            Ok(Expression::group(Node::Sequence, members, opener))
        })?);
        statements.push(set());
        Ok(statements)
    }

    /// Whether a Set's first statement is a location. An Item is, if more follows it.
    fn starts_origin(&mut self) -> Result<bool> {
        if !self.starts_location()? {
            return Ok(false);
        }
        let Lexeme::Name(name) = self.reader.current().lexeme else {
            return Ok(!self.reader.is(Sign::Open) || self.reader.is_ahead(1, Lexeme::Number));
        };
        let symbol = self.symbol_here(name)?;
        if !value_type(&symbol).is_item() {
            return Ok(true);
        }
        let is_called = match &symbol {
            Symbol::Global(link) => matches!(link.meaning, Meaning::Procedure(_)),
            other => matches!(other, Symbol::Standard(_)),
        };
        let next = self.after_subscripts();
        Ok(!is_called
            && self.dialect() == Dialect::Y1977
            && matches!(
                next,
                Lexeme::Number | Lexeme::Name(_) | Lexeme::Sign(Sign::Minus | Sign::Backslash)
            ))
    }

    /// copy-decln ::= COPY item [index] "=" copy-defn
    pub(super) fn copy_definition(&mut self) -> Result<Expression> {
        let start = self.reader.advance().span;
        if self.reader.is(Keyword::Type(DataType::View)) && self.dialect() == Dialect::Y1976 {
            return Err(self.reader.other_dialect(
                "a Copy of the Form VIEW",
                "VIEW name = {ORTHO VIEWPT x,y,z}",
            ));
        }
        let (source, number) = self.copy_source()?;
        let wanted = match self.dialect() {
            Dialect::Y1976 => "= and a block, as in  COPY box = {\\10,0,0}",
            Dialect::Y1977 => "= and a block, as in  COPY box = {10,0,0}",
        };
        self.reader.expect(Sign::Equals, wanted)?;
        self.copy_block(source, number, start)
    }

    /// copy-defn ::= "{" [location] {; statement} "}"
    fn copy_block(
        &mut self,
        source: Expression,
        number: Option<Expression>,
        start: Span,
    ) -> Result<Expression> {
        let kind = source.kind.of_copy();
        let opener = self.reader.current().span;
        self.reader.expect(Sign::OpenBrace, "{")?;
        let outer_collector = self.body.collector.take();
        let number = number.unwrap_or(Expression::constant(library::ABSENT, INDEX, start));
        let mut arguments = vec![source, number];
        if self.starts_location()? {
            self.open_blocks += 1;
            arguments.extend(self.location()?);
            self.expect_more_of_block()?;
            self.open_blocks -= 1;
        }
        let copy = Expression::primitive(library::copy, arguments, kind, start.to(opener));
        let statements = self.scoped(|this| this.element_block(copy, Purpose::Copy, opener))?;
        self.body.collector = outer_collector;
        Ok(Expression::group(Node::Scope, statements, self.reader.since(start)).into_action())
    }

    /// copy-source ::= item [index]
    ///
    /// Returns what is to be copied, and the number that its Copy is to have.
    fn copy_source(&mut self) -> Result<(Expression, Option<Expression>)> {
        let is_bracketed = self.reader.is(Sign::Open);
        let source = self.unassignable_operand(Type::Nothing)?;
        let (source, number) = match source.node {
            Node::NumberedCopy(parts) if !is_bracketed => {
                let [original, number] = *parts;
                (original, Some(number))
            }
            _ => (source, None),
        };
        if !source.kind.is_item() {
            return Err(self.mismatch(&source, "a Form or a Set"));
        }
        Ok((source, number))
    }

    /// modification ::= item [":" | "="] "{" statement {; statement} "}"
    pub(super) fn modification(&mut self, item: Expression) -> Result<Expression> {
        let (start, opener) = (item.span, self.reader.advance().span);
        let outer_collector = self.body.collector.take();
        let kind = item.kind;
        let item = Expression::primitive(library::required, vec![item], kind, start);
        let statements =
            self.scoped(|this| this.element_block(item, Purpose::Modification, opener))?;
        self.body.collector = outer_collector;
        Ok(Expression::group(Node::Scope, statements, self.reader.since(start)).into_action())
    }

    /// element-block ::= rest-of-block
    ///
    /// In it, Attributes refer to `item`. Except in a Copy, a statement that only gives a topology
    /// begins the Shape, and one that only gives an Item is included in the Element.
    fn element_block(
        &mut self,
        item: Expression,
        purpose: Purpose,
        opener: Span,
    ) -> Result<Vec<Expression>> {
        let (local, kind) = (self.new_local(), item.kind);
        let is_poly = kind == Type::Scalar(DataType::Poly) && purpose == Purpose::Definition;
        let outer = self.body.subject.filter(|_| is_poly);
        let outer = outer.map(|outer| outer.local);
        let outer_subject = self.body.subject.replace(Subject {
            local,
            purpose,
            outer,
        });
        let subject = move || Expression::local(local, kind, opener);
        let mut want = if is_poly { TOPO } else { ELEM };
        let block = self.rest_of_block(opener, Some(DataType::Form), |this| {
            let statement = this.statement(replace(&mut want, ELEM))?;
            let span = statement.span;
            let is_part = purpose != Purpose::Copy && !statement.is_action;
            Ok(match statement.kind {
                TOPO if is_part => this.shape_from(statement, library::begin_shape, span)?,
                part if is_part && part.is_item() => {
                    Expression::command(library::include, vec![subject(), statement], span)
                }
                _ => statement,
            })
        })?;
        self.body.subject = outer_subject;
        if block.is_empty() && purpose == Purpose::Copy {
            return Ok(vec![item]);
        }
        let mut statements = vec![Expression::declare(local, item)];
        statements.extend(block);
        let mut arguments = vec![subject(), Expression::constant(is_poly, BOOL, opener)];
        if let (Purpose::Definition, Some(name)) = (purpose, self.body.defining) {
            arguments.push(self.text(name.as_str(), opener));
        }
        statements.push(self.primitive_since(opener, library::end_element, arguments, kind));
        Ok(statements)
    }

    /// shape-spec ::= (SHAPE | TOPOL) ("=" (topo | elem) | [[OF] item])
    pub(super) fn shape(
        &mut self,
        read: Primitive,
        kind: Type,
        name: Name,
        at: Assignable,
    ) -> Result<Expression> {
        let start = self.reader.previous().span;
        if !self.is_assigned(at) {
            return self.standard_reading(read, Vec::new(), None, kind, name, start);
        }
        self.reader.advance();
        let shape = self.expression(kind)?;
        let span = self.reader.since(start);
        match shape.kind {
            TOPO => self.shape_from(shape, library::begin_shape, span),
            _ => self.shape_from(self.coerce(shape, kind)?, library::take_shape, span),
        }
    }

    /// The command that gives the enclosing block's Item its Shape.
    fn shape_from(
        &self,
        source: Expression,
        primitive: Primitive,
        span: Span,
    ) -> Result<Expression> {
        let purpose = self.body.subject.map(|subject| subject.purpose);
        if purpose == Some(Purpose::Copy) {
            let message = "a Copy has its Form's Shape, and cannot be given another";
            return Err(self.reader.error(span, message));
        }
        let is_new = Expression::constant(purpose == Some(Purpose::Definition), BOOL, span);
        let arguments = vec![self.subject(Name::new("SHAPE"), span)?, source, is_new];
        Ok(Expression::command(primitive, arguments, span))
    }
}
