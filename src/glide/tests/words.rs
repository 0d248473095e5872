//! The standard words, the catalogue and HELP agree with each other and with the manual.

use super::*;
use crate::glide::catalogue;
use crate::glide::library::standard_spellings;
use crate::glide::syntax::Keyword;

fn every_word() -> Vec<String> {
    let dialects = [Dialect::Y1976, Dialect::Y1977].into_iter();
    let shapes = dialects
        .flat_map(catalogue::entries)
        .map(|entry| entry.name.to_string());
    standard_spellings()
        .chain(Keyword::SPELLINGS.iter().copied())
        .map(String::from)
        .chain(shapes)
        .collect()
}

#[test]
fn help_explains_every_word() {
    let mut sitting = Sitting::new();
    assert!(
        sitting
            .line("HELP")
            .unwrap()
            .lines()
            .all(|line| line.chars().count() <= 74)
    );
    for word in every_word() {
        assert!(
            sitting.line(&format!("HELP {word}")).unwrap().len() > 20,
            "{word}"
        );
    }
    assert!(
        sitting
            .line("HELP cut")
            .unwrap()
            .starts_with("CUT a FROM b   gives a POLY\n")
    );
    assert!(
        sitting
            .line("HELP cuboyd")
            .unwrap_err()
            .to_string()
            .contains("CUBOID?")
    );
}

#[test]
fn the_reference_mentions_every_word() {
    let reference = include_str!("../../../docs/glide.md").to_uppercase();
    let mentioned: Vec<&str> = reference
        .split(|letter: char| !letter.is_alphanumeric() && letter != '.')
        .collect();
    let is_missing = |word: &String| {
        !mentioned
            .iter()
            .any(|found| found.trim_end_matches('.') == word)
    };
    assert_eq!(
        every_word()
            .into_iter()
            .filter(is_missing)
            .collect::<Vec<_>>(),
        [""; 0]
    );
}
