//! EdenLisp's part of a project, written as a script that rebuilds it. This is our addition.
//!
//! The script declares every name, and then gives the definitions oldest first, with actions held
//! back. That passes through states that the design was never in, which a formula or a constraint
//! may refuse. So it is rehearsed, and if it does not give the same design, the design is written
//! instead as data for `restore-design`, which brings it in all at once.

use std::sync::Arc;

use super::persistence::{self, Contents};
use super::{Design, Entries, NodeId, RedefineMode, WindowId, reports};
use crate::diagnostic::Result;
use crate::eden::effect::Effect;
use crate::eden::symbol::Symbol;
use crate::eden::syntax::Line;
use crate::eden::types::Type;
use crate::eden::value::Value;
use crate::language::{Export, Language, Rehearsal, SourceFile};
use crate::pdp10::Store;

const QUIET: &str = "(quiet T)";
const REHEARSAL: Rehearsal = Rehearsal {
    after_failure: QUIET,
    // A loop may never end while a variable that it reads is still undefined.
    patience: 5000,
};

/// The script, rehearsed in the language `L`.
pub fn export<L: Language + Default>(store: &mut Store) -> Result<Export> {
    let mut export = Export::new(|line| format!("; {line}"));
    let contents = Contents::read(store, &mut export)?;
    export.statements = script(&contents, &mut export.omissions)?;
    if !rebuilds::<L>(&export.statements, &contents)? {
        if export.omissions.is_empty() && !store.is_salvaged() {
            export.statements = as_data(&contents);
        } else {
            export.drop_failures::<L>(&REHEARSAL);
        }
    }
    Ok(export)
}

/// Whether the statements run without failure in an empty project, and give the same design.
fn rebuilds<L: Language + Default>(statements: &[String], contents: &Contents) -> Result<bool> {
    let (mut rebuilt, failures) = REHEARSAL.run::<L>(statements);
    let again = Contents::read(&mut rebuilt, &mut Export::new(str::to_owned))?;
    // A design that hides this word would be left with its actions held back.
    let hides_quiet = |key: &str| matches!(key, "/QUIET" | "function QUIET");
    Ok(failures.is_empty()
        && !contents.present.keys().any(hides_quiet)
        && script(&again, &mut Vec::new())? == statements)
}

/// The `restore-design` commands that bring back each mark and then the present design.
fn as_data(contents: &Contents) -> Vec<String> {
    let marks = contents.marks.iter();
    let marks = marks.map(|(name, state)| format!("(restore-design '{} '{name})", state.as_data()));
    let present = format!("(restore-design '{})", contents.present.as_data());
    marks.chain([present]).collect()
}

/// The statements that make each mark and then the present design, with actions held back.
fn script(contents: &Contents, omissions: &mut Vec<String>) -> Result<Vec<String>> {
    let mut statements = Vec::new();
    for (name, state) in &contents.marks {
        statements.extend(state_script(state, &[], omissions)?);
        statements.extend([format!("(mark '{name})"), "(clear)".into()]);
    }
    statements.extend(state_script(&contents.present, &contents.lost, omissions)?);
    if !statements.is_empty() {
        statements.insert(0, QUIET.into());
        statements.push("(quiet nil)".into());
    }
    Ok(statements)
}

/// Statements that make one state of the design out of nothing. `lost` has the keys that it lacks.
fn state_script(
    state: &Entries,
    lost: &[String],
    omissions: &mut Vec<String>,
) -> Result<Vec<String>> {
    // The definitions are entered, and never evaluated.
    let mut design = Design::default();
    let changes = persistence::changes_to(&mut design, state.clone())?;
    design.redefine(changes, RedefineMode::Restoring);
    let lost = Vec::from_iter(
        lost.iter()
            .filter_map(|key| persistence::node_for_key(&mut design, key)),
    );

    let mut script = Vec::new();
    for (id, definition) in design.members(WindowId::FUNCTIONS) {
        script.push(reports::defun(design[id].name, definition).exact());
    }
    let mut present = WindowId::ROOT;
    let mut go_to = |window: WindowId, script: &mut Vec<String>| {
        if std::mem::replace(&mut present, window) != window {
            script.push(format!("(OpenWin \"{}\")", design.path(window)));
        }
    };
    let mut declared = design.all_declared();
    declared.retain(|(_, definition)| definition.kind != Type::Function);
    let mut by_name = declared.clone();
    by_name
        .sort_by_cached_key(|&(id, _)| (design.path(design[id].window), design[id].name.as_str()));
    for (id, definition) in by_name {
        go_to(
            design.linked_window(id).unwrap_or(design[id].window),
            &mut script,
        );
        if definition.kind != Type::Window {
            script.push(format!("{} : {}", definition.kind, design[id].name));
        }
    }
    declared.retain(|(_, definition)| !definition.formula.is_undefined());
    for (id, definition) in declared {
        // A lost name may have hidden another, which the formula must not come to use instead.
        let is_needed = |&&other: &&NodeId| {
            let home = design[other].window;
            (home == WindowId::FUNCTIONS || design.ancestry(design[id].window).any(|it| it == home))
                && definition
                    .mentions
                    .iter()
                    .any(|it| it.name == design[other].name)
        };
        if let Some(&needed) = lost.iter().find(is_needed) {
            let [name, needed] = [id, needed].map(|id| design.full_name(id));
            let formula = definition.formula.exact();
            omissions.push(format!("`{name} = {formula}`, which needs {needed}"));
        } else {
            go_to(design[id].window, &mut script);
            script.push(defining(design[id].name, &definition.formula));
        }
    }
    go_to(WindowId::ROOT, &mut script);
    Ok(script)
}

/// The statement that gives a name this formula. A few pieces of Lisp, such as `(F (X))`, would
/// be read as conventional notation after an `=`.
fn defining(name: Symbol, formula: &Value) -> String {
    let plain = format!("{name} = {}", formula.exact());
    let reads_back = |is_function: bool| {
        let line = Line::read(Arc::new(SourceFile::new("", plain.as_str())), 0);
        let effect = line
            .ok()
            .and_then(|mut line| line.next_statement(&|_| is_function).ok()?);
        effect == Some(Effect::Define(name, formula.clone()))
    };
    if reads_back(false) && reads_back(true) {
        plain
    } else {
        format!("(define '{name} '{})", formula.exact())
    }
}
