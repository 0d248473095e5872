//! Checks a value against a type and its conditions. Checking also converts: a list of individuals
//! becomes a form of the sort, and a tuple gets its members' names.
//!
//! A value that does not fit gives a `Mismatch`, which is not yet an error: a union goes on to its
//! next member, and a test such as `int?(x)` gives false. A condition is SDL code. It is run to its
//! end in a frame of its own, so unlike other code it cannot pause, though it can be interrupted.

use std::rc::Rc;
use std::sync::Arc;

use super::{Context, Frame, Local, Role};
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::sdl::forms::{Chain, Form, Sort};
use crate::sdl::syntax::{Code, Name};
use crate::sdl::types::{Type, TypeShape};
use crate::sdl::value::Value;

/// Testing a condition uses the Rust stack, and may lead to testing another.
const MAX_CONDITION_DEPTH: usize = 16;

/// Why a value is not of a type.
pub enum Mismatch {
    Type,
    /// The sort has no place for individuals of the sort that is named here.
    Sort(String),
    Condition(Rc<Code>),
}

type Fit = Result<Value, Mismatch>;

impl Mismatch {
    pub fn error(self, name: &str, value: &Value, of: &Type) -> Diagnostic {
        match self {
            Self::Type => value.is_not(&format!("{} for {name}", of.brief())),
            Self::Sort(given) => {
                let sort = of
                    .sort()
                    .map_or_else(|| of.brief(), |definition| definition.sort.to_string());
                Diagnostic::error(format!("the sort of {name} has no place for {given}"))
                    .hint(format!("its sort is {sort}"))
            }
            Self::Condition(code) => {
                let words: Vec<&str> = code.text().split_whitespace().collect();
                Diagnostic::error(format!(
                    "this value of {name} fails the condition {}",
                    words.join(" ")
                ))
            }
        }
    }
}

