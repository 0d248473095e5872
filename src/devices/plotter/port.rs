//! The plotter's end of the serial line: its buffer, its handshakes and its replies.
//!
//! A host can keep the buffer from overflowing in four ways: by the handshake wire, by XON and
//! XOFF, by sending an enquiry character and awaiting its acknowledgement, or by asking for the
//! free space with `ESC . B`.

use std::collections::VecDeque;
use std::fmt::Display;

use super::error_log::ErrorLog;
use super::escapes::{Control, Sequence};
use super::model::Model;

pub const BUFFER_BYTES: usize = 1024;
pub const XON: u8 = 17;
pub const XOFF: u8 = 19;

/// The free space below which the host is told to stop, until it sets another figure.
const DEFAULT_THRESHOLD: usize = 80;
/// Replies that nobody collects are dropped beyond this.
const MAX_REPLY_BYTES: usize = 1 << 16;
const STATUS_BUFFER_EMPTY: u8 = 8;

/// The error numbers that `ESC . E` replies with.
#[derive(Clone, Copy, Debug)]
enum LineError {
    UnknownSequence = 11,
    BadByte = 12,
    OutOfRange = 13,
    TooManyParameters = 14,
    Overflow = 16,
}

#[derive(Clone, Debug)]
struct Handshake {
    /// With an enquiry character, this is the size of a block instead.
    threshold: usize,
    enquiry: Option<u8>,
    /// XON, or the acknowledgement of an enquiry.
    go: Vec<u8>,
    stop: Vec<u8>,
    reply_end: Vec<u8>,
}

pub struct Port {
    model: Model,
    /// Each byte with its offset in the stream.
    buffer: VecDeque<(u8, u64)>,
    handshake: Handshake,
    /// Whether the host is owed `go`, after an XOFF or an enquiry.
    is_host_waiting: bool,
    error: Option<LineError>,
    replies: Vec<u8>,
}

impl Handshake {
    fn at_power_on(model: Model) -> Self {
        Self {
            threshold: DEFAULT_THRESHOLD,
            enquiry: None,
            go: Vec::new(),
            stop: Vec::new(),
            reply_end: if model == Model::Hp7475 { "\r" } else { "\r\n" }.into(),
        }
    }
}

impl Port {
    pub fn new(model: Model) -> Self {
        Self {
            model,
            buffer: VecDeque::new(),
            handshake: Handshake::at_power_on(model),
            is_host_waiting: false,
            error: None,
            replies: Vec::new(),
        }
    }

    /// Whether the host has chosen this byte to ask if there is room for a block.
    #[inline]
    pub fn is_enquiry(&self, byte: u8) -> bool {
        self.handshake.enquiry == Some(byte)
    }

    /// The handshake wire: whether the free space is at or above the threshold.
    pub fn is_ready(&self) -> bool {
        self.free() >= self.handshake.threshold
    }

    /// Buffers a byte, or answers it if it is the enquiry character. A full buffer loses it.
    pub fn store(&mut self, byte: u8, offset: u64, log: &mut ErrorLog) {
        if self.is_enquiry(byte) {
            self.is_host_waiting = true;
            return self.release_host();
        }
        if self.free() == 0 {
            return self.fail(LineError::Overflow, offset, log);
        }
        self.buffer.push_back((byte, offset));
        if !self.is_ready() && !self.is_host_waiting && self.uses_xon_xoff() {
            self.is_host_waiting = true;
            self.send(&self.handshake.stop.clone());
        }
    }

    /// Takes the oldest byte out of the buffer, with its offset in the stream.
    pub fn next(&mut self) -> Option<(u8, u64)> {
        let next = self.buffer.pop_front();
        self.release_host();
        next
    }

    /// Sends a line to the host.
    pub fn reply(&mut self, text: impl Display) {
        self.send(&[text.to_string().as_bytes(), &self.handshake.reply_end].concat());
    }

    pub fn take_replies(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.replies)
    }

    /// Obeys an `ESC .` sequence, which does not wait its turn in the buffer.
    pub fn control(&mut self, control: Control, sequence: &Sequence, log: &mut ErrorLog) {
        let result = match control {
            Control::Command(command) => self.command(command, &sequence.parameters),
            Control::BadByte => Err(LineError::BadByte),
            Control::TooManyParameters => Err(LineError::TooManyParameters),
        };
        if let Err(error) = result {
            self.fail(error, sequence.offset, log);
        }
    }

    fn command(&mut self, command: u8, parameters: &[Option<u32>]) -> Result<(), LineError> {
        let characters = |from: usize, most: usize| {
            let codes = parameters.iter().skip(from).take(most).flatten();
            let bytes = codes
                .filter(|&&code| code != 0)
                .map(|&code| u8::try_from(code));
            bytes
                .collect::<Result<Vec<u8>, _>>()
                .or(Err(LineError::OutOfRange))
        };
        match command {
            b'B' => self.reply(self.free()),
            b'L' => self.reply(BUFFER_BYTES),
            b'E' => {
                let error = self.error.take();
                self.reply(error.map_or(0, |error| error as u8));
            }
            b'O' => self.reply(u8::from(self.buffer.is_empty()) * STATUS_BUFFER_EMPTY),
            b'K' => {
                self.buffer.clear();
                self.release_host();
            }
            b'R' => self.handshake = Handshake::at_power_on(self.model),
            b'H' | b'I' => {
                let threshold = parameters[0].map_or(DEFAULT_THRESHOLD, |bytes| bytes as usize);
                self.handshake.threshold = threshold.min(BUFFER_BYTES);
                self.handshake.enquiry = characters(1, 1)?.first().copied();
                self.handshake.go = characters(2, 10)?;
            }
            b'N' => self.handshake.stop = characters(1, 10)?,
            b'M' => {
                let reply_end = characters(3, 2)?;
                if !reply_end.is_empty() {
                    self.handshake.reply_end = reply_end;
                }
            }
            b'@' | b'J' => {}
            b'P' | b'Q' | b'S' | b'T' | b'U' if self.model == Model::Any => {}
            _ => return Err(LineError::UnknownSequence),
        }
        Ok(())
    }

    fn uses_xon_xoff(&self) -> bool {
        self.handshake.enquiry.is_none() && !self.handshake.stop.is_empty()
    }

    /// XON waits for a half-empty buffer, so that the host is not stopped again at once.
    fn release_host(&mut self) {
        let is_roomy = self.handshake.enquiry.is_some() || self.free() >= BUFFER_BYTES / 2;
        if self.is_host_waiting && self.is_ready() && is_roomy {
            self.is_host_waiting = false;
            self.send(&self.handshake.go.clone());
        }
    }

    fn fail(&mut self, error: LineError, offset: u64, log: &mut ErrorLog) {
        self.error.get_or_insert(error);
        let what = match error {
            LineError::Overflow => "the buffer was full, and a byte was lost",
            _ => "skipped a faulty ESC . sequence",
        };
        log.warn(offset, &format!("{what} (line error {})", error as u8));
    }

    fn send(&mut self, bytes: &[u8]) {
        if self.replies.len() < MAX_REPLY_BYTES {
            self.replies.extend_from_slice(bytes);
        }
    }

    fn free(&self) -> usize {
        BUFFER_BYTES - self.buffer.len()
    }
}
