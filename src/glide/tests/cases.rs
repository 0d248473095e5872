//! The cases in `tests/glide/`. Each starts with `== name`, and has its program, then what that
//! must write after `> `, and any error after `? `: a line number, and parts of its report between
//! `|`. A line `---` starts another run on the same project, with nothing kept but its words.

use std::fs;
use std::path::Path;

use super::*;

pub fn programs_and_names() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/glide");
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|file| file.unwrap().path())
        .collect();
    paths.sort();
    let mut cases = Vec::new();
    for path in paths {
        for case in fs::read_to_string(&path).unwrap().split("\n== ").skip(1) {
            let (name, body) = case.split_once('\n').unwrap();
            cases.push((
                body.to_owned(),
                format!("{}: {name}", path.file_name().unwrap().display()),
            ));
        }
    }
    cases
}

pub fn source_of(run: &str) -> String {
    let is_source = |line: &&str| !line.starts_with(['>', '?']) && *line != "---";
    run.lines().filter(is_source).collect::<Vec<_>>().join("\n")
}

fn check(case: &str) -> Result<(), String> {
    let mut sitting = Sitting::new();
    for run in case.split("\n---\n") {
        sitting.glide = Glide::new(Dialect::Y1977);
        let error = sitting.file(&source_of(run)).err();
        let report = error.as_ref().map_or(String::new(), Diagnostic::to_string);
        let is_as_expected = match run.lines().find_map(|line| line.strip_prefix("? ")) {
            None => error.is_none(),
            Some(expected) => {
                let (line, parts) = expected.split_once(' ').unwrap();
                report.starts_with(&format!("? case.glide:{line}:"))
                    && parts.split('|').all(|part| report.contains(part.trim()))
            }
        };
        let expected: Vec<&str> = run
            .lines()
            .filter_map(|line| line.strip_prefix("> "))
            .collect();
        let written: Vec<&str> = sitting.console.text.lines().map(str::trim_end).collect();
        if !is_as_expected || written != expected {
            return Err(format!("wrote {written:?} for {expected:?}\n{report}"));
        }
    }
    Ok(())
}

#[test]
fn every_case_gives_what_it_should() {
    let cases = programs_and_names();
    assert!(cases.len() > 100);
    let failures = cases
        .iter()
        .filter_map(|(case, name)| Some(format!("{name}\n{}", check(case).err()?)));
    let failures: Vec<String> = failures.collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn nesting_is_limited_and_long_lists_are_not() {
    let nested = |open: &str, close: &str, depth| {
        format!("WRITE {}1{};", open.repeat(depth), close.repeat(depth))
    };
    let work = move || {
        for (open, close) in [
            ("(", ")"),
            ("BEGIN ", " END"),
            ("- ", ""),
            ("ABS(", ")"),
            ("IF TRUE THEN ", ""),
        ] {
            assert_eq!(Sitting::new().file(&nested(open, close, 256)).unwrap(), "1");
            for depth in [257, 100_000] {
                let error = Sitting::new()
                    .file(&nested(open, close, depth))
                    .unwrap_err();
                assert!(error.message.contains("256"), "{open} {error}");
            }
        }
    };
    // An unoptimized build's frames are too large for the stack that a test is given.
    std::thread::Builder::new()
        .stack_size(8 << 20)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
    assert_eq!(
        Sitting::new().file(&nested("1+", "", 30_000)).unwrap(),
        "30001"
    );
    assert_eq!(
        Sitting::new()
            .file(&nested("IF FALSE THEN 0 ELSE ", "", 5_000))
            .unwrap(),
        "1"
    );
    let deep_sets =
        "ITEM s; s←{}; FOR i TO 20000 DO s←{s}; WRITE NUMELS OF s; COPY s = {1}; s←NULL;";
    assert_eq!(Sitting::new().file(deep_sets).unwrap(), "0");
}

#[test]
fn a_lexeme_is_whole_wherever_a_piece_of_the_file_ends() {
    for padding in 4070..4100 {
        let source = format!("{}WRITE 1.5E-3,'it''s ←' ! a, b;,2↑3;", " ".repeat(padding));
        assert_eq!(Sitting::new().file(&source).unwrap(), "0.0015it's ←8");
    }
    let long_comment = format!("WRITE 1 ! {};+2;", "words ".repeat(5000));
    assert_eq!(Sitting::new().file(&long_comment).unwrap(), "3");
}

#[test]
fn garbage_does_not_pile_up_within_a_statement() {
    let mut sitting = Sitting::new();
    let program = "ATTRIB TEXT note; ITEM kept; FOR i TO 5000 DO BEGIN
        FORM part = {note←'text'; column(5,i,1)}; kept←{COPY part = {i \\i}; COPY part = {}} END;";
    sitting.file(program).unwrap();
    assert!(
        sitting.store.page_count() < 100,
        "{}",
        sitting.store.page_count()
    );
}