impl Context<'_> {
    /// Converts a value to a type. If it does not fit, the error says that it was meant for `name`.
    pub fn conform(&mut self, name: &str, value: &Value, of: &Type) -> Result<Value> {
        self.fit(value, of)?
            .map_err(|mismatch| mismatch.error(name, value, of))
    }

    /// The converted value, or why it does not fit. The outer error is a failure while running a
    /// condition.
    pub fn fit(&mut self, value: &Value, of: &Type) -> Result<Fit> {
        Ok(match (&of.shape, value) {
            (_, Value::Nothing) => Err(Mismatch::Type),
            (TypeShape::Any, _) => Ok(value.clone()),
            (TypeShape::Basic(name), _) => match (&**name, value) {
                (name, _) if name == value.type_name() => Ok(value.clone()),
                ("string", Value::Nil) => Ok(Value::Text("".into())),
                ("char", Value::Nil) => Ok(Value::Char('\0')),
                (name, Value::Tuple(_)) => as_individual(value, name).ok_or(Mismatch::Type),
                _ => Err(Mismatch::Type),
            },
            (TypeShape::Sort(definition), _) => as_form_of(value, &definition.sort),
            (TypeShape::List(_, None | Some(0)), Value::Nil) => Ok(Value::Nil),
            (TypeShape::List(element, size), Value::List(list))
                if size.is_none_or(|size| size == list.elements.len() as u64) =>
            {
                let (converts, mut elements) = (element.converts(), Vec::new());
                for each in &list.elements {
                    self.console.interrupt().check()?;
                    match self.fit(each, element)? {
                        Ok(fitted) => elements.extend(converts.then_some(fitted)),
                        mismatch => return Ok(mismatch),
                    }
                }
                Ok(if converts {
                    Value::list(elements)?
                } else {
                    value.clone()
                })
            }
            (TypeShape::Tuple(members), Value::Tuple(tuple))
                if members.len() == tuple.components.len() =>
            {
                let mut components = Vec::new();
                for (component, member) in tuple.components.iter().zip(members) {
                    match self.fit(component, member)? {
                        Ok(fitted) => components.push(fitted),
                        mismatch => return Ok(mismatch),
                    }
                }
                let fields = members.iter().map(|member| member.name().cloned());
                Ok(Value::tuple(components, fields.collect())?)
            }
            (TypeShape::Union(members), _) => {
                let mut reason = Mismatch::Type;
                for member in members {
                    match self.fit(value, member)? {
                        Ok(fitted) => return Ok(Ok(fitted)),
                        Err(Mismatch::Type) => {}
                        Err(closer) => reason = closer,
                    }
                }
                Err(reason)
            }
            (TypeShape::Named(name, inner, condition), _) => {
                match (self.fit(value, inner)?, condition) {
                    (Ok(fitted), Some(condition))
                        if !self.vm.is_trusting && !self.holds(condition, name, &fitted)? =>
                    {
                        Err(Mismatch::Condition(condition.clone()))
                    }
                    (fit, _) => fit,
                }
            }
            _ => Err(Mismatch::Type),
        })
    }

    /// Runs a condition, in which the name and those of a tuple's members stand for the value.
    fn holds(&mut self, condition: &Rc<Code>, name: &Name, value: &Value) -> Result<bool> {
        if self.vm.conditions >= MAX_CONDITION_DEPTH {
            return refuse(format!(
                "conditions may test one another at most {MAX_CONDITION_DEPTH} deep"
            ));
        }
        let caller = &self.frame().code;
        // A condition that was written within the running code can see that code's locals.
        let sees_caller = Arc::ptr_eq(&caller.source, &condition.source)
            && (caller.span.start..caller.span.end).contains(&condition.span.start);
        let mut frame = Frame::new(condition.clone(), Role::Condition { sees_caller });
        let local = |name, value: &Value| Local::new(name, Type::any(), Some(value.clone()));
        frame.locals.push(local(name, value));
        if let Value::Tuple(tuple) = value {
            let members = tuple.fields.iter().zip(&tuple.components);
            frame.locals.extend(
                members.filter_map(|(field, component)| Some(local(field.as_ref()?, component))),
            );
        }
        let height = self.vm.stack.len();
        self.vm.frames.push(frame);
        self.vm.conditions += 1;
        while self.step()? {
            self.console.interrupt().check()?;
        }
        let holds = self.pop().as_boolean()?;
        self.vm.conditions -= 1;
        self.vm.frames.pop();
        self.vm.stack.truncate(height);
        Ok(holds)
    }
}

/// The individual that a tuple describes, with its attributes, if it is just one of this kind.
fn as_individual(value: &Value, kind: &str) -> Option<Value> {
    let form = value.as_form().ok()?;
    let piece = form.pieces().next()?;
    let fits = form.piece_count() == 1 && piece.individual.kind().name() == kind;
    fits.then(|| Value::Individual(piece.clone()))
}

/// Converts a value to a form of a sort, exchanging labels and weights where that makes it fit.
fn as_form_of(value: &Value, sort: &Rc<Sort>) -> Fit {
    match value {
        Value::Form(own, _) if Rc::ptr_eq(own, sort) => return Ok(value.clone()),
        Value::Form(own, _)
            if own.0.is_disjoint(&sort.0)
                && own.0.iter().any(|&chain| chain != Chain::EMPTY)
                && value.is_nil() =>
        {
            return Err(Mismatch::Sort(own.to_string()));
        }
        _ => {}
    }
    let form = value.as_form().map_err(|_| Mismatch::Type)?;
    if form.chains().all(|chain| sort.0.contains(&chain)) {
        return Ok(Value::Form(sort.clone(), form));
    }
    let mut fitted = Form::default();
    for piece in form.pieces() {
        let ways = [Some(piece.clone()), piece.with_attributes_exchanged()];
        let fitting = ways
            .into_iter()
            .flatten()
            .find(|way| sort.0.contains(&way.chain));
        fitted.add(&fitting.ok_or_else(|| Mismatch::Sort(piece.chain.to_string()))?);
    }
    Ok(Value::Form(sort.clone(), fitted))
}
