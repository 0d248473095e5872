//! The host and its devices wired together, on one simulated clock.

#[cfg(feature = "window")]
mod analyser;
mod languages;
pub mod lessons;
mod link;
mod mailbox;
pub mod session;
mod station;
#[cfg(test)]
mod tests;
mod threaded_link;

#[cfg(feature = "window")]
pub use analyser::Analyser;
pub use languages::{Dialect, language_named, languages};
#[cfg(feature = "internals")]
pub use link::Link;
pub use link::{LockStep, Pace};
pub use station::{Instruments, Traffic, Wire, Workstation};
pub use threaded_link::ThreadedLink;

pub use crate::host::DIALOGUE_WIDTH;

/// The keys, and what they do.
pub const KEYS: &[(&str, &str)] = &[
    ("Return", "run the line"),
    ("Up, Down", "earlier lines"),
    ("Left, Right, Home, End", "move in the line"),
    ("^W, ^U, ^K", "rub out a word, to the start, to the end"),
    ("^C", "stop, and undo the statement"),
    ("PgUp, PgDn", "read back through the dialogue"),
    ("^L", "erase and repaint"),
    ("^S, ^Q, ^O", "pause, resume, discard output"),
    ("drag, Ctrl-arrows", "orbit"),
    ("right drag, Shift-arrows", "pan"),
    ("wheel, Alt +, Alt -", "zoom"),
    ("Alt 0", "the program's view again"),
    (
        "Return, Rubout, Tab, Esc",
        "with the pen: done, undo, grid, cancel",
    ),
    ("^D", "leave"),
];
