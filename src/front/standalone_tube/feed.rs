//! The far end of the line when there is no host: a file, or a command on a pseudo-terminal.

use std::io::{self, Read, Write};
use std::process::{Child, ExitStatus};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::front::Waker;

/// Little is read ahead, so that memory stays bounded and ^C soon quietens a command.
const CHUNK_BYTES: usize = 4096;
const CHUNKS_AHEAD: usize = 4;

pub enum Arrival {
    Bytes(Vec<u8>),
    NothingYet,
    End,
}

pub struct Feed {
    chunks: Receiver<io::Result<Vec<u8>>>,
    waker: Arc<OnceLock<Waker>>,
    keyboard: Option<Sender<Vec<u8>>>,
    command: Option<Child>,
    fault: Option<io::Error>,
}

impl Feed {
    pub fn from_reader(mut input: impl Read + Send + 'static) -> Self {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        let waker = Arc::new(OnceLock::<Waker>::new());
        let shared = waker.clone();
        std::thread::spawn(move || {
            let wake = || shared.get().inspect(|wake| wake());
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
            chunks,
            waker,
            keyboard: None,
            command: None,
            fault: None,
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
        let mut feed = Self::from_reader(line.try_clone()?);
        let (keyboard, typed) = mpsc::channel::<Vec<u8>>();
        std::thread::spawn(move || typed.iter().try_for_each(|bytes| line.write_all(&bytes)));
        (feed.keyboard, feed.command) = (Some(keyboard), Some(command));
        Ok(feed)
    }

    #[cfg(not(unix))]
    pub fn from_command(_: &std::ffi::OsStr, _: &[std::ffi::OsString]) -> io::Result<Self> {
        Err(io::Error::other(
            "a command needs a Unix pseudo-terminal; pipe its output to `glide tek -`",
        ))
    }

    pub fn wake_with(&self, waker: Waker) {
        let _ = self.waker.set(waker);
    }

    /// The way to the command's input. A file has none.
    pub fn keyboard(&self) -> Option<&Sender<Vec<u8>>> {
        self.keyboard.as_ref()
    }

    pub fn send(&self, bytes: &[u8]) {
        if let Some(keyboard) = self.keyboard() {
            // It fails only when the command has gone.
            let _ = keyboard.send(bytes.to_vec());
        }
    }

    pub fn receive(&mut self, patience: Duration) -> Arrival {
        match self.chunks.recv_timeout(patience) {
            Ok(Ok(bytes)) => Arrival::Bytes(bytes),
            Err(RecvTimeoutError::Timeout) => Arrival::NothingYet,
            Err(RecvTimeoutError::Disconnected) => Arrival::End,
            Ok(Err(fault)) => {
                // A pseudo-terminal reports the end of its command as an error.
                self.fault = self.command.is_none().then_some(fault);
                Arrival::End
            }
        }
    }

    /// After [`Arrival::End`]: why the file could not be read, or how the command ended.
    pub fn outcome(self) -> io::Result<Option<ExitStatus>> {
        match self.fault {
            Some(fault) => Err(fault),
            None => self.command.map(|mut command| command.wait()).transpose(),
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
