use std::io::{Cursor, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex};

use super::*;
use crate::diagnostic::Result;
use crate::drawing::PictureChange;
use crate::drawing::Scene;
use crate::host::Installed;
use crate::language::{Console, Export, Input, Language, Menu, Progress, Reply, SourceFile};
use crate::workstation::Wire;
use crate::workstation::session::{Player, Recorder, Runner, Session, Step, Tape};

fn parse(text: &str) -> Result<Session> {
    Session::parse(&SourceFile::decode("s.ron", text.as_bytes())?)
}

fn perform(steps: &str) -> Result<Tape, String> {
    let session =
        parse(&format!("(version: 1, steps: [{steps}])")).map_err(|error| error.to_string())?;
    let performed = Runner::new(&session).and_then(Runner::finish);
    performed
        .and_then(|(tape, verdict)| verdict.map(|()| tape))
        .map_err(|error| error.to_string())
}

const SITTING: &str = r#"
    Note("one"), Type("POLY box = cuboid(4,3,2); DISPLAY box;\n"), Wait(1.5),
    Note("two"), Type("DISPLAY box ON PLOTTER; WRITE PICK;\n"), Pen(2500, 1500), Key("^C"), Expect("BOX"),
    Type("CLEAR;\n"),
"#;

fn stored_after(player: &mut Player, now: Duration, stored: &mut Vec<Mark>) {
    player.advance(now, &mut |event| match event {
        Event::Mark(mark) => stored.push(mark),
        Event::Erase => stored.clear(),
        _ => {}
    });
}

#[test]
fn the_same_bytes_pass_on_every_run_and_at_every_speed() {
    let tape = perform(SITTING).unwrap();
    assert_eq!(perform(SITTING).unwrap(), tape);
    let whole: Vec<u8> = tape
        .bytes(Wire::Tube, tape.cues.len())
        .flatten()
        .copied()
        .collect();
    for speed in [0.5, 7.0, 10_000.0] {
        let (mut player, mut bytes) = (Player::new(tape.clone(), speed), Vec::new());
        while let Some(due) = player.next_due() {
            player.advance(due + Duration::from_millis(1), &mut |_| {});
            let for_tube = player
                .take_traffic()
                .into_iter()
                .filter(|traffic| traffic.wire == Wire::Tube);
            bytes.extend(for_tube.flat_map(|traffic| traffic.bytes));
        }
        assert_eq!(bytes, whole);
    }
}

#[test]
fn stepping_back_shows_what_stepping_on_showed() {
    let tape = perform(SITTING).unwrap();
    let (stops, mut player, mut stored) = (tape.stops.len(), Player::new(tape, 1.0), Vec::new());
    let mut step = |by| {
        player.step(by);
        stored_after(&mut player, Duration::ZERO, &mut stored);
        let plotter = (
            player.take_plotter_rewind(),
            player.take_plotter_bytes().is_empty(),
        );
        (
            (
                stored.clone(),
                player.caption().to_owned(),
                player.crosshair(),
            ),
            plotter,
        )
    };
    let (forwards, plotted): (Vec<_>, Vec<_>) = (1..stops).map(|_| step(1)).unzip();
    assert!(plotted.contains(&(false, false)) && plotted.iter().all(|(is_rewound, _)| !is_rewound));
    assert!(forwards[0].1 == "one" && forwards[1].1 == "two" && forwards[3].0 != forwards[4].0);
    let (backwards, plotted): (Vec<_>, Vec<_>) = (2..stops).map(|_| step(-1)).unzip();
    assert!(backwards.iter().eq(forwards.iter().rev().skip(1)));
    assert_eq!(plotted[plotted.len() - 2..], [(true, true), (false, true)]);
}

