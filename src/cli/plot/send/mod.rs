//! `--send`: drives a real plotter, without overfilling its buffer.
//!
//! Bytes go in small pieces, each after the last has had time to cross the wire. Otherwise the
//! system and the adapter would hold far more than the plotter has room for when it says stop.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::time::{Duration, Instant};

use serialport::{ClearBuffer, FlowControl, SerialPort};

use super::progress::Bar;
use crate::cli::failure::{Failure, warn};
use crate::devices::plotter::{BUFFER_BYTES, Plotter, Setup, XOFF, XON};
use crate::diagnostic::{Diagnostic, Result};

const PIECE: usize = 32;
const BITS_PER_BYTE: u32 = 10;
/// Filling the buffer exactly has overflowed a real plotter.
const SPARE: usize = 128;
/// The longest that a read or a write waits.
const TICK: Duration = Duration::from_millis(5);
const POLL_AGAIN_AFTER: Duration = Duration::from_secs(2);
/// How long a plotter may be stalled, beyond the time that its buffered work should take.
const GRACE: Duration = Duration::from_secs(15);
const NOTICE_AFTER: Duration = Duration::from_secs(10);

const SWITCH_ON: &[u8] = b"\x1b.(";
/// XOFF when fewer than 256 bytes are free, which leaves room for a slow adapter.
const USE_XON_XOFF: &[u8] = b"\x1b.I256;;17:\x1b.N;19:";
const ASK_FREE_SPACE: &[u8] = b"\x1b.B";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Flow {
    /// Ask how much room there is; works on any cable
    Poll,
    /// XON/XOFF
    Xon,
    /// The plotter's DTR, wired to this port's CTS
    Wire,
}

/// How a plot is to be sent.
pub struct Job {
    pub baud: u32,
    pub flow: Flow,
    pub timeout: Option<Duration>,
    pub setup: Setup,
}

/// Why sending stopped, and how many of the bytes had gone.
#[derive(Debug)]
pub struct SendError {
    sent: usize,
    total: usize,
    cause: io::Error,
}

/// A job under way.
struct Sender<'a> {
    job: &'a Job,
    line: &'a mut dyn SerialPort,
    bar: Bar,
    /// Given the same bytes, to tell how long the real one should take.
    shadow: Plotter,
    /// The shadow's clock before each of the pieces that may still be in the buffer.
    piece_times: VecDeque<f64>,
    sent: usize,
    last_progress: Instant,
    has_given_notice: bool,
    /// Whether the plotter has sent XOFF, and no XON since.
    is_stopped: bool,
    /// What is known to be free in the buffer, when polling.
    room: usize,
    polled_at: Option<Instant>,
    reply: Vec<u8>,
}

pub fn open(port: &str, baud: u32, flow: Flow) -> Result<Box<dyn SerialPort>, Failure> {
    let control = if flow == Flow::Wire {
        FlowControl::Hardware
    } else {
        FlowControl::None
    };
    let opened = serialport::new(port, baud)
        .flow_control(control)
        .timeout(TICK)
        .open();
    opened.map_err(|cause| {
        Failure::input(format!("{port}: cannot open it as a serial port: {cause}"))
    })
}

/// Drops a file's own `ESC .` sequences, which would change the handshake under us.
pub fn without_handshakes(mut bytes: &[u8]) -> Vec<u8> {
    let mut kept = Vec::with_capacity(bytes.len());
    loop {
        bytes = match bytes {
            [0x1b, b'.', command, rest @ ..] if b"@HIMNPQST".contains(command) => {
                let parameters = rest
                    .iter()
                    .take_while(|byte| matches!(byte, b'0'..=b'9' | b';'));
                let rest = &rest[parameters.count()..];
                rest.strip_prefix(b":").unwrap_or(rest)
            }
            [0x1b, b'.', _, rest @ ..] => rest,
            [byte, rest @ ..] => {
                kept.push(*byte);
                rest
            }
            [] => return kept,
        };
    }
}

impl Job {
    pub fn send(&self, line: &mut dyn SerialPort, pages: &[Vec<u8>]) -> Result<(), SendError> {
        let mut whole = Plotter::counting(self.setup);
        for page in pages {
            whole.receive(page);
        }
        let mut sender = Sender {
            job: self,
            line,
            bar: Bar::new(whole.plot().tally.seconds),
            shadow: Plotter::counting(self.setup),
            piece_times: VecDeque::new(),
            sent: 0,
            last_progress: Instant::now(),
            has_given_notice: false,
            is_stopped: false,
            room: 0,
            polled_at: None,
            reply: Vec::new(),
        };
        sender.send(pages).map_err(|cause| {
            // Closing a port waits for its unsent bytes, which a stalled plotter will never take.
            let _ = sender.line.clear(ClearBuffer::Output);
            let total = pages.iter().map(Vec::len).sum();
            SendError {
                sent: sender.sent,
                total,
                cause,
            }
        })
    }
}

