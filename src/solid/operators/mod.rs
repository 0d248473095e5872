//! COMBINE, LAP and CUT.
//!
//! An operation has five steps, a file each:
//!
//! 1. `pair` puts both operands in the first's axes.
//! 2. `settle` gives faces that coincide within tolerance the very same plane.
//! 3. `contact` finds where the surfaces meet. Each point and line of contact is computed once and
//!    shared by all the faces there, so no gap can open between them.
//! 4. `select` keeps or drops each side of each face, by the order of the faces round it.
//! 5. `assemble` joins the kept sides into whole faces, and proves that they close.
//!
//! Steps 3 and 4 look only where the operands' boxes overlap. A feature about as large as the
//! tolerance can be judged to coincide in one place and not in the next. The sides then fail to
//! close, and the operation is tried again at a tolerance well clear of that feature.

mod assemble;
mod contact;
mod pair;
mod radial;
mod rings;
mod select;
mod settle;
#[cfg(test)]
mod tests;
mod web;

use glam::DAffine3;

use self::pair::Pair;
use super::{Solid, relative, tolerance};
use crate::interrupt::{Interrupt, Interrupted};

/// The tolerances to try in turn, as multiples of the usual one: for planes, and for points.
const ATTEMPTS: [(f64, f64); 12] = [
    (1.0, 1.0),
    (1.0, 0.2),
    (2.5, 2.5),
    (1.0, 0.02),
    (0.3, 0.3),
    (0.05, 0.05),
    (1.0, 1e-3),
    (7.0, 7.0),
    (4e-3, 4e-3),
    (1e-4, 1e-4),
    (20.0, 20.0),
    (1e-6, 1e-6),
];

/// A solid at its place in the world.
#[derive(Clone, Copy, Debug)]
pub struct Placed<'a> {
    pub solid: &'a Solid,
    pub placement: DAffine3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Combine,
    Lap,
    /// The first operand less the second.
    Cut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OperatorError {
    #[error("a shape operator needs closed solids, and this shape encloses no volume")]
    Open,
    #[error("the result would have more than {} vertices", super::MAX_VERTICES)]
    TooLarge,
    #[error(
        "these shapes give no sound solid: one may pass through itself, or they may all but coincide"
    )]
    Unsound,
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

type Result<T> = std::result::Result<T, OperatorError>;

/// The result in the first operand's own axes, or `None` if it is empty.
pub fn operate(
    operator: Operator,
    first: Placed,
    second: Placed,
    interrupt: &Interrupt,
) -> Result<Option<Solid>> {
    let solids = [first.solid, second.solid];
    if !solids.iter().all(|solid| solid.is_closed()) {
        return Err(OperatorError::Open);
    }
    let offset = relative(&second.placement, &first.placement);
    let boxes = [first.solid.local_bounds(), second.solid.bounds(&offset)];
    if operator == Operator::Lap && !boxes[0].meets(&boxes[1]) {
        return Ok(None);
    }
    let joint = boxes[0].union(boxes[1]);
    let tolerance = tolerance(
        joint.size(),
        first.placement.transform_point3(joint.centre()),
    );
    for (for_planes, for_points) in ATTEMPTS {
        let mut pair = Pair::new(solids, &offset);
        settle::settle(&mut pair, for_planes * tolerance, interrupt)?;
        match attempt(operator, pair, for_points * tolerance, interrupt) {
            Err(OperatorError::Unsound) => {}
            Ok(result) if !plausible(operator, solids, result.as_ref(), for_planes * tolerance) => {
            }
            outcome => return outcome,
        }
    }
    Err(OperatorError::Unsound)
}

fn attempt(
    operator: Operator,
    pair: Pair,
    tolerance: f64,
    interrupt: &Interrupt,
) -> Result<Option<Solid>> {
    let contact = contact::Contact::find(pair, tolerance, interrupt)?;
    let sides = select::select(operator, &contact, interrupt)?;
    assemble::assemble(sides, &contact.pair, tolerance, interrupt)
}

/// Whether a result's volume is one that the operands' volumes allow.
fn plausible(
    operator: Operator,
    solids: [&Solid; 2],
    result: Option<&Solid>,
    tolerance: f64,
) -> bool {
    let [a, b] = solids.map(Solid::volume);
    let (least, most) = match operator {
        Operator::Combine => (a.max(b), a + b),
        Operator::Lap => (0.0, a.min(b)),
        Operator::Cut => (a - b, a),
    };
    let slack = 2.0 * tolerance * (solids[0].surface() + solids[1].surface());
    (least - slack..=most + slack).contains(&result.map_or(0.0, Solid::volume))
}

/// The union of all, in the first's own axes, or `None` if there are none.
pub fn combine_all(parts: &[Placed], interrupt: &Interrupt) -> Result<Option<Solid>> {
    match parts {
        [] => Ok(None),
        [only] if only.solid.is_closed() => Ok(Some(only.solid.clone())),
        [_] => Err(OperatorError::Open),
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            let union = |parts| combine_all(parts, interrupt)?.ok_or(OperatorError::Unsound);
            let first = Placed {
                solid: &union(left)?,
                ..left[0]
            };
            let second = Placed {
                solid: &union(right)?,
                ..right[0]
            };
            operate(Operator::Combine, first, second, interrupt)
        }
    }
}

/// Whether LAP would give anything. An open shape shares volume with nothing.
pub fn share_volume(first: Placed, second: Placed, interrupt: &Interrupt) -> Result<bool> {
    if !first.solid.is_closed() || !second.solid.is_closed() {
        return Ok(false);
    }
    // Most neighbours in a building only abut, and their boxes show it.
    let own = first.solid.local_bounds();
    let other = second
        .solid
        .bounds(&relative(&second.placement, &first.placement));
    if own
        .intersection(other)
        .grown(-1e-12 * own.size())
        .is_empty()
    {
        return Ok(false);
    }
    Ok(operate(Operator::Lap, first, second, interrupt)?.is_some())
}
