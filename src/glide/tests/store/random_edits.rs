//! Random edits, errors, ^Cs, undos, reopenings and crashes at the smallest core, against an
//! imitation in memory.

use super::imitation::{DECLARATIONS, Imitation};
use super::*;
use crate::glide::{Dialect, Glide};
use crate::pdp10::Store;
use crate::project;

/// `GLIDE_SEEDS=100` tries more.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("GLIDE_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn a_project_agrees_with_its_imitation() {
    seeds(2).for_each(edit_at_random);
}

fn edit_at_random(seed: u64) {
    let (rng, folder) = (
        &mut fastrand::Rng::with_seed(seed),
        tempfile::tempdir().unwrap(),
    );
    let reopen = |sitting: &mut Sitting| {
        (sitting.store, sitting.language) = (Store::scratch(16), Glide::new(Dialect::Y1977));
        sitting.store = project::open(&folder.path().join("p.gdb"), 16).unwrap();
    };
    let mut sitting = Sitting::new();
    reopen(&mut sitting);
    sitting.run(DECLARATIONS);
    sitting.store.sync().unwrap();
    let mut history = vec![Imitation::default()];
    for step in 0..120 {
        let mut imitation = history.last().unwrap().clone();
        let edit = imitation.edit(rng);
        let context = format!("seed {seed}, step {step}: {edit}");
        match rng.u8(..14) {
            0 => {
                let failed = sitting.file(&format!("BEGIN {edit}; WRITE 1/0 END"));
                assert!(failed.unwrap_err().message.contains("zero"), "{context}");
            }
            kind @ (1 | 2) => {
                sitting.patience = rng.usize(2..6);
                let stopped = sitting.file(&format!("BEGIN {edit}; WHILE TRUE DO edits ← 0 END"));
                assert_eq!(stopped.unwrap_err().message, "stopped", "{context}");
                sitting.patience = usize::MAX;
                if kind == 2 {
                    reopen(&mut sitting);
                }
            }
            3 => {
                for _ in 0..rng.usize(1..5).min(history.len() - 1) {
                    sitting.run("UNDO");
                    history.pop();
                }
            }
            // A crash in mid-statement, which may or may not have let the one before be saved.
            4 => {
                sitting.run(&format!("BEGIN {edit} END"));
                history.push(imitation.clone());
                let next = imitation.edit(rng);
                sitting.begin(&format!("BEGIN {next}; WHILE TRUE DO edits ← 0 END"));
                sitting.store.sync().unwrap();
                reopen(&mut sitting);
                if sitting.run("WRITE edits") == (history.len() - 2).to_string() {
                    history.pop();
                }
            }
            _ => {
                sitting.run(&format!("BEGIN {edit} END"));
                history.push(imitation);
            }
        }
        let (program, expected) = history.last().unwrap().examination(rng);
        assert_eq!(sitting.run(&program), expected, "{context}");
        sitting.must_be_sound(&context);
        if step % 40 == 39 {
            let mut rebuilt = Sitting::after(&sitting.source());
            assert_eq!(rebuilt.run(&program), expected, "{context}");
        }
    }
    assert!(history.len() > 20 && sitting.store.page_count() > 64);
}

#[test]
fn a_save_in_mid_statement_keeps_the_statements_before_it() {
    let folder = tempfile::tempdir().unwrap();
    // The second outgrows core, which is when the store saves of its own accord.
    for (file, endless) in [("small", "n ← 2"), ("large", "COPY b = {1}")] {
        let path = folder.path().join(file);
        let mut sitting = Sitting::new();
        sitting.store = project::open(&path, 16).unwrap();
        sitting.store.sync().unwrap();
        sitting.run("INTEGER n ← 1; POLY b = cuboid(1,1,1);");
        sitting.begin(&format!("WHILE TRUE DO {endless}"));
        while file == "large" && sitting.store.page_count() < 150 {
            sitting
                .language
                .run(&mut sitting.store, &mut sitting.console);
        }
        sitting.store.sync().unwrap();
        sitting = Sitting::new();
        sitting.store = project::open(&path, 16).unwrap();
        assert_eq!(sitting.run("WRITE n,NUMCS OF b"), "10");
        sitting.must_be_sound(endless);
    }
}
