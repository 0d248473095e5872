//! The source of any project rebuilds it.

use fastrand::Rng;

use super::Sitting;
use crate::language::Language;

/// `#` is a number, `?` a variable, `&` a function and `%` a window or a mark. Many of these fail.
const STATEMENTS: &[&str] = &[
    "int : ? ?",
    "real : ?",
    "any : ?",
    "& : ?",
    "? = #",
    "? = #",
    "? = ? + #",
    "? = &(?)",
    "? = @",
    "? = \"a\\033#\"",
    "? = if ? > # then ? else 1 / ?",
    "? = if defined(?) then # else 1 / 0",
    "(setq ? '(# x))",
    "(defun & (n) (+ n #))",
    "(defun & (n) (* n ?))",
    "watch = writef(?)",
    "watch = & : ? (?)",
    "push = if ? > # then ? = 0",
    "limit = if ? > ? + 3 then refuse(\"no\")",
    "row = series(\"s\", ?, \"int\", \"?\")",
    "frame : pic, pic = wireframe([[0, ?], [#, 1]], \"line\")",
    "(OpenWin '%)",
    "(CloseW)",
    "(CopyWin '% '%)",
    "(forget ?)",
    "(forget &)",
    "(forget %)",
    "(mark '%)",
    "(back '%)",
    "(undo)",
];

fn filled(template: &str, rng: &mut Rng, hides_words: bool) -> String {
    let mut pick = |choices: &[&'static str]| {
        // The last choice of a name is one that the source itself has a use for.
        choices[rng.usize(..choices.len() - usize::from(!hides_words))].to_owned()
    };
    let expanded = template.chars().map(|sign| match sign {
        '#' => pick(&["0", "1", "2", "5"]),
        '?' => pick(&["a", "b", "c", "d", "quiet"]),
        '&' => pick(&["f", "g", "clear"]),
        '%' => pick(&["p", "q", "r"]),
        other => other.to_string(),
    });
    expanded.collect()
}

/// The picture, every window's names and values, and what changes then set off; and so at each mark.
fn answers(sitting: &mut Sitting) -> Vec<String> {
    sitting.reopen();
    let mut answers = Vec::new();
    for state in ["", "(back 'p)", "(back 'q)", "(back 'r)"] {
        answers.push(sitting.file(state).is_ok().to_string());
        answers.push(format!("{:?}", sitting.picture()));
        let mut windows = vec![String::new()];
        while let Some(window) = windows.pop() {
            let names = sitting.run(&format!("(OpenWin \"{window}/\") (names)"));
            // A name that has no formula keeps no place in the order.
            let mut names = Vec::from_iter(names.lines().map(String::from));
            names.sort();
            let inner = names
                .iter()
                .filter_map(|line| line.strip_prefix("WINDOW : "));
            windows.extend(inner.map(|name| format!("{window}/{name}")));
            answers.extend(names);
            for change in ["a = 4", "b = 0"] {
                answers.push(sitting.file(change).unwrap_or_else(|_| "refused".into()));
            }
        }
    }
    answers
}

#[test]
fn random_projects_are_rebuilt_by_their_source() {
    let seeds = std::env::var("GLIDE_SEEDS").map_or(30, |count| count.parse().unwrap());
    let mut as_data = 0;
    for seed in 0..seeds {
        let (rng, mut program) = (&mut Rng::with_seed(seed), String::from("int : a b c d\n"));
        let mut sitting = Sitting::after(&program);
        for _ in 0..rng.usize(20..120) {
            let statement = filled(
                STATEMENTS[rng.usize(..STATEMENTS.len())],
                rng,
                seed % 5 == 0,
            );
            if sitting.file(&statement).is_ok() {
                program += &format!("{statement}\n");
            }
        }
        let export = sitting.language.export(&mut sitting.store).unwrap();
        let (source, context) = (export.text(), format!("{program}-----\n{}", export.text()));
        assert_eq!(export.omissions, [""; 0], "{context}");
        as_data += u64::from(source.starts_with("(restore-design"));
        let mut rebuilt = Sitting::after(&source);
        assert_eq!(rebuilt.source(), source, "{program}");
        assert_eq!(answers(&mut sitting), answers(&mut rebuilt), "{context}");
    }
    assert!(
        0 < as_data && as_data < seeds,
        "{as_data} were written as data"
    );
}

#[test]
fn a_design_that_cannot_be_entered_in_order_is_written_as_data() {
    let design = "int : a b\nb = 1\na = if defined(b) then b else 1 / 0\nb = 2";
    let source = Sitting::after(design).source();
    assert!(source.starts_with("(restore-design"), "{source}");
    assert_eq!(Sitting::after(&source).run("b = 3\n(print a)"), "3\n");
}

#[test]
fn restore_design_refuses_what_no_design_holds() {
    let mut sitting = Sitting::after("int : a");
    for list in [
        "5",
        "'(5)",
        "'((\"X\" int 1))",
        "'((\"/X Y\" int 1))",
        "'((\"/W/X\" int 1))",
        "'((\"/W/\" int 1))",
        "'((\"/W\" window @))",
        "'((\"/X\" function 1))",
        "'((\"function F\" function 1))",
        "'((\"function F\" int 1))",
    ] {
        sitting.refuses(&format!("(restore-design {list})"), "");
    }
}
