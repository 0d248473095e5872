//! A host on a thread of its own, so that the glass never waits for it.
//!
//! This is the shell that gives the host real time. The host itself reads no clock.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::link::{Link, Output};
use crate::devices::tube::control::ETX;
use crate::host::{Host, Next};
use crate::interrupt::Interrupt;
use crate::pdp10::Census;
use crate::source::Diagnostic;

const CENSUS_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a main thread has, and more, for translators that recurse.
const STACK_BYTES: usize = 16 << 20;

enum Message {
    Bytes(Vec<u8>),
    Credit(usize),
}

#[derive(Default)]
struct Shared {
    output: Output,
    census: Census,
    has_ended: bool,
    waker: Option<Arc<dyn Fn() + Send + Sync>>,
}

#[derive(Clone, Default)]
struct Mailbox(Arc<Mutex<Shared>>);

pub struct Connection {
    messages: Sender<Message>,
    mailbox: Mailbox,
    interrupt: Interrupt,
    thread: JoinHandle<Result<(), Diagnostic>>,
}

impl Connection {
    /// Builds the host on its thread, and returns when that has succeeded or failed.
    pub fn start(
        build: impl FnOnce() -> Result<Host, Diagnostic> + Send + 'static,
    ) -> Result<Self, Diagnostic> {
        let (messages, inbox) = mpsc::channel();
        let (started, start) = mpsc::channel();
        let mailbox = Mailbox::default();
        let ending = Ending(mailbox.clone());
        let run = move || {
            let mut host = build()?;
            if started.send(host.interrupt()).is_ok() {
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
            Ok(interrupt) => Ok(Self {
                messages,
                mailbox,
                interrupt,
                thread,
            }),
            Err(_) => Err(outcome(thread).err().unwrap_or_else(crashed)),
        }
    }

    /// The waker is called, on the host's thread, when there is something new to take.
    pub fn wake_with(&mut self, waker: impl Fn() + Send + Sync + 'static) {
        self.mailbox
            .post(|shared| shared.waker = Some(Arc::new(waker)));
    }

    /// Stops the program, and makes the project safe.
    pub fn shut_down(self) -> Result<(), Diagnostic> {
        self.mailbox.lock().waker = None;
        self.interrupt.raise();
        drop(self.messages);
        outcome(self.thread)
    }

    fn tell(&self, message: Message) {
        // It fails only when the thread has gone, which `has_ended` reports.
        let _ = self.messages.send(message);
    }
}

impl Link for Connection {
    fn send(&mut self, bytes: &[u8], _: Duration) {
        if bytes.contains(&ETX) {
            self.interrupt.raise();
        }
        self.tell(Message::Bytes(bytes.into()));
    }

    fn grant(&mut self, bytes: usize) {
        self.tell(Message::Credit(bytes));
    }

    fn poll(&mut self, _: Duration) -> Output {
        std::mem::take(&mut self.mailbox.lock().output)
    }

    fn next_due(&self) -> Option<Duration> {
        None
    }

    fn census(&self) -> Census {
        self.mailbox.lock().census.clone()
    }

    fn has_ended(&self) -> bool {
        let shared = self.mailbox.lock();
        shared.has_ended && shared.output.terminal.is_empty()
    }
}

impl Mailbox {
    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, change: impl FnOnce(&mut Shared)) {
        let mut shared = self.lock();
        change(&mut shared);
        let waker = shared.waker.clone();
        drop(shared);
        waker.inspect(|wake| wake());
    }
}

/// Reports the end of the thread, even by a panic.
struct Ending(Mailbox);

impl Drop for Ending {
    fn drop(&mut self) {
        self.0.post(|shared| shared.has_ended = true);
    }
}

fn serve(host: &mut Host, inbox: &Receiver<Message>, mailbox: &Mailbox) {
    let (epoch, began) = (Instant::now(), host.now());
    let clock = || began + epoch.elapsed();
    let (mut next, mut census_due) = (Next::Now, Duration::ZERO);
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
        for message in first.into_iter().chain(inbox.try_iter()) {
            match message {
                Message::Bytes(bytes) => host.receive(&bytes, clock()),
                Message::Credit(bytes) => host.grant(bytes),
            }
        }
        let now = clock();
        next = host.step(now);
        let (terminal, plotter) = (host.take_terminal_bytes(), host.take_plotter_bytes());
        if !terminal.is_empty() || !plotter.is_empty() {
            mailbox.post(|shared| {
                shared.output.terminal.extend(terminal);
                shared.output.plotter.extend(plotter);
            });
        }
        if next != Next::Now || now >= census_due {
            census_due = now + CENSUS_INTERVAL;
            let census = host.census();
            if census != mailbox.lock().census {
                mailbox.post(|shared| shared.census = census);
            }
        }
    }
}

fn outcome(thread: JoinHandle<Result<(), Diagnostic>>) -> Result<(), Diagnostic> {
    thread.join().unwrap_or_else(|_| Err(crashed()))
}

fn crashed() -> Diagnostic {
    Diagnostic::error("the host has crashed; the project is as it was at the last prompt")
}
