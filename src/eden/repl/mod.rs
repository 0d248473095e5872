//! EdenLisp as the host sees it: input goes in, and statements are run one at a time.

mod dragging;

use super::design::{Design, Entries, NodeId, RedefineMode, persistence, reports};
use super::effect::Effect;
use super::engine::{Engine, FollowUp, Output};
use super::picture;
use super::symbol::Symbol;
use super::syntax::Line;
use super::types::Type;
use super::value::Value;
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::drawing::PictureChange;
use crate::drawing::Scene;
use crate::interrupt::Interrupt;
use crate::language::{
    Console, Device, Input, InputQueue, Language, Menu, Move, Progress, Reply, Request,
};
use crate::pdp10::Store;

/// A typed definition's answer is cut short at about this length. PRINT gives it all.
const TYPED_ANSWER_CHARACTERS: usize = 200;
/// A definition's output waits until it is known to stand, unless there is more than this.
const OUTPUTS_HELD: usize = 10_000;
/// While a script is being read, a picture is remade when this share of it may have changed.
const REDRAWN_SHARE: usize = 16;

#[derive(Default)]
pub struct Eden {
    engine: Engine,
    inbox: InputQueue,
    /// The line of the statement under way, or of the last one.
    line: Option<Line>,
    is_typed: bool,
    state: State,
    /// Taken from the end, since the file opened last is read first.
    sequels: Vec<FollowUp>,
    reply: Option<Reply>,
    /// How many brackets the typed lines have left open.
    open_brackets: usize,
    has_more_to_read: bool,
}

#[derive(Default)]
enum State {
    #[default]
    Between,
    /// With the name that it defines, if it is a definition.
    Running(Option<Symbol>),
    /// With the names still to try, and why the first could not be read.
    Loading(Vec<String>, Option<String>),
    Dragging(Vec<NodeId>),
}

impl Language for Eden {
    fn submit(&mut self, input: Input) {
        self.inbox.submit(input);
    }

    fn run(&mut self, store: &mut Store, console: &mut dyn Console) -> Progress {
        let progress = self.advance(store, console).unwrap_or_else(|error| {
            if matches!(self.state, State::Running(None)) {
                // What a command wrote before it failed may show why.
                let _ = self.flush(console);
            }
            let error = self.placed(error);
            self.give_up(store);
            self.inbox.give_up();
            Progress::Failed(error)
        });
        self.has_more_to_read = matches!(progress, Progress::StatementDone) && !self.is_typed;
        progress
    }

    fn answer(&mut self, reply: Reply) {
        self.reply = Some(reply);
    }

    fn abandon(&mut self, store: &mut Store) {
        self.give_up(store);
        self.inbox.clear();
    }

    fn prompt(&self) -> String {
        let path = &self.engine.design.path(self.engine.window)[1..];
        format!("{path}> {}", "  ".repeat(self.open_brackets.min(8)))
    }

    fn menu(&self) -> Menu {
        Menu {
            squares: &[
                ("DRAG", "(drag)"),
                ("NAMES", "(names)"),
                ("CLOSE", "(CloseW)"),
            ],
            undo: "(undo)",
            help: "(help)",
        }
    }

    fn picture(&mut self, store: &mut Store) -> Result<Scene> {
        self.catch_up(store)?;
        self.engine.redrawings = 0;
        Ok(picture::scene(&self.engine.design, |_| true))
    }

    fn picture_change(&mut self, store: &mut Store) -> Result<PictureChange> {
        self.catch_up(store)?;
        let least = if self.has_more_to_read {
            self.engine.design.realised_count() / REDRAWN_SHARE
        } else {
            0
        };
        match self.engine.redrawings > least {
            true => self.picture(store).map(PictureChange::Replaced),
            false => Ok(PictureChange::None),
        }
    }

    fn preview(&mut self, store: &mut Store, moved: Move, interrupt: &Interrupt) -> Result<Scene> {
        let scene = self.try_move(store, moved, interrupt);
        self.engine.roll_back(store);
        Ok(scene?)
    }

