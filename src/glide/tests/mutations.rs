//! Programs with random slips in them get an answer or an error, and never a panic.

use super::*;
use crate::language::tests::cases::{all_cases, source_of};

/// Words, numbers and single signs, with the spaces after them.
fn pieces(source: &str) -> Vec<&str> {
    let is_word = |character: char| character.is_alphanumeric() || character == '.';
    let mut starts: Vec<usize> = Vec::new();
    let mut last = ' ';
    for (at, character) in source.char_indices() {
        let continues = character.is_whitespace() || is_word(character) && is_word(last);
        if !continues {
            starts.push(at);
        }
        last = character;
    }
    starts.push(source.len());
    starts
        .windows(2)
        .map(|pair| &source[pair[0]..pair[1]])
        .collect()
}

/// Set GLIDE_MUTATIONS to a larger number for a longer search.
#[test]
fn mutated_programs_never_panic() {
    let count = std::env::var("GLIDE_MUTATIONS").map_or(3000, |count| count.parse().unwrap());
    let sources: Vec<String> = all_cases("glide")
        .iter()
        .map(|case| source_of(case))
        .collect();
    let programs: Vec<Vec<&str>> = sources.iter().map(|source| pieces(source)).collect();
    let (vocabulary, mut accepted) = (programs.concat(), 0);
    for seed in 0..count {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut program = rng.choice(&programs).unwrap().clone();
        for _ in 0..rng.usize(1..4) {
            let (at, own) = (rng.usize(..program.len()), *rng.choice(&program).unwrap());
            let piece = if rng.bool() {
                own
            } else {
                rng.choice(&vocabulary).unwrap()
            };
            match rng.u8(..4) {
                0 if program.len() > 1 => drop(program.remove(at)),
                1 => program.insert(at, piece),
                _ => program[at] = piece,
            }
        }
        let source = program.concat();
        let attempt = std::panic::catch_unwind(|| {
            let mut sitting = Sitting {
                patience: 60,
                ..Sitting::new()
            };
            // Typed, a program carries on after each error.
            let results: Vec<_> = match seed % 2 {
                0 => vec![sitting.file(&source)],
                _ => source.lines().map(|line| sitting.line(line)).collect(),
            };
            let reports = results.iter().filter_map(|result| result.as_ref().err());
            assert!(
                reports
                    .map(Diagnostic::to_string)
                    .all(|report| !report.contains("damaged"))
            );
            sitting.language.picture(&mut sitting.store).unwrap();
            results.iter().all(Result::is_ok)
        });
        accepted += u64::from(attempt.unwrap_or_else(|_| panic!("seed {seed}:\n{source}")));
    }
    assert!(
        accepted > count / 50,
        "too few mutants get past the translator to test the machine"
    );
}
