//! SDL as the host sees it: input goes in, and statements are run one at a time, each as a
//! transaction.

use std::sync::{Arc, Weak};

use super::globals::Display;
use super::globals::listing;
use super::syntax::{self, Extent};
use super::vm::{Context, Pause, Vm};
use super::{help, picture};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::drawing::PictureChange;
use crate::drawing::Scene;
use crate::language::{
    Console, Cursor, Device, Input, InputQueue, Language, Menu, Progress, Reply, Request,
    SourceFile, Span,
};
use crate::pdp10::Store;

#[derive(Default)]
pub struct Sdl {
    inbox: InputQueue,
    vm: Vm,
    /// How many statements have been typed, which the prompt shows.
    typed: usize,
    has_greeted: bool,
    /// The files that `source` is reading. Their statements are not answered.
    sourced: Vec<Weak<SourceFile>>,
    /// The statement last begun.
    statement: Option<Cursor>,
    /// What the host was last told is on display. None while a dialogue has the screen.
    shown: Option<Display>,
}

/// A statement that is one word, or `help` and a name. At the prompt it needs no `;`.
enum Directive {
    Exit,
    Undo,
    Help(Option<syntax::Name>),
}

impl Directive {
    /// With its length.
    fn at_start_of(text: &str) -> Option<(Self, usize)> {
        if !text.starts_with(['e', 'q', 'u', 'h', 'H']) {
            return None;
        }
        let end = text
            .find([';', '\n', '/'])
            .filter(|&end| !text[end..].starts_with('/') || text[end..].starts_with("//"));
        let line = &text[..end.or_else(|| (!text.contains('/')).then_some(text.len()))?];
        let is_name = |word: &str| {
            word.chars()
                .all(|letter| letter.is_ascii_alphanumeric() || "_?".contains(letter))
        };
        let directive = match line.split_whitespace().take(3).collect::<Vec<_>>()[..] {
            ["exit" | "quit"] => Self::Exit,
            ["undo"] => Self::Undo,
            ["help" | "HELP"] => Self::Help(None),
            ["help" | "HELP", name] if is_name(name) => Self::Help(Some(name.into())),
            _ => return None,
        };
        Some((directive, line.len()))
    }
}

pub fn is_at_a_terminal(console: &dyn Console) -> bool {
    console.echoes() && !console.echoes_files()
}

fn place_at(source: &SourceFile, at: usize) -> Place {
    source.place(Span {
        start: at as u32,
        end: at as u32,
    })
}

impl Sdl {
    fn advance(&mut self, store: &mut Store, console: &mut dyn Console) -> Result<Progress> {
        if !std::mem::replace(&mut self.has_greeted, true) && is_at_a_terminal(console) {
            console.write(Device::Tube, "Shape Description Language Based on GRAIL\n");
        }
        if !self.vm.is_loaded() {
            self.vm.globals.refresh(store);
            if let Some(progress) = self.read_files()? {
                return Ok(progress);
            } else if let Some(progress) = self.load_statement(store, console)? {
                return Ok(progress);
            }
        }
        let vm = &mut self.vm;
        let pause = Context {
            vm,
            store,
            console,
            builtins: &super::library::BUILTINS,
        }
        .run();
        Ok(match pause.map_err(|error| self.vm.report(error))? {
            Pause::Busy => Progress::Busy,
            Pause::Wants(request) => Progress::Wants(request),
            Pause::Saved | Pause::Finished => Progress::StatementDone,
        })
    }

    /// Asks for the files that the last statement named. The last is opened first, to be read last.
    fn read_files(&mut self) -> Result<Option<Progress>> {
        match self.vm.reply.take() {
            Some(Reply::File(source)) => {
                self.sourced.retain(|source| source.strong_count() > 0);
                self.sourced.push(Arc::downgrade(&source));
                self.inbox
                    .include(source)
                    .map_err(|error| self.placed(error))?;
            }
            Some(Reply::Refused(reason)) => return Err(self.placed(Diagnostic::error(reason))),
            _ => {}
        }
        Ok(self
            .vm
            .files_wanted
            .pop()
            .map(|name| Progress::Wants(Request::File(name))))
    }

    /// An error that belongs to the statement as a whole.
    fn placed(&self, error: impl Into<Diagnostic>) -> Diagnostic {
        let mut error = error.into();
        error.place = self
            .statement
            .as_ref()
            .map(|start| place_at(&start.source, start.at).into());
        error
    }

