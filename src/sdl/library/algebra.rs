//! The operations on forms of section 7.3.11, and our measures and rules.
//!
//! The algebra itself is in `forms`, and the matching of rules in `rules`. Many of these functions
//! are passed an instance's name and change that instance. They do so through `Context::assign`, so
//! the new form is checked against the instance's sort and conditions. `form_sum`, `form_product`
//! and `form_sym_difference` also purge their second operand.

use super::{Arguments, Builtin, choosing, function};
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::sdl::forms::{Form, Operation};
use crate::sdl::operators::{combine, individual_at};
use crate::sdl::rules;
use crate::sdl::syntax::Name;
use crate::sdl::value::Value;
use crate::sdl::vm::{Context, abridged};

#[rustfmt::skip]
pub const FUNCTIONS: &[Builtin] = &[
    function("form_add", 2..=2, add, "(A, a): adds an individual, or (individual, attributes), to A"),
    function("attribute_add", 2..=2, add_attribute, "(a, b): adds b to the attributes of a, which may be A.@n"),
    function("form_sum", 2..=2, |context, given| update(context, given, Operation::Sum), "(A, B): A = A + B, and purges B"),
    function("form_difference", 2..=2, |context, given| update(context, given, Operation::Difference), "(A, B): A = A - B"),
    function("form_product", 2..=2, |context, given| update(context, given, Operation::Product), "(A, B): A = A * B, and purges B"),
    function("form_sym_difference", 2..=2, |context, given| update(context, given, Operation::SymmetricDifference), "(A, B): A = A / B, and purges B"),
    function("form_partition", 3..=3, partition, "(A, B, C): moves what A and B have in common to C"),
    function("form_part_of", 2..=2, is_part_of, "(A, B): A <= B"),
    function("form_equals", 2..=2, are_equal, "(A, B): A == B"),
    function("form_duplicate", 1..=1, duplicate, "(A): a copy of A"),
    function("form_duplicate_into", 2..=2, duplicate_into, "(A, B): A = form_duplicate(B)"),
    function("form_maximal", 1..=1, |context, given| given.target(context, 0).map(|_| Value::Nothing), "(A): leaves A maximal, as every form is"),
    function("form_size", 1..=1, size, "(A): how many maximal individuals it has"),
    function("form_measure", 1..=1, measure, "(A): the sum of their lengths, areas and volumes"),
    function("form_matches", 2..=2, count_matches, "(S, L): how many parts of S are similar to L"),
    function("form_apply", 3..=4, apply, "(S, L, R, n): puts R for the n-th L in S, or the first; says if it did"),
    function("interactive_rule", 3..=3, choosing::begin, "(S, L, R): applies a rule where the pen chooses"),
];

/// Converts what is to be added to an instance into a form of the instance's sort. Conditions are
/// not tested here, since only the whole form has to meet them.
pub fn addition(context: &mut Context, name: &Name, added: &Value) -> Result<Value> {
    added.as_form()?;
    let of = context.type_of(name)?;
    match of.layers().last().filter(|_| of.sort().is_some()) {
        Some(sort) => context.conform(name, added, sort),
        None => Ok(added.clone()),
    }
}

fn add(context: &mut Context, given: &Arguments) -> Result<Value> {
    let ((name, form), added) = (given.target(context, 0)?, given.value(context, 1)?);
    let added = addition(context, name, &added)?;
    let sum = combine(Operation::Sum, &form, &added, context.console.interrupt())?;
    let sum = context.assign(name, &sum)?;
    context.answer(|| {
        format!(
            "Debug: Add an individual to form {name}\n{}",
            abridged(&sum)
        )
    });
    Ok(Value::Nothing)
}

fn add_attribute(context: &mut Context, given: &Arguments) -> Result<Value> {
    let attributes = given.form(context, 1)?;
    let Some(place) = given.place(0) else {
        return given.instance(0).map(|_| Value::Nothing);
    };
    let (name, whole) = (&place.name, context.value(&place.name)?);
    let changed = match &whole {
        Value::Individual(piece) if !place.is_component => {
            let mut piece = piece.clone();
            for attribute in attributes.pieces() {
                piece = piece.attributed(attribute)?;
            }
            Value::Individual(piece)
        }
        Value::Form(sort, form) if place.is_component => {
            let old = Form::of(individual_at(form, &given.values[0])?);
            let new = Value::form(old.clone().attributed(&attributes)?);
            let rest = Value::Form(sort.clone(), form.combine(Operation::Difference, &old));
            let new = addition(context, name, &new)?;
            combine(Operation::Sum, &rest, &new, context.console.interrupt())?
        }
        _ => {
            return Err(whole
                .is_not("an individual")
                .hint("name one of a form's as in `a.@1` or `a.@end`"));
        }
    };
    let changed = context.assign(name, &changed)?;
    context.answer(|| format!("Debug: Add an attribute to {name}\n{}", abridged(&changed)));
    Ok(Value::Nothing)
}

