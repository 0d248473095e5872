//! Seeded tests of what must hold of every script.

use fastrand::Rng;

use super::Sitting;
use crate::drawing::{self, Medium, Page};
use crate::eden::library;
use crate::language::Language;

const VARIABLES: usize = 8;

/// A formula, and its value by the test's own arithmetic.
#[derive(Clone)]
enum Formula {
    Undefined,
    Constant(i64),
    Sum(usize, usize),
    /// The second if the first is odd, and else the third.
    Choice(usize, usize, usize),
    /// The variable whose number is this one's value, which no reading of the text can foresee.
    Indirect(usize),
}

impl Formula {
    fn random(rng: &mut Rng) -> Self {
        let [a, b, c] = [(); 3].map(|()| rng.usize(..VARIABLES));
        match rng.u8(..10) {
            0 => Self::Undefined,
            1..=4 => Self::Constant(rng.i64(0..VARIABLES as i64)),
            5 | 6 => Self::Sum(a, b),
            7 => Self::Choice(a, b, c),
            _ => Self::Indirect(a),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Undefined => "@".into(),
            Self::Constant(value) => value.to_string(),
            Self::Sum(a, b) => format!("rem(v{a} + v{b}, {VARIABLES})"),
            Self::Choice(a, b, c) => format!("if rem(v{a}, 2) then v{b} else v{c}"),
            Self::Indirect(a) => format!("eval(read(strcat(\"v\", itoa(v{a}))))"),
        }
    }
}

/// Evaluates from nothing, and fails on a cycle.
fn value(all: &[Formula], index: usize, depth: usize) -> Result<Option<i64>, ()> {
    let of = |index| {
        if depth > VARIABLES {
            Err(())
        } else {
            value(all, index, depth + 1)
        }
    };
    Ok(match all[index] {
        Formula::Undefined => None,
        Formula::Constant(value) => Some(value),
        Formula::Sum(a, b) => of(a)?.zip(of(b)?).map(|(a, b)| (a + b) % VARIABLES as i64),
        Formula::Choice(a, b, c) => {
            let (test, odd, even) = (of(a)?, of(b)?, of(c)?);
            test.and_then(|test| if test % 2 == 1 { odd } else { even })
        }
        Formula::Indirect(a) => of(a)?.map_or(Ok(None), |number| of(number as usize))?,
    })
}

fn written(all: &[Formula]) -> Result<String, ()> {
    let one = |index| Ok(value(all, index, 0)?.map_or("@".into(), |value| value.to_string()));
    Ok(format!(
        "({})",
        (0..VARIABLES)
            .map(one)
            .collect::<Result<Vec<String>, ()>>()?
            .join(" ")
    ))
}

#[test]
fn incremental_values_and_refusals_are_those_of_a_full_evaluation() {
    let names: String = (0..VARIABLES).map(|index| format!(" v{index}")).collect();
    let mut refusals = 0;
    for seed in 0..30 {
        let (rng, mut sitting) = (
            &mut Rng::with_seed(seed),
            Sitting::after(&format!("int :{names}")),
        );
        let mut history = vec![vec![Formula::Undefined; VARIABLES]];
        for _ in 0..100 {
            match rng.u8(..12) {
                0 => sitting.reopen(),
                1 if history.len() > 1 => {
                    history.pop();
                    sitting.run("(undo)");
                }
                _ => {
                    let (index, mut next) =
                        (rng.usize(..VARIABLES), history[history.len() - 1].clone());
                    next[index] = Formula::random(rng);
                    let outcome = sitting.file(&format!("v{index} = {}", next[index].text()));
                    assert_eq!(
                        outcome.is_ok(),
                        written(&next).is_ok(),
                        "seed {seed}: {outcome:?}"
                    );
                    refusals += usize::from(outcome.is_err());
                    history.extend(outcome.is_ok().then_some(next));
                }
            }
            let expected = written(&history[history.len() - 1]).unwrap();
            assert_eq!(
                sitting.run_flat(&format!("(print [{names}])")),
                expected,
                "seed {seed}"
            );
        }
    }
    assert!(refusals > 100);
}

/// Whatever has happened, the project can be read back, drawn, and rebuilt from its source.
fn check_sound(sitting: &mut Sitting, script: &str) {
    sitting.language.abandon(&mut sitting.store);
    let page = Page {
        size: glam::DVec2::splat(1000.0),
        medium: Medium::Screen,
    };
    let drawn = drawing::draw(&sitting.picture(), page, &sitting.console.interrupt);
    assert!(drawn.is_ok(), "{script}");
    sitting.patience = usize::MAX;
    let names = sitting.run_flat("(OpenWin '/) (names)");
    sitting.reopen();
    assert_eq!(sitting.run_flat("(names)"), names, "{script}");
}

#[test]
fn mutated_scripts_never_panic_and_leave_a_sound_project() {
    let scripts = [
        include_str!("../../../examples/linkage.eden"),
        include_str!("../../../examples/bookcase.lsp"),
    ];
    let extras = [
        "(", ")", "[", "]", "'", "\"", "@", ",", ":", "=", "-", "\n", "nil", "0", "1e308", "if",
        ".", "é", "(undo)",
    ];
    for seed in 0..80 {
        let rng = &mut Rng::with_seed(seed);
        let mut pieces: Vec<&str> = scripts[seed as usize % 2]
            .split_inclusive([' ', '(', ')', '\n'])
            .collect();
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
            match rng.u8(..4) {
                0 => drop(pieces.remove(at)),
                1 => pieces.swap(at, other),
                2 => pieces[at] = pieces[other],
                _ => pieces.insert(at, extras[rng.usize(..extras.len())]),
            }
        }
        let (script, mut sitting) = (pieces.concat(), Sitting::new());
        sitting.patience = 300;
        if let Err(error) = sitting.file(&script) {
            assert!(
                error.place.is_some() || error.message == "stopped",
                "{error}"
            );
        }
        check_sound(&mut sitting, &script);
    }
}

#[test]
fn no_word_panics_whatever_its_operands() {
    let operands = [
        "0",
        "-1",
        "3",
        "2.5",
        "1e300",
        "9223372036854775807",
        "@",
        "nil",
        "\"\"",
        "\"x\"",
        "\"arc\"",
        "\"spline\"",
        "\"extrusion\"",
        "'p",
        "p",
        "f",
        "s",
        "'(1 . 2)",
        "'(@ 1)",
        "'((1 2) (3))",
        "'((0 0) (0 0))",
        "'((1 2) (3 4))",
        "'(0 0 0)",
        "'(1 2 3 4)",
        "'(nil)",
        "'+",
        "'(lambda (x) x)",
    ];
    let mut words: Vec<&str> = library::spellings().collect();
    words.sort_unstable();
    let rng = &mut Rng::with_seed(5);
    for word in words {
        let mut sitting = Sitting::after(
            "point : p\nany : f s v\np = [1, 2]\nf = cedge(polygon(p, 1, 3))\ns = solid(f, 1)",
        );
        for _ in 0..40 {
            let given: Vec<&str> = (0..rng.usize(..5))
                .map(|_| operands[rng.usize(..operands.len())])
                .collect();
            let script = format!(
                "{}({word} {})",
                ["", "v = "][rng.usize(..2)],
                given.join(" ")
            );
            sitting.patience = 5;
            let _ = sitting.file(&script);
            sitting.language.abandon(&mut sitting.store);
        }
        check_sound(&mut sitting, word);
    }
}
