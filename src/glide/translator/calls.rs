//! Calls, with parentheses or in command style (1976 report, sections 1.4.1 and 7.3).
//!
//! A call may be written `f(a,b)` or `f a,b`, and a word from the procedure's heading may take a
//! comma's place, as in `PUT x INTO s`. So the callee's signature guides the reading: it says how
//! many arguments follow and which word ends each. Calls of procedures and of standard words share
//! this syntax, but only a procedure is passed variables by reference.

use std::mem::{replace, take};
use std::rc::Rc;

use super::scopes::{Access, Symbol};
use super::{Assignable, Translator};
use crate::diagnostic::Result;
use crate::glide::library::{Primitive, StandardWord};
use crate::glide::syntax::{Lexeme, Name, Sign};
use crate::glide::tree::{Expression, Node};
use crate::glide::types::{INTEGER, ITEM, Link, Meaning, Parameter, Signature, Type};
use crate::language::Span;

/// What is being called, for reading its arguments.
struct Callee<'s> {
    name: Name,
    signature: &'s Signature,
    /// How many of the parameters must be given. A standard word's last few may be optional.
    required: usize,
}

impl Callee<'_> {
    /// The callee's heading, which errors show as a hint.
    fn heading(&self) -> String {
        self.signature.heading(self.name)
    }
}

impl Translator<'_, '_> {
    /// call ::= procedure-name arguments
    pub(super) fn call(
        &mut self,
        link: &Rc<Link>,
        signature: &Signature,
        start: Span,
    ) -> Result<Expression> {
        let (name, required) = (link.name, signature.parameters.len());
        let callee = Callee {
            name,
            signature,
            required,
        };
        let given = std::iter::zip(self.arguments(&callee)?, &signature.parameters);
        let arguments = given.map(|(value, parameter)| self.passed(value, parameter, &callee));
        let node = Node::Call(link.clone(), arguments.collect::<Result<_>>()?);
        Ok(self.node_since(start, node, signature.result))
    }

    /// standard-call ::= standard-word (arguments | assigned-value)
    pub(super) fn standard_call(
        &mut self,
        word: &'static StandardWord,
        run: Primitive,
        name: Name,
        at: Assignable,
    ) -> Result<Expression> {
        let (start, signature) = (self.reader.previous().span, self.globals.signature_of(word));
        if let Some(assign) = word.assign.filter(|_| self.is_assigned(at)) {
            let value = vec![self.assigned_value(ITEM)?];
            return Ok(self.command_since(start, assign, value));
        }
        let required = signature.parameters.len() - word.optional;
        let callee = Callee {
            name,
            signature: &signature,
            required,
        };
        let mut arguments = self.arguments(&callee)?;
        let span = self.reader.since(start);
        if let Some(whole) = word
            .for_integers
            .filter(|_| arguments.iter().all(|value| value.kind.is_whole()))
        {
            return Ok(Expression::primitive(whole, arguments, INTEGER, span));
        }
        for (value, parameter) in take(&mut arguments).into_iter().zip(&signature.parameters) {
            arguments.push(match value.kind {
                Type::Attribute { .. } => value,
                _ => self.fitted(value, parameter, &callee)?,
            });
        }
        let call = Expression::primitive(run, arguments, word.result, span);
        Ok(Expression {
            is_action: word.is_action,
            ..call
        })
    }

