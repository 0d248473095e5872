//! What every command does alike.

use std::fs;
use std::process::Output;

use crate::launch::glide;

fn text(output: std::io::Result<Output>) -> String {
    let output = output.unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_examples_are_written_out_and_a_changed_one_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let stair = folder.path().join("examples/stair.glide");
    text(glide(&folder, "examples").output());
    assert_eq!(
        fs::read_to_string(&stair).unwrap(),
        include_str!("../../examples/stair.glide")
    );
    fs::write(&stair, "mine").unwrap();
    assert!(text(glide(&folder, "examples").output()).contains("stair.glide  (yours"));
    assert_eq!(fs::read_to_string(&stair).unwrap(), "mine");
}

#[test]
fn the_manual_page_and_the_completions_cover_the_commands_options() {
    let folder = tempfile::tempdir().unwrap();
    let page = text(glide(&folder, "manual").output());
    assert!(page.contains(".SH GLIDE RUN") && page.contains("\\-\\-optimize"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            text(glide(&folder, &format!("completions {shell}")).output()).contains("optimize")
        );
    }
}

#[test]
fn no_color_wins_over_forced_colour() {
    let folder = tempfile::tempdir().unwrap();
    let help = |no_color| {
        text(
            glide(&folder, "--help")
                .env("CLICOLOR_FORCE", "1")
                .env("NO_COLOR", no_color)
                .output(),
        )
    };
    assert!(help("").contains('\x1b'));
    assert!(!help("1").contains('\x1b'));
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("endless.glide"), "FOR i DO WRITE i;").unwrap();
    text(glide(&folder, "examples").output());
    text(
        glide(
            &folder,
            "run examples/stair.glide --screen s.tek --plot s.hpgl --project p.gdb",
        )
        .output(),
    );
    for arguments in [
        "--help",
        "manual",
        "completions bash",
        "examples",
        "run endless.glide",
        "tek s.tek --stats",
        "plot s.hpgl --stats",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = glide(&folder, arguments).stdout(writer).output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{arguments}: {output:?}"
        );
    }
}
