//! The operators, and the selection of elements, components and members.
//!
//! Nothing is converted, so an int cannot be added to a real. The exceptions are that `nil` stands
//! for an empty string, list or form, and that any value which describes a shape may be combined
//! with a form. Strings and forms are ordered by inclusion, so two may be neither less, equal nor
//! greater. On lists, `+`, `-` and `*` are union, difference and intersection.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::rc::Rc;

use dashu_int::IBig;

use super::forms::{Chain, Form, Operation};
use super::notation::{Digits, literal};
use super::text_size;
use super::value::Value;
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::interrupt::Interrupt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Concatenate,
    Cons,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

const SIGNS: [(Operator, &str); 13] = [
    (Operator::Add, "+"),
    (Operator::Subtract, "-"),
    (Operator::Multiply, "*"),
    (Operator::Divide, "/"),
    (Operator::Remainder, "%"),
    (Operator::Concatenate, "^"),
    (Operator::Cons, "::"),
    (Operator::Equal, "=="),
    (Operator::Unequal, "!="),
    (Operator::Less, "<"),
    (Operator::AtMost, "<="),
    (Operator::Greater, ">"),
    (Operator::AtLeast, ">="),
];

impl Operator {
    pub fn written(sign: &str) -> Option<Self> {
        SIGNS
            .iter()
            .find(|known| known.1 == sign)
            .map(|known| known.0)
    }

    /// Works out `left self right`. Each `on_…` helper returns `None` if the operator does not
    /// apply to its type.
    pub fn apply(self, left: &Value, right: &Value, interrupt: &Interrupt) -> Result<Value> {
        use Value::{Char, Form, Individual, Int, List, Nil, Real, Text};
        let result = match (left, right) {
            _ if self == Self::Cons => Some(concatenate(&Value::list(vec![left.clone()])?, right)),
            (Int(a), Int(b)) => self.on_order(a.cmp(b)).or_else(|| self.on_ints(a, b)),
            (Real(a), Real(b)) => self
                .on_order(a.total_cmp(b))
                .or_else(|| self.on_reals(*a, *b)),
            (Char(a), Char(b)) => self.on_order(a.cmp(b)).or_else(|| self.on_chars(*a, *b)),
            (Text(_), Text(_) | Nil) | (Nil, Text(_)) => {
                self.on_strings(left.as_text()?, right.as_text()?)
            }
            (Form(..), _) | (_, Form(..)) | (Individual(_), Individual(_))
                if [left, right]
                    .iter()
                    .all(|side| side.is_shape() || **side == Nil) =>
            {
                self.on_forms(left, right, interrupt)
            }
            (List(_) | Nil, List(_) | Nil) if !matches!(self, Self::Equal | Self::Unequal) => {
                self.on_lists(left, right)
            }
            _ if left.type_name() == right.type_name()
                || matches!((left, right), (Nil, _) | (_, Nil)) =>
            {
                let is_test = matches!(self, Self::Equal | Self::Unequal);
                is_test.then(|| Ok(Value::Boolean((left == right) == (self == Self::Equal))))
            }
            _ => None,
        };
        result.unwrap_or_else(|| Err(self.mismatch(left, right)))
    }

    fn mismatch(self, left: &Value, right: &Value) -> Diagnostic {
        let (sign, [a, b]) = (SIGNS[self as usize].1, [left, right].map(Value::type_name));
        if a == b {
            return Diagnostic::error(format!("`{sign}` does not apply to the type {a}"));
        }
        let error = Diagnostic::error(format!(
            "both operands of `{sign}` must be of the same type, not {a} and {b}"
        ));
        match (a, b) {
            ("int", "real") | ("real", "int") => error.hint("real(n) makes a real of an int"),
            _ => error,
        }
    }

    /// Works out a comparison, given whether the left operand is within the right and whether it
    /// includes it. `None` if the operator is not a comparison.
    fn on_inclusions(
        self,
        is_within: impl Fn() -> bool,
        includes: impl Fn() -> bool,
    ) -> Option<Result<Value>> {
        Some(Ok(Value::Boolean(match self {
            Self::Equal => is_within() && includes(),
            Self::Unequal => !(is_within() && includes()),
            Self::Less => is_within() && !includes(),
            Self::AtMost => is_within(),
            Self::Greater => includes() && !is_within(),
            Self::AtLeast => includes(),
            _ => return None,
        })))
    }

    fn on_order(self, order: Ordering) -> Option<Result<Value>> {
        self.on_inclusions(|| order.is_le(), || order.is_ge())
    }

