//! Standard words, and above all those with a syntax of their own.

use super::Translator;
use crate::diagnostic::Result;
use crate::glide::library::{self, Primitive, StandardWord, Syntax};
use crate::glide::syntax::{Keyword, Lexeme, Name, Sign};
use crate::glide::tree::{Expression, Node};
use crate::glide::types::{BOOL, INTEGER, ITEM, Type};
use crate::glide::value::Value;
use crate::language::Span;
use crate::model::DataType;

impl Translator<'_, '_> {
    /// What follows a standard word, which began at position `at`.
    pub(super) fn standard(
        &mut self,
        word: &'static StandardWord,
        name: Name,
        at: usize,
    ) -> Result<Expression> {
        let start = self.reader.previous().span;
        match word.syntax {
            Syntax::Call(run) => self.standard_call(word, run, name, at),
            Syntax::Attribute(read) => self.standard_attribute(word, read, name, at),
            Syntax::Coordinate(axis) => self.coordinate(axis, name, at),
            Syntax::Shape(read) => self.shape(read, word.result, name, at),
            Syntax::Output(write) => self.output(write, name, start),
            Syntax::Layout(run) => {
                let device = self.device()?.unwrap_or(false);
                Ok(Expression::command(
                    run,
                    vec![Expression::constant(device, BOOL, start)],
                    start,
                ))
            }
            Syntax::Dialectal(run) => {
                let mut call = self.standard_call(word, run, name, at)?;
                if let Node::Primitive(_, arguments) = &mut call.node {
                    arguments.push(self.year(start));
                }
                Ok(call)
            }
            Syntax::Rings(make) => self.rings(make, start),
            Syntax::Display => self.display(start),
            Syntax::Move => self.motion(start),
            Syntax::MoveOrigin => {
                let mut arguments = vec![self.argument(ITEM)?];
                self.reader.expect(Keyword::By, "BY")?;
                arguments.extend(self.location()?);
                Ok(Expression::command(
                    library::move_origin,
                    arguments,
                    self.reader.since(start),
                ))
            }
            Syntax::Directive => Err(self.reader.error(
                start,
                format!("{name} must be a statement of its own, outside any block"),
            )),
        }
    }

    fn year(&self, span: Span) -> Expression {
        Expression::constant(self.reader.previous().dialect.year(), INTEGER, span)
    }

    /// [ON (CRT | PLOTTER)]: whether it is the plotter
    fn device(&mut self) -> Result<Option<bool>> {
        if !self.reader.eat_word(&["ON"]) {
            Ok(None)
        } else if self.reader.eat_word(&["CRT", "PLOTTER"]) {
            Ok(Some(
                self.reader
                    .source()
                    .slice(self.reader.previous().span)
                    .eq_ignore_ascii_case("PLOTTER"),
            ))
        } else {
            Err(self.reader.unexpected("CRT or PLOTTER"))
        }
    }

    /// output ::= (WRITE | DUMP) expression {, expression} [ON device]
    fn output(&mut self, write: Primitive, name: Name, start: Span) -> Result<Expression> {
        let values = self.output_list(name)?;
        let on_plotter = self.device()?.unwrap_or(false);
        let statements = values
            .into_iter()
            .map(|value| self.written(value, write, on_plotter));
        Ok(Expression::group(
            Node::Scope,
            statements.collect(),
            self.reader.since(start),
        ))
    }

    fn output_list(&mut self, name: Name) -> Result<Vec<Expression>> {
        let mut values = Vec::new();
        // The bracket of `WRITE(a,b)` holds the list; that of `WRITE (a+b)*2` is an operand's.
        let start = self.reader.current().span;
        if self.reader.is(Sign::Open)
            && !matches!(
                self.reader.ahead(1).lexeme,
                Lexeme::Keyword(Keyword::Type(_))
            )
        {
            self.reader.advance();
            values = self.nested(|this| this.comma_list(|this| this.expression(Type::Nothing)))?;
            self.reader.expect(Sign::Close, ")")?;
            if values.len() == 1 {
                self.read_early = values.pop().map(|only| Expression {
                    span: self.reader.since(start),
                    ..only
                });
            }
        }
        if values.is_empty() {
            values = self.comma_list(|this| this.expression(Type::Nothing))?;
        }
        for value in &values {
            match value.kind {
                Type::Nothing => return Err(self.mismatch(value, "a value")),
                Type::Vector(_) if name != "DUMP" => {
                    return Err(self
                        .mismatch(value, "a single value")
                        .hint("DUMP writes a whole vector"));
                }
                _ => {}
            }
        }
        Ok(values)
    }

    pub(super) fn written(
        &self,
        value: Expression,
        write: Primitive,
        on_plotter: bool,
    ) -> Expression {
        let (data, is_vector) = match value.kind {
            Type::Scalar(data) => (data, false),
            Type::Vector(data) => (data, true),
            Type::Null => (DataType::Item, false),
            _ => (DataType::Integer, false),
        };
        let span = value.span;
        let details = [data.into(), on_plotter.into(), Value::from(is_vector)];
        let details = details.map(|detail| Expression::constant(detail, INTEGER, span));
        Expression::command(write, [value].into_iter().chain(details).collect(), span)
    }

    /// display ::= DISPLAY item [FROM view] [ON device]
    fn display(&mut self, start: Span) -> Result<Expression> {
        let (year, item) = (self.year(start), self.argument(ITEM)?);
        if self.reader.is(Keyword::From) && self.reader.is_ahead(1, Lexeme::Number) {
            self.reader.advance();
            return Err(self
                .reader
                .unexpected("a View")
                .hint("HELP VIEW says how to make one"));
        }
        let view = match self.reader.eat(Keyword::From) {
            true => Expression::primitive(
                library::required,
                vec![self.argument(ITEM)?],
                ITEM,
                self.reader.previous().span,
            ),
            false => Expression::constant(Value::ZERO, ITEM, start),
        };
        let device = self.device()?.map_or(library::ABSENT, i64::from);
        let arguments = vec![
            item,
            view,
            Expression::constant(device, INTEGER, start),
            year,
        ];
        Ok(Expression::command(
            library::display,
            arguments,
            self.reader.since(start),
        ))
    }

    /// move ::= MOVE item (TO | BY) location
    fn motion(&mut self, start: Span) -> Result<Expression> {
        let mut arguments = vec![self.argument(ITEM)?];
        let primitive = if self.reader.eat(Keyword::By) {
            library::move_by
        } else {
            self.reader.expect(Keyword::To, "TO or BY")?;
            // The pen gives a position but no rotation, so the Item keeps its own.
            let is_pen_alone = self.is_standard_word("LOCA")?
                && !self.reader.is_ahead(1, Sign::Backslash)
                && !self.reader.is_ahead(1, Sign::Hash);
            if is_pen_alone {
                library::slide_to
            } else {
                library::move_to
            }
        };
        arguments.extend(self.location()?);
        Ok(Expression::command(
            primitive,
            arguments,
            self.reader.since(start),
        ))
    }
}
