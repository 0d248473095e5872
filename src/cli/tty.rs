//! `glide` and `glide tty`: the workstation, in a window or in the terminal.

use std::path::PathBuf;

use super::failure::Failure;
use super::options::WorkstationOptions;
use crate::diagnostic::{Diagnostic, Result};
use crate::front::{Front, Settings, terminal};
use crate::language::nearest_word;

const BATCH: &str = "`glide run FILE --screen picture.png` needs no screen";

#[derive(clap::Args)]
pub struct Sitting {
    /// Programs to run before the first prompt
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    machine: WorkstationOptions,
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
        self.check_for_misspelt_command()?;
        self.run_on(Front::best("GLIDE").map_err(|reason| nowhere_to_show(reason, BATCH))?)
    }

    /// A word that is no command is taken as a file.
    fn check_for_misspelt_command(&self) -> Result<(), Failure> {
        let Some(first) = self.files.first().filter(|file| !file.exists()) else {
            return Ok(());
        };
        let (word, glide) = (first.to_string_lossy(), super::command());
        let commands = glide
            .get_subcommands()
            .map(|command| command.get_name().to_uppercase());
        nearest_word(&word.to_uppercase(), commands).map_or(Ok(()), |nearest| {
            let error = Diagnostic::error(format!("{word}: there is no such file or command"));
            Err(error
                .hint(format!("did you mean  glide {}?", nearest.to_lowercase()))
                .into())
        })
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
