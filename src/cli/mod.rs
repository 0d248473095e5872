//! The command line: one file for each command.

mod failure;
mod files;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

/// A 1977 design office: the GLIDE language, a storage tube, a tablet and a pen plotter.
#[derive(Parser)]
#[command(name = "glide", version)]
struct Arguments {}

/// Runs the `glide` command. The first argument is the program's name.
pub fn run_command_line(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let Arguments {} = Arguments::parse_from(arguments);
    ExitCode::SUCCESS
}