#[test]
fn a_failed_check_names_its_step() {
    let fault = |steps| perform(steps).unwrap_err();
    let echoed = fault(r#"Type("WRITE 1+1;\n"), Expect("2"), Type("WRITE 7-4;\n"), Expect("7")"#);
    assert_eq!(echoed, "? step 4: expected \"7\"\n  the output was:\n    3");
    assert!(fault(r#"Type("WRITE 2;\n"), Expect("2"), Expect("2")"#).contains("step 3"));
    assert!(fault(r#"Type("WRITE PICK;\n"), Expect("NULL")"#).contains("waiting for the pen"));
    assert!(
        fault(r#"Type("WRITE READTEXT;\n")"#)
            .contains("ends while a program waits for a typed line")
    );
}

#[test]
fn a_break_stops_what_would_never_end() {
    for pause in ["", "Wait(0.2),"] {
        perform(&format!(
            r#"Type("WHILE TRUE DO 1;\n"), {pause} Key("^C"), Type("WRITE 5;\n"), Expect("5")"#
        ))
        .unwrap();
    }
}

#[test]
fn a_session_reads_only_the_files_that_it_carries() {
    let steps = r#"
        File("a", "WRITE 1;"), Binary("a", "V1JJVEUgMjs="),
        Type("READ 'a'; READ 'a'; READ 'a';\n"), Expect("122"),
        Type("READ 'Cargo.toml';\n"), Expect("no such file in the session"),
    "#;
    perform(steps).unwrap();
}

#[test]
fn mistakes_are_placed_in_the_file() {
    for (text, start, words) in [
        (
            "(version: 1, steps: [\n  Tipe(\"x\")])",
            "? s.ron:2:",
            "Tipe",
        ),
        (
            "(version: 1, steps: [\n\n  Key(\"Enterr\")])",
            "? s.ron:3:",
            "Return",
        ),
        (
            "(version: 1, steps: [Pen(1, 9000)])",
            "? s.ron:1:",
            "y is from 0 to 3119",
        ),
        (
            "(version: 1, steps: [Wait(-1.0)])",
            "? s.ron:1:",
            "from 0 to 3600",
        ),
        (
            "(version: 1,\n core: 1, steps: [])",
            "? s.ron:2:2",
            "from 16",
        ),
        (
            "(version: 2, novelty: 1, steps: [Novel])",
            "? s.ron:1:2",
            "has version 2",
        ),
        ("(steps: [])", "? s.ron:1:1", "begins with"),
        ("", "? s.ron:1:1", ""),
    ] {
        let message = parse(text).unwrap_err().to_string();
        assert!(
            message.starts_with(start) && message.contains(words),
            "{message}"
        );
    }
}

#[derive(Clone, Default)]
struct SharedFile(Arc<Mutex<Cursor<Vec<u8>>>>);

impl Write for SharedFile {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Seek for SharedFile {
    fn seek(&mut self, to: SeekFrom) -> std::io::Result<u64> {
        self.0.lock().unwrap().seek(to)
    }
}

#[test]
fn a_recording_is_whole_at_every_moment_and_replays_to_the_same_picture() {
    let (file, mut desk) = (SharedFile::default(), Desk::new());
    let recorded =
        || parse(std::str::from_utf8(file.0.lock().unwrap().get_ref()).unwrap()).unwrap();
    desk.station
        .record_with(Recorder::start(&Session::default(), file.clone()));
    for key in "POLY box = cuboid(4,3,9\x7f2); ! \"é\\ ;\r".chars() {
        desk.keys(&key.to_string());
        assert!(!recorded().steps.is_empty());
    }
    desk.pass(Duration::from_secs(3));
    desk.station
        .paste("COPY box = {6 \\0,30}; ! \"# ;\r\nDISPLAY {box;\tbox[1]};\n");
    desk.settle();
    desk.keys("\x1b[1;5C");
    desk.enter("MOVE PICK TO LOCA;");
    desk.press(&[(2100, 1650), (2500, 700)]);
    for (x, switch) in [
        (2000, Switch::Barrel),
        (2300, Switch::Barrel),
        (2300, Switch::Open),
    ] {
        desk.pen(x, 900, switch);
        recorded();
    }
    assert!(!desk.text().contains('?'), "{}", desk.text());

    let session = recorded();
    assert_eq!(
        session.steps[0],
        Step::Type("POLY box = cuboid(4,3,9".into())
    );
    assert!(matches!(&session.steps[3], Step::Wait(seconds) if seconds.0 == 3.0));
    let (tape, _) = Runner::new(&session).unwrap().finish().unwrap();
    let mut stored = Vec::new();
    stored_after(
        &mut Player::new(tape, 1.0),
        Duration::from_secs(1000),
        &mut stored,
    );
    assert_eq!(stored, desk.stored);
}

#[test]
fn a_recorded_break_stops_what_it_stopped_and_nothing_else() {
    let (file, mut desk) = (SharedFile::default(), Desk::new());
    let recorder = Recorder::start(&Session::default(), file.clone());
    recorder.watch(&desk.station.link.host);
    desk.station.record_with(recorder);
    desk.enter("INTEGER n;");
    desk.enter("FOR i TO 200000 DO n_n+1;");
    desk.keys("\x03");
    desk.station.type_bytes(b"FOR i TO 200000 DO n_n+1;\r");
    desk.pass(Duration::ZERO);
    desk.pass(Duration::from_millis(5));
    desk.keys("\x03");
    assert_eq!(desk.enter("WRITE n;"), "200000");

    let text = String::from_utf8(file.0.lock().unwrap().get_ref().clone()).unwrap();
    let steps = text.split_once('[').unwrap().1.trim_end_matches("])\n");
    perform(&format!(r#"{steps} Expect("200000")"#)).unwrap();
}

/// A language whose every line takes 70,000 slices, which is more than a step usually may.
#[derive(Default)]
struct Plodder(u32);

impl Language for Plodder {
    fn submit(&mut self, _: Input) {
        self.0 = 70_000;
    }

    fn run(&mut self, _: &mut Store, _: &mut dyn Console) -> Progress {
        self.0 = self.0.saturating_sub(1);
        if self.0 > 0 {
            Progress::Busy
        } else {
            Progress::Idle
        }
    }

    fn answer(&mut self, _: Reply) {}

    fn abandon(&mut self, _: &mut Store) {}

    fn prompt(&self) -> String {
        String::new()
    }

    fn menu(&self) -> Menu {
        Menu {
            squares: &[],
            undo: "",
            help: "",
        }
    }

    fn picture(&mut self, _: &mut Store) -> Result<Scene> {
        Ok(Scene::default())
    }

    fn picture_change(&mut self, _: &mut Store) -> Result<PictureChange> {
        Ok(PictureChange::None)
    }

    fn export(&mut self, _: &mut Store) -> Result<Export> {
        Ok(Export::new(str::to_owned))
    }
}

#[test]
fn a_recording_of_a_long_computation_is_not_taken_for_endless() {
    let plodder = || vec![Installed::new("GLIDE", &[], Plodder::default)];
    let job = Job::new(
        plodder(),
        "",
        Store::scratch(16),
        Box::new(Files(Vec::new())),
    );
    let (file, mut desk) = (
        SharedFile::default(),
        Desk::at(job, Pace::default(), Start::InLanguage),
    );
    let recorder = Recorder::start(&Session::default(), file.clone());
    recorder.watch(&desk.station.link.host);
    desk.station.record_with(recorder);
    desk.enter("go");

    let mut session =
        parse(std::str::from_utf8(file.0.lock().unwrap().get_ref()).unwrap()).unwrap();
    let replay = |session: &Session| {
        Runner::with_languages(session, plodder())?
            .finish()
            .map(drop)
    };
    replay(&session).unwrap();
    session
        .steps
        .retain(|step| !matches!(step, Step::Patience(_)));
    assert!(
        replay(&session)
            .unwrap_err()
            .message
            .contains("does not end")
    );
}
