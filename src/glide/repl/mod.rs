//! GLIDE as the host sees it: input goes in, and statements are run one at a time, each as a
//! transaction.

mod directives;
mod help;
mod typing;

use std::collections::VecDeque;

use directives::Directive;
use typing::Typing;

use super::procedures::{Globals, Scope};
use super::syntax::{Lexeme, Reader, Sign};
use super::translator::Translator;
use super::vm::{Pause, Vm};
use super::{Dialect, picture, writer};
use crate::diagnostic::{Diagnostic, Result};
use crate::drawing::PictureChange;
use crate::drawing::Scene;
use crate::language::{Console, Input, Language, Menu, Progress, Reply, Span};
use crate::model::{DisplayChange, Model, ModelCache};
use crate::pdp10::Store;

pub struct Glide {
    cache: ModelCache,
    conversation: Conversation,
}

struct Conversation {
    /// The dialect in which each file starts.
    file_dialect: Dialect,
    vm: Vm,
    queue: VecDeque<Input>,
    /// The files being read, innermost last. They come before anything typed.
    files: Vec<Reader>,
    typing: Typing,
    state: State,
    /// Where the statement under way begins.
    statement_start: Span,
}

enum State {
    Between,
    Running,
    /// READ has asked the host for a file.
    AwaitingFile(Option<Reply>),
}

/// What the next statement turned out to be.
enum Statement {
    Loaded,
    Directive(Directive),
    /// The terminal has more of it to give.
    Unfinished,
}

impl Glide {
    pub fn new(dialect: Dialect) -> Self {
        let conversation = Conversation {
            file_dialect: dialect,
            vm: Vm::default(),
            queue: VecDeque::new(),
            files: Vec::new(),
            typing: Typing::new(dialect),
            state: State::Between,
            statement_start: Span::default(),
        };
        Self {
            cache: ModelCache::default(),
            conversation,
        }
    }

    fn model<'a>(&'a mut self, store: &'a mut Store) -> Result<Model<'a>> {
        let mut model = Model::new(store, &mut self.cache);
        if !matches!(self.conversation.state, State::Running) {
            model.begin_statement().inspect_err(|_| model.roll_back())?;
        }
        Ok(model)
    }
}

impl Language for Glide {
    fn submit(&mut self, input: Input) {
        self.conversation.queue.push_back(input);
    }

    fn run(&mut self, store: &mut Store, console: &mut dyn Console) -> Progress {
        let model = &mut Model::new(store, &mut self.cache);
        self.conversation
            .advance(model, console)
            .unwrap_or_else(|error| {
                model.roll_back();
                self.conversation.give_up();
                Progress::Failed(error)
            })
    }

    fn answer(&mut self, reply: Reply) {
        match &mut self.conversation.state {
            State::AwaitingFile(awaited) => *awaited = Some(reply),
            _ => self.conversation.vm.answer(reply),
        }
    }

    fn abandon(&mut self, store: &mut Store) {
        Model::new(store, &mut self.cache).roll_back();
        self.conversation.give_up();
        self.conversation.queue.clear();
        self.conversation.typing.clear();
    }

    fn prompt(&self) -> String {
        format!("* {}", "  ".repeat(self.conversation.typing.depth()))
    }

    fn menu(&self) -> Menu {
        Menu {
            squares: &[
                ("MOVE", "MOVE PICK TO LOCA;"),
                ("NAME", "WRITE PICK;"),
                ("ERASE", "ERASE PICK;"),
                ("CLEAR", "CLEAR;"),
            ],
            undo: "UNDO;",
            help: "HELP;",
        }
    }

    fn picture(&mut self, store: &mut Store) -> Result<Scene> {
        let mut model = self.model(store)?;
        model.take_display_change();
        Ok(picture::display(&mut model)?)
    }

    fn export_program(&mut self, store: &mut Store) -> Result<String> {
        Ok(writer::source(&mut Model::new(
            store,
            &mut ModelCache::default(),
        ))?)
    }

    fn picture_change(&mut self, store: &mut Store) -> Result<PictureChange> {
        let mut model = self.model(store)?;
        Ok(match model.take_display_change() {
            DisplayChange::Added(elements) if elements.is_empty() => PictureChange::None,
            DisplayChange::Added(elements) => {
                PictureChange::Added(picture::bodies(&mut model, elements)?)
            }
            DisplayChange::Altered(elements) => {
                PictureChange::Altered(picture::bodies(&mut model, elements)?)
            }
            DisplayChange::Removed(elements) => {
                PictureChange::Removed(elements.into_iter().map(picture::tag).collect())
            }
            DisplayChange::Everything => PictureChange::Replaced(picture::display(&mut model)?),
        })
    }
}