impl Sender<'_> {
    fn send(&mut self, pages: &[Vec<u8>]) -> io::Result<()> {
        self.line.clear(ClearBuffer::Input)?;
        self.write(SWITCH_ON)?;
        if self.job.flow == Flow::Xon {
            self.write(USE_XON_XOFF)?;
        }
        for (index, page) in pages.iter().enumerate() {
            if index > 0 {
                self.wait_for_paper(index + 1)?;
            }
            for piece in page.chunks(PIECE) {
                while !self.has_room_for(piece.len())? {
                    self.wait()?;
                }
                self.write(piece)?;
                self.count(piece);
            }
        }
        while self.line.bytes_to_write().is_ok_and(|unsent| unsent > 0) {
            self.wait()?;
        }
        Ok(())
    }

    fn has_room_for(&mut self, length: usize) -> io::Result<bool> {
        self.listen()?;
        Ok(match self.job.flow {
            Flow::Xon => !self.is_stopped,
            // A port that cannot show its wires still holds back our writes.
            Flow::Wire => self.line.read_clear_to_send().unwrap_or(true),
            Flow::Poll if self.room >= length + SPARE && self.polled_at.is_none() => true,
            Flow::Poll => {
                if self
                    .polled_at
                    .is_none_or(|then| then.elapsed() > POLL_AGAIN_AFTER)
                {
                    self.write(ASK_FREE_SPACE)?;
                    self.polled_at = Some(Instant::now());
                }
                false
            }
        })
    }

    fn listen(&mut self) -> io::Result<()> {
        let mut heard = vec![0; self.line.bytes_to_read()? as usize];
        self.line.read_exact(&mut heard)?;
        for byte in heard {
            match byte & 0x7f {
                XON => self.is_stopped = false,
                XOFF => self.is_stopped = true,
                b'\r' | b'\n' => self.take_reply(),
                byte => self.reply.push(byte),
            }
        }
        Ok(())
    }

    /// The file may ask questions of its own. Their answers are not single numbers as large as
    /// the room that we always leave.
    fn take_reply(&mut self) {
        let free = String::from_utf8_lossy(&self.reply)
            .trim()
            .parse::<usize>()
            .ok();
        self.reply.clear();
        if let Some(free) = free.filter(|&free| free >= SPARE && self.polled_at.is_some()) {
            if free > self.room {
                self.last_progress = Instant::now();
            }
            self.room = free;
            self.polled_at = None;
        }
    }

    fn write(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            match self.line.write(bytes) {
                Ok(length @ 1..) => {
                    bytes = &bytes[length..];
                    std::thread::sleep(
                        Duration::from_secs(length as u64) * BITS_PER_BYTE / self.job.baud,
                    );
                }
                Err(cause) if !is_passing(&cause) => return Err(cause),
                _ => self.wait()?,
            }
        }
        Ok(())
    }

    fn count(&mut self, piece: &[u8]) {
        self.sent += piece.len();
        self.room = self.room.saturating_sub(piece.len());
        self.last_progress = Instant::now();
        self.piece_times.push_back(self.shadow_seconds());
        if self.piece_times.len() > BUFFER_BYTES / PIECE + 1 {
            self.piece_times.pop_front();
        }
        self.shadow.receive(piece);
        self.bar.show(self.shadow_seconds());
    }

    fn wait(&mut self) -> io::Result<()> {
        let buffered_work = self.shadow_seconds() - self.piece_times.front().unwrap_or(&0.0);
        let patience = self
            .job
            .timeout
            .unwrap_or(GRACE + Duration::from_secs_f64(buffered_work));
        let stalled = self.last_progress.elapsed();
        if stalled > patience {
            let message = format!("the plotter has taken nothing for {} s", stalled.as_secs());
            return Err(io::Error::new(ErrorKind::TimedOut, message));
        }
        if stalled > NOTICE_AFTER && !std::mem::replace(&mut self.has_given_notice, true) {
            self.bar.leave();
            let left = (patience - stalled).as_secs();
            warn(&Diagnostic::warning(format!(
                "the plotter is busy or stalled; waiting up to {left} s more"
            )));
        }
        std::thread::sleep(TICK);
        Ok(())
    }

    fn wait_for_paper(&mut self, page: usize) -> io::Result<()> {
        self.bar.leave();
        if io::stdin().is_terminal() {
            let _ = write!(
                io::stderr(),
                "When the pen stops, load sheet {page} and press Enter. "
            );
            io::stdin().read_line(&mut String::new())?;
        } else {
            warn(&Diagnostic::warning(format!(
                "sending sheet {page} with no pause for new paper"
            )));
        }
        self.last_progress = Instant::now();
        Ok(())
    }

    fn shadow_seconds(&self) -> f64 {
        self.shadow.plot().tally.seconds
    }
}

impl SendError {
    pub fn diagnostic(&self, port: &str) -> Diagnostic {
        let Self { sent, total, cause } = self;
        Diagnostic::error(format!(
            "{port}: {cause}; {sent} of {total} bytes were sent"
        ))
        .hint(
            "check that it is on, with paper loaded, and that the cable, --baud and --flow suit it",
        )
    }
}

fn is_passing(cause: &io::Error) -> bool {
    matches!(
        cause.kind(),
        ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted
    )
}

#[cfg(all(test, unix))]
mod tests;
