//! `--export`: the display set as solids.

use std::path::{Path, PathBuf};

use crate::cli::failure::Failure;
use crate::cli::{files, outputs};
use crate::diagnostic::{Diagnostic, Result};
use crate::drawing::Scene;
use crate::export::solids::Format;
use crate::language::Console;

#[derive(clap::Args)]
pub struct ExportFiles {
    /// Write the displayed solids as .stl, .obj or .dxf
    #[arg(long, value_name = "FILE")]
    export: Vec<PathBuf>,
}

impl ExportFiles {
    /// Refuses a bad name or a missing folder, before anything is run.
    pub fn check(&self) -> Result<(), Failure> {
        for path in &self.export {
            format_of(path)?;
            outputs::check(path)?;
        }
        Ok(())
    }

    pub fn paths(&self) -> &[PathBuf] {
        &self.export
    }

    pub fn is_wanted(&self) -> bool {
        !self.export.is_empty()
    }

    pub fn write(&self, scene: &Scene, console: &mut dyn Console) -> Result<(), Failure> {
        let is_all_solid =
            scene.figures.is_empty() && scene.bodies.iter().all(|body| body.solid.is_closed());
        for path in &self.export {
            let (format, path) = (format_of(path)?, &files::name_of_page(path, 1));
            let mut warn =
                |cause| console.warn(&Diagnostic::warning(format!("{}: {cause}", path.display())));
            if scene.is_empty() {
                warn("nothing is on display, so the file is empty");
            } else if format == Format::Stl && !is_all_solid {
                warn("STL holds only solids, so wires and sheets are left out");
            }
            outputs::write(path, |out| format.write(scene, out))?;
        }
        Ok(())
    }
}

fn format_of(path: &Path) -> Result<Format, Failure> {
    let name = path.display();
    let usage = format!("--export {name}: the name must end in .stl, .obj or .dxf");
    Format::from_ending(&files::ending(path)).ok_or(Failure::Usage(usage))
}
