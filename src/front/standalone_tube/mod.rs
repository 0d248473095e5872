//! The tube alone, on a line to a file or to another program.

mod pager;

use std::time::Duration;

use pager::Pager;

use super::Backend;
use crate::devices::line::Line;
use crate::devices::tablet::{Pen, Switch};
use crate::devices::tube::control::{CR, EOT, ESC, ETX};
use crate::devices::tube::{Event, Point, Straps, Tube};
use crate::diagnostic::Result;
use crate::workstation::{Pace, Waker};

/// Little is read at once, so that memory stays bounded and ^C soon quietens a command.
pub const CHUNK_BYTES: usize = 4096;
const PAGE_KEY: u8 = 9;
/// How far an arrow key moves the crosshair, and how far with Shift.
const THUMBWHEEL_STEPS: [f64; 2] = [4.0, 64.0];

const FILE_KEYS: &[(&str, &str)] = &[("Space, Return", "next page"), ("Q, Escape", "close")];
const COMMAND_KEYS: &[(&str, &str)] = &[
    (
        "Mouse, arrows",
        "move the crosshair; Shift takes long steps",
    ),
    ("Any key", "send the crosshair's position"),
    ("Click", "the same, as the key l or r"),
    ("F9", "PAGE: erase the screen"),
];

pub enum Arrival {
    Bytes(Vec<u8>),
    NothingYet,
    End,
}

/// The far end of the line when there is no host. The defaults suit a file, which takes no keys.
pub trait Feed {
    /// At most [`CHUNK_BYTES`], without waiting.
    fn receive(&mut self) -> Arrival;

    /// The waker is called when something has arrived.
    fn wake_with(&self, _waker: Waker) {}

    fn takes_keys(&self) -> bool {
        false
    }

    fn send(&self, _bytes: &[u8]) {}

    /// After [`Arrival::End`]: whether the file was read, or the command succeeded.
    fn finish(&mut self) -> Result {
        Ok(())
    }
}

/// A file that is already in memory.
impl Feed for std::vec::IntoIter<u8> {
    fn receive(&mut self) -> Arrival {
        match self.len() {
            0 => Arrival::End,
            _ => Arrival::Bytes(self.take(CHUNK_BYTES).collect()),
        }
    }
}

pub struct StandaloneTube {
    tube: Tube,
    feed: Box<dyn Feed>,
    line: Line,
    period: bool,
    pager: Option<Pager>,
    /// Keys that take effect at the next advance.
    turn_page: bool,
    erase: bool,
    switch: Switch,
    /// Whether the feed may have another chunk, which the line has room for.
    more_is_waiting: bool,
    feed_has_ended: bool,
    was_typed_at: bool,
    closed: bool,
}

impl StandaloneTube {
    /// With `by_pages`, each erase waits for a key.
    pub fn new(feed: impl Feed + 'static, straps: Straps, pace: Pace, by_pages: bool) -> Self {
        Self {
            tube: Tube::new(straps),
            feed: Box::new(feed),
            line: Line::new(pace.line_baud()),
            period: pace.period,
            pager: by_pages.then(Pager::default),
            turn_page: false,
            erase: false,
            switch: Switch::Open,
            more_is_waiting: false,
            feed_has_ended: false,
            was_typed_at: false,
            closed: false,
        }
    }

    fn is_paused(&self) -> bool {
        self.pager.as_ref().is_some_and(Pager::is_waiting)
    }

    fn is_listening(&self) -> bool {
        self.feed.takes_keys() && !self.feed_has_ended
    }

    fn deliver(&mut self, now: Duration, on: &mut dyn FnMut(Event)) {
        self.line.deliver(now, |bytes| {
            let busy = self
                .tube
                .receive(bytes, |event| match (event, &mut self.pager) {
                    (Event::Reply(reply), _) => self.feed.send(&reply),
                    (_, Some(pager)) => pager.pass(event, on),
                    (_, None) => on(event),
                });
            if self.period { busy } else { Duration::ZERO }
        });
    }

