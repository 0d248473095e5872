//! Splits the line's bytes into characters, controls and escape sequences, and drops the
//! sequences that only later terminals know.

use super::control::{BEL, CAN, CR, DEL, ESC, FS, LF, NUL, SYN, US};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// From 32 to 127: a character or a part of an address, according to the mode.
    Data(u8),
    Control(u8),
    Escape(u8),
    /// `ESC !` and a command for the tablet.
    Tablet(u8),
    /// `ESC {` and a layer's number.
    Hold(u8),
}

/// How far through an escape sequence the line is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decoder {
    #[default]
    Ground,
    Escape,
    TabletCommand,
    LayerNumber,
    /// After `ESC [`, until a letter.
    ControlSequence,
    /// After `ESC (` or `ESC )`, which name a character set in one more byte.
    Designation,
    /// After `ESC ]`: a window title or the like.
    CommandString,
}

impl Decoder {
    /// Takes one byte, and gives the code that it completes, if any.
    #[inline]
    pub fn take(&mut self, raw: u8) -> Option<Code> {
        let byte = raw & 0x7f;
        if *self == Self::Ground && byte >= b' ' {
            return Some(Code::Data(byte));
        }
        let (next, code) = match (*self, byte) {
            // A title is in UTF-8, so there alone the eighth bit counts.
            (Self::CommandString, _) if raw > DEL => (*self, None),
            (_, NUL | SYN) => (*self, None),
            (_, ESC) => (Self::Escape, None),
            (Self::Escape, CR | LF | DEL) => (Self::Escape, None),
            (Self::Escape, b'[') => (Self::ControlSequence, None),
            (Self::Escape, b']') => (Self::CommandString, None),
            (Self::Escape, b'(' | b')') => (Self::Designation, None),
            (Self::Escape, b'!') => (Self::TabletCommand, None),
            (Self::Escape, b'{') => (Self::LayerNumber, None),
            (Self::Escape, _) => (Self::Ground, Some(Code::Escape(byte))),
            (Self::CommandString, BEL | CAN) => (Self::Ground, None),
            // A sequence that is cut short must not swallow the rest of the picture.
            (Self::CommandString, CR | LF | FS..=US) => (Self::Ground, Some(Code::Control(byte))),
            (Self::CommandString, _) => (*self, None),
            (_, ..=US) => (Self::Ground, Some(Code::Control(byte))),
            (Self::ControlSequence, b' '..=b'?') => (*self, None),
            (Self::TabletCommand, _) => (Self::Ground, Some(Code::Tablet(byte))),
            (Self::LayerNumber, b'0'..=b'9') => (Self::Ground, Some(Code::Hold(byte - b'0'))),
            _ => (Self::Ground, None),
        };
        *self = next;
        code
    }
}
