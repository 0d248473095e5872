use std::process::ExitCode;

fn main() -> ExitCode {
    glide_cad::run_command_line(std::env::args_os())
}
