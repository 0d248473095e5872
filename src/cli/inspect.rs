//! `glide core`: a project's words on show, checked, or written out as source.
//!
//! The project is opened only to be read. With no other option, commands are read from standard
//! input and answered by the model's [`Inspector`]. The work of `--source` is done in `rescue`.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use super::failure::{Failure, warn};
use super::files::print_text;
use super::{outputs, rescue};
use crate::diagnostic::{Diagnostic, Result, printable};
use crate::model::{Inspector, Model, ModelCache};
use crate::pdp10::{CORE_K_WORDS, PAGE_WORDS, Store, damage};
use crate::project;

const LONGEST_COMMAND: u64 = 4096;

#[derive(clap::Args)]
pub struct Arguments {
    /// The project file, which is only read
    project: PathBuf,

    /// Verify every checksum, count and link
    #[arg(long)]
    check: bool,

    /// Write the source that rebuilds it, in the language of this file's ending; with no FILE,
    /// write the GLIDE to standard output. From a damaged project, write all that can be read
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    source: Vec<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        for path in self.source.iter().filter(|path| path.as_os_str() != "-") {
            outputs::check(path)?;
            outputs::check_apart(path, &self.project)?;
        }
        let open = || project::open_to_read(&self.project, *CORE_K_WORDS.end());
        if self.check {
            self.check(&mut open()?)?;
        }
        if !self.source.is_empty() {
            rescue::write_sources(&self.project, &self.source)
        } else if !self.check {
            inspect(&mut open()?)
        } else {
            Ok(())
        }
    }

    fn check(&self, store: &mut Store) -> Result<(), Failure> {
        let report = Model::new(store, &mut ModelCache::default()).check();
        let (name, problems) = (self.project.display(), report.problems);
        if problems.count > 0 {
            let mut error = damage(format!("{name} is damaged"));
            let unlisted = problems.count - problems.first.len();
            let own_name = format!("{name}: ");
            let lines = problems.first.iter();
            error
                .notes
                .extend(lines.map(|line| line.trim_start_matches(&own_name).to_owned()));
            error
                .notes
                .extend((unlisted > 0).then(|| format!("and {unlisted} more")));
            return Err(error.into());
        }
        if report.stranded > 0 {
            let count = report.stranded;
            warn(
                &Diagnostic::warning(format!("{count} records can no longer be reached"))
                    .hint("they refer to each other in a ring, or a count has stuck at its limit"),
            );
        }
        if !self.source.is_empty() {
            return Ok(());
        }
        let (records, pages) = (report.records, report.pages);
        let name = printable(&name.to_string());
        print_text(&format!(
            "{name} is sound: {records} records on {pages} pages.\n"
        ))
    }
}

/// Answers the inspector's commands from standard input. At a terminal a mistake is reported and
/// the next command is read; in a script it ends the run.
fn inspect(store: &mut Store) -> Result<(), Failure> {
    let (pages, cache) = (store.page_count() as usize, &mut ModelCache::default());
    let (mut inspector, is_typed) = (
        Inspector::new(Model::new(store, cache)),
        io::stdin().is_terminal(),
    );
    if is_typed {
        let last = pages * PAGE_WORDS - 1;
        print_text(&format!(
            "Words 0 to {last:o}, on {pages}. pages. ? lists the commands.\n"
        ))?;
    }
    loop {
        print_text(if is_typed { "* " } else { "" })?;
        let mut line = Vec::new();
        let read = io::stdin()
            .lock()
            .take(LONGEST_COMMAND)
            .read_until(b'\n', &mut line);
        if read.map_err(|cause| Failure::input(format!("standard input: {cause}")))? == 0 {
            return print_text(if is_typed { "\n" } else { "" });
        }
        match inspector.answer(&String::from_utf8_lossy(&line)) {
            Ok(Some(answer)) => print_text(&answer)?,
            Ok(None) => return Ok(()),
            Err(error) if is_typed => warn(&error),
            Err(error) => return Err(error.into()),
        }
    }
}
