//! A host on a thread of its own, so that the glass never waits for it.
//!
//! This is the shell that gives the host real time. The host itself reads no clock.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::link::{Link, Output};
use super::mailbox::{ABSENCE, Mailbox};
use crate::devices::tube::control::ETX;
use crate::diagnostic::{Diagnostic, Result};
use crate::host::{Host, Next};
use crate::interrupt::Interrupt;
use crate::pdp10::PagingStats;

const STATS_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a main thread has, and more, for translators that recurse.
const STACK_BYTES: usize = 16 << 20;

enum Message {
    Bytes(Vec<u8>),
    Credit(usize),
}

pub struct ThreadedLink {
    messages: Sender<Message>,
    mailbox: Mailbox,
    interrupt: Interrupt,
    input_pending: Interrupt,
    polled: Duration,
    thread: JoinHandle<Result>,
}

impl ThreadedLink {
    /// Builds the host on its thread, and returns when that has succeeded or failed.
    pub fn start(build: impl FnOnce() -> Result<Host> + Send + 'static) -> Result<Self> {
        let (messages, inbox) = mpsc::channel();
        let (started, start) = mpsc::channel();
        let mailbox = Mailbox::default();
        let ending = Ending(mailbox.clone());
        let run = move || {
            let mut host = build()?;
            if started
                .send((host.interrupt(), host.input_pending()))
                .is_ok()
            {
                serve(&mut host, &inbox, &ending.0);
            }
            host.shut_down()
        };
        let builder = thread::Builder::new()
            .name("host".into())
            .stack_size(STACK_BYTES);
        let thread = builder.spawn(run);
        let thread = thread.map_err(|cause| Diagnostic::error(format!("cannot start: {cause}")))?;
        match start.recv() {
            Ok((interrupt, input_pending)) => Ok(Self {
                messages,
                mailbox,
                interrupt,
                input_pending,
                polled: Duration::ZERO,
                thread,
            }),
            Err(_) => Err(outcome(thread).err().unwrap_or_else(crashed)),
        }
    }

    /// The waker is called, on the host's thread, when there is something new to take.
    pub fn wake_with(&mut self, waker: impl Fn() + Send + Sync + 'static) {
        self.mailbox.post(|shared| {
            shared.waker = Some(Arc::new(waker));
            true
        });
    }

    /// Stops the program, and makes the project safe.
    pub fn shut_down(self) -> Result {
        self.mailbox.lock().waker = None;
        self.interrupt.raise();
        self.input_pending.raise();
        drop(self.messages);
        outcome(self.thread)
    }

    fn tell(&self, message: Message) {
        self.mailbox.lock().is_watched = true;
        // It fails only when the thread has gone, which `has_ended` reports.
        let _ = self.messages.send(message);
    }
}

impl Link for ThreadedLink {
    fn send(&mut self, bytes: &[u8], _: Duration) {
        if bytes.contains(&ETX) {
            self.interrupt.raise();
        }
        self.input_pending.raise();
        self.mailbox.lock().note_input(bytes);
        self.tell(Message::Bytes(bytes.into()));
    }

    fn grant(&mut self, bytes: usize) {
        let bytes = self.mailbox.lock().share_credit(bytes);
        self.tell(Message::Credit(bytes));
    }

    fn poll(&mut self, now: Duration) -> Output {
        self.polled = now;
        let mut shared = self.mailbox.lock();
        shared.cover_for_host();
        std::mem::take(&mut shared.output)
    }

    fn next_due(&self) -> Option<Duration> {
        let shared = self.mailbox.lock();
        match shared.owes_echo() {
            true => Some(self.polled),
            false => (shared.is_watched && !shared.has_ended).then_some(self.polled + ABSENCE),
        }
    }

    fn paging_stats(&self) -> PagingStats {
        self.mailbox.lock().paging_stats.clone()
    }

    fn has_ended(&self) -> bool {
        let shared = self.mailbox.lock();
        shared.has_ended && shared.output.terminal.is_empty()
    }
}

/// Reports the end of the thread, even by a panic.
struct Ending(Mailbox);

impl Drop for Ending {
    fn drop(&mut self) {
        self.0.post(|shared| {
            (shared.has_ended, shared.away_since) = (true, None);
            true
        });
    }
}

fn serve(host: &mut Host, inbox: &Receiver<Message>, mailbox: &Mailbox) {
    let (epoch, began) = (Instant::now(), host.now());
    let clock = || began + epoch.elapsed();
    let (mut next, mut stats_due) = (Next::Now, Duration::ZERO);
    while !host.has_ended() {
        let patience = match next {
            Next::Now => Duration::ZERO,
            Next::At(time) => time.saturating_sub(clock()),
            Next::Never => Duration::MAX,
        };
        let first = match inbox.recv_timeout(patience) {
            Err(RecvTimeoutError::Disconnected) => return,
            message => message.ok(),
        };
        mailbox.post(|shared| {
            shared.away_since.get_or_insert_with(Instant::now);
            !std::mem::replace(&mut shared.is_watched, true)
        });
        let mut heard = 0;
        for message in first.into_iter().chain(inbox.try_iter()) {
            match message {
                Message::Bytes(bytes) => {
                    heard += bytes.len();
                    host.receive(&bytes, clock());
                }
                Message::Credit(bytes) => host.grant(bytes),
            }
        }
        let now = clock();
        next = host.step(now);
        next = end_turn(host, mailbox, next, heard, clock());
        if next != Next::Now || now >= stats_due {
            stats_due = now + STATS_INTERVAL;
            let paging_stats = host.paging_stats();
            mailbox.post(|shared| {
                let is_news = shared.paging_stats != paging_stats;
                shared.paging_stats = paging_stats;
                is_news
            });
        }
    }
}

/// Posts what the host has written, and changes its stand-in. Gives the time of its next turn.
fn end_turn(host: &mut Host, mailbox: &Mailbox, next: Next, heard: usize, now: Duration) -> Next {
    let dismissed = mailbox.lock().cover.busy_echo.take();
    let handover = dismissed.and_then(|busy_echo| host.take_over_from(busy_echo));
    let next = if handover.is_some() { Next::Now } else { next };
    let (terminal, plotter) = (host.take_terminal_bytes(), host.take_plotter_bytes());
    let busy_echo = host.busy_echo(now);
    mailbox.post(|shared| {
        shared.write_for_busy_echo(handover.unwrap_or_default());
        shared.output.terminal.extend(terminal);
        shared.output.plotter.extend(plotter);
        shared.is_watched = next == Next::Now;
        shared.away_since = shared.is_watched.then(Instant::now);
        shared.renew_cover(busy_echo, heard);
        shared.cover_for_host();
        !shared.output.terminal.is_empty() || !shared.output.plotter.is_empty()
    });
    next
}

fn outcome(thread: JoinHandle<Result>) -> Result {
    thread.join().unwrap_or_else(|_| Err(crashed()))
}

fn crashed() -> Diagnostic {
    Diagnostic::error("the host has crashed; the project is as it was at the last prompt")
}