    fn export_program(&mut self, store: &mut Store) -> Result<String> {
        let mut script = String::new();
        for mark in Entries::marks(store)? {
            script += &script_of(Entries::at_mark(store, Symbol::new(&mark))?)?;
            script += &format!("(mark '{mark})\n(clear)\n");
        }
        script += &script_of(Entries::in_project(store)?)?;
        Ok(if script.is_empty() {
            script
        } else {
            format!("(quiet T)\n{script}(quiet nil)\n")
        })
    }
}

fn script_of(entries: Entries) -> Result<String> {
    let mut design = Design::default();
    let changes = persistence::changes_to(&mut design, entries)?;
    design.redefine(changes, RedefineMode::Restoring);
    Ok(reports::script(&design))
}

impl Eden {
    fn catch_up(&mut self, store: &mut Store) -> Result {
        match self.state {
            State::Running(_) => Ok(()),
            _ => self.engine.catch_up(store, &Interrupt::default()),
        }
    }

    fn advance(&mut self, store: &mut Store, console: &mut dyn Console) -> Result<Progress> {
        let order = match (std::mem::take(&mut self.state), self.reply.take()) {
            (State::Running(defined), _) => return self.resume(defined, store, console),
            (State::Loading(..), Some(Reply::File(source))) => {
                self.set_line_aside();
                self.inbox.include(source)?;
                self.line = None;
                return Ok(Progress::Busy);
            }
            (State::Loading(names, first), Some(Reply::Refused(reason))) => {
                return self.load(names, first.or(Some(reason)));
            }
            (State::Dragging(points), Some(Reply::Moved(moved))) => {
                self.moving(points[moved.handle], moved.to)?
            }
            (_, Some(Reply::Refused(reason))) => return refuse(reason),
            _ => match self.sequels.pop() {
                Some(FollowUp::Load(name)) => return self.load(file_names(&name), None),
                Some(FollowUp::Drag(points)) => return Ok(self.drag(points)),
                None => {
                    self.engine.catch_up(store, console.interrupt())?;
                    match self.next_statement()? {
                        Some(order) => order,
                        None => return self.flush(console).map(|()| Progress::Idle),
                    }
                }
            },
        };
        let defined = if let Effect::Define(name, _) = order {
            Some(name)
        } else {
            None
        };
        self.engine.begin(order);
        self.resume(defined, store, console)
    }

    fn next_statement(&mut self) -> Result<Option<Effect>> {
        loop {
            if let Some(line) = &mut self.line {
                if let Some(order) = line.next_statement(&|name| self.engine.is_function(name))? {
                    return Ok(Some(self.with_bare_command(order)));
                }
                // Only now, so that a mistake in a file's last line is known to be in a file.
                let end = line.end;
                self.line = None;
                self.inbox
                    .cursor()
                    .into_iter()
                    .for_each(|cursor| cursor.at = end);
            }
            let Some(cursor) = self.inbox.cursor() else {
                return Ok(None);
            };
            self.is_typed = cursor.is_typed;
            let line = Line::read(cursor.source.clone(), cursor.at)?;
            self.open_brackets = line.open_brackets();
            if self.is_typed && self.open_brackets > 0 {
                self.inbox.wait_for_more();
            } else {
                line.check_closed()?;
                self.line = Some(line);
            }
        }
    }

    /// A newcomer types HELP, or `HELP;` as in GLIDE.
    fn with_bare_command(&self, order: Effect) -> Effect {
        match order {
            Effect::Command(Value::Atom(name))
                if ["HELP", "NAMES", "UNDO", "PLOT", "DRAG"].contains(&name.as_str())
                    && self.engine.is_function(name) =>
            {
                Effect::Command(Value::list([Value::Atom(name)]))
            }
            order => order,
        }
    }

    /// Leaves the rest of the line to be read again after another file.
    fn set_line_aside(&mut self) {
        if let Some((line, cursor)) = self.line.as_ref().zip(self.inbox.cursor()) {
            cursor.at = line.unread().unwrap_or(line.end);
        }
    }