    /// Gives what to report, unless the machine now has a statement to run.
    fn load_statement(
        &mut self,
        store: &mut Store,
        console: &mut dyn Console,
    ) -> Result<Option<Progress>> {
        while let Some(cursor) = self.inbox.cursor() {
            let (source, is_typed) = (cursor.source.clone(), cursor.is_typed);
            let is_sourced = || {
                self.sourced
                    .iter()
                    .any(|sourced| sourced.as_ptr() == Arc::as_ptr(&source))
            };
            let answers = console.echoes() && (is_typed || console.echoes_files() && !is_sourced());
            let (start, comments) = syntax::skip_blanks(source.text(), cursor.at);
            cursor.at = start;
            if answers && comments > 0 {
                console.write(Device::Tube, &">> comment\n".repeat(comments));
                self.typed += usize::from(is_typed);
            }
            if cursor.rest().is_empty() {
                continue;
            }
            self.statement = Some(cursor.clone());
            self.typed += usize::from(is_typed);
            if let Some((directive, length)) = Directive::at_start_of(cursor.rest()) {
                cursor.at += length;
                return self.obey(directive, answers, store, console).map(Some);
            }
            let end = match syntax::extent(&source, start)? {
                Extent::EndsBy(end) => end,
                Extent::Open(_) if is_typed => {
                    self.typed -= 1;
                    self.inbox.wait_for_more();
                    continue;
                }
                Extent::Open(brackets) => match brackets.last() {
                    Some(&open) => {
                        return Err(Diagnostic::error("this bracket is never closed")
                            .at(place_at(&source, open)));
                    }
                    None => source.text().len(),
                },
            };
            let (code, end) = syntax::statement(&source, start, end)?;
            cursor.at = end;
            self.vm.load(code, answers);
            return Ok(None);
        }
        Ok(Some(Progress::Idle))
    }

    fn obey(
        &mut self,
        directive: Directive,
        answers: bool,
        store: &mut Store,
        console: &mut dyn Console,
    ) -> Result<Progress> {
        let text = match directive {
            Directive::Help(None) => help::summary(store),
            Directive::Help(Some(name)) => help::about(&name, &mut self.vm.globals, store),
            Directive::Exit => {
                self.inbox.clear();
                console.leave();
                Ok(if answers { "Exit program!! Bye.\n" } else { "" }.into())
            }
            Directive::Undo => store.undo().map_err(Diagnostic::from).map(|has_undone| {
                if !has_undone {
                    console.warn(&self.placed(Diagnostic::warning("there is nothing to undo")));
                }
                String::new()
            }),
        };
        console.write(Device::Tube, &text.map_err(|error| self.placed(error))?);
        Ok(Progress::StatementDone)
    }

    fn display(&mut self, store: &mut Store) -> Result<Display> {
        self.vm.globals.refresh(store);
        Ok(Display::of(&mut self.vm.globals, store)?)
    }
}

impl Language for Sdl {
    fn submit(&mut self, input: Input) {
        self.inbox.submit(input);
    }

    fn run(&mut self, store: &mut Store, console: &mut dyn Console) -> Progress {
        self.advance(store, console).unwrap_or_else(|error| {
            self.vm.roll_back(store);
            self.inbox.give_up();
            Progress::Failed(error)
        })
    }

    fn answer(&mut self, reply: Reply) {
        self.vm.reply = Some(reply);
    }

    fn abandon(&mut self, store: &mut Store) {
        self.vm.roll_back(store);
        self.inbox.clear();
    }

    fn prompt(&self) -> String {
        let prompt = format!("SDL {}> ", self.typed + 1);
        match self.inbox.unfinished() {
            "" => prompt,
            _ => format!("{:>1$}", "... ", prompt.len()),
        }
    }

    fn menu(&self) -> Menu {
        Menu {
            squares: &[
                ("CLEAR", "display_clear();"),
                ("REFRESH", "display_refresh();"),
            ],
            undo: "undo;",
            help: "help;",
        }
    }

    fn picture(&mut self, store: &mut Store) -> Result<Scene> {
        if let Some(dialogue) = &self.vm.dialogue {
            self.shown = None;
            return Ok(dialogue.picture());
        }
        let display = self.display(store)?;
        let scene = picture::scene(&display.form, display.window());
        self.shown = Some(display);
        Ok(scene)
    }

    fn picture_change(&mut self, store: &mut Store) -> Result<PictureChange> {
        if self.vm.dialogue.is_none() && Some(self.display(store)?) == self.shown {
            return Ok(PictureChange::None);
        }
        self.picture(store).map(PictureChange::Replaced)
    }

    fn export_program(&mut self, store: &mut Store) -> Result<String> {
        self.vm.globals.refresh(store);
        Ok(listing::program(&mut self.vm.globals, store)?)
    }
}
