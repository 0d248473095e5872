//! Shape rules in the plane z = 0. The chapter writes rules down; applying them is our addition.
//!
//! A match is a similarity that takes the rule's left side to a part of the shape. A similarity is
//! fixed by where it takes two points, and by whether it reflects. So the left side gives two
//! anchors, which every similarity preserves: points, crossings of its lines, or the foot of a
//! perpendicular. Each like pair in the shape proposes a similarity, which is then tried exactly on
//! every piece.
//!
//! The left side is first matched against itself to find its symmetries, so that each part is found
//! once.

mod anchors;
mod similarity;

use std::collections::BTreeMap;

use anchors::Anchors;
use rustc_hash::FxHashSet;
use similarity::Similarity;
pub use similarity::check_is_flat;

use super::forms::{Form, Operation};
use crate::diagnostic::Result;
use crate::interrupt::Interrupt;

/// A part of a shape, and a similarity that takes the left side to it.
pub struct Match {
    pub part: Form,
    similarity: Similarity,
}

impl Match {
    /// Applies the rule at this match: removes the part from the shape, and adds the image of the
    /// right side, which must have passed [`check_is_flat`].
    pub fn replace(&self, shape: &Form, right: &Form) -> Form {
        let rest = shape.combine(Operation::Difference, &self.part);
        rest.sum(&self.similarity.form(right))
    }
}

/// The different parts of a shape that are similar to `left`, in the order of forms. Where `left`
/// is symmetrical, each has the similarity that reflects only if it must, and turns least.
pub fn matches(shape: &Form, left: &Form, interrupt: &Interrupt) -> Result<Vec<Match>> {
    let anchors = Anchors::of(left)?;
    // The image of the left side, if all of it lies within a form.
    let fitting = |similarity: &Similarity, within: &Form| {
        let mut part = Vec::with_capacity(left.piece_count());
        for piece in left.pieces() {
            let image = similarity.piece(piece)?;
            part.push(within.holds(&image).then_some(image)?);
        }
        let mut form = Form::default();
        form.replace(&[], part);
        Some(form)
    };

    let mut symmetries = Vec::new();
    anchors.propose(left, interrupt, |similarity| {
        if fitting(&similarity, left).is_some_and(|part| part == *left) {
            symmetries.push(similarity);
        }
    })?;

    let (mut found, mut seen) = (BTreeMap::new(), FxHashSet::default());
    anchors.propose(shape, interrupt, |similarity| {
        if !seen.contains(&similarity)
            && let Some(part) = fitting(&similarity, shape)
        {
            let alike: Vec<Similarity> = symmetries
                .iter()
                .map(|first| similarity.after(first))
                .collect();
            let plainest = alike.iter().min_by_key(|similarity| similarity.rank());
            found.insert(part, plainest.cloned().unwrap_or(similarity));
            seen.extend(alike);
        }
    })?;
    Ok(found
        .into_iter()
        .map(|(part, similarity)| Match { part, similarity })
        .collect())
}
