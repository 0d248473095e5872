//! Carries out one statement, with all the actions that it sets off, as one transaction.
//!
//! Values are brought up to date after each order. Of the actions that are due, the oldest goes
//! first, and runs to its end before the next begins.

mod effects;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::design::{Design, Entries, NodeId, Reads, RedefineMode, WindowId, persistence};
use super::effect::Effect;
use super::eval::{Evaluator, Pause};
use super::symbol::Symbol;
use super::syntax::Line;
use super::value::Value;
use crate::diagnostic::{Diagnostic, Result};
use crate::drawing::Scene;
use crate::interrupt::Interrupt;
use crate::language::SourceFile;
use crate::language::limits::MAX_CALL_DEPTH;
use crate::pdp10::Store;

/// Steps of evaluation between returns to the host.
const FUEL: usize = 10_000;
/// What an order costs in those steps.
const ORDER_FUEL: usize = 30;

#[derive(Default)]
pub struct Engine {
    pub design: Design,
    pub window: WindowId,
    /// What the statement has to say so far.
    pub outputs: Vec<Output>,
    /// What the statement leaves to be done once it has ended.
    pub sequels: Vec<FollowUp>,
    /// The value of the statement, if it is a command that has given no order.
    pub result: Option<Value>,
    /// How many statements have changed the picture.
    pub redrawings: usize,
    window_before: WindowId,
    /// The next is last.
    tasks: Vec<Task>,
    /// By the serial numbers of their definitions.
    due: BTreeMap<u64, Cause>,
    /// The action that is running.
    acting: Option<Cause>,
    /// Whether the last change brought back an earlier state, so that actions may only write.
    is_looking_back: bool,
    is_quiet: bool,
    has_ordered: bool,
    /// The store's count of reversions when the design was last known to agree with it.
    undo_generation: Option<u64>,
}

pub enum Output {
    Text(String),
    /// A line from `writef`, which can join a definition's answer.
    Report(String),
    Warning(Diagnostic),
    Plot(Scene),
}

pub enum FollowUp {
    Load(String),
    Drag(Vec<NodeId>),
}

#[derive(Clone, Copy)]
struct Cause {
    action: NodeId,
    /// How many actions have led to this one.
    generation: usize,
}

enum Task {
    Effect(Effect),
    Command(Box<Evaluator>),
    Script(Line),
    /// Goes back to this window at the end of an action.
    EndAction(WindowId),
    /// Takes the design to agree with the store, which has been put back.
    Adopt,
}

impl Engine {
    /// Reads the design from the project, unless it is known to agree with it.
    pub fn catch_up(&mut self, store: &mut Store, interrupt: &Interrupt) -> Result {
        if self.undo_generation == Some(store.undo_generation()) {
            return Ok(());
        }
        let caught_up = self
            .follow_store(store)
            .and_then(|_| self.finish(store, interrupt));
        self.outputs
            .retain(|output| matches!(output, Output::Warning(..)));
        caught_up.inspect_err(|_| self.roll_back(store))
    }

    /// Says whether the project's design differs from this one.
    fn follow_store(&mut self, store: &mut Store) -> Result<bool> {
        self.tasks.push(Task::Adopt);
        self.restore(Entries::in_project(store)?)
    }

    fn restore(&mut self, entries: Entries) -> Result<bool> {
        let changes = persistence::changes_to(&mut self.design, entries)?;
        let differs = !changes.is_empty();
        self.is_looking_back = true;
        self.design.redefine(changes, RedefineMode::Restoring);
        self.window = self.design.nearest_existing(self.window);
        Ok(differs)
    }

    pub fn is_function(&self, name: Symbol) -> bool {
        self.design.is_callable(name) && self.design.visible(self.window, name).is_none()
    }

    pub fn begin(&mut self, order: Effect) {
        (self.window_before, self.result, self.has_ordered) = (self.window, None, false);
        self.tasks.push(Task::Effect(order));
    }

    pub fn finish(&mut self, store: &mut Store, interrupt: &Interrupt) -> Result {
        while !self.run(store, interrupt)? {
            interrupt.check()?;
        }
        Ok(())
    }

    /// Works for a moment, and says whether the statement is done.
    pub fn run(&mut self, store: &mut Store, interrupt: &Interrupt) -> Result<bool> {
        let mut fuel = FUEL;
        while fuel > 0 {
            let worked = if self.design.is_propagating() {
                self.propagate(interrupt, &mut fuel)
            } else if self.acting.is_none()
                && let Some((_, cause)) = self.due.pop_first()
            {
                self.start_action(cause)
            } else if let Some(task) = self.tasks.pop() {
                fuel = fuel.saturating_sub(ORDER_FUEL);
                self.perform(task, store, interrupt, &mut fuel)
            } else {
                return Ok(true);
            };
            worked.map_err(|error| self.attributed(error))?;
        }
        Ok(false)
    }

    pub fn commit(&mut self, store: &mut Store) -> Result {
        persistence::write_to(&self.design, store)?;
        store.end_statement()?;
        self.keep();
        Ok(())
    }

