//! Starting the binary where it cannot reach the tester's own screen or projects.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_glide");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A program with no display, whose home and current folder are `folder`, and whose streams are pipes.
pub fn confined(program: &str, folder: impl AsRef<Path>) -> Command {
    let (mut command, folder) = (Command::new(program), folder.as_ref());
    command.current_dir(folder);
    command.env("HOME", folder).env("XDG_DATA_HOME", folder);
    for screen in ["DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"] {
        command.env_remove(screen);
    }
    command.stdin(Stdio::piped());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The arguments are separated by spaces.
pub fn glide(folder: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = confined(BINARY, folder);
    command.args(arguments.split_whitespace());
    command
}

pub fn feed(command: &mut Command, input: &[u8]) -> Output {
    let mut child = command.spawn().unwrap();
    // A command that reads nothing may have gone already.
    let _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

/// What a command has left in a folder.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}
