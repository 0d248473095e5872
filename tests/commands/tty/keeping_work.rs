//! A sitting's project and recording, when the disk fills or their files are meddled with.

use std::fs;
use std::path::Path;

use rustix::process::{Pid, Resource, Rlimit, prlimit};

use super::{PLAIN, Terminal};
use crate::launch::{feed, glide};

fn name(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// From now on, no file of the sitting's may grow beyond this.
fn fill_disk(terminal: &Terminal, bytes: u64) {
    let limit = Rlimit {
        current: Some(bytes),
        maximum: Some(bytes),
    };
    let process = Pid::from_child(&terminal.glide);
    prlimit(Some(process), Resource::Fsize, limit).unwrap();
}

/// `glide tty --raw`, once it has greeted its user.
fn raw(arguments: &[&str]) -> Terminal {
    let mut terminal = Terminal::open(&[&["tty", "--raw"], arguments].concat());
    terminal.until_sent("To begin");
    terminal
}

fn leave(mut terminal: Terminal) -> Option<i32> {
    terminal.send("\x04");
    terminal.glide.wait().unwrap().code()
}

#[test]
fn recording_again_keeps_each_earlier_session() {
    let folder = tempfile::tempdir().unwrap();
    let session = folder.path().join("day.ron");
    for day in 1..=3 {
        let mut terminal = raw(&["--record", name(&session)]);
        if day > 1 {
            terminal.until_sent("% the old");
        }
        terminal.send(&format!("WRITE {day}*1111;\r"));
        terminal.until_sent(&format!("{}", day * 1111));
        assert_eq!(leave(terminal), Some(0));
    }
    for (day, file) in (1..).zip(["day.backup-1.ron", "day.backup-2.ron", "day.ron"]) {
        let text = fs::read_to_string(folder.path().join(file)).unwrap();
        assert!(text.contains(&format!("WRITE {day}*")), "{file}: {text}");
    }
}

#[test]
fn a_recording_cannot_be_the_project() {
    let mut terminal = Terminal::open(&["tty", "--project", "s.ron", "--record", "./s.ron"]);
    terminal.until_sent("would replace a project");
    assert_eq!(terminal.glide.wait().unwrap().code(), Some(2));
}

#[test]
fn a_recording_on_a_full_disk_says_so_at_once_and_stays_whole() {
    for is_raw in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        let session = folder.path().join("day.ron");
        let mut terminal = if is_raw {
            raw(&["--record", name(&session)])
        } else {
            Terminal::answering(&["tty", "--record", name(&session)], PLAIN)
        };
        let until = if is_raw {
            Terminal::until_sent
        } else {
            Terminal::until_shown
        };
        terminal.send("WRITE 11*101;\r");
        until(&mut terminal, "1111");
        fill_disk(&terminal, fs::metadata(&session).unwrap().len() + 20);
        terminal.send("WRITE 'and so on, and so on', 22*101");
        until(&mut terminal, "cannot be recorded");
        terminal.send(";\r");
        until(&mut terminal, "2222");
        assert_eq!(leave(terminal), Some(1));

        assert!(fs::read_to_string(&session).unwrap().contains("11*101"));
        let replay = feed(&mut glide(&folder, "replay day.ron --check"), b"");
        assert!(replay.status.success(), "{replay:?}");
    }
}

#[test]
fn the_project_stays_locked_whatever_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let project = folder.path().join("house.gdb");
    let arguments = ["tty", "--period", "--baud", "999999", "--disk"];
    let places = [name(folder.path()), "--project", name(&project)];
    let mut terminal = Terminal::answering(&[&arguments[..], &places].concat(), PLAIN);
    for (typed, answer) in [
        (
            "LOGIN 27,100\rword\rTYPE HOUSE.GDB\rR GLIDE\rWRITE 11*101;\r",
            "1111",
        ),
        ("READ 'house.gdb';\rWRITE 22*101;\r", "2222"),
        ("DIGITIZE('house.gdb', 9);\rWRITE 33*101;\r", "3333"),
    ] {
        terminal.received.clear();
        terminal.send(typed);
        terminal.until_shown(answer);
        let second = feed(&mut glide(&folder, "run - --project house.gdb"), b"REAL x");
        let report = String::from_utf8_lossy(&second.stderr);
        assert!(report.contains("in use"), "{typed}: {report}");
    }
    let screen = terminal.screen();
    assert_eq!(screen.matches("that is open").count(), 3, "{screen}");
}

#[test]
fn the_next_statement_tells_of_a_removed_project_though_it_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let project = folder.path().join("p.gdb");
    let mut terminal = raw(&["--project", name(&project)]);
    terminal.send("INTEGER n; n := 11*101; WRITE n, READREAL;\r");
    terminal.until_sent("1111");
    fs::remove_file(&project).unwrap();
    terminal.send("0\r");
    terminal.until_sent("p.recovered-1.gdb");
    terminal.send("n := 2*n; WRITE n;\r");
    terminal.until_sent("2222");
    assert_eq!(leave(terminal), Some(1));
    let mut question = glide(&folder, "run - --project p.recovered-1.gdb");
    assert_eq!(feed(&mut question, b"WRITE n").stdout, b"2222");
}

#[test]
fn a_save_that_fails_as_control_c_is_pressed_is_reported() {
    let mut terminal = raw(&["--project", "p.gdb"]);
    fill_disk(&terminal, 1);
    terminal.send("INTEGER n; WRITE 11*101; WHILE TRUE DO BEGIN END;\r");
    terminal.until("the loop, or the message", |terminal| {
        let sent = String::from_utf8_lossy(&terminal.received);
        sent.contains("1111") || sent.contains("is full")
    });
    terminal.send("\x03");
    terminal.until_sent("is full");
}
