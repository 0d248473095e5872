use glam::dvec3;

use super::*;

fn press(x: f64, y: f64) -> Reply {
    Reply::Point(dvec3(x, y, 0.0))
}

#[test]
fn the_graphical_session_of_section_7_4_9() {
    let [point, line, _, label, weight, clear, commit, quit] =
        [0, 1, 2, 3, 4, 5, 6, 7].map(|index| move || Reply::Button(index));
    let typed = |text: &str| Reply::Line(text.into());
    let mut sitting = Sitting::after(&prelude());
    sitting.replies.extend([
        press(1.0, 1.0),
        press(2.0, 2.0),
        clear(),
        press(113.0, 42.0),
        press(114.0, 91.0),
    ]);
    sitting.replies.extend([
        weight(),
        typed("2.0"),
        press(172.0, 92.0),
        press(172.0, 54.0),
        weight(),
    ]);
    sitting
        .replies
        .extend([line(), press(8.0, 142.0), press(167.0, 23.0)]);
    sitting.replies.extend([
        point(),
        label(),
        typed("pt"),
        press(86.0, 114.0),
        commit(),
        press(0.0, 0.0),
        quit(),
    ]);
    let said = sitting.run("instance s3 : any; interactive_form(s3);");
    let (_, last) = said.split_once(">> Quit graphical input mode.").unwrap();
    for wanted in [
        "form_add(s3,lineseg((113.00,42.00,0.00),(114.00,91.00,0.00)));",
        ">> Weight On.\n>> Input value: >> weight(2.00);",
        "form_add(s3,(lineseg((172.00,92.00,0.00),(172.00,54.00,0.00)),weight(2.000000)));",
        "form_add(s3,(point(86.00,114.00,0.00),label(\"pt\")));",
    ] {
        assert!(said.contains(wanted), "{wanted}");
    }
    for wanted in [
        "tail: 2171/2402 head: 4573/2402",
        "tail: 54 head: 92",
        "root: 905/1517(119,159,0)",
        "position: 2(43,57,0)",
    ] {
        assert!(last.contains(wanted), "{wanted}");
    }
    assert_eq!(sitting.run("print((form_size(s3)));"), "4\n");
}

#[test]
fn a_commit_outlasts_a_cancel_and_a_wrong_sort_ends_nothing() {
    let mut sitting = Sitting::after(&prelude());
    sitting.replies.extend([
        press(0.0, 0.0),
        press(5.0, 0.0),
        Reply::Button(0),
        press(1.0, 1.0),
        Reply::Button(6),
    ]);
    assert!(
        sitting
            .file("instance a : segs; interactive_form(a);")
            .is_err()
    );
    assert!(
        sitting.console.warnings[0]
            .message
            .contains("no place for point")
    );
    sitting.reopen();
    assert_eq!(sitting.run("print((form_measure(a)));"), "5.0\n");
}

#[test]
fn the_pen_picks_an_emergent_square() {
    let mut sitting = Sitting::after(&prelude());
    sitting.replies.extend([press(3.1, 2.9), Reply::Button(2)]);
    let said = sitting.run("instance s : segs = square(0,0,4) + square(2,2,4); print(interactive_rule(s, square(0,0,1), nil));");
    assert!(
        said.starts_with(">> 3 matches.") && said.ends_with(">> 0 matches.\ntrue\n"),
        "{said}"
    );
    assert_eq!(
        sitting.run("print((s == square(0,0,4) + square(2,2,4) - square(2,2,2)));"),
        "true\n"
    );
}
