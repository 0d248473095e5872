//! References to Items, their Copies, and their deletion.
//!
//! A value may outlast the Item that it refers to, and then counts as NULL. Several primitives here
//! are not words, but checks that the translator inserts: that a reference is not NULL, or that an
//! ITEM is a Set or an Element.

use super::Syntax::{Attribute, Call};
use super::{Context, DONE, StandardWord, attributes, word};
use crate::diagnostic::{Diagnostic, Result};
use crate::glide::notation;
use crate::glide::types::{BOOL, INTEGER};
use crate::glide::value::Value;
use crate::model::Item;

/// How much of a list of Copies a hint shows.
const LISTED_CHARACTERS: usize = 60;

pub(super) const WORDS: &[StandardWord] = &[
    word(
        "NUMCS",
        INTEGER,
        "",
        Attribute(copy_count),
        "How many Copies a Form or Set has.",
    ),
    word(
        "ATOM",
        BOOL,
        "ITEM x",
        Call(is_atom),
        "Whether an Item is an Element and not a Set.",
    ),
    word(
        "HAS",
        BOOL,
        "ITEM x; ATTRIB a",
        Call(attributes::has),
        "Whether an Item has an Attribute. (Our addition.)",
    ),
];

/// Passes on an Item, or NULL if it has been deleted, so that references can be compared.
pub fn item_identity(context: &mut Context, item: &[Value]) -> Result<Value> {
    Ok(context.item_or_null(item[0])?.into())
}

/// Passes on an Item, and refuses NULL.
pub fn required(context: &mut Context, item: &[Value]) -> Result<Value> {
    Ok(context.item(item[0])?.into())
}

/// Passes on a Set or NULL, and refuses an Element.
pub fn as_set(context: &mut Context, item: &[Value]) -> Result<Value> {
    narrowed(context, item[0], true)
}

/// Passes on an Element or NULL, and refuses a Set.
pub fn as_element(context: &mut Context, item: &[Value]) -> Result<Value> {
    narrowed(context, item[0], false)
}

fn narrowed(context: &mut Context, value: Value, to_set: bool) -> Result<Value> {
    let item = context.item_or_null(value)?;
    item.map_or(Ok(()), |item| context.check_is_set(item, to_set))?;
    Ok(item.into())
}

fn is_atom(context: &mut Context, item: &[Value]) -> Result<Value> {
    match context.item_or_null(item[0])? {
        Some(item) => Ok((!context.model.is_set(item)?).into()),
        None => Ok(false.into()),
    }
}

/// Collects garbage before Copies are counted or listed, so that the result does not depend on when
/// the collector last ran. The Copies of an original with a global name are never garbage, so they
/// need no collection.
pub(super) fn settle_copies(context: &mut Context, of: Item) -> Result {
    let original = context.model.prototype(of)?;
    match context.model.global_name_of(original)? {
        Some(_) => Ok(()),
        None => context.collect_garbage(),
    }
}

fn copy_count(context: &mut Context, item: &[Value]) -> Result<Value> {
    let item = context.item(item[0])?;
    settle_copies(context, item)?;
    Ok(context.model.copy_count(item)?.into())
}

/// Given a Form or Set and a number, gives the Copy with that number.
pub fn numbered_copy(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let original = context.item(arguments[0])?;
    Ok(existing_copy(context, original, arguments[1].integer())?.into())
}

/// The Copy with this number. The error for a missing one lists those that there are.
pub(super) fn existing_copy(context: &mut Context, of: Item, number: i64) -> Result<Item> {
    if let Some(copy) = context.model.numbered_copy(of, number)? {
        return Ok(copy);
    }
    let original = context.model.prototype(of)?;
    let name = context.model.describe(original)?;
    let mut numbers = copy_numbers(context, of)?;
    if numbers.len() > LISTED_CHARACTERS {
        numbers.replace_range(LISTED_CHARACTERS.., "...");
    }
    let error = Diagnostic::error(format!("there is no {name}[{number}]"));
    Err(error.hint(if numbers.is_empty() {
        format!("{name} has no Copies; make one with  COPY {name} = {{}}")
    } else {
        format!("its Copies are {name}[{numbers}]")
    }))
}

/// The numbers of an Item's Copies, written as a subscript list.
pub(super) fn copy_numbers(context: &mut Context, of: Item) -> Result<String> {
    let copies = context.model.copies(of)?.into_iter();
    let numbers = copies.map(|copy| context.model.number(copy));
    Ok(notation::ranges(&numbers.collect::<Result<Vec<_>>>()?))
}

/// Deletes an Item. NULL is passed over.
pub fn delete(context: &mut Context, item: &[Value]) -> Result<Value> {
    if let Some(doomed) = context.item_or_null(item[0])? {
        context.model.delete(doomed)?;
    }
    DONE
}

/// Deletes each member of a Set.
pub fn delete_members(context: &mut Context, set: &[Value]) -> Result<Value> {
    let set = context.set(set[0])?;
    // Deleting one member may delete a later one, which `delete` then passes over.
    for member in context.model.members(set)? {
        delete(context, &[member.into()])?;
    }
    DONE
}
