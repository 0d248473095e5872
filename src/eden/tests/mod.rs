//! EdenLisp driven as the host drives it.

mod chapter;
mod definitions;
mod pictures;
mod properties;

use std::sync::Arc;

use super::Eden;
use crate::diagnostic::{Diagnostic, Result};
use crate::drawing::Scene;
use crate::language::{Input, Language, Progress, Reply, Request, SourceFile, Transcript};
use crate::pdp10::Store;

struct Sitting {
    eden: Eden,
    store: Store,
    console: Transcript,
    /// Names and texts, for `Dload`.
    files: Vec<(&'static str, &'static str)>,
    /// How many slices of work a script gets before it is stopped as by ^C.
    patience: usize,
}

impl Sitting {
    fn new() -> Self {
        Self {
            eden: Eden::default(),
            store: Store::scratch(64),
            console: Transcript::default(),
            files: Vec::new(),
            patience: usize::MAX,
        }
    }

    #[track_caller]
    fn after(script: &str) -> Self {
        let mut sitting = Self::new();
        sitting.run(script);
        sitting
    }

    fn attempt(&mut self, script: &str) -> Result<String> {
        self.console.echoes = false;
        self.eden
            .submit(Input::File(Arc::new(SourceFile::new("case.eden", script))));
        self.work()
    }

    /// Gives what the script wrote, with a space for each line end.
    #[track_caller]
    fn run(&mut self, script: &str) -> String {
        match self.attempt(script) {
            Ok(text) => text.trim_end().replace('\n', " "),
            Err(error) => panic!("{error}"),
        }
    }

    /// Checks that the script fails with these words, and changes nothing.
    #[track_caller]
    fn refuses(&mut self, script: &str, words: &str) {
        let before = self.source();
        let error = self.attempt(script).expect_err(script).to_string();
        assert!(error.contains(words), "{error}");
        assert_eq!(self.source(), before);
    }

    fn line(&mut self, line: &str) -> String {
        self.console.echoes = true;
        self.eden.submit(Input::Line(line.into()));
        self.work().unwrap_or_else(|error| error.to_string())
    }

    /// Stops early if the pen is wanted.
    fn work(&mut self) -> Result<String> {
        self.console.text.clear();
        for _ in 0..self.patience {
            match self.eden.run(&mut self.store, &mut self.console) {
                Progress::Wants(Request::File(name)) => {
                    let file = self.files.iter().find(|file| file.0 == name);
                    self.eden.answer(match file {
                        Some(file) => Reply::File(Arc::new(SourceFile::new(name, file.1))),
                        None => Reply::Refused(format!("{name}: there is no such file")),
                    });
                }
                Progress::Idle | Progress::Wants(_) => return Ok(self.console.text.clone()),
                Progress::Failed(error) => return Err(error),
                Progress::Busy | Progress::StatementDone => {}
            }
        }
        self.eden.abandon(&mut self.store);
        Err(Diagnostic::error("stopped"))
    }

    /// Forgets all but the project.
    fn reopen(&mut self) {
        self.eden = Eden::default();
    }

    fn source(&mut self) -> String {
        self.eden.export_program(&mut self.store).unwrap()
    }

    fn scene(&mut self) -> Scene {
        self.eden.picture(&mut self.store).unwrap()
    }
}

/// Checks lines of the form `formula => value`.
#[track_caller]
fn check_values(prelude: &str, table: &str) {
    let mut sitting = Sitting::after(prelude);
    for (formula, value) in table.lines().filter_map(|line| line.split_once("=>")) {
        assert_eq!(
            sitting.line(formula).trim(),
            format!("$ {}", value.trim()),
            "{formula}"
        );
    }
}
