//! The user's Attributes.

use super::{Context, outside_vector};
use crate::diagnostic::Result;
use crate::glide::value::Value;
use crate::model::layout::Kind;
use crate::model::{Attribute, Item};
use crate::pdp10::Address;

/// The word of a vector's element, given the vector.
fn element(
    context: &mut Context,
    attribute: Attribute,
    vector: Option<Address>,
    subscript: Value,
) -> Result<Address> {
    let (size, subscript) = (
        context.model.declaration(attribute)?.size,
        subscript.integer(),
    );
    let vector = vector.filter(|_| (1..=size as i64).contains(&subscript));
    Ok(vector.ok_or_else(|| outside_vector(subscript, size))? + subscript as usize)
}

/// The first of two Items that has an Attribute, or else the last.
pub(super) fn holder(
    context: &mut Context,
    attribute: Attribute,
    item: Value,
    outer: Option<Value>,
) -> Result<Item> {
    let item = context.item(item)?;
    match outer {
        Some(outer) if context.model.attribute(item, attribute)?.is_none() => context.item(outer),
        _ => Ok(item),
    }
}

/// Given an Item, an Attribute, a subscript, and perhaps an Item to fall back on.
pub fn attribute(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let attribute = arguments[1].attribute();
    let owner = holder(context, attribute, arguments[0], arguments.get(3).copied())?;
    let declaration = context.model.declaration(attribute)?;
    let mut word = context.model.required_attribute(owner, attribute)?;
    if declaration.size > 0 {
        let element = element(context, attribute, word.pointer(), arguments[2])?;
        word = context.model.store.read(element)?;
    }
    context
        .statement
        .texts
        .value_of(context.model, word, declaration.data)
}

/// Given an Item, an Attribute, a subscript, a value, and whether a Copy may not gain one.
pub fn set_attribute(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let &[owner, attribute, subscript, value, is_strict] = arguments else {
        unreachable!("five arguments")
    };
    let (owner, attribute, model) = (
        context.item(owner)?,
        attribute.attribute(),
        &mut *context.model,
    );
    if is_strict.truth()
        && model.kind(owner)? == Kind::Copy
        && model.attribute(owner, attribute)?.is_none()
        && !model.is_standard(attribute)?
    {
        let form = model.prototype(owner)?;
        return Err(model
            .lacks(form, attribute)?
            .hint("in the 1976 dialect, a Copy has only its Form's Attributes"));
    }
    let (declaration, mut slot) = (
        model.declaration(attribute)?,
        model.slot_to_assign(owner, attribute)?,
    );
    if declaration.size > 0 {
        let vector = model.store.pointer(slot)?;
        slot = element(context, attribute, vector, subscript)?;
    }
    context
        .statement
        .texts
        .store(context.model, slot, declaration.data, value)?;
    Ok(value)
}

pub fn attribute_size(context: &mut Context, attribute: &[Value]) -> Result<Value> {
    Ok(context
        .model
        .declaration(attribute[0].attribute())?
        .size
        .into())
}

pub(super) fn has(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let Some(item) = context.item_or_null(arguments[0])? else {
        return Ok(false.into());
    };
    Ok(context
        .model
        .attribute(item, arguments[1].attribute())?
        .is_some()
        .into())
}
