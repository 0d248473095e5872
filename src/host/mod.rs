//! The time-shared host: it runs a language, and drives the devices by bytes on their lines.
//!
//! [`Host`] serves a terminal. A batch run has none, and uses a [`Job`] and a [`Screen`] directly.

mod dialogue;
mod editor;
mod field;
pub mod hpgl;
mod job;
mod keys;
mod layout;
mod look;
mod machine;
mod monitor;
mod outputs;
mod pen;
mod picture;
mod plotting;
mod screen;
mod tektronix;
mod typing;

pub use dialogue::wrapped;
pub use job::{Folder, Installed, Job, Listed};
pub use keys::{ESCAPE_KEY, Key, KeyReader, Received};
pub use layout::DIALOGUE_WIDTH;
pub use machine::{Effort, Host, Next, SAVE_INTERVAL, Settings, StandIn, Start};
pub use pen::no_pen;
pub use plotting::plot;
pub use screen::{Moment, Screen};
pub use typing::Echo;
