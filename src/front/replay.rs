//! A session behind the glass: first its tape, and then, if the user takes over, a live host.

use std::sync::Arc;
use std::time::Duration;

use super::{Backend, Waker};
use crate::devices::tablet::Pen;
use crate::devices::tube::{Event, Point, Tube};
use crate::diagnostic::{Diagnostic, Result};
use crate::workstation::session::{Player, Runner, Session};
use crate::workstation::{DIALOGUE_WIDTH, Instruments, ThreadedLink, Workstation};

const KEYS: &[(&str, &str)] = &[
    ("Space", "pause, play"),
    ("Left, Right", "a step back, a step on"),
    ("Home, End", "the start, the end"),
    ("Up, Down", "faster, slower"),
    ("T", "take over from here"),
    ("Q", "leave"),
];

pub struct Replay {
    session: Arc<Session>,
    player: Player,
    live: Option<Workstation>,
    waker: Option<Waker>,
    trouble: Option<Diagnostic>,
    has_quit: bool,
}

impl Replay {
    pub fn new(session: Session, player: Player) -> Self {
        Self {
            session: session.into(),
            player,
            live: None,
            waker: None,
            trouble: None,
            has_quit: false,
        }
    }

    pub fn shut_down(self) -> Result {
        self.trouble.map_or(Ok(()), Err)?;
        self.live.map_or(Ok(()), Workstation::shut_down)
    }

    /// A new host performs the steps so far, unseen, and is then joined to the glass.
    fn take_over(&mut self) -> Result {
        let (session, steps) = (self.session.clone(), self.player.steps_begun());
        let connection = ThreadedLink::start(move || Runner::new(&session)?.host_after(steps))?;
        let live = self
            .live
            .insert(Workstation::new(connection, self.session.pace()));
        live.wake_with(self.waker.take().unwrap_or_else(|| Box::new(|| {})));
        Ok(())
    }
}

impl Backend for Replay {
    fn wake_with(&mut self, waker: Waker) {
        self.waker = Some(waker);
    }

    fn advance(&mut self, now: Duration, on: &mut dyn FnMut(Event)) {
        match &mut self.live {
            Some(live) => live.advance(now, on),
            None => self.player.advance(now, on),
        }
    }

    fn next_due(&self) -> Option<Duration> {
        self.live
            .as_ref()
            .map_or_else(|| self.player.next_due(), Workstation::next_due)
    }

    fn has_ended(&self) -> bool {
        self.live
            .as_ref()
            .map_or(self.has_quit, Workstation::has_ended)
    }

    fn tube(&self) -> &Tube {
        self.live
            .as_ref()
            .map_or(self.player.tube(), Workstation::tube)
    }

    fn crosshair(&self) -> Option<Point> {
        self.live
            .as_ref()
            .map_or(self.player.crosshair(), Workstation::crosshair)
    }

    fn type_bytes(&mut self, bytes: &[u8]) {
        if let Some(live) = &mut self.live {
            return live.type_bytes(bytes);
        }
        match bytes {
            b" " => self.player.toggle_pause(),
            b"\x1b[D" => self.player.step(-1),
            b"\x1b[C" => self.player.step(1),
            b"\x1b[H" => self.player.step(isize::MIN),
            b"\x1b[F" => self.player.step(isize::MAX),
            b"\x1b[A" | b"+" => self.player.scale_speed(2.0),
            b"\x1b[B" | b"-" => self.player.scale_speed(0.5),
            b"t" | b"T" => {
                self.trouble = self.take_over().err();
                self.has_quit = self.trouble.is_some();
            }
            b"q" | b"Q" | b"\x03" | b"\x04" => self.has_quit = true,
            _ => {}
        }
    }

    fn paste(&mut self, text: &str) {
        self.live.iter_mut().for_each(|live| live.paste(text));
    }

    fn pen(&mut self, pen: Option<Pen>) {
        self.live.iter_mut().for_each(|live| live.pen(pen));
    }

    fn wheel(&mut self, clicks: i32) {
        self.live.iter_mut().for_each(|live| live.wheel(clicks));
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        self.live.as_ref().map_or(KEYS, Backend::keys)
    }

    fn status(&self) -> Option<String> {
        Some(match self.live {
            Some(_) => "Your turn, in a scratch project".into(),
            None => format!("{}   Space, arrows, T", self.player.status()),
        })
    }

    fn dialogue_width(&self) -> u16 {
        DIALOGUE_WIDTH
    }

    fn caption(&self) -> Option<String> {
        self.live.is_none().then(|| self.player.caption().into())
    }

    fn instruments(&mut self) -> Option<&mut dyn Instruments> {
        Some(match &mut self.live {
            Some(live) => live,
            None => &mut self.player,
        })
    }
}