    fn resume(
        &mut self,
        defined: Option<Symbol>,
        store: &mut Store,
        console: &mut dyn Console,
    ) -> Result<Progress> {
        self.state = State::Running(defined);
        if !self.engine.run(store, console.interrupt())? {
            if defined.is_none() || self.engine.outputs.len() > OUTPUTS_HELD {
                self.flush(console)?;
            }
            return Ok(Progress::Busy);
        }
        let defined =
            defined.and_then(|name| self.engine.design.declared(self.engine.window, name));
        let defined = defined.map(|(id, definition)| (id, definition.kind));
        if let Some((id, _)) = defined {
            self.warn_of_labels(id);
        }
        if console.echoes() && (self.is_typed || console.echoes_files()) {
            self.add_answer(defined);
        }
        self.flush(console)?;
        self.engine.commit(store)?;
        self.sequels.append(&mut self.engine.sequels);
        self.state = State::Between;
        Ok(Progress::StatementDone)
    }

    fn warn_of_labels(&mut self, id: NodeId) {
        if let [first, others @ ..] = &reports::unbound_labels(&self.engine.design, id)[..] {
            let others = if others.is_empty() {
                String::new()
            } else {
                format!(", nor do {} more", others.len())
            };
            self.engine.warn(
                format!("the label {first} names no variable yet{others}"),
                None,
            );
        }
    }

    /// As in the chapter, `$` is followed by the value and by whatever actions have written.
    fn add_answer(&mut self, defined: Option<(NodeId, Type)>) {
        let value = match defined {
            Some((_, Type::Action)) => None,
            Some((id, _)) => Some(self.engine.design[id].value.clone()),
            None if self.engine.result.is_none() => return,
            None => self.engine.result.take(),
        };
        let room = if self.is_typed && defined.is_some() {
            TYPED_ANSWER_CHARACTERS
        } else {
            usize::MAX / 2
        };
        let mut parts = Vec::from_iter(value.map(|value| value.cut_to(room)));
        self.engine.outputs.retain_mut(|output| match output {
            Output::Report(text) => {
                parts.push(std::mem::take(text));
                false
            }
            _ => true,
        });
        if !parts.is_empty() {
            self.engine
                .outputs
                .insert(0, Output::Text(format!("$ {}\n", parts.join(" "))));
        }
    }

    fn flush(&mut self, console: &mut dyn Console) -> Result {
        for output in std::mem::take(&mut self.engine.outputs) {
            match output {
                Output::Text(text) => console.write(Device::Tube, &text),
                Output::Report(line) => console.write(Device::Tube, &(line + "\n")),
                Output::Warning(warning) if self.is_typed && warning.subject.is_none() => {
                    console.warn(&warning)
                }
                Output::Warning(warning) => console.warn(&self.placed(warning)),
                Output::Plot(scene) => {
                    console.new_page(Device::Plotter);
                    console.plot(&scene)?;
                }
            }
        }
        Ok(())
    }

    fn placed(&self, diagnostic: Diagnostic) -> Diagnostic {
        match &self.line {
            Some(line) => line.placed(diagnostic),
            None => diagnostic,
        }
    }

    fn give_up(&mut self, store: &mut Store) {
        self.engine.roll_back(store);
        self.sequels.clear();
        (self.line, self.reply, self.state) = (None, None, State::Between);
        (self.open_brackets, self.has_more_to_read) = (0, false);
    }

    /// Asks for the last of these names.
    fn load(&mut self, mut names: Vec<String>, first_failure: Option<String>) -> Result<Progress> {
        let name = names
            .pop()
            .ok_or_else(|| Diagnostic::error(first_failure.clone().unwrap_or_default()))?;
        self.state = State::Loading(names, first_failure);
        Ok(Progress::Wants(Request::File(name)))
    }
}

/// The names to try, the likeliest last. "EdenLisp assumes the suffix .lsp is there."
fn file_names(name: &str) -> Vec<String> {
    let has_ending = name
        .rsplit(['/', '\\'])
        .next()
        .is_some_and(|last| last.contains('.'));
    match has_ending {
        true => vec![name.into()],
        false => vec![
            format!("{}.LSP", name.to_uppercase()),
            format!("{name}.eden"),
            format!("{name}.lsp"),
        ],
    }
}
