//! `glide examples`: the example programs and sessions, for a user who has only the binary.

use std::fs;
use std::path::{Path, PathBuf};

use include_dir::Dir;

use super::failure::Failure;
use super::files;
use crate::diagnostic::printable;
use crate::workstation::EXAMPLES;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to put them. A file that is there already is left as it is
    #[arg(default_value = "examples")]
    folder: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        let mut report = String::new();
        unpack(&EXAMPLES, &self.folder, &mut report)?;
        files::print_text(&report)
    }
}

fn unpack(examples: &Dir, root: &Path, report: &mut String) -> Result<(), Failure> {
    let folder = root.join(examples.path());
    fs::create_dir_all(&folder).map_err(|cause| Failure::file(&folder, cause))?;
    for example in examples.files() {
        let path = root.join(example.path());
        let remark = if path.symlink_metadata().is_err() {
            files::replace(&path, |out| out.write_all(example.contents()))?;
            ""
        } else if path.is_file() && fs::read(&path).is_ok_and(|there| there == example.contents()) {
            ""
        } else {
            "  (yours is different, and is kept)"
        };
        *report += &format!("{}{remark}\n", printable(&path.to_string_lossy()));
    }
    examples
        .dirs()
        .try_for_each(|inner| unpack(inner, root, report))
}