    fn on_ints(self, a: &IBig, b: &IBig) -> Option<Result<Value>> {
        Some(Value::int(match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide | Self::Remainder if b.is_zero() => {
                return Some(refuse("division by zero"));
            }
            Self::Divide => a / b,
            Self::Remainder => a % b,
            _ => return None,
        }))
    }

    fn on_reals(self, a: f64, b: f64) -> Option<Result<Value>> {
        Some(Value::real(match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide if b == 0.0 => return Some(refuse("division by zero")),
            Self::Divide => a / b,
            _ => return None,
        }))
    }

    fn on_chars(self, a: char, b: char) -> Option<Result<Value>> {
        let [a, b] = [a, b].map(|character| i64::from(u32::from(character)));
        match self {
            Self::Add => Some(character(a + b)),
            Self::Subtract => Some(character(a - b)),
            _ => None,
        }
    }

    /// One string is less than another if it is a substring of it.
    fn on_strings(self, a: &str, b: &str) -> Option<Result<Value>> {
        match self {
            Self::Concatenate => Some(Value::text([a, b].concat())),
            _ => self.on_inclusions(|| b.contains(a), || a.contains(b)),
        }
    }

    fn on_lists(self, left: &Value, right: &Value) -> Option<Result<Value>> {
        // Values have no hash, so elements are identified by their exact literals.
        let elements = |list: &Value| match list {
            Value::List(list) => list
                .elements
                .iter()
                .map(|element| (literal(element, Digits::All), element.clone()))
                .collect(),
            _ => Vec::new(),
        };
        if self == Self::Concatenate {
            return Some(concatenate(left, right));
        }
        if let Err(error) = text_size::check_value(left).and(text_size::check_value(right)) {
            return Some(Err(error.into()));
        }
        let (mut ours, theirs) = (elements(left), elements(right));
        let mut known: HashSet<String> = HashSet::new();
        match self {
            Self::Add => {
                ours.extend(theirs);
                ours.retain(|(text, _)| known.insert(text.clone()));
            }
            Self::Subtract | Self::Multiply => {
                known.extend(theirs.into_iter().map(|(text, _)| text));
                ours.retain(|(text, _)| known.contains(text) == (self == Self::Multiply));
            }
            _ => return None,
        }
        Some(Value::list(
            ours.into_iter().map(|(_, element)| element).collect(),
        ))
    }

    fn on_forms(self, left: &Value, right: &Value, interrupt: &Interrupt) -> Option<Result<Value>> {
        let operation = match self {
            Self::Add => Operation::Sum,
            Self::Subtract => Operation::Difference,
            Self::Multiply => Operation::Product,
            Self::Divide => Operation::SymmetricDifference,
            _ => {
                return match (left.as_form(), right.as_form()) {
                    (Ok(a), Ok(b)) => self.on_inclusions(|| a.is_part_of(&b), || b.is_part_of(&a)),
                    (Err(error), _) | (_, Err(error)) => Some(Err(error)),
                };
            }
        };
        Some(combine(operation, left, right, interrupt))
    }
}

/// An operation on two shapes. The result has the left's sort, widened if the right needs it.
pub fn combine(
    operation: Operation,
    left: &Value,
    right: &Value,
    interrupt: &Interrupt,
) -> Result<Value> {
    let ((mut sort, a), (other, b)) = (left.as_sorted_form()?, right.as_sorted_form()?);
    let has_place = |chain: &Chain| *chain == Chain::EMPTY || sort.0.contains(chain);
    if !other.0.iter().all(has_place) {
        sort = Rc::new(sort.sum(&other)?);
    }
    Ok(Value::Form(sort, a.try_combine(operation, &b, interrupt)?))
}

fn concatenate(left: &Value, right: &Value) -> Result<Value> {
    match (left.as_list()?, right.as_list()?) {
        (Some(first), Some(second)) => first.followed_by(second),
        (Some(_), None) => Ok(left.clone()),
        (None, _) => Ok(right.clone()),
    }
}

pub fn character(code: i64) -> Result<Value> {
    let code = u8::try_from(code)
        .map_err(|_| Diagnostic::error(format!("a char's code is from 0 to 255, not {code}")))?;
    Ok(Value::Char(code.into()))
}

pub fn negate(value: &Value) -> Result<Value> {
    match value {
        Value::Int(int) => Ok(Value::Int(-int)),
        Value::Real(real) => Value::real(-real),
        other => Err(other.is_not("a number")),
    }
}

/// Converts a position that counts from 1, where `nil` is the last, to an index from 0. `things`
/// names what is counted, for the error if it is out of range.
pub fn offset(position: &Value, length: usize, things: &str) -> Result<usize> {
    let position = if matches!(position, Value::Nil) {
        length as i64
    } else {
        position.as_index()?
    };
    match length {
        _ if (1..=length as i64).contains(&position) => Ok(position as usize - 1),
        0 => refuse(format!("there are no {things} to index")),
        _ => refuse(format!(
            "the index is {position}, but the {things} are numbered from 1 to {length}"
        )),
    }
}

pub fn index(list: &Value, position: &Value) -> Result<Value> {
    position.as_index()?;
    let none = imbl::Vector::new();
    let elements = list.as_list()?.map_or(&none, |list| &list.elements);
    Ok(elements[offset(position, elements.len(), "elements")?].clone())
}

/// `whole.@position`: a tuple's component, or a form's maximal individual.
pub fn component(whole: &Value, position: &Value) -> Result<Value> {
    match whole {
        Value::Tuple(tuple) => {
            Ok(tuple.components[offset(position, tuple.components.len(), "components")?].clone())
        }
        Value::Form(_, form) => individual_at(form, position).map(Value::Individual),
        other => Err(other.is_not("a tuple or a form")),
    }
}

/// A form's maximal individual, counting from 1, where `nil` is the last.
pub fn individual_at(form: &Form, position: &Value) -> Result<Rc<super::forms::Piece>> {
    let found = match position {
        Value::Nil => form.individuals().next_back(),
        _ => usize::try_from(position.as_index()?.saturating_sub(1))
            .ok()
            .and_then(|offset| form.individuals().nth(offset)),
    };
    found.ok_or_else(|| {
        let error_at = offset(position, form.individuals().count(), "individuals").err();
        error_at.unwrap_or_else(|| Diagnostic::error("there is no such individual"))
    })
}

pub fn field(whole: &Value, name: &str) -> Result<Value> {
    let Value::Tuple(tuple) = whole else {
        return Err(whole.is_not("a tuple"));
    };
    let mut fields = tuple.fields.iter();
    let place = fields.position(|field| field.as_deref() == Some(name));
    let value = place.and_then(|place| tuple.components.get(place)).cloned();
    value.ok_or_else(|| Diagnostic::error(format!("this tuple has no member {name}")))
}
