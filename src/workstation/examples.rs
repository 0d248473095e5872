//! The example programs and sessions, which are built into the program.

use include_dir::{Dir, include_dir};

pub static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");
