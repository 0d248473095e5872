//! When the tube is painted, and what shows on it in write-thru.

use std::time::Duration;

use super::{Host, Next, State};
use crate::drawing::DrawError;
use crate::host::screen::Moment;
use crate::host::typing::Echo;
use crate::source::{Console, Diagnostic};

/// While a program runs, its text is sent this often,
const TEXT_INTERVAL: Duration = Duration::from_millis(30);
/// and this long is left between one erase or drawing and the next.
const REPAINT_INTERVAL: Duration = Duration::from_millis(400);
const PROGRESS_AFTER: Duration = Duration::from_secs(1);

#[derive(Debug, Default)]
pub struct Timers {
    /// None while the host is waiting for the user.
    busy_since: Option<Duration>,
    text_due: Duration,
    /// None just after a repaint, whose own time must not count towards the interval.
    repaint_due: Option<Duration>,
    has_announced_drawing: bool,
    /// Whether the bytes now going out include the picture's.
    pub is_sending_picture: bool,
}

impl Timers {
    pub fn starting(now: Duration) -> Self {
        let mut timers = Self::default();
        timers.resume(now);
        timers
    }

    pub fn resume(&mut self, now: Duration) {
        if self.busy_since.is_none() {
            self.busy_since = Some(now);
            self.text_due = now + TEXT_INTERVAL;
            self.repaint_due = Some(now + REPAINT_INTERVAL);
        }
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
            self.outputs.screen.write_on();
        }
        let busy = now - busy_since;
        if busy >= PROGRESS_AFTER {
            self.show_typing();
            self.show_status(&format!("running for {} s   ^C: stop", busy.as_secs()));
        } else if busy >= TEXT_INTERVAL {
            self.show_typing();
            self.show_status("");
        }
        self.show_pen();
        Next::Now
    }

    /// When it is the user's turn.
    pub(super) fn paint_at_rest(&mut self) -> Next {
        self.timers.busy_since = None;
        let next = self.settle_look();
        let picture = &self.outputs.screen.picture;
        if picture.is_heavy() && !std::mem::replace(&mut self.timers.has_announced_drawing, true) {
            let count = picture.scene().bodies.len();
            self.outputs.screen.write_on();
            self.show_status(&format!("drawing {count} items   ^C: stop"));
            return Next::Now;
        }
        self.timers.has_announced_drawing = false;
        self.arm_tablet();
        let unstored = self.typing.unstored().map_or(0, |(text, _)| text.len());
        let rows = self.outputs.screen.rows_to_type(unstored);
        if !self.update_screen(Moment::Waiting { rows }) {
            return Next::Now;
        }
        self.show_status(self.outputs.screen.hint());
        self.show_pen();
        self.show_typing();
        next
    }

    /// Says whether all went well.
    fn update_screen(&mut self, moment: Moment) -> bool {
        let screen = &mut self.outputs.screen;
        let drawn = screen.update(moment);
        self.timers.is_sending_picture = !screen.picture.strokes().is_empty();
        match drawn {
            Ok(()) | Err(DrawError::Interrupted(_)) => {}
            Err(error) => {
                if !matches!(self.state, State::Running) {
                    self.typing.withdraw(screen);
                }
                let message = format!("the picture cannot be drawn: {error}");
                self.outputs.warn(&Diagnostic::warning(message));
            }
        }
        drawn.is_ok()
    }

    fn show_typing(&mut self) {
        match self.typing.unstored() {
            Some((text, cursor)) => self.outputs.screen.show_typing(&text, cursor),
            None => self.outputs.screen.park_cursor(),
        }
    }

    fn show_status(&mut self, status: &str) {
        if self.settings.echo == Echo::WriteThru {
            self.outputs.screen.show_status(status);
        }
    }
}
