//! Running a program in a scratch project.

use glide_cad::internals::language::{Driver, Language};
use glide_cad::internals::pdp10::DEFAULT_CORE_K_WORDS;

/// As in the executable, so that the figures include the cost of counting.
#[global_allocator]
static ALLOCATOR: glide_cad::CountingAllocator = glide_cad::counting_allocator();

/// Gives what the program wrote.
pub fn run<L: Language + Default>(language: L, source: &str) -> String {
    let mut driver = Driver::with_core(DEFAULT_CORE_K_WORDS);
    driver.language = language;
    driver.run(source)
}
