//! `glide core --source` replaces only what it wrote itself.

use std::fs;

use super::{Desk, FORMAT_1};

fn report_of(desk: &Desk, arguments: &str) -> String {
    desk.glide(&format!("{arguments} 2>&1"), "").unwrap()
}

fn text(desk: &Desk, name: &str) -> String {
    fs::read_to_string(desk.file(name)).unwrap()
}

#[test]
fn a_program_that_a_person_wrote_is_kept() {
    let desk = Desk::after("REAL x");
    for (name, backup) in [
        ("house.glide", "house.backup-1.glide"),
        ("house.glide", "house.backup-2.glide"),
        ("rules.sdl", "rules.backup-1.sdl"),
        ("notes", "notes.backup-1"),
    ] {
        fs::write(desk.file(name), backup).unwrap();
        let report = report_of(&desk, &format!("core p.gdb --source {name}"));
        let warning = format!("% the old {name} is kept as {backup}\n");
        assert!(report.contains(&warning), "{report}");
        assert_eq!(text(&desk, backup), backup);
    }
    assert_eq!(text(&desk, "house.backup-1.glide"), "house.backup-1.glide");
    assert!(text(&desk, "house.glide").contains("REAL X"));
}

#[test]
fn written_source_is_replaced_in_silence_until_it_is_edited() {
    let desk = Desk::new();
    fs::write(desk.file("p.gdb"), FORMAT_1).unwrap();
    let write = "core p.gdb --source p.glide --source p.sdl --source p.eden";
    assert_eq!(report_of(&desk, write), "");
    desk.run("REAL later").unwrap();
    let windows_line_ends = text(&desk, "p.sdl").replace('\n', "\r\n");
    fs::write(desk.file("p.sdl"), windows_line_ends).unwrap();
    assert_eq!(report_of(&desk, write), "");
    assert!(text(&desk, "p.glide").contains("LATER"));

    let edits = [
        ("glide", text(&desk, "p.glide").replace("LATER", "AFTER")),
        ("sdl", text(&desk, "p.sdl") + "// mine\n"),
        ("eden", "; mine\n".to_owned() + &text(&desk, "p.eden")),
    ];
    for (ending, edited) in &edits {
        fs::write(desk.file(&format!("p.{ending}")), edited).unwrap();
    }
    assert_eq!(report_of(&desk, write).lines().count(), 3);
    for (ending, edited) in edits {
        assert_eq!(text(&desk, &format!("p.backup-1.{ending}")), edited);
    }
}

#[test]
fn the_last_good_source_outlives_a_damaged_or_emptied_project() {
    let desk = Desk::new();
    fs::write(desk.file("p.gdb"), FORMAT_1).unwrap();
    report_of(&desk, "core p.gdb --source p.glide");
    let good = text(&desk, "p.glide");

    fs::write(desk.file("p.gdb"), &FORMAT_1[..20_000]).unwrap();
    desk.glide("core p.gdb --source p.glide", "").unwrap_err();
    assert_eq!(text(&desk, "p.backup-1.glide"), good);

    fs::write(desk.file("p.glide"), &good).unwrap();
    fs::remove_file(desk.file("p.gdb")).unwrap();
    desk.run("REAL x").unwrap();
    report_of(&desk, "core p.gdb --source p.glide");
    assert_eq!(text(&desk, "p.backup-2.glide"), good);
}
