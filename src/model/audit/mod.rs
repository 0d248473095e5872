//! The checker and the inspector. Neither writes a word.
//!
//! The check goes up in layers, and stops at the first that has problems: the file, the heap
//! (`pdp10::Survey`), each word and count (`links`), and what the records say of each other
//! (`agreement`).

mod agreement;
mod anatomy;
mod explanation;
mod inspector;
mod links;
mod space;

pub use inspector::Inspector;
use links::Atlas;

use super::Model;
use crate::diagnostic::Result;
use crate::pdp10::{Problems, Survey, damage};

/// What the check found.
pub struct Report {
    pub problems: Problems,
    pub pages: u32,
    pub records: usize,
    /// The records that no name leads to, and that only a cycle or a stuck count keeps.
    pub stranded: usize,
}

impl Model<'_> {
    /// Checks every word of a project that has been synced.
    pub fn check(&mut self) -> Report {
        let mut problems = Problems::default();
        Survey::check_disk(self.store, &mut problems);
        let survey = Survey::of(self.store, &mut problems);
        let (records, mut stranded) = (survey.records.len(), 0);
        if problems.count == 0 {
            let atlas = Atlas::of(self, survey, &mut problems);
            stranded = atlas.stranded;
            if problems.count == 0 {
                agreement::check(self, &atlas, &mut problems);
            }
        }
        Report {
            problems,
            pages: self.store.page_count(),
            records,
            stranded,
        }
    }
}

/// Fails, with this account of the damage, unless a condition holds.
fn require(holds: bool, otherwise: &str) -> Result {
    if holds {
        Ok(())
    } else {
        Err(damage(otherwise))
    }
}
