//! A file, a pipe or a command on a pseudo-terminal, read on a thread for the tube alone.

use std::io::{self, Read, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::diagnostic::{Result, refuse};
use crate::front::standalone_tube::{Arrival, CHUNK_BYTES, Feed};
use crate::workstation::Waker;

const CHUNKS_AHEAD: usize = 4;

pub struct PipeFeed {
    /// The file's or the command's, for messages.
    name: String,
    chunks: Receiver<io::Result<Vec<u8>>>,
    waker: Arc<OnceLock<Waker>>,
    keyboard: Option<Sender<Vec<u8>>>,
    command: Option<Child>,
    error: Option<io::Error>,
}

impl PipeFeed {
    pub fn from_reader(name: String, mut input: impl Read + Send + 'static) -> Self {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        let waker = Arc::new(OnceLock::<Waker>::new());
        let shared = waker.clone();
        std::thread::spawn(move || {
            let wake = || {
                if let Some(wake) = shared.get() {
                    wake();
                }
            };
            while let Some(chunk) = read_chunk(&mut input).transpose() {
                let failed = chunk.is_err();
                if sender.send(chunk).is_err() || failed {
                    break;
                }
                wake();
            }
            drop(sender);
            wake();
        });
        Self {
            name,
            chunks,
            waker,
            keyboard: None,
            command: None,
            error: None,
        }
    }

    #[cfg(unix)]
    pub fn from_command(
        program: &std::ffi::OsStr,
        arguments: &[std::ffi::OsString],
    ) -> io::Result<Self> {
        use std::fs::File;
        use std::os::fd::OwnedFd;

        use crate::devices::tube::TextSize;

        let (ours, theirs) = pty_process::blocking::open().map_err(io::Error::other)?;
        let size = pty_process::Size::new(TextSize::Large.lines(), TextSize::Large.columns());
        ours.resize(size).map_err(io::Error::other)?;
        let command = pty_process::blocking::Command::new(program).args(arguments);
        let command = command.env("TERM", "tek4014").env("GNUTERM", "tek40xx");
        let command = command.env_remove("COLUMNS").env_remove("LINES");
        let command = command.spawn(theirs).map_err(io::Error::other)?;

        let mut line = File::from(OwnedFd::from(ours));
        let mut feed = Self::from_reader(program.display().to_string(), line.try_clone()?);
        let (keyboard, typed) = mpsc::channel::<Vec<u8>>();
        std::thread::spawn(move || typed.iter().try_for_each(|bytes| line.write_all(&bytes)));
        feed.keyboard = Some(keyboard);
        feed.command = Some(command);
        Ok(feed)
    }

    #[cfg(not(unix))]
    pub fn from_command(_: &std::ffi::OsStr, _: &[std::ffi::OsString]) -> io::Result<Self> {
        Err(io::Error::other(
            "a command needs a Unix pseudo-terminal; pipe its output to `glide tek -`",
        ))
    }

    /// The way to the command's input. A file has none.
    pub fn keyboard(&self) -> Option<&Sender<Vec<u8>>> {
        self.keyboard.as_ref()
    }

    pub fn receive_within(&mut self, patience: Duration) -> Arrival {
        match self.chunks.recv_timeout(patience) {
            Ok(Ok(bytes)) => Arrival::Bytes(bytes),
            Err(RecvTimeoutError::Timeout) => Arrival::NothingYet,
            Err(RecvTimeoutError::Disconnected) => Arrival::End,
            Ok(Err(error)) => {
                // A pseudo-terminal reports the end of its command as an error.
                self.error = self.command.is_none().then_some(error);
                Arrival::End
            }
        }
    }
}

impl Feed for PipeFeed {
    fn receive(&mut self) -> Arrival {
        self.receive_within(Duration::ZERO)
    }

    fn wake_with(&self, waker: Waker) {
        let _ = self.waker.set(waker);
    }

    fn takes_keys(&self) -> bool {
        self.keyboard.is_some()
    }

    fn send(&self, bytes: &[u8]) {
        if let Some(keyboard) = &self.keyboard {
            // It fails only when the command has gone.
            let _ = keyboard.send(bytes.to_vec());
        }
    }

    fn finish(&mut self) -> Result {
        let waited = self.command.as_mut().map(Child::wait).transpose();
        match self.error.take().map_or(waited, Err) {
            Ok(Some(status)) if !status.success() => refuse(format!("{}: {status}", self.name)),
            Ok(_) => Ok(()),
            Err(cause) => refuse(format!("{}: {cause}", self.name)),
        }
    }
}

fn read_chunk(input: &mut impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut buffer = [0; CHUNK_BYTES];
    loop {
        match input.read(&mut buffer) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            read => return read.map(|length| (length > 0).then(|| buffer[..length].to_vec())),
        }
    }
}
