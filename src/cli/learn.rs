//! `glide learn`: the lessons.

use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::folder::{self, SearchPath};
use super::{files, options};
use crate::diagnostic::{Diagnostic, Result};
use crate::front;
use crate::host::Host;
use crate::native::{Shell, start_host};
use crate::workstation::lessons::{self, Finished, Tutor};
use crate::workstation::{Pace, Workstation};

#[derive(clap::Args)]
pub struct Arguments {
    /// The lesson to start with [default: the first that is not finished]
    #[arg(value_name = "N", value_parser = clap::value_parser!(u8).range(1..=lessons::COUNT as i64))]
    number: Option<u8>,

    /// List the lessons, with those that are finished marked
    #[arg(long, conflicts_with = "number")]
    list: bool,

    /// Make no sound
    #[arg(long)]
    mute: bool,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        let path = options::data_folder()?.join("lessons.ron");
        let finished = load_progress(&path)?;
        if self.list {
            return files::print_text(&lessons::listing(&finished));
        }
        let shell =
            Shell::best("GLIDE: lessons").map_err(|error| error.hint("--list needs no screen"))?;
        let unfinished = (1..=lessons::COUNT).find(|number| !finished.contains(number));
        let number = self.number.map(usize::from).or(unfinished).unwrap_or(1);
        let link = start_host(move || Ok(host(number, finished, path)))?;
        let workstation = Workstation::new(link, Pace::default());
        let settings = front::Settings {
            mute: self.mute,
            saves_plots: true,
            ..front::Settings::default()
        };
        Ok(shell.run(workstation, settings)?)
    }
}

fn host(number: usize, finished: Finished, path: PathBuf) -> Host {
    let tutor = Tutor::installed(number, finished, move |finished| {
        let failed =
            |_| Diagnostic::warning(format!("progress cannot be kept in {}", path.display()));
        save_progress(&path, finished).map_err(failed)
    });
    Tutor::host(tutor, Box::new(SearchPath::beside(&[])))
}

fn load_progress(path: &Path) -> Result<Finished, Failure> {
    if !path.exists() {
        return Ok(Finished::new());
    }
    let finished = lessons::parse_progress(&*folder::source(path)?);
    Ok(finished.map_err(|error| error.hint("delete this file to start the lessons afresh"))?)
}

/// Adds to the record, which another sitting may have added to meanwhile.
fn save_progress(path: &Path, finished: &Finished) -> Result<(), Failure> {
    let text = lessons::progress_text(&(&load_progress(path)? | finished));
    files::replace(path, |out| writeln!(out, "{text}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_is_added_to_a_record_of_version_1() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lessons.ron");
        std::fs::write(&path, "(version:1,finished:[1,4])\n").unwrap();
        save_progress(&path, &Finished::from([2])).unwrap();
        assert_eq!(load_progress(&path).unwrap(), Finished::from([1, 2, 4]));
    }
}
