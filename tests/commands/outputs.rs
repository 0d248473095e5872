//! What happens to a file that has an output's name.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;

use crate::launch::{feed, glide, names_in};

const BOX: &str = "POLY box = cuboid(4,3,2); DISPLAY box;";
const SESSION: &str = r#"(version: 1, steps: [Type("WRITE 1;\n")])"#;
const TWO_SHEETS: &str = "IN;SP1;PD100,100;PG;PD200,200;";
const TEK: &str = "\x1d  @@`a@A\x1fhello";

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            fs::write(folder.file(name), text).unwrap();
        }
        folder
    }

    fn file(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.file(name)).unwrap()
    }

    /// What the command reports, after checking its status.
    #[track_caller]
    fn glide(&self, arguments: &str, status: i32) -> String {
        let output = feed(&mut glide(&self.0, arguments), b"");
        let report = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {report}");
        report
    }
}

#[test]
fn an_output_that_is_an_input_is_kept_as_a_backup() {
    for (name, text, arguments) in [
        ("x.hpgl", TWO_SHEETS, "plot x.hpgl --plot ./x.hpgl"),
        ("x2.hpgl", TWO_SHEETS, "plot x2.hpgl --plot x%d.hpgl"),
        ("x.tek", TEK, "tek x.tek --screen x.tek"),
        ("x.tek", TEK, "tek --screen x.tek -- cat x.tek"),
        ("x.svg", BOX, "run x.svg --screen x.svg"),
        ("x.obj", BOX, "run reader.glide --export x.obj"),
        ("x.html", SESSION, "replay x.html --out x.html"),
    ] {
        let folder = Folder::with(&[(name, text), ("reader.glide", "READ 'x.obj';")]);
        let report = folder.glide(arguments, 0);
        let backup = name.replace('.', ".backup-1.");
        assert!(report.contains(&backup), "{arguments}: {report}");
        assert_eq!(folder.text(&backup), text, "{arguments}");
        assert!(!folder.text(name).is_empty(), "{arguments}");
    }
}

#[test]
fn an_input_is_known_through_links_and_standard_input() {
    let folder = Folder::with(&[("x.hpgl", TWO_SHEETS), ("x.backup-1.hpgl", "earlier")]);
    symlink("x.hpgl", folder.file("link.svg")).unwrap();
    let report = folder.glide("plot x.hpgl --plot link.svg", 0);
    assert!(report.contains("x.backup-2.hpgl"), "{report}");
    assert_eq!(folder.text("x.backup-1.hpgl"), "earlier");
    assert_eq!(folder.text("x.backup-2.hpgl"), TWO_SHEETS);
    assert!(folder.file("link.svg").is_symlink() && folder.text("x.hpgl").contains("<svg"));

    let folder = Folder::with(&[("x.hpgl", TWO_SHEETS)]);
    let input = fs::File::open(folder.file("x.hpgl")).unwrap();
    let mut command = glide(&folder.0, "plot - --plot x.hpgl");
    assert!(command.stdin(input).output().unwrap().status.success());
    assert_eq!(folder.text("x.backup-1.hpgl"), TWO_SHEETS);
}

#[test]
fn a_program_or_session_behind_a_link_is_kept_though_it_was_not_read() {
    let folder = Folder::with(&[("a.glide", BOX), ("b.sdl", "mine"), ("c.ron", SESSION)]);
    symlink("b.sdl", folder.file("b.svg")).unwrap();
    symlink("c.ron", folder.file("c.stl")).unwrap();
    folder.glide("run a.glide --plot b.svg --export c.stl", 0);
    assert_eq!(folder.text("b.backup-1.sdl"), "mine");
    assert_eq!(folder.text("c.backup-1.ron"), SESSION);
}

#[test]
fn a_script_overwrites_its_ordinary_outputs_in_silence() {
    let folder = Folder::with(&[("a.glide", BOX), ("s.ron", SESSION), ("a.svg", "old")]);
    let script = || {
        for arguments in [
            "run a.glide --screen a.tek --screen a%d.png --plot a.hpgl --export a.stl",
            "plot a.hpgl --plot a.svg",
            "tek a.tek --screen b.png",
            "replay s.ron --out s.html",
        ] {
            assert_eq!(folder.glide(arguments, 0), "");
        }
        names_in(folder.0.path())
    };
    let names = script();
    assert_eq!(script(), names);
    assert!(!names.concat().contains("backup") && folder.text("a.svg").contains("<svg"));
}

#[test]
fn an_output_that_is_any_project_is_refused_before_any_work() {
    let folder = Folder::with(&[
        ("a.glide", BOX),
        ("s.ron", SESSION),
        ("x.hpgl", TWO_SHEETS),
        ("x.tek", TEK),
    ]);
    folder.glide("run a.glide --project p.gdb", 0);
    symlink("p.gdb", folder.file("link.png")).unwrap();
    symlink("new.gdb", folder.file("dangling.stl")).unwrap();
    fs::hard_link(folder.file("p.gdb"), folder.file("page2.svg")).unwrap();
    let state = || {
        let project = fs::read(folder.file("p.gdb")).unwrap();
        (names_in(folder.0.path()), project)
    };
    let before = state();
    for arguments in [
        "run a.glide --project z.svg --plot ./z.svg",
        "run a.glide --project z3.png --screen z%d.png",
        "run a.glide --project new.gdb --export dangling.stl",
        "run a.glide --project p.gdb --screen link.png",
        "run a.glide --project other.gdb --plot page2.svg",
        "plot x.hpgl --plot page%d.svg",
        "tek x.tek --screen link.png",
        "replay s.ron --out s.html --out link.png",
        "core p.gdb --source p.glide --source page2.svg",
    ] {
        let report = folder.glide(arguments, 2);
        assert!(report.contains("would replace a project"), "{report}");
        assert!(state() == before, "{arguments}");
    }
}

#[test]
fn the_examples_replace_nothing() {
    let folder = Folder::with(&[("house.glide", "mine")]);
    symlink("on-another-disk", folder.file("stair.glide")).unwrap();
    folder.glide("examples .", 0);
    assert_eq!(folder.text("house.glide"), "mine");
    assert!(folder.file("stair.glide").is_symlink());
}
