//! Running a program in a scratch project.

use std::sync::Arc;

use glide_cad::internals::pdp10::{DEFAULT_CORE_K_WORDS, Store};
use glide_cad::internals::source::{Input, Language, Progress, SourceFile, Transcript};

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
