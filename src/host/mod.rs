//! The time-shared host: it runs a language, and drives the devices by bytes on their lines.
//!
//! [`Host`] serves a terminal. A batch run has none, and uses a [`Job`] and a [`Screen`] directly.

mod console;
mod dialogue;
mod display_list;
mod editor;
mod event_loop;
mod field;
pub mod hpgl;
mod job;
mod keys;
mod layout;
mod monitor;
mod navigation;
mod pen;
mod plotting;
mod screen;
mod tektronix;
mod typing;

pub use dialogue::wrapped;
pub use event_loop::{BusyEcho, Host, Next, SAVE_INTERVAL, Settings, SliceCount, Start};
pub use job::{Folder, Installed, Job, Listed};
pub use keys::{ESCAPE_KEY, Key, KeyReader, Received};
pub use layout::DIALOGUE_WIDTH;
pub use pen::no_pen;
pub use plotting::plot;
pub use screen::{Moment, Screen};
pub use typing::Echo;
