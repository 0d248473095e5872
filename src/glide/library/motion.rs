//! Locations: reading them, and copying and moving to them.
//!
//! A location is passed as the Item that it is relative to, or NULL, and then six numbers.

use super::Syntax::{Attribute, Call, Move, MoveOrigin};
use super::numbers::real;
use super::{Context, DONE, StandardWord, word};
use crate::diagnostic::Result;
use crate::glide::types::{REAL, Type};
use crate::glide::value::Value;
use crate::model::layout::Kind;
use crate::model::{Item, Location};

const fn part_of_location<const INDEX: usize>(
    spellings: &'static str,
    help: &'static str,
) -> StandardWord {
    word(spellings, REAL, "", Attribute(read::<INDEX>), help).assignable(assign::<INDEX>)
}

pub const WORDS: &[StandardWord] = &[
    word(
        "MOVE",
        Type::Nothing,
        "item TO location | item BY location",
        Move,
        "Moves an Item to a place, or by an offset in its own axes. A Set goes as one body.",
    ),
    word(
        "MOVEO",
        Type::Nothing,
        "item BY offset",
        MoveOrigin,
        "Shifts the point that a Form and its Copies, or a Set, turn about. Nothing moves.",
    ),
    word(
        "ORIGIN",
        Type::Nothing,
        "ITEM x",
        Call(to_origin),
        "Moves an Item to the origin, unturned.",
    ),
    word(
        "NORIGIN",
        Type::Nothing,
        "ITEM x",
        Call(back_from_origin),
        "Applies the location that ORIGIN took away.",
    ),
    part_of_location::<0>("LX CX", "An Item's position along X."),
    part_of_location::<1>("LY CY", "An Item's position along Y."),
    part_of_location::<2>("LZ CZ", "An Item's position along Z."),
    part_of_location::<3>(
        "AX",
        "An Item's rotation about X, which is the first, in degrees.",
    ),
    part_of_location::<4>(
        "AY",
        "An Item's rotation about Y, which is the second, in degrees.",
    ),
    part_of_location::<5>(
        "AZ",
        "An Item's rotation about Z, which is the last, in degrees.",
    ),
];

/// Decodes a location from the first seven arguments.
fn location(context: &mut Context, arguments: &[Value]) -> Result<Location> {
    let offset = Location::from_numbers(std::array::from_fn(|index| arguments[index + 1].real()));
    Ok(match context.item_or_null(arguments[0])? {
        Some(base) => context.model.location(base)?.offset_by(offset),
        None => offset,
    })
}

fn read<const INDEX: usize>(context: &mut Context, item: &[Value]) -> Result<Value> {
    let item = context.item(item[0])?;
    real(context.model.location(item)?.numbers()[INDEX])
}

fn assign<const INDEX: usize>(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let item = context.item(arguments[0])?;
    let mut numbers = context.model.location(item)?.numbers();
    numbers[INDEX] = arguments[1].real();
    relocate(context, item, Location::from_numbers(numbers)).map(|_| arguments[1])
}

fn relocate(context: &mut Context, item: Item, to: Location) -> Result<Value> {
    context
        .model
        .move_to(item, to, context.console.interrupt())?;
    DONE
}

/// Given what to copy, any number, and any location. With none, a Copy's twin lies where it does.
pub fn copy(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let source = context.item(arguments[0])?;
    let to = match &arguments[2..] {
        [] if context.model.kind(source)? == Kind::Copy => context.model.location(source)?,
        [] => Location::default(),
        given => location(context, given)?,
    };
    let (number, interrupt) = (arguments[1].given(), context.console.interrupt());
    Ok(context.model.copy(source, number, to, interrupt)?.into())
}

/// Given an Item and a location: moves it there.
pub fn move_to(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let item = context.item(arguments[0])?;
    let to = location(context, &arguments[1..])?;
    relocate(context, item, to)
}

/// Given an Item and a location: moves it to that position, keeping its rotation.
pub fn slide_to(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let item = context.item(arguments[0])?;
    let mut to = context.model.location(item)?;
    to.position = location(context, &arguments[1..])?.position;
    relocate(context, item, to)
}

/// Given an Item and a location: moves it by that much in its own axes.
pub fn move_by(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let item = context.item(arguments[0])?;
    let offset = location(context, &arguments[1..])?;
    let to = context.model.location(item)?.offset_by(offset);
    relocate(context, item, to)
}

/// MOVEO, given an Item and a location whose position is the offset.
pub fn move_origin(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let item = context.item(arguments[0])?;
    let offset = location(context, &arguments[1..])?;
    context.model.move_origin(item, offset.position)?;
    DONE
}

/// Given a Set and the location that heads its block: places the Set, and not its members.
pub fn set_origin(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let set = context.item(arguments[0])?;
    let origin = location(context, &arguments[1..])?;
    context.model.set_location(set, origin)?;
    DONE
}

fn to_origin(context: &mut Context, item: &[Value]) -> Result<Value> {
    let item = context.item(item[0])?;
    context
        .model
        .move_to_origin(item, context.console.interrupt())?;
    DONE
}

fn back_from_origin(context: &mut Context, item: &[Value]) -> Result<Value> {
    let item = context.item(item[0])?;
    context.model.move_back(item, context.console.interrupt())?;
    DONE
}
