//! The host as its terminal sees it: bytes in, bytes out, and time given by the caller.

mod input;
mod painting;
mod pointing;
mod settings;
mod stand_in;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::hpgl;
use super::job::Job;
use super::keys::KeyReader;
use super::monitor::{Monitor, Order};
use super::outputs::Outputs;
use super::pen::{self, Tool};
use super::screen::Screen;
use super::typing::{Echo, Typing};
use crate::interrupt::Interrupt;
use crate::pdp10::Census;
use crate::source::{Console, Device, Diagnostic, Input, PictureChange, Progress, Reply, Request};
use painting::Timers;
use pointing::Hand;
pub use settings::{Settings, Start};
pub use stand_in::StandIn;

/// Statements that follow each other without a pause are saved together, this often.
pub const SAVE_INTERVAL: Duration = Duration::from_millis(250);

/// The last words of the monitor stay this long before the terminal is switched off.
const FAREWELL: Duration = Duration::from_secs(2);

/// When the host next has something to do, if nothing arrives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Now,
    At(Duration),
    Never,
}

enum State {
    Running,
    Prompting,
    /// A program is waiting for a line.
    Reading,
    /// A program is waiting for the pen.
    Pointing(Box<dyn Tool>),
    AtMonitor,
    /// The host goes at this time.
    Ended(Duration),
}

pub struct Host {
    job: Job,
    settings: Settings,
    state: State,
    monitor: Monitor,
    outputs: Outputs,
    reader: KeyReader,
    typing: Typing,
    hand: Hand,
    timers: Timers,
    /// Raised by any input, to stop work that can wait.
    attention: Interrupt,
    now: Duration,
    /// Bytes for the terminal. Nothing runs while any wait, so a slow line slows the program.
    outgoing: VecDeque<u8>,
    /// How many more bytes the line will take.
    credit: usize,
    /// ^S, until ^Q.
    is_paused: bool,
    /// The disk is busy until then.
    disk_free_at: Duration,
    save_due: Duration,
    /// How many times a language has been run for a moment.
    slices: u64,
    /// The same since the host last waited for its user. Another thread may watch it.
    pub effort: Arc<AtomicU64>,
}

impl Host {
    /// The files queued in the job run first.
    pub fn new(job: Job, settings: Settings) -> Self {
        let interrupt = job.interrupt();
        let mut outputs = Outputs {
            screen: Screen::new(settings.period, interrupt.clone()),
            plotter: hpgl::Driver::new(settings.paper),
            interrupt,
            is_muted: false,
            has_left: false,
            transcript: None,
        };
        if settings.echo == Echo::WriteThru && !settings.period {
            outputs.screen.spare_repaints();
        }
        let first_words = match settings.start {
            Start::AtMonitor => "LOGIN 27,100 and then R GLIDE",
            _ => job.language.menu().help,
        };
        outputs.screen.write(&format!(
            "{}To begin, type {first_words}\n\n",
            settings.greeting
        ));
        let mut host = Self {
            job,
            state: State::Running,
            monitor: Monitor::behind_a_program(),
            outputs,
            reader: KeyReader::default(),
            typing: Typing::new(settings.echo),
            hand: Hand::default(),
            timers: Timers::starting(Duration::ZERO),
            attention: Interrupt::default(),
            now: Duration::ZERO,
            outgoing: VecDeque::new(),
            credit: 0,
            is_paused: false,
            disk_free_at: Duration::ZERO,
            save_due: Duration::ZERO,
            slices: 0,
            effort: Arc::default(),
            settings,
        };
        host.show_strip();
        if host.settings.start == Start::AtMonitor {
            (host.state, host.monitor) = (State::AtMonitor, Monitor::default());
        } else {
            host.job.forget_picture();
        }
        host
    }

    /// To be raised, from any thread, just before a ^C is passed to [`Self::receive`].
    pub fn interrupt(&self) -> Interrupt {
        self.outputs.interrupt.clone()
    }

    /// To be raised, from any thread, just before any bytes are passed to [`Self::receive`].
    pub fn attention(&self) -> Interrupt {
        self.attention.clone()
    }

    /// The line has room for this many more bytes.
    pub fn grant(&mut self, bytes: usize) {
        self.credit += bytes;
    }

    pub fn take_terminal_bytes(&mut self) -> Vec<u8> {
        let count = if self.is_paused {
            0
        } else {
            self.credit.min(self.outgoing.len())
        };
        self.credit -= count;
        self.outgoing.drain(..count).collect()
    }

