//! Translates expressions into instructions for the stack, operands first.
//!
//! The grammar gives an expression as a flat run of operands and operators. Precedence is applied
//! here, with a stack of pending operators, so a long expression needs no recursion. `&&` and `||`
//! become jumps past their right operands. The few built-in functions that take names are known
//! here, since such an argument must not be evaluated.

use std::iter::Peekable;

use pest::iterators::Pairs;

use super::statements::Translator;
use super::{Call, Instruction, Pair, Place, Rule, child, literals};
use crate::diagnostic::Result;
use crate::language::Span;
use crate::sdl::operators::Operator;
use crate::sdl::value::Value;

/// An operator whose right operand is still being read.
struct Pending {
    precedence: u8,
    at: Span,
    /// The operator; or, for `&&` and `||`, the index of the jump that passes the right operand.
    operator: Result<Operator, usize>,
}

const CONS_PRECEDENCE: u8 = 4;

/// Whether a built-in function is passed names and not their values, so that it can change the
/// instances or ask about them. A program cannot define a function with one of these names.
#[rustfmt::skip]
pub fn takes_names(function: &str) -> bool {
    matches!(function,
        "print" | "nil?" | "rdefault" | "has_default?" | "purge" | "attribute_add" | "form_add"
        | "form_sum" | "form_difference" | "form_product" | "form_sym_difference" | "form_partition"
        | "form_duplicate_into" | "form_maximal" | "form_apply" | "interactive_rule" | "interactive_form")
}

fn precedence(sign: &str) -> u8 {
    match sign {
        "||" => 1,
        "&&" => 2,
        "::" => CONS_PRECEDENCE,
        "+" | "-" | "^" => 5,
        "*" | "/" | "%" => 6,
        _ => 3,
    }
}

impl Translator<'_> {
    pub fn expression(&mut self, pair: Pair) -> Result {
        let (mut parts, mut pending) = (pair.into_inner().peekable(), Vec::<Pending>::new());
        loop {
            self.operand(&mut parts)?;
            let sign = parts.next();
            let precedence = sign.as_ref().map_or(0, |sign| precedence(sign.as_str()));
            // Only `::` groups to the right.
            let binds_first = |left: &mut Pending| {
                left.precedence >= precedence + u8::from(precedence == CONS_PRECEDENCE)
            };
            while let Some(Pending { operator, at, .. }) = pending.pop_if(binds_first) {
                self.emit(
                    operator.map_or(Instruction::CheckBoolean, Instruction::Operate),
                    at,
                );
                if let Err(jump) = operator {
                    self.land(jump);
                }
            }
            let Some(sign) = sign else { return Ok(()) };
            let at = self.span(&sign);
            let decide = || self.emit(Instruction::Decide(sign.as_str() == "||", 0), at);
            let operator = Operator::written(sign.as_str()).ok_or_else(decide);
            pending.push(Pending {
                precedence,
                at,
                operator,
            });
        }
    }

    /// Translates one operand, with its prefix and postfix operators. The postfixes bind tighter.
    fn operand(&mut self, parts: &mut Peekable<Pairs<Rule>>) -> Result {
        let prefixes: Vec<Pair> =
            std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::prefix)).collect();
        let primary = child(parts);
        match parts.next_if(|part| part.as_rule() == Rule::arguments) {
            Some(arguments) => self.call(&primary, arguments)?,
            None => self.primary(primary)?,
        }
        while let Some(postfix) = parts.next_if(|part| part.as_rule() != Rule::infix) {
            let (rule, at) = (postfix.as_rule(), self.span(&postfix));
            let inner = child(&mut postfix.into_inner());
            let instruction = match rule {
                Rule::index => self.expression(inner).map(|()| Instruction::Index)?,
                Rule::component => self.position(inner).map(|()| Instruction::Component)?,
                _ => Instruction::Field(inner.as_str().into()),
            };
            self.emit(instruction, at);
        }
        for prefix in prefixes.iter().rev() {
            let instruction = if prefix.as_str() == "-" {
                Instruction::Negate
            } else {
                Instruction::Not
            };
            self.emit(instruction, self.span(prefix));
        }
        Ok(())
    }

    /// Translates what follows `.@`: `first`, `end` or a value.
    fn position(&mut self, pair: Pair) -> Result {
        let position = match pair.as_str() {
            "first" => Value::count(1),
            "end" => Value::Nil,
            _ => return self.primary(pair),
        };
        self.emit(Instruction::Push(position), self.span(&pair));
        Ok(())
    }

    fn primary(&mut self, pair: Pair) -> Result {
        let (rule, text, at) = (pair.as_rule(), pair.as_str(), self.span(&pair));
        let instruction = match rule {
            Rule::name => Ok(Instruction::Load(text.into())),
            Rule::number | Rule::digits => literals::number(text).map(Instruction::Push),
            Rule::character => literals::character(text).map(Instruction::Push),
            Rule::string => literals::unquoted(text)
                .and_then(Value::text)
                .map(Instruction::Push),
            Rule::boolean => Ok(Instruction::Push(Value::Boolean(text == "true"))),
            Rule::tuple | Rule::list => {
                let mut elements = pair.into_inner();
                let count = elements.len();
                elements.try_for_each(|element| self.expression(element))?;
                match rule {
                    Rule::list => Ok(Instruction::List(count)),
                    _ if count == 1 => return Ok(()),
                    _ => Ok(Instruction::Tuple(count)),
                }
            }
            _ => Ok(Instruction::Push(Value::Nil)),
        };
        self.emit(instruction.map_err(|error| self.error_at(error, at))?, at);
        Ok(())
    }

    fn call(&mut self, name: &Pair, arguments: Pair) -> Result {
        let takes_names = takes_names(name.as_str());
        let arguments = arguments.into_inner();
        let (count, mut places) = (arguments.len(), Vec::new());
        for argument in arguments {
            if takes_names {
                places.push(self.place(argument)?);
            } else {
                self.expression(argument)?;
            }
        }
        let call = Call {
            name: name.as_str().into(),
            count,
            places,
        };
        self.emit(Instruction::Call(call.into()), self.span(name));
        Ok(())
    }

    /// Translates an argument of a function that takes names. For `name` or `name.@index` it
    /// returns the place, and pushes only a placeholder or the index. Anything else is evaluated.
    fn place(&mut self, argument: Pair) -> Result<Option<Place>> {
        let parts: Vec<Pair> = argument.clone().into_inner().take(3).collect();
        let is_component = match parts.iter().map(Pair::as_rule).collect::<Vec<_>>()[..] {
            [Rule::name] => false,
            [Rule::name, Rule::component] => true,
            _ => return self.expression(argument).map(|()| None),
        };
        match parts.get(1) {
            Some(component) => self.position(child(&mut component.clone().into_inner()))?,
            None => drop(self.emit(Instruction::Push(Value::Nothing), self.span(&argument))),
        }
        let name = parts[0].as_str().into();
        Ok(Some(Place { name, is_component }))
    }
}
