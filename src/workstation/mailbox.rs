//! What the host's thread and the terminal's share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::link::Output;
use crate::host::BusyEcho;
use crate::pdp10::PagingStats;

/// A host that has been away this long is shown to be at work, and the news is renewed as often.
pub const ABSENCE: Duration = Duration::from_millis(100);

#[derive(Clone, Default)]
pub struct Mailbox(Arc<Mutex<Shared>>);

#[derive(Default)]
pub struct Shared {
    pub output: Output,
    pub paging_stats: PagingStats,
    pub has_ended: bool,
    pub waker: Option<Arc<dyn Fn() + Send + Sync>>,
    /// When the host's present turn began. None while it sleeps.
    pub away_since: Option<Instant>,
    /// Whether the host is awake, or has been given cause to wake.
    pub is_watched: bool,
    pub cover: EchoState,
}

/// The stand-in, and its share of the line.
#[derive(Default)]
pub struct EchoState {
    pub busy_echo: Option<BusyEcho>,
    /// What has been sent that the host had not received when it made the stand-in.
    unheard: Vec<u8>,
    /// How much of that the stand-in has had.
    fed: usize,
    /// Whether some of it came while the host was away.
    is_echo_due: bool,
    /// How many of the stand-in's bytes are still on the line. It adds none until they arrive.
    in_flight: usize,
}

impl Mailbox {
    pub fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes a change, and wakes the terminal's thread if the change says so.
    pub fn post(&self, change: impl FnOnce(&mut Shared) -> bool) {
        let mut shared = self.lock();
        let waker = change(&mut shared).then(|| shared.waker.clone());
        drop(shared);
        waker.flatten().inspect(|wake| wake());
    }
}

impl Shared {
    /// Notes bytes that are on their way to the host.
    pub fn note_input(&mut self, bytes: &[u8]) {
        self.cover.unheard.extend(bytes);
        self.cover.is_echo_due |= self.away_since.is_some();
    }

    /// Takes the stand-in's share of the line's credit, and gives the host's.
    pub fn share_credit(&mut self, bytes: usize) -> usize {
        let own = bytes.min(self.cover.in_flight);
        self.cover.in_flight -= own;
        bytes - own
    }

    /// Begins the cover for the next turn, in the last of which the host received `heard` bytes.
    pub fn renew_cover(&mut self, busy_echo: Option<BusyEcho>, heard: usize) {
        let cover = &mut self.cover;
        cover.unheard.drain(..heard);
        (cover.busy_echo, cover.fed) = (busy_echo, 0);
        cover.is_echo_due = !cover.unheard.is_empty();
    }

    pub fn owes_echo(&self) -> bool {
        let cover = &self.cover;
        let may_write = cover.busy_echo.is_some() && cover.in_flight == 0;
        cover.is_echo_due && may_write && self.away_since.is_some()
    }

    pub fn write_for_busy_echo(&mut self, bytes: Vec<u8>) {
        self.cover.in_flight += bytes.len();
        self.output.terminal.extend(bytes);
    }

    /// Lets the stand-in write, if the host is keeping the user waiting.
    pub fn cover_for_host(&mut self) {
        let cover = &mut self.cover;
        if let (Some(busy_echo), Some(since)) = (&mut cover.busy_echo, self.away_since)
            && cover.in_flight == 0
            && (std::mem::take(&mut cover.is_echo_due) || since.elapsed() >= ABSENCE)
        {
            busy_echo.receive(&cover.unheard[cover.fed..]);
            let bytes = busy_echo.show(since.elapsed());
            cover.fed = cover.unheard.len();
            self.write_for_busy_echo(bytes);
        }
    }
}
