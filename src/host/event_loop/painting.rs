//! When the tube is painted, and what shows on it in write-thru.

use std::time::Duration;

use super::{Host, Next, State};
use crate::diagnostic::Diagnostic;
use crate::drawing::DrawError;
use crate::host::screen::Moment;
use crate::host::typing::Echo;
use crate::language::Console;

/// While a program runs, its text is sent this often,
const TEXT_INTERVAL: Duration = Duration::from_millis(30);
/// and this long is left between one erase or drawing and the next.
const REPAINT_INTERVAL: Duration = Duration::from_millis(400);
pub const PROGRESS_AFTER: Duration = Duration::from_secs(1);
/// A rough picture is drawn afresh when the user has rested this long.
const TIDY_AFTER: Duration = Duration::from_millis(400);

/// What the host is keeping the user waiting for.
#[derive(Clone, Copy, Debug)]
pub enum Activity {
    Running,
    /// This many items.
    Drawing(usize),
    Stopping,
}

impl Activity {
    pub fn progress(self, busy: Duration) -> String {
        let time = match busy.as_secs() {
            0 => String::new(),
            seconds => format!(" for {seconds} s"),
        };
        match self {
            Self::Running => format!("running{time}   ^C: stop"),
            Self::Drawing(count) => format!("drawing {count} items{time}   ^C: stop"),
            Self::Stopping => "undoing the statement".into(),
        }
    }
}

#[derive(Debug, Default)]
pub struct Timers {
    /// None while the host is waiting for the user.
    busy_since: Option<Duration>,
    text_due: Duration,
    /// None just after a repaint, whose own time must not count towards the interval.
    repaint_due: Option<Duration>,
    pub has_announced_drawing: bool,
    /// None once ^C has stopped the tidying, until there is more to tidy.
    tidy_due: Option<Duration>,
    /// Whether the bytes now going out include the picture's.
    pub is_sending_picture: bool,
}

impl Timers {
    pub fn starting(now: Duration) -> Self {
        let mut timers = Self::default();
        timers.resume(now);
        timers
    }

    /// Says whether the host had been at rest.
    pub fn resume(&mut self, now: Duration) -> bool {
        let was_at_rest = self.busy_since.is_none();
        if was_at_rest {
            self.busy_since = Some(now);
            self.text_due = now + TEXT_INTERVAL;
            self.repaint_due = Some(now + REPAINT_INTERVAL);
        }
        was_at_rest
    }

    pub fn busy_for(&self, now: Duration) -> Duration {
        now.saturating_sub(self.busy_since.unwrap_or(now))
    }

    pub fn plan_tidying(&mut self, now: Duration) {
        self.tidy_due = Some(now + TIDY_AFTER);
    }

    pub fn put_off_tidying(&mut self, now: Duration) {
        self.tidy_due = self.tidy_due.map(|_| now + TIDY_AFTER);
    }

    pub fn give_up_tidying(&mut self) {
        self.tidy_due = None;
    }

    /// In period every statement's picture is painted, however soon the next replaces it.
    pub fn end_statement(&mut self, period: bool) {
        if period {
            self.repaint_due = Some(Duration::ZERO);
        }
    }
}

impl Host {
    /// Between moments of work.
    pub(super) fn paint_in_passing(&mut self) -> Next {
        let (now, timers) = (self.now, &mut self.timers);
        let Some(busy_since) = timers.busy_since else {
            return Next::Now;
        };
        if now >= *timers.repaint_due.get_or_insert(now + REPAINT_INTERVAL) {
            timers.repaint_due = None;
            self.update_screen(Moment::Working);
        } else if now >= timers.text_due {
            timers.text_due = now + TEXT_INTERVAL;
            self.console.screen.write_on();
        }
        let busy = now - busy_since;
        if busy >= PROGRESS_AFTER {
            self.show_typing();
            self.show_status(&Activity::Running.progress(busy));
        } else if busy >= TEXT_INTERVAL || !self.typing.is_blank() {
            self.show_typing();
            self.show_status("");
        }
        self.show_pen();
        Next::Now
    }

    /// When it is the user's turn.
    pub(super) fn paint_at_rest(&mut self) -> Next {
        self.timers.busy_since = None;
        let next = match self.settle_look() {
            Next::Never => self.tidy_picture(),
            sooner => sooner,
        };
        let picture = &self.console.screen.picture;
        if picture.is_heavy() && !std::mem::replace(&mut self.timers.has_announced_drawing, true) {
            self.console.screen.write_on();
            self.show_status(&self.activity().progress(Duration::ZERO));
            return Next::Now;
        }
        self.timers.has_announced_drawing = false;
        self.arm_tablet();
        let unstored = self.typing.unstored().map_or(0, |(text, _)| text.len());
        let rows = self.console.screen.rows_to_type(unstored);
        if !self.update_screen(Moment::Waiting { rows }) {
            return Next::Now;
        }
        self.show_status(self.console.screen.hint());
        self.show_pen();
        self.show_typing();
        next
    }

    /// Sends a repaint that is due, so that the tube draws it while the disk commits. Says whether
    /// it did, and so whether the commit and the prompt are for the next step.
    pub(super) fn paint_before_saving(&mut self) -> bool {
        let picture = &self.console.screen.picture;
        let is_quick = picture.is_outdated() && !picture.is_heavy() && !picture.scene().is_empty();
        let is_due = is_quick && self.settings.echo == Echo::WriteThru;
        if is_due {
            self.console.screen.end_line();
            self.arm_tablet();
            self.update_screen(Moment::Waiting { rows: 1 });
        }
        is_due
    }

    /// Draws a rough picture afresh if the user is resting, and leaves off as soon as they are not.
    fn tidy_picture(&mut self) -> Next {
        let screen = &mut self.console.screen;
        let is_wanted =
            screen.picture.is_rough() && screen.shows_picture() && !self.pen_state.is_down();
        match self.timers.tidy_due.filter(|_| is_wanted) {
            Some(due) if self.now < due => return Next::At(due),
            Some(_) if screen.picture.tidy(&self.input_pending).is_ok() => screen.repaint(),
            _ => {}
        }
        Next::Never
    }

    pub(super) fn activity(&self) -> Activity {
        match self.state {
            State::Running => Activity::Running,
            _ => Activity::Drawing(self.console.screen.picture.scene().bodies.len()),
        }
    }

    /// Says whether all went well.
    fn update_screen(&mut self, moment: Moment) -> bool {
        let screen = &mut self.console.screen;
        let drawn = screen.update(moment);
        self.timers.is_sending_picture = !screen.picture.strokes().is_empty();
        match drawn {
            Ok(()) | Err(DrawError::Interrupted(_)) => {}
            Err(error) => {
                if !matches!(self.state, State::Running) {
                    self.typing.withdraw(screen);
                }
                let message = format!("the picture cannot be drawn: {error}");
                self.console.warn(&Diagnostic::warning(message));
            }
        }
        drawn.is_ok()
    }

    fn show_typing(&mut self) {
        match self.typing.unstored() {
            Some((text, cursor)) => self.console.screen.show_typing(&text, cursor),
            None => self.console.screen.park_cursor(),
        }
    }

    fn show_status(&mut self, status: &str) {
        if self.settings.echo == Echo::WriteThru {
            self.console.screen.show_status(status);
        }
    }
}