    pub fn roll_back(&mut self, store: &mut Store) {
        store.roll_back();
        self.design.roll_back();
        self.window = self.window_before;
        self.tasks.clear();
        self.due.clear();
        self.outputs.clear();
        self.sequels.clear();
        (self.acting, self.is_quiet) = (None, false);
    }

    fn keep(&mut self) {
        self.redrawings += usize::from(self.design.redrawn().next().is_some());
        self.design.end_statement();
        self.window_before = self.window;
    }

    fn propagate(&mut self, interrupt: &Interrupt, fuel: &mut usize) -> Result {
        let Some(actions) = self.design.propagate(interrupt, fuel)? else {
            return Ok(());
        };
        for trouble in self.design.take_errors() {
            self.warn(
                format!(
                    "{}, which is left undefined",
                    Diagnostic::from(trouble).message
                ),
                None,
            );
        }
        let generation = self.acting.map_or(0, |cause| cause.generation + 1);
        for action in actions {
            if let Some(definition) = self.design[action]
                .definition
                .as_ref()
                .filter(|_| !self.is_quiet)
            {
                self.due
                    .insert(definition.serial, Cause { action, generation });
            }
        }
        Ok(())
    }

    fn start_action(&mut self, cause: Cause) -> Result {
        if cause.generation > MAX_CALL_DEPTH {
            let name = self.design.full_name(cause.action);
            return Err(Diagnostic::error(format!(
                "the actions never settle: {name} is still being set off after {MAX_CALL_DEPTH} rounds"
            ))
            .hint("guard it with an if that comes to be false"));
        }
        let node = &self.design[cause.action];
        self.tasks.push(Task::EndAction(std::mem::replace(
            &mut self.window,
            node.window,
        )));
        let orders = node.effects.iter().flat_map(|orders| orders.iter().rev());
        self.tasks.extend(orders.cloned().map(Task::Effect));
        self.acting = Some(cause);
        Ok(())
    }

    fn perform(
        &mut self,
        task: Task,
        store: &mut Store,
        interrupt: &Interrupt,
        fuel: &mut usize,
    ) -> Result {
        match task {
            Task::Effect(order) => return self.carry_out(order, store),
            Task::Command(evaluator) => return self.run_command(evaluator, interrupt, fuel),
            Task::Script(line) => return self.run_script(line),
            Task::EndAction(window) => {
                (self.window, self.acting) = (self.design.nearest_existing(window), None)
            }
            Task::Adopt => {
                self.keep();
                self.undo_generation = Some(store.undo_generation());
            }
        }
        Ok(())
    }

    fn run_command(
        &mut self,
        mut evaluator: Box<Evaluator>,
        interrupt: &Interrupt,
        fuel: &mut usize,
    ) -> Result {
        let reads = &mut Reads::default();
        let pause = evaluator.run(&mut self.design.scope(self.window, reads), interrupt, fuel)?;
        if let Pause::Finished(value) = pause {
            self.result = Some(value).filter(|_| !self.has_ordered);
            return Ok(());
        }
        let orders = std::mem::take(&mut evaluator.effects);
        self.has_ordered |= orders.iter().any(|order| !matches!(order, Effect::Warn(_)));
        self.tasks.push(Task::Command(evaluator));
        self.tasks
            .extend(orders.into_iter().rev().map(Task::Effect));
        Ok(())
    }

    fn start_script(&mut self, source: Arc<SourceFile>, start: usize) -> Result {
        if start < source.text().len() {
            let line = Line::read(source, start)?;
            line.check_closed()?;
            self.tasks.push(Task::Script(line));
        }
        Ok(())
    }

    fn run_script(&mut self, mut line: Line) -> Result {
        match line.next_statement(&|name| self.is_function(name))? {
            Some(order) => self.tasks.extend([Task::Script(line), Task::Effect(order)]),
            None => self.start_script(line.source, line.end)?,
        }
        Ok(())
    }

    /// Names the action that failed, and quotes the statement that it wrote.
    fn attributed(&self, mut error: Diagnostic) -> Diagnostic {
        let script = self.tasks.iter().rev().find_map(|task| match task {
            Task::Script(line) => line.placed(Diagnostic::error("")).place.take(),
            _ => None,
        });
        if let Some(place) = error.place.take().or(script) {
            error = error.note(format!(
                "it was running  {}",
                Value::text(place.text).brief()
            ));
        }
        match self.acting {
            Some(cause) => {
                let name = self.design.full_name(cause.action);
                error.map_message(|message| format!("{message}, in the action {name}"))
            }
            None => error,
        }
    }

    /// A statement gives each warning once.
    pub fn warn(&mut self, message: String, subject: Option<Symbol>) {
        let mut warning = Diagnostic::warning(&message);
        warning.subject = subject.map(|name| name.to_string());
        const REMEMBERED: usize = 100;
        let is_same = |output: &Output| matches!(output, Output::Warning(warning) if warning.message == message);
        if !self.outputs.iter().rev().take(REMEMBERED).any(is_same) {
            self.outputs.push(Output::Warning(warning));
        }
    }
}