/// Assigns a form to an instance, and answers with the result.
fn store(context: &mut Context, name: &Name, form: &Value) -> Result<Value> {
    let form = context.assign(name, form)?;
    context.answer(|| format!("Debug: Form {name} is now\n{}", abridged(&form)));
    Ok(Value::Nothing)
}

/// Replaces the first operand with the result. Except in a difference, a second operand that is
/// another instance is purged.
fn update(context: &mut Context, given: &Arguments, operation: Operation) -> Result<Value> {
    let ((name, form), other) = (given.target(context, 0)?, given.value(context, 1)?);
    let result = combine(operation, &form, &other, context.console.interrupt())?;
    store(context, name, &result)?;
    if let Some(spent) = given.name_if_any(1)
        && spent != name
        && operation != Operation::Difference
    {
        context.purge(spent)?;
    }
    Ok(Value::Nothing)
}

fn partition(context: &mut Context, given: &Arguments) -> Result<Value> {
    let operands = [given.target(context, 0)?, given.target(context, 1)?];
    let common = combine(
        Operation::Product,
        &operands[0].1,
        &operands[1].1,
        context.console.interrupt(),
    )?;
    for (name, form) in &operands {
        let rest = combine(
            Operation::Difference,
            form,
            &common,
            context.console.interrupt(),
        )?;
        store(context, name, &rest)?;
    }
    store(context, given.instance(2)?, &common)
}

fn is_part_of(context: &mut Context, given: &Arguments) -> Result<Value> {
    let (part, whole) = (given.form(context, 0)?, given.form(context, 1)?);
    Ok(Value::Boolean(part.is_part_of(&whole)))
}

fn are_equal(context: &mut Context, given: &Arguments) -> Result<Value> {
    let (first, second) = (given.form(context, 0)?, given.form(context, 1)?);
    Ok(Value::Boolean(first == second))
}

fn duplicate(_: &mut Context, given: &Arguments) -> Result<Value> {
    given.values[0]
        .as_sorted_form()
        .map(|(sort, form)| Value::Form(sort, form))
}

fn duplicate_into(context: &mut Context, given: &Arguments) -> Result<Value> {
    let (sort, form) = given.value(context, 1)?.as_sorted_form()?;
    store(context, given.instance(0)?, &Value::Form(sort, form))
}

fn size(context: &mut Context, given: &Arguments) -> Result<Value> {
    Ok(Value::count(given.form(context, 0)?.individuals().count()))
}

fn measure(context: &mut Context, given: &Arguments) -> Result<Value> {
    let form = given.form(context, 0)?;
    let total: Option<f64> = form.pieces().map(|piece| piece.individual.measure()).sum();
    Value::real(total.ok_or_else(|| {
        Diagnostic::error("a form with a line or a plane in it is endless, and has no measure")
    })?)
}

fn count_matches(context: &mut Context, given: &Arguments) -> Result<Value> {
    let (shape, left) = (given.form(context, 0)?, given.form(context, 1)?);
    Ok(Value::count(
        rules::matches(&shape, &left, context.console.interrupt())?.len(),
    ))
}

/// Reads a rule's arguments: the instance's name, then its shape, the left side and the right side.
pub fn rule<'a>(context: &mut Context, given: &'a Arguments) -> Result<(&'a Name, [Form; 3])> {
    let (name, shape) = given.target(context, 0)?;
    let (left, right) = (given.form(context, 1)?, given.form(context, 2)?);
    rules::check_is_flat(&right, "right")?;
    let right = addition(context, name, &Value::form(right))?.as_form()?;
    Ok((name, [shape.as_form()?, left, right]))
}

fn apply(context: &mut Context, given: &Arguments) -> Result<Value> {
    let (name, [shape, left, right]) = rule(context, given)?;
    let number = if given.values.len() > 3 {
        given.value(context, 3)?.as_index()?
    } else {
        1
    };
    if number < 1 {
        return refuse(format!(
            "matches are numbered from 1, so there is no match {number}"
        ));
    }
    let matches = rules::matches(&shape, &left, context.console.interrupt())?;
    let Some(chosen) = usize::try_from(number - 1)
        .ok()
        .and_then(|at| matches.get(at))
    else {
        return Ok(Value::Boolean(false));
    };
    context.assign(name, &Value::form(chosen.replace(&shape, &right)))?;
    Ok(Value::Boolean(true))
}
