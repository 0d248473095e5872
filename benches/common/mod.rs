//! Running a program in a scratch project.

use std::sync::Arc;

use glide_cad::internals::language::{Input, Language, Progress, SourceFile, Transcript};
use glide_cad::internals::pdp10::{DEFAULT_CORE_K_WORDS, Store};

/// Gives what the program wrote.
pub fn run(mut language: impl Language, source: &str) -> String {
    let (mut store, mut console) = (Store::scratch(DEFAULT_CORE_K_WORDS), Transcript::default());
    language.submit(Input::File(Arc::new(SourceFile::new("bench", source))));
    loop {
        match language.run(&mut store, &mut console) {
            Progress::Idle => return console.text,
            Progress::Failed(error) => panic!("{error}"),
            _ => {}
        }
    }
}
