//! `glide` and `glide tty`: the workstation, in a window or in the terminal.

use std::path::PathBuf;

use super::failure::Failure;
use super::options::MachineOptions;
use crate::front::{Front, Settings, terminal};
use crate::source::Diagnostic;

const BATCH: &str = "`glide run FILE --screen picture.png` needs no screen";

#[derive(clap::Args)]
pub struct Sitting {
    /// Programs to run before the first prompt
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    machine: MachineOptions,
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    sitting: Sitting,

    /// Send the line's own bytes, for a real 4014 or `xterm -t`
    #[arg(long)]
    raw: bool,
}

impl Sitting {
    pub fn run(self) -> Result<(), Failure> {
        self.run_on(Front::best("GLIDE").map_err(|reason| nowhere_to_show(reason, BATCH))?)
    }

    fn run_on(self, front: Front) -> Result<(), Failure> {
        let mut workstation = self.machine.workstation(&self.files)?;
        let settings = Settings {
            period: self.machine.period,
            mute: self.machine.mute,
            paper: self.machine.paper,
            saves_plots: true,
        };
        let shown = front.run(&mut workstation, settings);
        workstation.shut_down()?;
        shown.map_err(Failure::input)
    }
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        let front = Front::terminal().map_err(|reason| nowhere_to_show(reason, BATCH))?;
        if !self.raw {
            return self.sitting.run_on(front);
        }
        let mut workstation = self.sitting.machine.raw_workstation(&self.sitting.files)?;
        let shown = terminal::raw::run(&mut workstation);
        workstation.shut_down()?;
        shown.map_err(Failure::input)
    }
}

pub fn nowhere_to_show(reason: String, instead: &str) -> Failure {
    Diagnostic::error(reason).hint(instead).into()
}