    fn press(&mut self, bytes: &[u8]) {
        self.was_typed_at = true;
        for &byte in bytes {
            self.feed.send(&self.tube.press(byte));
        }
    }

    fn turn_thumbwheels(&mut self, from: Point, step: f64, arrow: u8) {
        let toward = |more, less| step * (f64::from(arrow == more) - f64::from(arrow == less));
        let (x, y) = (
            f64::from(from.x) + toward(b'C', b'D'),
            f64::from(from.y) + toward(b'A', b'B'),
        );
        self.tube.point_at(Point::nearest(x, y));
    }
}

impl Backend for StandaloneTube {
    fn shut_down(mut self: Box<Self>) -> Result {
        if self.feed_has_ended {
            self.feed.finish()
        } else {
            Ok(())
        }
    }

    fn wake_with(&mut self, waker: Waker) {
        self.feed.wake_with(waker);
    }

    fn advance(&mut self, now: Duration, on: &mut dyn FnMut(Event)) {
        if std::mem::take(&mut self.erase) {
            self.tube.page(&mut *on);
        }
        if std::mem::take(&mut self.turn_page)
            && let Some(pager) = &mut self.pager
        {
            pager.turn(on);
        }
        self.more_is_waiting = false;
        self.deliver(now, on);
        if self.line.is_idle() && !self.is_paused() && !self.feed_has_ended {
            match self.feed.receive() {
                Arrival::Bytes(bytes) => self.line.send(now, &bytes),
                Arrival::NothingYet => return,
                Arrival::End => self.feed_has_ended = true,
            }
            self.deliver(now, on);
            self.more_is_waiting = self.line.is_idle();
        }
    }

    fn next_due(&self) -> Option<Duration> {
        self.more_is_waiting
            .then_some(Duration::ZERO)
            .or(self.line.next_due())
    }

    /// A command that was never typed at has drawn something to be looked at, so that stays up.
    fn has_ended(&self) -> bool {
        self.closed || self.feed_has_ended && self.was_typed_at
    }

    fn tube(&self) -> &Tube {
        &self.tube
    }

    fn crosshair(&self) -> Option<Point> {
        self.tube.crosshair()
    }

    fn type_bytes(&mut self, bytes: &[u8]) {
        let [short, long] = THUMBWHEEL_STEPS;
        match (bytes, self.tube.crosshair()) {
            ([b'q' | b'Q' | ESC | ETX | EOT], _) if !self.is_listening() => self.closed = true,
            _ if !self.is_listening() => self.turn_page |= matches!(bytes, [b' ' | CR]),
            (&[ESC, b'[', arrow], Some(at)) => self.turn_thumbwheels(at, short, arrow),
            (&[ESC, b'[', .., arrow], Some(at)) => self.turn_thumbwheels(at, long, arrow),
            _ => self.press(bytes),
        }
    }

    fn paste(&mut self, text: &str) {
        if self.is_listening() {
            self.press(text.replace("\r\n", "\r").replace('\n', "\r").as_bytes());
        }
    }

    fn pen(&mut self, pen: Option<Pen>) {
        let Some(Pen { x, y, switch }) = pen else {
            return;
        };
        self.tube.point_at(Point { x, y });
        let was_open = std::mem::replace(&mut self.switch, switch) == Switch::Open;
        if was_open && switch != Switch::Open && self.is_listening() && self.crosshair().is_some() {
            self.press(if switch == Switch::Tip { b"l" } else { b"r" });
        }
    }

    fn function_key(&mut self, number: u8) {
        self.erase |= number == PAGE_KEY && self.is_listening();
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        if self.is_listening() {
            COMMAND_KEYS
        } else {
            FILE_KEYS
        }
    }

    fn status(&self) -> Option<String> {
        match &self.pager {
            Some(pager) if pager.is_waiting() => {
                Some(format!("Page {}. Space shows the next.", pager.page()))
            }
            _ => self.feed_has_ended.then(|| "Q closes.".into()),
        }
    }
}
