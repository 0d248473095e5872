//! `glide core --source`: a project written out as source, or all that is left of a damaged one.

use std::path::{Path, PathBuf};

use super::failure::{Failure, warn};
use super::source_file;
use crate::diagnostic::{Diagnostic, Result};
use crate::language::MAX_SOURCE_BYTES;
use crate::model::{Model, ModelCache, unless_damaged};
use crate::pdp10::{CORE_K_WORDS, Store};
use crate::project;
use crate::workstation::{self, Dialect};

/// A project that is ready to be written.
struct Opened {
    store: Store,
    /// What a damaged project has lost, before any language has looked at it.
    losses: Vec<String>,
}

fn open(path: &Path) -> Result<Opened> {
    if let Some(mut store) = unless_damaged(project::open_to_read(path, *CORE_K_WORDS.end()))? {
        let report = Model::new(&mut store, &mut ModelCache::default()).check();
        if report.problems.count == 0 {
            let losses = Vec::new();
            return Ok(Opened { store, losses });
        }
    }
    let (mut store, mut losses) = project::salvage(path)?;
    losses.extend(Model::new(&mut store, &mut ModelCache::default()).repair()?);
    Ok(Opened { store, losses })
}

/// Writes each file in the language of its ending. `-` is standard output.
pub fn write_sources(project: &Path, outputs: &[PathBuf]) -> Result<(), Failure> {
    let Opened { mut store, losses } = open(project)?;
    let mut missing = losses.clone();
    let languages = workstation::languages(Dialect::default());
    let owner = |path: &Path| {
        let name = path.to_string_lossy();
        let owner = languages.iter().position(|language| language.owns(&name));
        owner.unwrap_or(0)
    };
    for (index, language) in languages.iter().enumerate() {
        let paths = Vec::from_iter(outputs.iter().filter(|path| owner(path) == index));
        let (name, ending) = (language.name, language.usual_ending());
        if paths.is_empty() {
            let text = unless_damaged(language.start().export_program(&mut store))?;
            if text.is_none_or(|text| !text.is_empty()) {
                let warning = Diagnostic::warning(format!("the project's {name} is not written"));
                warn(&warning.hint(format!("add  --source FILE.{ending}")));
            }
            continue;
        }
        let Some(mut export) = unless_damaged(language.start().export(&mut store))? else {
            missing.push(format!(
                "all of the project's {name}, whose records contradict each other"
            ));
            continue;
        };
        missing.extend(export.omissions.iter().cloned());
        export.omissions.splice(0..0, losses.iter().cloned());
        let text = export.text();
        if text.len() > MAX_SOURCE_BYTES {
            warn(
                &Diagnostic::warning("the source is too long to be run as one file")
                    .hint("cut it between statements, and run the parts in order"),
            );
        }
        for path in paths {
            source_file::write(path, language, &text, export.omissions.is_empty())?;
        }
    }
    verdict(project, store.is_salvaged(), missing)
}

fn verdict(project: &Path, is_damaged: bool, missing: Vec<String>) -> Result<(), Failure> {
    let account = match (is_damaged, missing.is_empty()) {
        (false, true) => return Ok(()),
        (false, false) => "cannot be rebuilt whole. The source lacks:",
        (true, true) => "is damaged, but nothing was found to be missing from the source",
        (true, false) => "is damaged. The source has all that could be read, and lacks:",
    };
    let mut error = Diagnostic::error(format!("{} {account}", project.display()));
    error.notes = missing;
    Err(error
        .hint(
            "keep this project as it is, and make a new one with  glide run FILE --project new.gdb",
        )
        .into())
}
