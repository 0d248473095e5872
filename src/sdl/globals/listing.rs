//! SDL's part of a project, written as a program that rebuilds it.

use super::{Display, Globals, Table};
use crate::diagnostic::{Diagnostic, Result};
use crate::pdp10::Store;
use crate::sdl::notation::{Digits, literal, piece_literal};
use crate::sdl::syntax::Name;
use crate::sdl::types::{Type, TypeShape};
use crate::sdl::value::Value;

/// A form has an individual on each line.
fn written(value: &Value) -> String {
    match value {
        Value::Form(_, form) if !form.is_empty() => {
            let lines = Vec::from_iter(form.individuals().map(|piece| piece_literal(&piece)));
            format!("{{\n  {}\n}}", lines.join(",\n  "))
        }
        other => literal(other, Digits::All),
    }
}

/// By its name, if that still stands for it.
fn type_text(globals: &mut Globals, store: &mut Store, of: &Type) -> Result<String> {
    let Some(name) = of.name() else {
        return Ok(of.text.clone());
    };
    let present = globals.type_in(store, Table::Type, name)?;
    Ok(if present.is_some_and(|present| present.text == of.text) {
        name.to_string()
    } else {
        of.text.clone()
    })
}

/// Lists types, functions, instances and the display, each after what it needs.
pub fn program(globals: &mut Globals, store: &mut Store) -> Result<String> {
    let mut text = String::new();
    for name in Globals::names(store, Table::Type)? {
        if let Some(found) = globals.type_in(store, Table::Type, &name)?
            && let TypeShape::Named(_, of, condition) = &found.shape
        {
            let word = if matches!(of.shape, TypeShape::Sort(_)) {
                "sort"
            } else {
                "type"
            };
            let condition = condition
                .as_ref()
                .map_or(String::new(), |code| format!(" {}", code.text()));
            text += &format!("{word} {name} : {}{condition};\n", of.text);
        }
    }
    for name in Globals::names(store, Table::Function)? {
        if let Some(function) = globals.function(store, &name)? {
            text += &format!("{};\n", function.body.text());
        }
    }
    let set_defaults = |globals: &mut Globals, store: &mut Store, text: &mut String, table| {
        for name in Globals::names(store, table)? {
            if let Some(value) = globals.value_in(store, table, &name)? {
                *text += &format!("default {name} = {};\n", written(&value));
            }
        }
        Ok::<_, Diagnostic>(())
    };
    set_defaults(globals, store, &mut text, Table::TypeDefault)?;
    for name in Globals::names(store, Table::Instance)? {
        if let Some(of) = globals.type_in(store, Table::Instance, &name)? {
            text += &format!("instance {name} : {};\n", type_text(globals, store, &of)?);
        }
    }
    for name in Globals::names(store, Table::Value)? {
        if let Some(value) = globals.value_in(store, Table::Value, &name)? {
            text += &assignment(&name, &value);
        }
    }
    set_defaults(globals, store, &mut text, Table::Default)?;

    let display = Display::of(globals, store)?;
    for (function, pair) in [("origin", display.origin), ("ratio", display.ratio)] {
        text.extend(pair.map(|pair| format!("display_{function}({:?}, {:?});\n", pair.x, pair.y)));
    }
    if !display.form.is_empty() {
        text += &format!("display_form({});\n", written(&Value::form(display.form)));
    }
    Ok(text)
}

fn assignment(name: &Name, value: &Value) -> String {
    match value {
        Value::Nothing => format!("purge({name});\n"),
        // `current` has no sort to make a form of a list.
        Value::Form(..) if &**name == "current" => {
            format!("{name} = form_duplicate({});\n", written(value))
        }
        _ => format!("{name} = {};\n", written(value)),
    }
}
