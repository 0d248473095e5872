use super::*;

const FIXED_VIEW: &str = "LOOK_COPY VIEW={0; FROMX_60; FROMY_60; FROMZ_90; CONE_1};";

#[test]
fn a_line_is_edited_in_write_thru_and_stored_at_return() {
    let mut desk = Desk::new();
    let before = desk.text();
    desk.keys("WRITE 2↑4x\x7f\x1b[D1\x1b[F;");
    assert_eq!(
        (desk.text(), desk.held_text()),
        (before.clone(), "* WRITE 2↑14;\n".into())
    );
    desk.keys("\r\x1b[A");
    assert_eq!(desk.text(), before + "* WRITE 2↑14;\n16384\n");
    assert_eq!(
        (desk.held_text().as_str(), desk.erases),
        ("* WRITE 2↑14;\n", 1)
    );
}

#[test]
fn an_idle_line_is_silent() {
    let mut desk = Desk::new();
    desk.enter(BOX);
    desk.station.take_traffic();
    desk.pass(Duration::from_secs(100));
    assert_eq!(desk.station.take_traffic(), []);
}

#[test]
fn adding_costs_no_erase_and_no_more_as_the_picture_grows() {
    let mut desk = Desk::new();
    desk.enter(FIXED_VIEW);
    desk.enter("POLY b=cuboid(1,1,1);");
    let mut costs = Vec::new();
    for crowd in [1, 200] {
        desk.enter(&format!("FOR i TO {crowd} DO DISPLAY COPY b={{i/9}};"));
        let drawn = desk.vectors().len();
        desk.station.take_terminal_bytes();
        desk.enter("DISPLAY COPY b={0,5};");
        assert_eq!(desk.vectors().len(), drawn + 12);
        costs.push(desk.station.take_terminal_bytes().len());
    }
    assert!(costs[1] <= costs[0] + 8, "{costs:?}");
    let erases = desk.erases;
    assert!(
        erases <= 2,
        "only the change to a narrow dialogue may erase"
    );
    desk.enter("ERASE b[1];");
    assert_eq!(desk.erases, erases + 1);
}

#[test]
fn a_full_column_keeps_the_last_answer_and_the_picture() {
    let mut desk = Desk::new();
    desk.enter(BOX);
    for round in 0..30 {
        desk.enter(&format!(
            "FOR i TO 7 DO BEGIN WRITE {round},'.',i; NEWLINE END;"
        ));
        let text = desk.text();
        assert!(
            (1..=7).all(|line| text.contains(&format!("\n{round}.{line}\n"))),
            "{text}"
        );
        assert_eq!(desk.vectors().len(), 12);
        desk.assert_nothing_is_overwritten();
    }
    assert!((4..12).contains(&desk.erases));
}

#[test]
fn a_long_answer_takes_the_screen_and_can_be_read_back() {
    let mut desk = Desk::new();
    desk.enter(BOX);
    desk.enter("FOR i TO 130 DO BEGIN WRITE 'line ',i; NEWLINE END;");
    assert!(desk.vectors().is_empty() && desk.held_text().contains("PgUp"));
    let mut seen = desk.text();
    for _ in 0..3 {
        desk.keys("\x1b[5~");
        desk.assert_nothing_is_overwritten();
        seen += &desk.text();
    }
    assert!((1..=130).all(|line| seen.contains(&format!("line {line}\n"))));
    desk.enter("");
    assert_eq!(desk.vectors().len(), 12);
}

#[test]
fn an_error_beside_the_picture_still_marks_its_place() {
    let mut desk = Desk::new();
    desk.enter(BOX);
    desk.enter(
        "WRITE 1111111111, 2222222222, 3333333333, 4444444444, oops, 5555555555, 6666666666;",
    );
    let text = desk.text();
    let rows: Vec<&str> = text.lines().collect();
    let mark = rows.iter().position(|row| row.trim() == "^^^^").unwrap();
    assert_eq!(rows[mark - 1].find("oops"), rows[mark].find('^'));
}

#[test]
fn a_pasted_program_runs_to_its_first_error() {
    let mut desk = Desk::new();
    desk.station.paste(
        "INTEGER n ← 2;\r\nBEGIN\r\n\tWRITE n↑3\r\nEND;\nWRITE m;\nWRITE 5;\n\nWRITE 6;\nWRITE 7",
    );
    desk.settle();
    let output = desk.output();
    assert!(output.starts_with("8? M is not declared"), "{output}");
    assert!(
        output.ends_with("% 2 more pasted lines were not run\n"),
        "{output}"
    );
    assert_eq!(desk.held_text(), "* WRITE 7\n");
}

#[test]
fn a_runaway_shows_progress_takes_type_ahead_and_stops_at_once() {
    let mut desk = Desk::new();
    desk.enter("INTEGER n;");
    desk.station
        .type_bytes(b"WHILE TRUE DO n_1;\rWRITE 99;\rabc");
    desk.pass(Duration::from_millis(1100));
    assert_eq!(desk.held_text(), "abc\nrunning for 1 s   ^C: stop\n");
    let asked = desk.now;
    desk.keys("\x03");
    assert!(desk.now - asked < Duration::from_millis(10));
    assert_eq!(desk.enter("WRITE n;"), "0");
}

#[test]
fn a_program_reads_a_line_after_its_own_prompt() {
    let mut desk = Desk::new();
    desk.keys("BEGIN WRITE 'Width? '; WRITE 2*READREAL END;\r21\r");
    assert!(desk.text().ends_with("Width? 21\n42\n"), "{}", desk.text());
}

