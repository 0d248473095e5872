//! The store, the checker and the source writer, under what GLIDE programs do to them.

mod damage;
mod imitation;
mod packing;
mod random_edits;
mod round_trip;

use super::Sitting;
use crate::language::{Input, Language, Progress};
use crate::model::{Model, ModelCache};

const EVERYTHING: &str = include_str!("../../../../tests/store/everything.glide");

impl Sitting {
    /// Starts a statement that never ends.
    fn begin(&mut self, endless: &str) {
        self.language.submit(Input::Line(format!("{endless};")));
        for _ in 0..5 {
            let progress = self.language.run(&mut self.store, &mut self.console);
            assert!(matches!(progress, Progress::Busy), "{progress:?}");
        }
    }

    fn problems(&mut self) -> Vec<String> {
        self.store.sync().unwrap();
        let report = Model::new(&mut self.store, &mut ModelCache::default()).check();
        report.problems.first
    }

    fn must_be_sound(&mut self, after: &str) {
        assert_eq!(self.problems(), [""; 0], "after\n{after}");
    }
}

fn pick<T: Copy>(rng: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
