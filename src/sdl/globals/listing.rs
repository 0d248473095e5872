//! SDL's part of a project, written as a program that rebuilds it. This is our addition.
//!
//! A value was checked when it was assigned, and the functions and instances that its condition
//! uses may have changed or gone since. So the program runs with `checking` off, and order does not
//! matter to conditions. Functions come last, as one may hide a built-in that the literals need.

use std::collections::{BTreeMap, BTreeSet};

use super::expressions::Expressions;
use super::{FORM, Global, Globals, ORIGIN, RATIO, TEXTS, Table, key};
use crate::diagnostic::Result;
use crate::language::{Export, Language, Rehearsal};
use crate::model::unless_damaged;
use crate::pdp10::Store;
use crate::sdl::notation::{QUOTES, quoted};
use crate::sdl::types::{Type, TypeShape};
use crate::sdl::value::{Name, Value};

const CHECKING_OFF: &str = "checking(false);";
const REHEARSAL: Rehearsal = Rehearsal {
    after_failure: CHECKING_OFF,
    // None of the user's own code is run.
    patience: usize::MAX,
};
/// The order in which the tables are written. A type's default comes before any instance can take
/// the type's name.
const ORDER: [Table; 6] = [
    Table::Type,
    Table::TypeDefault,
    Table::Instance,
    Table::Value,
    Table::Default,
    Table::Function,
];

/// All that can be read of SDL's part of a project.
type Contents = BTreeMap<(Table, Name), Global>;

/// The program, rehearsed in the language `L`.
pub fn export<L: Language + Default>(store: &mut Store) -> Result<Export> {
    let mut export = Export::new(|line| format!("// {line}"));
    let contents = read(store, &mut export)?;
    if contents.is_empty() {
        return Ok(export);
    }
    let written = statements(&contents);
    export.statements.push(CHECKING_OFF.into());
    let mut last = vec!["checking(true);".into()];
    for ((table, name), statement) in &written {
        let hides_checking = (*table, &**name) == (Table::Function, "checking");
        let list = if hides_checking {
            &mut last
        } else {
            &mut export.statements
        };
        list.push(statement.clone());
    }
    export.statements.extend(last);

    let mut rebuilt = export.drop_failures::<L>(&REHEARSAL);
    let rebuilt = read(&mut rebuilt, &mut Export::new(str::to_owned))?;
    let rebuilt = BTreeMap::from_iter(statements(&rebuilt));
    for (place, statement) in written {
        if rebuilt.get(&place).is_some_and(|again| *again != statement) {
            let key = key(place.0, &place.1);
            export.omissions.push(format!(
                "part of SDL's `{key}`, which comes back with other sorts or names of members"
            ));
        }
    }
    Ok(export)
}

/// Reads every global that is sound, and notes the rest in the export's omissions.
fn read(store: &mut Store, export: &mut Export) -> Result<Contents> {
    TEXTS.check_version(store, "SDL")?;
    // Each table is asked for every name, which finds an entry whose own key is lost.
    let (mut names, mut last_lists) = (BTreeSet::new(), BTreeMap::new());
    for (key, text) in TEXTS.readable_entries(store)? {
        let Some(key) = key else {
            export.omit_nameless("SDL", text.as_deref());
            continue;
        };
        names.extend(key.split(' ').nth(1).map(Name::from));
        if let Some((form, list)) = key.rsplit_once(' ')
            && let Ok(list) = list.parse::<usize>()
        {
            let last = last_lists.entry(form.to_owned()).or_insert(0);
            *last = list.max(*last);
        }
    }
    let (mut globals, mut contents) = (Globals::default(), Contents::new());
    for table in ORDER {
        for name in &names {
            let key = key(table, name);
            // A form is whole only if no list of its changes lies beyond those that were read.
            match unless_damaged(globals.slot(store, table, name))? {
                Some(slot)
                    if last_lists
                        .get(&key)
                        .is_none_or(|&last| last <= slot.changes) =>
                {
                    contents.extend(slot.stored.take().map(|it| ((table, name.clone()), it)));
                }
                _ => export.omissions.push(format!("SDL's `{key}`")),
            }
        }
    }
    Ok(contents)
}

