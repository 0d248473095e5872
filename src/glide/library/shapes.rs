//! What the statements of a Form's or a POLY's block do.
//!
//! `SHAPE = topo` starts a draft, which is kept outside the project. Assignments to VX, VY and VZ
//! fill it in, and the end of the block checks it and stores it. A stored Shape never changes.

use super::attributes::holder;
use super::numbers::real;
use super::{Context, DONE, ranges};
use crate::diagnostic::{Diagnostic, ErrorKind, Result};
use crate::glide::value::Value;
use crate::model::layout::Kind;
use crate::model::{Binding, Item, Shape};
use crate::solid::Part;

pub fn new_form(context: &mut Context, _: &[Value]) -> Result<Value> {
    let form = context.model.new_form()?;
    // A block that was escaped from may have left a draft for an earlier record at this address.
    take_draft(context, form);
    Ok(form.into())
}

fn take_draft(context: &mut Context, form: Item) -> Option<Shape> {
    let drafts = &mut context.statement.drafts;
    let index = drafts.iter().rposition(|draft| draft.0 == form)?;
    Some(drafts.remove(index).1)
}

/// A topology with every vertex at the origin, so that it can be asked what a shape can.
pub fn bare_shape(context: &mut Context, topo: &[Value]) -> Result<Value> {
    let shape = context.model.shape_at_origin(context.topo(topo[0])?)?;
    let form = context.model.new_form()?;
    context.model.set_shape(form, &shape)?;
    Ok(form.into())
}

/// The Form that is to be given a Shape, given it, the Shape, and whether it is being defined.
fn unshaped_form(context: &mut Context, arguments: &[Value]) -> Result<Item> {
    let form = context.item(arguments[0])?;
    take_draft(context, form);
    let is_free = arguments[2].truth() || !context.model.has_shape(form)?;
    if context.model.kind(form)? == Kind::Form && is_free {
        return Ok(form);
    }
    let name = context.model.describe(form)?;
    let error = Diagnostic::error(format!("the Shape of {name} cannot be changed"));
    Err(error.hint(
        "a Shape is bound when its Form is defined; bind its coordinates to Attributes to vary it",
    ))
}

/// Starts a draft, given a Form, a TOPO, and whether the Form is being defined.
pub fn begin_shape(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let form = unshaped_form(context, arguments)?;
    let draft = context.model.shape_at_origin(context.topo(arguments[1])?)?;
    context.statement.drafts.push((form, draft));
    DONE
}

/// Gives a Form an Element's Shape, given the two and whether the Form is being defined.
pub fn take_shape(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let form = unshaped_form(context, arguments)?;
    if let Some(from) = context.item_or_null(arguments[1])? {
        context.model.take_shape(form, from)?;
    }
    DONE
}

/// Given a Form and an Element named in its block: adds the Element's Attributes to the Form.
pub fn include(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    if let Some(part) = context.item_or_null(arguments[1])? {
        let form = context.item(arguments[0])?;
        context.check_is_set(part, false)?;
        context.model.include(form, part)?;
    }
    DONE
}

/// Given a Form, any Form round it, an axis, a value, whether that is a double, any Attribute to
/// add to it, and ranges of vertices. Gives the value.
pub fn bind_coordinates(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let Some((&[subject, outer, axis, value, is_double, attribute], list)) =
        arguments.split_first_chunk()
    else {
        unreachable!("six arguments or more")
    };
    let form = context.item(subject)?;
    let attribute = attribute.truth().then(|| attribute.attribute());
    let Some(topo) = context.draft(form).map(|draft| draft.topo) else {
        return Err(
            Diagnostic::error("there is no topology whose coordinates could be bound").hint(
                "begin a shape with one, as in  SHAPE = hexa;  a finished Shape cannot be changed",
            ),
        );
    };
    let topology = context.model.topology(topo)?;
    let mut vertices = Vec::from_iter((0..topology.vertex_count()).take_while(|_| list.is_empty()));
    for (first, last) in ranges(list).filter(|&(first, last)| last.is_none_or(|last| first <= last))
    {
        vertices.extend(
            topology.index(Part::Vertex, first)?
                ..=topology.index(Part::Vertex, last.unwrap_or(first))?,
        );
    }
    let coordinate = |vertex| 3 * vertex + axis.0 as usize;
    let mut coordinates = Vec::from_iter(vertices.into_iter().map(coordinate));
    coordinates.sort_unstable();
    coordinates.dedup();
    if let Some(draft) = context.draft(form) {
        draft
            .bindings
            .retain(|binding| coordinates.binary_search(&binding.coordinate).is_err());
        draft.is_derived |= is_double.truth();
        for coordinate in coordinates {
            draft.coordinates[coordinate] = value.real();
            draft.bindings.extend(attribute.map(|attribute| Binding {
                coordinate,
                attribute,
            }));
        }
    }
    let Some(attribute) = attribute else {
        return real(value.real());
    };
    let owner = holder(context, attribute, subject, outer.record().map(|_| outer))?;
    let current = context.model.attribute(owner, attribute)?;
    let current = current.unwrap_or_default();
    real(context.model.number_in(attribute, current)? + value.real())
}

/// The end of a block, given its Item, whether that is a POLY, and any name that is being defined.
pub fn end_element(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let Some(item) = context.item_or_null(arguments[0])? else {
        return Ok(Value::ZERO);
    };
    let error = match finish_shape(context, item, arguments[1].truth()) {
        Ok(()) => return Ok(item.into()),
        Err(error) if error.kind == ErrorKind::Input => error,
        Err(error) => return Err(error),
    };
    let described = context.model.describe(item)?;
    let name = arguments.get(2).map_or(described.as_str(), |&name| {
        context.statement.texts.get(name)
    });
    Err(error.map_message(|flaw| {
        if flaw.contains(&described) {
            flaw.replace(&described, name)
        } else if name.starts_with('<') {
            flaw.into()
        } else {
            format!("in {name}, {flaw}")
        }
    }))
}

/// Stores an Item's draft, and checks its Shape. A POLY may leave the Attributes that it follows,
/// and so the check, to the Form that takes it.
fn finish_shape(context: &mut Context, item: Item, is_poly: bool) -> Result {
    if let Some(draft) = take_draft(context, item) {
        context.model.set_shape(item, &draft)?;
    }
    let followed = context.model.followed_by(item)?;
    for &attribute in followed.iter().filter(|_| is_poly) {
        if context.model.attribute(item, attribute)?.is_none() {
            return Ok(());
        }
    }
    if !followed.is_empty() {
        context.model.solid(item)?;
    }
    Ok(())
}
