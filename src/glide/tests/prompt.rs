//! Typing at the prompt.

use std::sync::Arc;

use glam::DVec3;

use super::*;

#[test]
fn a_block_is_indented_and_runs_at_its_end() {
    let mut sitting = Sitting::new();
    for (line, written, prompt) in [
        ("WRITE 1; BEGIN WRITE 2;", "1", "*   "),
        ("FOR i TO 2 DO BEGIN", "", "*     "),
        ("WRITE 3 END", "", "*   "),
        ("END", "233", "* "),
        ("IF FALSE THEN BEGIN WRITE 4 END", "", "*   "),
        ("ELSE WRITE 5;", "5", "* "),
        ("WRITE 6", "", "*   "),
        ("", "6", "* "),
        ("! a comment", "", "*   "),
        ("goes on; 2+2;", "4\n", "* "),
    ] {
        assert_eq!(sitting.line(line).unwrap(), written, "{line}");
        assert_eq!(sitting.language.prompt(), prompt, "{line}");
    }
}

#[test]
fn a_mistyped_line_is_refused_at_once_and_the_rest_is_kept() {
    let mut sitting = Sitting::new();
    sitting
        .line("REAL PROCEDURE twice(REAL x) = BEGIN")
        .unwrap();
    sitting.line("REAL y;").unwrap();
    assert!(
        sitting
            .line("y ← 2*z;")
            .unwrap_err()
            .message
            .contains("Z is not declared")
    );
    sitting.line("y ← 'two'").unwrap();
    assert!(
        sitting
            .line(";")
            .unwrap_err()
            .message
            .contains("a number is needed")
    );
    for line in ["y ← 2*x;", "y END"] {
        sitting.line(line).unwrap();
    }
    assert_eq!(sitting.line("twice 4;").unwrap(), "8\n");
    let listing = "REAL PROCEDURE twice(REAL x) = BEGIN\nREAL y;\ny ← 2*x;\ny END;\n";
    assert_eq!(sitting.line("LIST twice").unwrap(), listing);
}

#[test]
fn only_a_mere_expression_shows_its_value() {
    let mut sitting = Sitting::new();
    let silent = "REAL x; x←2; POLY b = cuboid(1,1,1); COPY b = {}; b: {}; FOR i TO 2 DO x; IF TRUE THEN x←3;";
    assert_eq!(sitting.line(silent).unwrap(), "");
    assert_eq!(
        sitting.line("x; b[1]; x GTR 1; 'a';").unwrap(),
        "3\nB[1]\nTRUE\na\n"
    );
}

#[test]
fn an_error_drops_the_rest_of_its_line_only() {
    let mut sitting = Sitting::new();
    assert!(sitting.line("REAL x; x←1; x←1/0; x←2;").is_err());
    assert_eq!(sitting.line("x;").unwrap(), "1\n");
}

#[test]
fn a_dialect_comment_holds_for_the_conversation_but_not_for_files() {
    let mut sitting = Sitting::new();
    let countdown = "FOR i FROM 2 TO 1 DO WRITE i;";
    sitting.line("! dialect 1976;").unwrap();
    assert_eq!(sitting.file(countdown).unwrap(), "");
    assert_eq!(sitting.line(countdown).unwrap(), "21");
}

#[test]
fn stopping_a_statement_leaves_no_trace() {
    let mut sitting = Sitting {
        patience: 20,
        ..Sitting::new()
    };
    sitting.line("INTEGER n; POLY b = cuboid(1,1,1);").unwrap();
    assert!(
        sitting
            .line("WHILE TRUE DO BEGIN n←n+1; COPY b = {n} END;")
            .is_err()
    );
    assert_eq!(sitting.line("WRITE n, NUMCS OF b;").unwrap(), "00");
}

#[test]
fn a_comment_that_swallows_code_is_warned_of() {
    let mut sitting = Sitting::new();
    sitting
        .file(
            "REAL x; ! if this is set\n for a while, all is well;\n! now set it\n  x←1;\nWRITE x;",
        )
        .unwrap();
    let lines: Vec<u32> = sitting
        .console
        .warnings
        .iter()
        .map(|warning| warning.place.as_ref().unwrap().line)
        .collect();
    assert_eq!((lines, sitting.console.text.as_str()), (vec![4], "0"));
}

#[test]
fn a_program_waits_for_the_keyboard_the_pen_and_files() {
    let mut sitting = Sitting::new();
    let library = Reply::File(Arc::new(SourceFile::new(
        "lib",
        "POLY b = cuboid(1,1,1); MOVE b BY \\0,30",
    )));
    let lines = ["", " 1.5, -2 rest of it", "next"].map(|line| Reply::Line(line.into()));
    sitting.replies.extend([library].into_iter().chain(lines));
    let written = sitting.line("READ 'lib'; WRITE READREAL+READREAL,'/',READTEXT,'/',READTEXT;");
    assert_eq!(written.unwrap(), "-0.5/rest of it/next");

    sitting.line("DISPLAY b;").unwrap();
    let tag = sitting.language.picture(&mut sitting.store).unwrap().bodies[0].tag;
    let point = || Reply::Point(DVec3::new(4.0, 0.0, 2.5));
    sitting.replies.extend([
        Reply::Picked(Some(tag)),
        point(),
        Reply::Picked(None),
        point(),
    ]);
    let written = sitting.line("MOVE PICK TO LOCA; WRITE LZ OF b,' ',AY OF b,' ',PICK,' ',LOCA;");
    assert_eq!(written.unwrap(), "2.5 30 NULL 4,0,2.5");
}

#[test]
fn files_that_read_each_other_are_stopped() {
    let mut sitting = Sitting::new();
    let again = || Reply::File(Arc::new(SourceFile::new("again", "READ 'again';")));
    sitting
        .replies
        .extend(std::iter::repeat_with(again).take(100));
    assert!(
        sitting
            .line("READ 'again'")
            .unwrap_err()
            .message
            .contains("each other")
    );
}

#[test]
fn a_comment_that_swallows_any_kind_of_statement_gets_a_warning_and_prose_does_not() {
    let warnings = |line: &str| {
        let mut sitting = Sitting::after("PROCEDURE tidy = 1;");
        sitting.run(&format!("! a remark\n  {line};"));
        sitting.console.warnings.len()
    };
    for code in [
        "v[n+1] ← 2",
        "n = 3",
        "door[2]: {width←2}",
        "tidy",
        "END",
        "}",
        "RETURN n",
        "FORMEM m IN s DO tidy",
        "ERASE wall",
        "move wall to 1,2,3",
        "write 'two words'",
    ] {
        assert_eq!(warnings(code), 1, "{code}");
    }
    for prose in [
        "wall",
        "display the north wall",
        "n = the number of studs over 2",
        "THE END",
        "tidy at all times",
    ] {
        assert_eq!(warnings(prose), 0, "{prose}");
    }
}

#[test]
fn a_procedure_of_1976_that_binds_a_record_name_again_gets_one_warning() {
    let program = "POLY PROCEDURE post(h) = BEGIN POLY p = cuboid(1,1,h); p END;
        WRITE VOLUME OF post(1); FOR h FROM 2 TO 4 DO WRITE VOLUME OF post(h);";
    let mut sitting = Sitting::new();
    assert_eq!(sitting.run(program), "1234");
    assert_eq!(sitting.console.warnings, []);
    assert_eq!(sitting.run(&format!("! dialect 1976; {program}")), "1111");
    let [warning] = &sitting.console.warnings[..] else {
        panic!("{:?}", sitting.console.warnings)
    };
    assert!(warning.message.starts_with("P exists already"));
}
