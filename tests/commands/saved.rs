//! Programs and sessions as editors, word processors and web pages leave them.

use std::fs;
use std::process::Output;

use crate::launch::{feed, glide};

/// Each writes 2.5, and then a literal that holds what would be changed anywhere else.
const PROGRAMS: [(&str, &str); 3] = [
    (
        "glide",
        "! it's the first;\nREAL floor1;\nfloor1 _ 3 - 0.5;\nWRITE floor1, LITERAL;\n",
    ),
    (
        "sdl",
        "// it's the first\ninstance floor1 : real;\nfloor1 = 3.0 - 0.5;\nprint(floor1);\nprint(LITERAL);\n",
    ),
    (
        "eden",
        "; it's the \"first\nreal : floor1\nfloor1 = 3 - 0.5\n(print floor1)\n(print LITERAL)\n",
    ),
];
const LITERAL: &str = "ﬂ–−\u{a0}\u{200b}\u{2028}x";

/// Each replaces the first place, or every place, that has some plain text.
const SLIPS: [(&str, &str, usize); 16] = [
    ("-", "−", 9),
    ("-", "–", 9),
    ("-", "—", 9),
    ("-", "‑", 9),
    (" ", "\u{a0}", 99),
    (" ", "\u{2009}", 99),
    (" ", "\u{200b} \u{2060}", 99),
    ("floor", "flo\u{200b}or", 1),
    ("floor", "flo\u{ad}or", 1),
    ("floor", "ﬂoor", 1),
    ("3", "３", 1),
    ("\n", "\u{85}", 99),
    ("\n", "\u{2028}", 99),
    ("\n", "\u{2029}", 99),
    ("\n", "\x0b", 99),
    ("\n", "\r", 99),
];

fn with_file(command: &str, name: &str, contents: impl AsRef<[u8]>) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), contents).unwrap();
    fs::write(folder.path().join("reads.glide"), format!("READ '{name}';")).unwrap();
    feed(&mut glide(folder.path(), command), b"")
}

#[track_caller]
fn written(output: Output, context: &str) -> String {
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && errors.is_empty(),
        "{context}\n{errors}"
    );
    String::from_utf8(output.stdout).unwrap()
}

fn with_literal(ending: &str, program: &str, [open, close]: [&str; 2]) -> String {
    let literal = format!("{open}{LITERAL}{close}");
    let literal = if ending == "glide" {
        literal.replace('"', "'")
    } else {
        literal
    };
    program.replace("LITERAL", &literal)
}

#[test]
fn typography_is_read_as_it_looks_and_literals_are_kept() {
    for (ending, clean) in PROGRAMS {
        let name = format!("a.{ending}");
        let run = |program: &str, quotes| {
            let program = with_literal(ending, program, quotes);
            written(with_file(&format!("run {name}"), &name, &program), &program)
        };
        let expected = run(clean, ["\"", "\""]);
        assert!(
            expected.contains("2.5") && expected.contains(LITERAL),
            "{expected}"
        );
        assert_eq!(run(clean, ["“", "”"]), expected);
        for (plain, fancy, count) in SLIPS {
            let program = clean.replacen(plain, fancy, count);
            assert_eq!(run(&program, ["\"", "\""]), expected, "{program:?}");
        }
    }
}

#[test]
fn typed_and_pasted_lines_are_read_as_files_are() {
    for (ending, clean) in PROGRAMS {
        let lines = clean
            .replace("floor1 ", "ﬂoor1\u{a0}\u{200b}")
            .replace('-', "–")
            .replace("LITERAL", "7");
        for (step, line_end) in [
            ("Type", "\n"),
            ("Paste", "\u{85}"),
            ("Paste", "\u{2028}"),
            ("Paste", "\x0b"),
        ] {
            let lines = lines.replace('\n', line_end);
            let session = format!(
                r#"(version: 1, language: "{ending}", steps: [{step}({:?}), Expect("2.5")])"#,
                lines + "\n"
            );
            written(
                with_file("replay a.ron --check", "a.ron", &session),
                &session,
            );
        }
    }
}

#[test]
fn a_session_may_have_been_through_a_word_processor() {
    let clean = "(version: 1, steps: [ // the \"first\n  Type(\"WRITE 6*7, 'a';\\n\"),\n  Expect(\"42a\"),\n])\n";
    let curly = clean
        .replace("(\"", "(“")
        .replace("\")", "”)")
        .replace("'a'", "‘a’");
    for session in [
        clean.replace(' ', "\u{a0}"),
        clean.replace("  ", "\u{200b}\u{2003}"),
        clean.replace('\n', "\u{2028}"),
        clean.replace('\n', "\u{85}"),
        curly,
    ] {
        written(
            with_file("replay a.ron --check", "a.ron", &session),
            &session,
        );
        let wrong = with_file("replay a.ron --check", "a.ron", session.replace("42", "43"));
        assert_eq!(wrong.status.code(), Some(1), "{session}");
    }
}

#[test]
fn an_empty_session_is_called_empty() {
    let output = with_file("replay a.ron --check", "a.ron", "\r\n");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("this file is empty"));
}

#[test]
fn an_ending_that_an_editor_added_is_passed_over() {
    for (ending, program) in PROGRAMS {
        for name in [format!("a.{ending}.txt"), format!("a.b.{ending}.txt.TXT")] {
            let output = with_file(
                &format!("run {name}"),
                &name,
                program.replace("LITERAL", "7"),
            );
            assert!(written(output, &name).contains("2.5"));
        }
    }
    let session = with_file("run a.ron.txt", "a.ron.txt", "(version: 1, steps: [])");
    assert!(String::from_utf8_lossy(&session.stderr).contains("this is a session"));
}

#[test]
fn a_document_is_named_for_what_it_is() {
    let documents: [(&[u8], &str); 5] = [
        (b"{\\rtf1\\ansi WRITE 1;\\par}", "RTF"),
        (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n", "PDF"),
        (b"\n\n<!DOCTYPE html>\n<p>WRITE 1;", "web page"),
        (b"PK\x03\x04\x14\0\x06\0", "Word"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "Word"),
    ];
    for (contents, kind) in documents {
        for (command, name) in [
            ("run a.glide", "a.glide"),
            ("run a.eden", "a.eden"),
            ("run reads.glide", "a.glide"),
            ("replay a.ron --check", "a.ron"),
        ] {
            let output = with_file(command, name, contents);
            let errors = String::from_utf8_lossy(&output.stderr);
            assert!(!output.status.success(), "{command}");
            assert!(
                errors.contains(kind) && errors.contains("plain text"),
                "{errors}"
            );
        }
    }
}

#[test]
fn what_a_program_reads_is_data() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.glide"), "WRITE READTEXT, READREAL;").unwrap();
    let output = feed(
        &mut glide(folder.path(), "run a.glide"),
        "<html>–\n–2\n".as_bytes(),
    );
    assert_eq!(written(output, "").trim_end(), "<html>–-2");
}