    /// arguments ::= "(" arg {sep arg} ")" | arg {sep arg}
    fn arguments(&mut self, callee: &Callee) -> Result<Vec<Expression>> {
        let (parameters, mut arguments) = (&callee.signature.parameters, Vec::new());
        let (start, mut is_bracketed) = (self.reader.current().span, self.reader.is(Sign::Open));
        if parameters.is_empty() {
            if is_bracketed && self.reader.is_ahead(1, Sign::Close) {
                self.reader.advance();
                self.reader.advance();
            }
            return Ok(arguments);
        } else if is_bracketed {
            self.reader.advance();
        }
        for (index, parameter) in parameters.iter().enumerate() {
            let is_separated =
                self.eat_separator(parameter) || index == 0 || self.reader.eat(Sign::Comma);
            if !is_separated && index >= callee.required {
                break;
            } else if !is_separated || self.reader.is_statement_end() {
                let wanted = format!("the argument {} of {}", parameter.name, callee.name);
                return Err(self.reader.unexpected(&wanted).hint(callee.heading()));
            }
            let next_separator = parameters.get(index + 1).and_then(|next| next.separator);
            let outer_stop_word = replace(&mut self.context.stop_word, next_separator);
            let mut argument = self.argument_for(parameter, is_bracketed)?;
            // In `span (a+b)*2 UPTO c` the bracket turns out to belong to the first argument alone.
            let needs_more = callee.required > 1
                && !self.reader.is_ahead(1, Sign::Semicolon)
                && !self.reader.is_ahead(1, Lexeme::End);
            let is_command = callee.signature.result == Type::Nothing;
            if index == 0
                && is_bracketed
                && (needs_more || is_command)
                && self.reader.eat(Sign::Close)
            {
                is_bracketed = false;
                self.context.read_early = Some(Expression {
                    span: self.reader.since(start),
                    ..argument
                });
                argument = self.expression_as_far_as(parameter.kind)?;
            }
            self.context.stop_word = outer_stop_word;
            arguments.push(argument);
        }
        if is_bracketed && self.reader.is(Sign::Comma) {
            let message = format!("too many arguments for {}", callee.name);
            return Err(self.reader.error_here(message).hint(callee.heading()));
        } else if is_bracketed {
            self.reader.expect(Sign::Close, ")")?;
        }
        Ok(arguments)
    }

    /// Reads the word that a heading puts before this parameter. IN and INTO stand for each other.
    fn eat_separator(&mut self, parameter: &Parameter) -> bool {
        match &parameter.separator {
            Some(word) if *word == "IN" || *word == "INTO" => self.reader.eat_word(&["IN", "INTO"]),
            Some(word) => self.reader.eat_word(&[word.as_str()]),
            None => false,
        }
    }

    /// arg ::= attrib-id | expression
    fn argument_for(&mut self, parameter: &Parameter, is_bracketed: bool) -> Result<Expression> {
        if let (Type::Attribute { .. }, Lexeme::Name(name)) =
            (parameter.kind, self.reader.current().lexeme)
            && let Some(attribute) = self.attribute_itself(name)?
        {
            return Ok(attribute);
        }
        let is_variable = match self.reader.current().lexeme {
            Lexeme::Name(name) if parameter.kind.is_passed_by_reference() => {
                match self.look_up(name)? {
                    Some(Symbol::Local { access, .. }) => access != Access::RecordName,
                    Some(Symbol::Global(link)) => matches!(link.meaning, Meaning::Variable(_)),
                    _ => false,
                }
            }
            _ => false,
        };
        let mut argument = if is_bracketed {
            self.expression(parameter.kind)?
        } else {
            self.expression_as_far_as(parameter.kind)?
        };
        // A variable in brackets of its own, or a record's name, is passed as a value. Wrapping
        // it keeps `passed` from making a reference to it.
        if !is_variable
            && parameter.kind.is_passed_by_reference()
            && matches!(argument.node, Node::Load(_))
        {
            let span = argument.span;
            argument = Expression::group(Node::Scope, vec![argument], span);
        }
        Ok(argument)
    }

    /// Coerces an argument, and shows the callee's heading if that fails.
    fn fitted(
        &self,
        value: Expression,
        parameter: &Parameter,
        callee: &Callee,
    ) -> Result<Expression> {
        let fitted = self.coerce(value, parameter.kind);
        fitted.map_err(|error| error.hint(callee.heading()))
    }

    /// An argument as a procedure receives it. For a reference parameter that is the caller's
    /// variable if it has the right type, and otherwise a temporary one.
    fn passed(
        &self,
        value: Expression,
        parameter: &Parameter,
        callee: &Callee,
    ) -> Result<Expression> {
        let (kind, span) = (parameter.kind, value.span);
        if !kind.is_passed_by_reference() {
            return self.fitted(value, parameter, callee);
        }
        let node = match value.node {
            Node::Load(variable) if value.kind.is_like(kind) => Node::Reference(variable),
            _ => Node::Temporary(Box::new(self.fitted(value, parameter, callee)?)),
        };
        Ok(Expression::new(node, INTEGER, span))
    }
}
