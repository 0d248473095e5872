//! The lessons in `roms/lessons/`, and the tutor that teaches them.

mod attempt;
mod progress;
#[cfg(test)]
mod tests;
mod tutor;

pub use progress::{Finished, parse_progress, progress_text};
use serde::Deserialize;
pub use tutor::Tutor;

use super::session::{Step, parse_ron};
use crate::language::SourceFile;
use crate::pdp10::DEFAULT_CORE_K_WORDS;

macro_rules! lessons {
    ($($name:literal),* $(,)?) => {
        &[$(include_str!(concat!("../../../roms/lessons/", $name, ".ron"))),*]
    };
}

/// Progress is remembered by number, so a new lesson goes at the end.
const SOURCES: &[&str] = lessons![
    "01-storage-tube",
    "02-one-vector",
    "03-forms-and-copies",
    "04-euler-operators",
    "05-shape-operators",
    "06-views",
    "07-tablet",
    "08-pages",
    "09-plotter",
    "10-your-design",
    "11-definitions",
    "12-shape-grammars",
];

pub const COUNT: usize = SOURCES.len();

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Lesson {
    title: String,
    #[serde(default = "default_language")]
    language: String,
    /// In K words.
    #[serde(default = "default_core")]
    core: usize,
    /// A program that runs first.
    #[serde(default)]
    setup: String,
    tasks: Vec<Task>,
    closing: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Task {
    say: String,
    /// The task is done when all of them are met.
    checks: Vec<Check>,
    hint: String,
    answer: Vec<Step>,
}

#[derive(Clone, Debug, Deserialize)]
enum Check {
    /// A GLIDE condition is true of the project.
    Holds(String),
    /// This program, run unseen, writes that text. It serves for any language.
    Gives(String, String),
    /// The last line typed wrote this, alone on a line.
    Writes(String),
    /// This has been typed during the task, in either case.
    Uses(String),
    /// Something has been plotted during the task.
    Plots,
    /// The last line typed caused at least so many page faults.
    Faults(u64),
}

impl Check {
    /// The program that it runs, and what that must write.
    fn probe(&self) -> Option<(String, &str)> {
        match self {
            Self::Holds(condition) => Some((format!("WRITE {condition};"), "TRUE")),
            Self::Gives(program, text) => Some((program.clone(), text)),
            _ => None,
        }
    }
}

fn default_language() -> String {
    "GLIDE".into()
}

fn default_core() -> usize {
    DEFAULT_CORE_K_WORDS
}

fn lesson(number: usize) -> Lesson {
    let source = SourceFile::new("lesson", SOURCES[number - 1]);
    parse_ron(&source).expect("every lesson is read by a test")
}

pub fn title(number: usize) -> String {
    lesson(number).title
}

/// Each lesson on a line, with those that are finished marked.
pub fn listing(finished: &Finished) -> String {
    let line = |number| {
        let mark = if finished.contains(&number) {
            " (done)"
        } else {
            ""
        };
        format!("{number:2} {}{mark}\n", title(number))
    };
    (1..=COUNT).map(line).collect()
}
