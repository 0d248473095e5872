//! Random well-typed programs must write the same when translated as when walked as a tree.
//!
//! `generator` makes a tree of its own kind, `printer` writes it as GLIDE for the real translator,
//! and `evaluator` runs it by the rules of the manual. The two sides share only the PDP-10's
//! arithmetic and the way that a number is written, which have their own tests.

mod evaluator;
mod generator;
mod printer;
mod tree;

use super::Sitting;
use evaluator::Ending;

/// Set GLIDE_PROGRAMS to a larger number for a longer search.
#[test]
fn random_programs_write_what_a_tree_walker_does() {
    let count = std::env::var("GLIDE_PROGRAMS").map_or(300, |count| count.parse().unwrap());
    let mut finished = 0;
    for seed in 0..count {
        let program = generator::program(seed);
        let (expected, ending) = evaluator::run(&program);
        if ending == Ending::TooLong {
            continue;
        }
        let source = printer::source(&program);
        let (written, result) = std::panic::catch_unwind(|| {
            let mut sitting = Sitting {
                patience: 1000,
                ..Sitting::new()
            };
            let result = sitting.file(&source);
            (sitting.console.text, result)
        })
        .unwrap_or_else(|_| panic!("seed {seed}:\n{source}"));
        let is_right_ending = match (&result, ending) {
            (Err(error), Ending::Failed(words)) => error.message.contains(words),
            (result, ending) => result.is_ok() && ending == Ending::Finished,
        };
        assert!(
            is_right_ending && written == expected,
            "seed {seed}:\n{source}\nshould write\n{expected}\nand end as {ending:?}, but wrote\n{written}\n{}",
            result
                .err()
                .map_or(String::new(), |error| error.to_string())
        );
        finished += u64::from(ending == Ending::Finished);
    }
    assert!(finished > count / 2, "only {finished} ran to their end");
}