impl Conversation {
    fn advance(&mut self, model: &mut Model, console: &mut dyn Console) -> Result<Progress> {
        match &mut self.state {
            State::Running => return self.resume(model, console),
            State::AwaitingFile(reply) => {
                let reply = reply.take();
                return self.start_reading(reply);
            }
            State::Between => {}
        }
        while self.find_statement(console) {
            model.begin_statement()?;
            match self.next_statement(model, console)? {
                Statement::Unfinished => {}
                Statement::Directive(directive) => {
                    return self.carry_out(directive, model, console);
                }
                Statement::Loaded => {
                    self.state = State::Running;
                    return self.resume(model, console);
                }
            }
        }
        Ok(Progress::Idle)
    }

    fn reader(&mut self) -> &mut Reader {
        self.files.last_mut().unwrap_or(&mut self.typing.reader)
    }

    /// Moves on to the first token of a statement, if there is input left to examine.
    fn find_statement(&mut self, console: &mut dyn Console) -> bool {
        loop {
            let reader = self.reader();
            while reader.eat(Sign::Semicolon) {
                reader.forget_read();
            }
            let is_at_end = reader.is(Lexeme::End);
            if is_at_end && !(self.files.is_empty() && self.typing.reader.ends_in_comment()) {
                self.warn_of_comments(console);
                if self.files.pop().is_some() {
                    continue;
                }
                self.typing.clear();
            } else if !is_at_end && (!self.files.is_empty() || !self.typing.is_waiting()) {
                return true;
            }
            match self.queue.pop_front() {
                None => return false,
                Some(Input::Line(line)) => self.typing.add_line(&line),
                Some(Input::File(source)) => {
                    self.files.push(Reader::new(source, self.file_dialect))
                }
            }
        }
    }

    fn warn_of_comments(&mut self, console: &mut dyn Console) {
        self.reader()
            .take_warnings()
            .iter()
            .for_each(|warning| console.warn(warning));
    }

    fn next_statement(
        &mut self,
        model: &mut Model,
        console: &mut dyn Console,
    ) -> Result<Statement> {
        let is_typed = self.files.is_empty();
        let reader = self.files.last_mut().unwrap_or(&mut self.typing.reader);
        let start = reader.position();
        self.statement_start = reader.current().span;
        if let Some(directive) = Directive::read(reader, model)? {
            return Ok(Statement::Directive(directive));
        }
        let globals = Globals {
            model,
            signatures: &mut self.vm.signatures,
            scope: Scope::Project,
        };
        let mut translator = Translator::new(reader, globals);
        let translated = translator.top_level(console.echoes());
        let (open_blocks, may_take_else) = (translator.open_blocks, translator.may_take_else);
        if is_typed
            && self.typing.reader.is(Lexeme::End)
            && !(translated.is_ok() && self.typing.ends_statement(may_take_else))
        {
            if translated.is_ok()
                && open_blocks == 0
                && let Some(reminder) = self.typing.reminder()
            {
                console.warn(&reminder);
            }
            self.typing.wait(start, open_blocks);
            return Ok(Statement::Unfinished);
        }
        self.warn_of_comments(console);
        let statement = translated.map_err(|error| match is_typed {
            true => self.typing.take_back(start, error),
            false => error,
        })?;
        let source = self.reader().source().clone();
        self.vm.load(&statement, source).map(|()| Statement::Loaded)
    }

    fn resume(&mut self, model: &mut Model, console: &mut dyn Console) -> Result<Progress> {
        match self.vm.run(model, console)? {
            Pause::Busy => Ok(Progress::Busy),
            Pause::Wants(request) => Ok(Progress::Wants(request)),
            Pause::Finished => {
                model.end_statement().map_err(|error| self.placed(error))?;
                self.vm.unload();
                self.state = State::Between;
                Ok(Progress::StatementDone)
            }
        }
    }

    /// An error that belongs to the statement as a whole.
    fn placed(&mut self, error: impl Into<Diagnostic>) -> Diagnostic {
        let start = self.statement_start;
        error.into().at(self.reader().source().place(start))
    }

    /// After an error, drops the rest of the line or of all the files.
    fn give_up(&mut self) {
        self.vm.unload();
        self.state = State::Between;
        if !std::mem::take(&mut self.files).is_empty() {
            self.queue.clear();
        }
        if !self.typing.is_waiting() {
            self.typing.clear();
        }
    }
}
