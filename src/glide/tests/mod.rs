//! GLIDE driven as the host drives it.

mod cases;
mod mutations;
mod pictures;
mod prompt;
mod store;
mod words;

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Dialect, Glide};
use crate::diagnostic::{Diagnostic, Result};
use crate::language::{Input, Language, Progress, Reply, SourceFile, Transcript};
use crate::pdp10::Store;

struct Sitting {
    glide: Glide,
    store: Store,
    console: Transcript,
    replies: VecDeque<Reply>,
    /// How many slices of work a program gets before it is stopped as by ^C.
    patience: usize,
}

impl Sitting {
    fn new() -> Self {
        Self {
            glide: Glide::new(Dialect::Y1977),
            store: Store::scratch(16),
            console: Transcript::default(),
            replies: VecDeque::new(),
            patience: usize::MAX,
        }
    }

    fn file(&mut self, source: &str) -> Result<String> {
        self.give(Input::File(Arc::new(SourceFile::new("case.glide", source))))
    }

    fn line(&mut self, line: &str) -> Result<String> {
        self.console.echoes = true;
        self.give(Input::Line(line.into()))
    }

    fn give(&mut self, input: Input) -> Result<String> {
        self.console.text.clear();
        self.glide.submit(input);
        for _ in 0..self.patience {
            match self.glide.run(&mut self.store, &mut self.console) {
                Progress::Idle => return Ok(self.console.text.clone()),
                Progress::Failed(error) => return Err(error),
                Progress::Wants(_) => {
                    let reply = self.replies.pop_front();
                    self.glide
                        .answer(reply.unwrap_or(Reply::Refused("there is no input".into())));
                }
                Progress::Busy | Progress::StatementDone => {}
            }
        }
        self.glide.abandon(&mut self.store);
        Err(Diagnostic::error("stopped"))
    }
}
