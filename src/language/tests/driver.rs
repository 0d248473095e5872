//! A language on a scratch project, driven as the host drives it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Transcript;
use crate::diagnostic::{Diagnostic, Result};
use crate::drawing::Scene;
use crate::language::{Input, Language, Progress, Reply, Request, SourceFile};
use crate::pdp10::Store;

pub struct Driver<L> {
    pub language: L,
    pub store: Store,
    /// Its text is what the last input wrote.
    pub console: Transcript,
    /// The answers to the program's requests, in order.
    pub replies: VecDeque<Reply>,
    /// The names and texts of the files that the program may read, once the replies have run out.
    pub files: Vec<(&'static str, &'static str)>,
    /// How many slices of work an input gets before it is stopped as by ^C.
    pub patience: usize,
}

impl<L: Language + Default> Default for Driver<L> {
    fn default() -> Self {
        Self::new()
    }
}

impl<L: Language + Default> Driver<L> {
    /// Has the least core that there can be, so that tests make the store page.
    pub fn new() -> Self {
        Self::with_core(16)
    }

    pub fn with_core(k_words: usize) -> Self {
        Self {
            language: L::default(),
            store: Store::scratch(k_words),
            console: Transcript::default(),
            replies: VecDeque::new(),
            files: Vec::new(),
            patience: usize::MAX,
        }
    }

    #[track_caller]
    pub fn after(program: &str) -> Self {
        let mut driver = Self::new();
        driver.run(program);
        driver
    }

    /// Forgets all but the project's words.
    pub fn reopen(&mut self) {
        self.language = L::default();
    }

    /// Runs a program that must succeed, and gives what it wrote.
    #[track_caller]
    pub fn run(&mut self, program: &str) -> String {
        match self.file(program) {
            Ok(written) => written,
            Err(error) => panic!("{error}\nin\n{program}"),
        }
    }

    /// Checks that a program fails with these words, and changes nothing.
    #[track_caller]
    pub fn refuses(&mut self, program: &str, words: &str) {
        let before = self.source();
        let error = self.file(program).expect_err(program).to_string();
        assert!(error.contains(words), "{error}");
        assert_eq!(self.source(), before);
    }

    /// Runs a program as a file named `case`, and gives what it wrote.
    pub fn file(&mut self, program: &str) -> Result<String> {
        self.give(Input::File(Arc::new(SourceFile::new("case", program))))
    }

    /// Types a line at the prompt, and gives what it wrote, with its answers.
    pub fn line(&mut self, line: &str) -> Result<String> {
        let echoed = std::mem::replace(&mut self.console.echoes, true);
        let written = self.give(Input::Line(line.into()));
        self.console.echoes = echoed;
        written
    }

    /// The project as a program.
    pub fn source(&mut self) -> String {
        self.language.export_program(&mut self.store).unwrap()
    }

    pub fn picture(&mut self) -> Scene {
        self.language.picture(&mut self.store).unwrap()
    }

    fn give(&mut self, input: Input) -> Result<String> {
        self.console.text.clear();
        self.language.submit(input);
        for _ in 0..self.patience {
            match self.language.run(&mut self.store, &mut self.console) {
                Progress::Idle => return Ok(self.console.text.clone()),
                // The drag is left waiting, so that the caller can preview moves.
                Progress::Wants(Request::Drag(_)) if self.replies.is_empty() => {
                    return Ok(self.console.text.clone());
                }
                Progress::Wants(request) => {
                    self.language.picture(&mut self.store)?;
                    let reply = self.reply_to(request);
                    self.language.answer(reply);
                }
                Progress::Failed(error) => return Err(error),
                Progress::Busy | Progress::StatementDone => {}
            }
        }
        self.language.abandon(&mut self.store);
        Err(Diagnostic::error("stopped"))
    }

    fn reply_to(&mut self, request: Request) -> Reply {
        match (self.replies.pop_front(), request) {
            (Some(reply), _) => reply,
            (None, Request::File(name)) => match self.files.iter().find(|file| file.0 == name) {
                Some(&(_, text)) => Reply::File(Arc::new(SourceFile::new(name, text))),
                None => Reply::Refused(format!("{name}: there is no such file")),
            },
            (None, _) => Reply::Refused("there is no input".into()),
        }
    }
}
