//! Saves and loads the design, as texts in EdenLisp's [`TextMap`]. Only definitions are stored,
//! since values are worked out again. Opening a project, UNDO and BACK all read [`Entries`] and ask
//! for the changes that lead to them. `docs/edenlisp.md` gives the format.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Changes, Definition, Design, NodeId, WindowId};
use crate::diagnostic::{Diagnostic, ErrorKind, Result};
use crate::eden::symbol::Symbol;
use crate::eden::syntax;
use crate::eden::types::Type;
use crate::model::containers::TextMap;
use crate::model::layout::root;
use crate::pdp10::Store;

const TEXTS: TextMap = TextMap(root::EDEN);
const FUNCTION_PREFIX: &str = "function ";
const MARK_PREFIX: &str = "mark ";

/// A whole state of the design: each node's key, with the text of its definition.
#[derive(Default)]
pub struct Entries(Vec<(String, String)>);

impl Entries {
    pub fn in_project(store: &mut Store) -> Result<Self> {
        TEXTS.check_version(store, "EdenLisp")?;
        let mut entries = TEXTS.entries(store)?;
        entries.retain(|(key, _)| key != TextMap::VERSION_KEY && !key.starts_with(MARK_PREFIX));
        Ok(Self(entries))
    }

    pub fn at_mark(store: &mut Store, name: Symbol) -> Result<Self> {
        let Some(text) = TEXTS.get(store, &format!("{MARK_PREFIX}{name}"))? else {
            let marks = Self::marks(store)?;
            let hint = if marks.is_empty() {
                "(mark 'name) makes one".into()
            } else {
                format!("the marks are {}", marks.join(" "))
            };
            return Err(Diagnostic::error(format!("there is no mark {name}"))
                .hint(hint)
                .about(name));
        };
        let lines = text.lines().filter_map(|line| line.split_once('\t'));
        let entries = lines.map(|(key, text)| (key.into(), text.into()));
        Ok(Self(entries.collect()))
    }

    pub fn marks(store: &mut Store) -> Result<Vec<String>> {
        let entries = TEXTS.entries(store)?;
        let names = entries
            .iter()
            .filter_map(|(key, _)| key.strip_prefix(MARK_PREFIX));
        let mut names: Vec<String> = names.map(String::from).collect();
        names.sort();
        Ok(names)
    }
}

fn text(definition: &Definition) -> String {
    let Definition { serial, kind, .. } = definition;
    format!("{serial} {kind} {}", definition.formula.exact())
}

fn parse(text: &str) -> Option<Rc<Definition>> {
    let (serial, rest) = text.split_once(' ')?;
    let (kind, formula) = rest.split_once(' ')?;
    let serial: u64 = serial.parse().ok()?;
    let (kind, formula) = (Type::named(Symbol::new(kind)), syntax::read(formula).ok()?);
    // The bound leaves room for the serial numbers of later definitions.
    (serial < u64::MAX / 2).then(|| Definition::new(serial, kind, formula, true))
}

/// Writes what the statement has redefined.
pub fn write_to(design: &Design, store: &mut Store) -> Result {
    let redefined = design.redefined();
    if !redefined.is_empty() {
        TEXTS.stamp_version(store)?;
    }
    for id in redefined {
        let text = design[id].definition.as_deref().map(text);
        TEXTS.set(store, &design.key(id), text.as_deref())?;
    }
    Ok(())
}

/// Stores every definition under the mark's name, for BACK.
pub fn write_mark(design: &Design, store: &mut Store, name: Symbol) -> Result {
    let line = |(id, definition): (NodeId, &Definition)| {
        format!("{}\t{}\n", design.key(id), text(definition))
    };
    let state: String = design.all_declared().into_iter().map(line).collect();
    TEXTS.stamp_version(store)?;
    TEXTS.set(store, &format!("{MARK_PREFIX}{name}"), Some(&state))
}

/// The redefinitions that turn the design into a stored state. What is the same in both is left
/// alone.
pub fn changes_to(design: &mut Design, Entries(entries): Entries) -> Result<Changes> {
    let (mut changes, mut kept) = (Changes::new(), FxHashSet::default());
    for (key, wanted) in entries {
        let damaged = || {
            Diagnostic::new(
                ErrorKind::Damaged,
                format!("the project's definition of {key} is damaged"),
            )
        };
        let id = node_for_key(design, &key).ok_or_else(damaged)?;
        kept.insert(id);
        if design[id].definition.as_deref().map(text).as_ref() != Some(&wanted) {
            let definition = parse(&wanted).ok_or_else(damaged)?;
            design.last_serial = design.last_serial.max(definition.serial);
            changes.push((id, Some(definition)));
        }
    }
    changes.sort_by_key(|(_, definition)| definition.as_ref().map(|definition| definition.serial));
    for (id, _) in design.all_declared() {
        if !kept.contains(&id) {
            changes.push((id, None));
        }
    }
    Ok(changes)
}

fn node_for_key(design: &mut Design, key: &str) -> Option<NodeId> {
    if let Some(name) = key.strip_prefix(FUNCTION_PREFIX) {
        return Some(design.node_at(WindowId::FUNCTIONS, Symbol::new(name)));
    }
    let (mut window, mut node) = (WindowId::ROOT, None);
    for name in key.strip_prefix('/')?.split_inclusive('/') {
        node = Some(design.node_at(window, Symbol::new(name)));
        if let Some(inner) = name.strip_suffix('/') {
            window = design.child(window, inner);
        }
    }
    node
}
