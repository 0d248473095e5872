//! What `help` says.

use super::globals::{Globals, Table};
use super::library::{self, GROUPS};
use super::syntax::Name;
use crate::diagnostic::{Diagnostic, Result};
use crate::language::{nearest_word, word_list};
use crate::pdp10::Store;

const SUMMARY: &str = "\
A statement ends with ; and a comment starts with //
  sort segs : lineseg;            a sort of shapes
  instance a : segs;              an empty form of it
  form_add(a, lineseg((0,0,0), (4,3,0)));
  display_form(a);                draws it
  interactive_form(a);            adds to it with the pen
Forms have + - * / and <=. There are also type, default, function and if.
help NAME explains a function. undo takes a statement back. exit leaves.
";

pub fn summary(store: &mut Store) -> Result<String> {
    let mut text = SUMMARY.to_owned();
    for (title, functions) in GROUPS {
        text += &word_list(title, functions.iter().map(|function| function.name));
    }
    for (title, table) in [
        ("Sorts", Table::Type),
        ("Functions", Table::Function),
        ("Instances", Table::Instance),
    ] {
        let names = Globals::names(store, table)?;
        if !names.is_empty() {
            text += &word_list(title, names.iter().map(|name| &**name));
        }
    }
    Ok(text + "\n")
}

pub fn about(name: &Name, globals: &mut Globals, store: &mut Store) -> Result<String> {
    let mut lines: Vec<String> = Vec::new();
    lines.extend(
        globals
            .function(store, name)?
            .map(|function| function.body.text().into()),
    );
    lines.extend(library::named(name).map(super::vm::Builtin::usage));
    lines.extend(
        globals
            .type_in(store, Table::Type, name)?
            .map(|found| match found.sort() {
                Some(definition) => format!("sort {name} : {}", definition.sort),
                None => format!("type {}", found.text),
            }),
    );
    lines.extend(
        globals
            .type_in(store, Table::Instance, name)?
            .map(|of| format!("instance {name} : {}", of.brief())),
    );
    if lines.is_empty() {
        let near = nearest_word(name, library::all().map(|builtin| builtin.name));
        let hint = near.map_or("help alone lists the names".into(), |near| {
            format!("did you mean {near}?")
        });
        return Err(Diagnostic::error(format!("unknown: {name}")).hint(hint));
    }
    Ok(lines.join("\n") + "\n")
}
