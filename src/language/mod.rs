mod contract;
mod file;
mod input_queue;
pub mod limits;
#[cfg(any(test, feature = "internals"))]
mod transcript;
mod words;

pub use contract::{
    Button, Console, Device, Handle, Input, Language, Menu, Move, Panel, Progress, Reply, Request,
};
pub use file::{SourceFile, Span};
pub use input_queue::{Cursor, InputQueue};
pub use limits::{MAX_READ_DEPTH, MAX_SOURCE_BYTES};
#[cfg(any(test, feature = "internals"))]
pub use transcript::Transcript;
pub use words::{nearest_word, word_list};