fn statements(contents: &Contents) -> Vec<((Table, Name), String)> {
    let mut statements = Vec::new();
    for table in ORDER {
        for (place, global) in contents.iter().filter(|(place, _)| place.0 == table) {
            let statement = statement(contents, table, &place.1, global);
            statements.extend(statement.map(|it| (place.clone(), without_controls(&it))));
        }
    }
    statements
}

/// The statement that gives a name what it has in one table.
fn statement(contents: &Contents, table: Table, name: &Name, global: &Global) -> Option<String> {
    let type_in = |table, name: &Name| match contents.get(&(table, name.clone())) {
        Some(Global::Type(found)) => Some(&**found),
        _ => None,
    };
    Some(match (table, global) {
        (_, Global::Function(function)) => format!("{};", function.body.text()),
        (Table::Type, Global::Type(defined)) => definition(name, defined)?,
        (_, Global::Type(of)) => {
            // By its name, if that still stands for it.
            let is_current =
                |name: &&Name| type_in(Table::Type, name).is_some_and(|it| it.text == of.text);
            let of = of.name().filter(is_current).map_or(&*of.text, |name| name);
            format!("instance {name} : {of};")
        }
        (_, Global::Value(Value::Nothing)) => format!("purge({name});"),
        (_, Global::Value(value)) => {
            let is_taken = |name: &str| {
                ORDER
                    .iter()
                    .any(|&it| contents.contains_key(&(it, name.into())))
            };
            let mut expressions = Expressions::new(&is_taken);
            let statement = match (table, &**name) {
                (_, FORM) => format!("display_form({});", Expressions::literal(value)),
                (_, ORIGIN) => format!("display_origin{};", Expressions::literal(value)),
                (_, RATIO) => format!("display_ratio{};", Expressions::literal(value)),
                (Table::Value, _) => format!(
                    "{name} = {};",
                    expressions.of(value, type_in(Table::Instance, name))
                ),
                _ => {
                    let home = if table == Table::Default {
                        Table::Instance
                    } else {
                        Table::Type
                    };
                    format!(
                        "default {name} = {};",
                        expressions.of(value, type_in(home, name))
                    )
                }
            };
            expressions.round(statement)
        }
    })
}

fn definition(name: &str, defined: &Type) -> Option<String> {
    let TypeShape::Named(_, of, condition) = &defined.shape else {
        return None;
    };
    let word = match of.shape {
        TypeShape::Sort(_) => "sort",
        _ => "type",
    };
    let condition = condition.as_ref().map(|code| format!(" {}", code.text()));
    Some(format!(
        "{word} {name} : {}{};",
        of.text,
        condition.unwrap_or_default()
    ))
}

/// Source that means the same, with no control characters but line ends and tabs. In quotes one
/// becomes an escape, and elsewhere, where it is white space or in a comment, a space.
fn without_controls(source: &str) -> String {
    let (mut plain, mut closers): (_, &[char]) = (String::new(), &[]);
    let (mut is_comment, mut is_escaped) = (false, false);
    for (at, character) in source.char_indices() {
        if closers.is_empty() {
            is_comment = character != '\n' && (is_comment || source[at..].starts_with("//"));
            let opened = QUOTES.chunks(3).find(|quotes| quotes.contains(&character));
            closers = opened.filter(|_| !is_comment).unwrap_or_default();
            let is_unseen = character.is_control() && !matches!(character, '\n' | '\t');
            plain.push(if is_unseen { ' ' } else { character });
        } else if character.is_control() {
            plain += quoted(&character.to_string(), '"').trim_matches('"');
        } else {
            if !is_escaped && closers.contains(&character) {
                closers = &[];
            }
            is_escaped = !is_escaped && character == '\\';
            plain.push(character);
        }
    }
    plain
}
