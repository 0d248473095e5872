//! Running a program in a scratch project.

use glide_cad::internals::language::{Driver, Language};
use glide_cad::internals::pdp10::DEFAULT_CORE_K_WORDS;

/// Gives what the program wrote.
pub fn run<L: Language + Default>(language: L, source: &str) -> String {
    let mut driver = Driver::with_core(DEFAULT_CORE_K_WORDS);
    driver.language = language;
    driver.run(source)
}
