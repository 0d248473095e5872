//! The plotter's error register, which `OE` reads, and our warnings for the person watching.
//!
//! The register holds one error: the first that was not masked since it was last read. The warnings
//! are our addition. They put into words each kind of error, and of input that was skipped, with
//! where it first happened and how often.

use std::fmt;

/// The most kinds of warning that are listed separately. Noise gives hundreds; a real file gives a
/// few.
const MAX_WARNINGS: usize = 24;
/// The error mask at power-on, which lets through every error but the sixth.
const DEFAULT_MASK: u8 = 223;

/// The error numbers that `OE` replies with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    UnknownInstruction = 1,
    ParameterCount = 2,
    BadParameter = 3,
    IllegalCharacter = 4,
    UnknownCharacterSet = 5,
    PositionOverflow = 6,
}

/// One kind of thing that was refused or skipped, and how often.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// Where in the stream it first happened, from 0.
    pub offset: u64,
    pub message: String,
    pub times: u64,
}

#[derive(Debug)]
pub struct ErrorLog {
    warnings: Vec<Warning>,
    count: u64,
    /// The first error since `OE`.
    unread: Option<Error>,
    /// As `IM` sets it: a bit for each error that is to be latched in `unread`.
    mask: u8,
}

impl ErrorLog {
    pub fn new() -> Self {
        Self {
            warnings: Vec::new(),
            count: 0,
            unread: None,
            mask: DEFAULT_MASK,
        }
    }

    /// Records an error, and latches it for `OE` unless it is masked or an earlier one is unread.
    pub fn error(&mut self, offset: u64, error: Error, message: &str) {
        if self.mask & (1 << (error as u8 - 1)) != 0 {
            self.unread.get_or_insert(error);
        }
        self.count += 1;
        self.warn(offset, &format!("{message} (error {})", error as u8));
    }

    /// Records a warning. Those with the same message are counted as one kind.
    pub fn warn(&mut self, offset: u64, message: &str) {
        let is_known = self.warnings.iter().any(|old| old.message == message);
        let message = if is_known || self.warnings.len() < MAX_WARNINGS {
            message
        } else {
            "faults of yet other kinds; this may not be HP-GL"
        };
        match self.warnings.iter_mut().find(|old| old.message == message) {
            Some(old) => old.times += 1,
            None => self.warnings.push(Warning {
                offset,
                message: message.to_owned(),
                times: 1,
            }),
        }
    }

    /// With no mask, restores the one from power-on.
    pub fn set_mask(&mut self, mask: Option<u8>) {
        self.mask = mask.unwrap_or(DEFAULT_MASK);
    }

    pub fn has_unread(&self) -> bool {
        self.unread.is_some()
    }

    /// Reads and clears the error register, as `OE` does.
    pub fn take_unread(&mut self) -> Option<Error> {
        self.unread.take()
    }

    /// How many errors there have been, masked or not.
    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "byte {}: {}", self.offset, self.message)?;
        if self.times > 1 {
            write!(out, ", {} times", self.times)?;
        }
        Ok(())
    }
}