#[test]
fn control_d_waits_its_turn() {
    let mut desk = Desk::new();
    desk.keys("WRITE READTEXT;\r\x04WRITE 6*7;\r\x04");
    let output = desk.output();
    assert!(
        output.starts_with("? there is no more input") && output.ends_with("42"),
        "{output}"
    );
    assert!(desk.station.has_ended());
}

#[test]
fn in_period_rubouts_are_echoed_between_backslashes() {
    let mut desk = Desk::in_period();
    desk.keys("junk\x15WRIXY\x7f\x7fTE 6;\r");
    assert!(
        desk.text()
            .ends_with("* junk^U\n* WRIXY\\YX\\TE 6;\n6\n*\n"),
        "{}",
        desk.text()
    );
    assert_eq!(desk.station.tube().held().count(), 0);
}

#[test]
fn in_period_a_long_drawing_takes_its_time_and_can_be_stopped() {
    let mut desk = Desk::in_period();
    desk.enter("POLY b=cuboid(1,1,1); SET s={FOR i TO 300 DO COPY b={2*i,i}};");
    desk.station.type_bytes(b"DISPLAY s;\r");
    desk.pass(Duration::from_secs(4));
    // 9600 baud carries 960 bytes a second, and a vector takes at least two of them.
    assert!((100..2000).contains(&desk.vectors().len()));
    let asked = desk.now;
    desk.keys("\x03");
    assert!(desk.now - asked < Duration::from_secs(2) && desk.vectors().is_empty());
    desk.enter("CONT");
    desk.keys("\x0c");
    assert!(desk.vectors().len() > 2000);
}

#[test]
fn in_period_a_page_fault_takes_the_disks_time() {
    let mut desk = Desk::in_period();
    desk.enter("REAL VECTOR v[40000]; REAL x; FOR i TO 78 DO v[512*i]_1;");
    let (began, faults) = (desk.now, desk.station.paging_stats().faults);
    desk.enter("FOR i TO 78 DO x_v[512*i];");
    let faults = (desk.station.paging_stats().faults - faults) as u32;
    assert!(faults >= 46 && desk.now - began >= Duration::from_millis(39) * faults);
}

#[test]
fn control_s_holds_output_until_control_q() {
    let mut desk = Desk::in_period();
    desk.keys("\x13WRITE 6*7;\r");
    assert!(!desk.text().contains("42"));
    desk.keys("\x11");
    assert!(desk.text().contains("42"));
}

#[test]
fn the_view_is_previewed_in_write_thru_and_then_repainted_once() {
    let mut desk = Desk::new();
    desk.enter(BOX);
    let (before, erases) = (desk.vectors(), desk.erases);
    desk.pen(2700, 1500, Switch::Tip);
    desk.pen(3000, 1400, Switch::Tip);
    let is_vector = |mark: &Mark| matches!(mark, Mark::Vector { .. });
    assert_eq!(
        (
            desk.station.tube().held().filter(is_vector).count(),
            desk.erases
        ),
        (12, erases + 1)
    );
    assert!(desk.vectors().is_empty());
    desk.pen(3000, 1400, Switch::Open);
    assert!(desk.vectors() != before && desk.station.tube().held().filter(is_vector).count() == 0);
    desk.keys("\x1b[1;5C\x1b[1;5C\x1b-\x1b[1;2A");
    assert_eq!(desk.erases, erases + 2);
    desk.keys("\x1b0");
    assert_eq!(desk.vectors(), before);
}

#[test]
fn no_keys_or_presses_make_text_and_picture_collide() {
    const ACTS: [&str; 24] = [
        "DISPLAY COPY box={NUMCS(box)};\r",
        "CLEAR;\r",
        "UNDO;\r",
        "HELP\r",
        "NEWPAGE;\r",
        "x",
        "\r",
        "\x03",
        "\x0c",
        "\x7f",
        "\x15",
        "\t",
        "\x1b",
        "\x1b[5~",
        "\x1b[6~",
        "\x1b[A",
        "\x1b[1;5D",
        "\x1b+",
        "WRITE PICK;\r",
        "WRITE LOCA;\r",
        "FOR i TO 23 DO BEGIN WRITE i; NEWLINE END;\r",
        "FOR i TO 90 DO WRITE i,' ';\r",
        "WRITE READTEXT;\r",
        "a very long line that is typed and typed and never entered, so that it has to wrap round",
    ];
    for (seed, mut desk) in [
        (1, Desk::new()),
        (2, Desk::new()),
        (
            3,
            Desk::with(
                Pace {
                    baud: 1_000_000.try_into().ok(),
                    period: true,
                },
                Start::InLanguage,
                Vec::new(),
            ),
        ),
    ] {
        let mut rng = fastrand::Rng::with_seed(seed);
        desk.enter(BOX);
        for _ in 0..300 {
            match rng.u8(..8) {
                0 => desk.pen(
                    rng.u16(..4096),
                    rng.u16(200..3120),
                    [Switch::Open, Switch::Tip, Switch::Barrel][rng.usize(..3)],
                ),
                _ => desk.keys(ACTS[rng.usize(..ACTS.len())]),
            }
            desk.assert_nothing_is_overwritten();
        }
    }
}

#[test]
fn any_bytes_on_the_line_are_safe() {
    let mut rng = fastrand::Rng::with_seed(10);
    let mut desk = Desk::new();
    desk.enter(BOX);
    for _ in 0..300 {
        let noise: Vec<u8> = (0..20)
            .map(|_| rng.u8(5..) >> rng.u8(..3))
            .filter(|&byte| byte != 4)
            .collect();
        desk.station.type_bytes(&noise);
        desk.settle();
    }
    desk.keys("\x03");
    desk.output();
    assert_eq!(desk.enter("WRITE 6*7;"), "42");
}