    pub fn take_plotter_bytes(&mut self) -> Vec<u8> {
        self.outputs.plotter.take_bytes()
    }

    /// What has been output since the last call, echoes apart. The first call starts the record.
    pub fn take_transcript(&mut self) -> String {
        let transcript = self.outputs.transcript.replace(String::new());
        transcript.unwrap_or_default()
    }

    pub fn now(&self) -> Duration {
        self.now
    }

    pub fn census(&self) -> Census {
        self.job.store.census()
    }

    pub fn has_ended(&self) -> bool {
        matches!(self.state, State::Ended(time) if time <= self.now) && self.outgoing.is_empty()
    }

    pub fn slices(&self) -> u64 {
        self.slices
    }

    /// What a suspended program is waiting for.
    pub fn awaits(&self) -> Option<&'static str> {
        match self.state {
            State::Reading => Some("a typed line"),
            State::Pointing(_) => Some("the pen"),
            _ => None,
        }
    }

    /// Starts afresh on a terminal that has seen nothing so far.
    pub fn change_terminal(&mut self) {
        (self.outgoing, self.credit, self.is_paused) = Default::default();
        self.outputs.transcript = None;
        self.outputs.screen.repaint();
        if let State::Ended(_) = self.state {
            self.start_running();
        }
    }

    /// Stops the program, and makes the project safe.
    pub fn shut_down(mut self) -> Result<(), Diagnostic> {
        self.job.abandon();
        self.job.save()
    }

    /// Does a moment's work.
    pub fn step(&mut self, now: Duration) -> Next {
        self.now = now;
        if !self.outgoing.is_empty() {
            let can_send = self.credit > 0 && !self.is_paused;
            return if can_send { Next::Now } else { Next::Never };
        }
        if self.outputs.interrupt.check().is_err() {
            // The ^C itself is on its way.
            return Next::Never;
        }
        if now < self.disk_free_at {
            return Next::At(self.disk_free_at);
        }
        let is_working = self.work();
        if self.settings.period {
            self.disk_free_at = now + self.job.store.take_disk_time();
        }
        let next = match is_working {
            _ if now < self.disk_free_at => Next::Now,
            true => self.paint_in_passing(),
            false => self.paint_at_rest(),
        };
        let next = match self.state {
            State::Ended(time) if time > now && next == Next::Never => Next::At(time),
            _ => next,
        };
        self.outgoing.extend(self.outputs.screen.take_bytes());
        if self.outgoing.is_empty() {
            next
        } else {
            Next::Now
        }
    }

    /// Says whether there may be more to do before the user has to act.
    fn work(&mut self) -> bool {
        let screen = &mut self.outputs.screen;
        match self.state {
            State::Running => self.run(),
            _ if screen.picture.is_wanted_back() => {
                self.fetch_whole_picture();
                true
            }
            State::Prompting | State::AtMonitor if self.typing.take_end(screen) => {
                self.state = State::Ended(self.now);
                false
            }
            State::Reading | State::Pointing(_) if self.typing.take_end(screen) => {
                self.answer(Reply::Refused("there is no more input".into()));
                true
            }
            State::Prompting | State::Reading => self.take_line() || self.take_pen(),
            State::Pointing(_) => self.take_number() || self.take_pen(),
            State::AtMonitor => self.take_command() || self.take_pen(),
            State::Ended(_) => false,
        }
    }

    fn run(&mut self) -> bool {
        self.slices += 1;
        self.effort.fetch_add(1, Ordering::Relaxed);
        match self.job.run(&mut self.outputs) {
            // The statements before a long one, or before one that waits, are saved meanwhile.
            Progress::Busy if self.now >= self.save_due => _ = self.save(),
            Progress::Busy => {}
            Progress::StatementDone => self.end_statement(),
            Progress::Failed(error) => {
                self.fail(&error);
                self.end_statement();
            }
            Progress::Wants(request) => {
                if self.save() {
                    self.begin_request(request);
                }
            }
            Progress::Idle => self.return_to_prompt(),
        }
        true
    }

    fn end_statement(&mut self) {
        self.follow_picture();
        self.timers.end_statement(self.settings.period);
        if self.now >= self.save_due {
            self.save();
        }
    }

    fn return_to_prompt(&mut self) {
        if !self.typing.next_line().is_some_and(|line| line.was_pasted) {
            self.save();
            self.outputs.plotter.rest();
        }
        self.follow_picture();
        self.outputs.screen.end_line();
        self.wait_in(State::Prompting);
        if std::mem::take(&mut self.outputs.has_left) {
            self.monitor.interrupt();
            self.state = match self.settings.start {
                Start::InLanguage => State::Ended(self.now + FAREWELL),
                _ => State::AtMonitor,
            };
        }
    }

    fn begin_request(&mut self, request: Request) {
        self.follow_picture();
        match request {
            Request::Line => self.wait_in(State::Reading),
            _ if !self.settings.has_tablet => self.answer(pen::no_pen(&request)),
            request => match pen::tool_for(request, &*self.job.folder) {
                Ok(tool) => self.take_up(tool),
                Err(reason) => self.answer(Reply::Refused(reason)),
            },
        }
    }

    fn wait_in(&mut self, state: State) {
        self.outputs.is_muted = false;
        self.effort.store(0, Ordering::Relaxed);
        self.state = state;
        // A program that asks for a line between presses keeps its buttons.
        if !matches!(self.state, State::Reading) {
            self.show_strip();
        }
    }

    fn take_line(&mut self) -> bool {
        let is_statement = matches!(self.state, State::Prompting);
        let prompt = || match is_statement {
            true => self.job.language.prompt(),
            false => String::new(),
        };
        self.typing.ask(prompt, &mut self.outputs.screen);
        let Some(line) = self.typing.take_line(&mut self.outputs.screen) else {
            return false;
        };
        self.outputs.screen.stop_reading();
        if is_statement {
            self.job.language.submit(Input::Line(line));
            self.start_running();
        } else {
            self.answer(Reply::Line(line));
        }
        true
    }

    fn take_command(&mut self) -> bool {
        let screen = &mut self.outputs.screen;
        self.typing.is_secret = self.monitor.wants_password();
        self.typing.ask(|| self.monitor.prompt().into(), screen);
        let Some(line) = self.typing.take_line(screen) else {
            return false;
        };
        self.typing.is_secret = false;
        screen.stop_reading();
        // A slice is taken for a millisecond, so that the figure is the same on every machine.
        let runtime = Duration::from_millis(self.slices);
        match self.monitor.obey(&line, &mut self.job, self.now, runtime) {
            Order::Print(text) => self.outputs.write(Device::Tube, &text),
            Order::Enter => {
                self.fetch_whole_picture();
                self.start_running();
            }
            Order::LogOff(text) => {
                self.outputs.write(Device::Tube, &text);
                self.state = State::Ended(self.now + FAREWELL);
            }
        }
        true
    }

    fn answer(&mut self, reply: Reply) {
        self.job.language.answer(reply);
        self.start_running();
    }

    fn start_running(&mut self) {
        self.outputs.screen.lay_sheet(None);
        self.outputs.screen.make_way(false);
        self.state = State::Running;
        if self.timers.resume(self.now) {
            // So that a line of several quick statements costs one commit, at its prompt.
            self.save_due = self.now + SAVE_INTERVAL;
        }
    }

    fn fail(&mut self, error: &Diagnostic) {
        // What ^C has stopped needs no message besides its echo.
        if self.outputs.interrupt.check().is_err() {
            return;
        }
        self.outputs.warn(error);
        let dropped = self.typing.drop_pasted();
        if dropped > 0 {
            let lines = if dropped == 1 {
                "line was"
            } else {
                "lines were"
            };
            let message = format!("{dropped} more pasted {lines} not run");
            self.outputs.warn(&Diagnostic::warning(message));
        }
    }

    /// Says whether it could.
    fn save(&mut self) -> bool {
        self.save_due = self.now + SAVE_INTERVAL;
        let Err(error) = self.job.save() else {
            return true;
        };
        self.fail(&error);
        self.job.abandon();
        self.fetch_whole_picture();
        false
    }

    fn follow_picture(&mut self) {
        match self.job.picture_change() {
            Ok(PictureChange::Added(_)) if self.outputs.screen.picture.is_lost() => {
                self.fetch_whole_picture();
            }
            change => self.take_picture(change),
        }
    }

    fn fetch_whole_picture(&mut self) {
        let whole = self.job.whole_picture();
        self.take_picture(whole);
    }

    fn take_picture(&mut self, change: Result<PictureChange, Diagnostic>) {
        match change {
            Ok(PictureChange::None) => {}
            Ok(change) => {
                self.timers.plan_tidying(self.now);
                self.outputs.screen.change_picture(change);
            }
            Err(error) => {
                self.outputs.screen.picture.lose();
                self.outputs.screen.repaint();
                self.fail(&error);
            }
        }
    }
}
