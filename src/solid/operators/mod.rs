//! COMBINE, LAP and CUT.
//!
//! An operation has five steps:
//!
//! 1. `pair` puts both operands in the first's axes.
//! 2. `coplanar` gives faces that coincide within tolerance the very same plane.
//! 3. `contact` finds where the surfaces meet. Each point and line of contact is computed once and
//!    shared by all the faces there, so no gap can open between them.
//! 4. `select` keeps or drops each side of each face, by the order of the faces round it.
//! 5. `assemble` joins the kept sides into whole faces, and proves that they close.
//!
//! Steps 3 and 4 look only where the operands' boxes overlap. A feature about as large as the
//! tolerance can be judged to coincide in one place and not in the next. The sides then fail to
//! close, and the operation is tried again at a tolerance well clear of that feature: see
//! [`ATTEMPTS`]. The method is ours, as the papers give none. `docs/solids.md` has its limits.

mod assemble;
mod contact;
mod coplanar;
mod edge_graph;
mod pair;
mod radial;
mod rings;
mod select;
#[cfg(test)]
mod tests;

use glam::DAffine3;

use self::contact::Contact;
use self::pair::Pair;
use super::{Region, Solid, TOLERANCE, relative, tolerance};
use crate::interrupt::{Interrupt, Interrupted};

/// The tolerances to try in turn, as multiples of the usual one: for planes, and for points. Once
/// planes are snapped, points need only absorb rounding, and welding more would warp narrow faces.
///
/// The first sound result is taken, so the order is one of preference. The first four keep the
/// documented tolerance for planes, and vary only the welding of points. The next four are finer,
/// and so keep a doubtful feature as real geometry. The coarser ones erase such a feature by moving
/// faces further than the user was promised, so they come late, in rising order, with the very
/// finest tried after the mildest of them. The figures themselves are not derived from anything:
/// they need only be far enough apart that a feature near one is clear of the next. Changing them
/// or their order can change a result.
const ATTEMPTS: [(f64, f64); 12] = [
    (1.0, 0.04),
    (1.0, 1e-3),
    (1.0, 0.2),
    (1.0, 1.0),
    (0.05, 0.02),
    (4e-3, 4e-3),
    (1e-4, 1e-4),
    (0.3, 0.3),
    (2.5, 2.5),
    (1e-6, 1e-6),
    (7.0, 7.0),
    (20.0, 20.0),
];

/// The tolerance is never more than this fraction of the smaller operand, which a vast block used
/// to slice it would otherwise swallow.
const COARSEST: f64 = 1e-3;

/// A solid at its place in the world.
#[derive(Clone, Copy, Debug)]
pub struct Placed<'a> {
    pub solid: &'a Solid,
    pub placement: DAffine3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// The union.
    Combine,
    /// The intersection.
    Lap,
    /// The first operand less the second.
    Cut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OperatorError {
    #[error("a shape operator needs closed solids, and this shape encloses no volume")]
    Open,
    #[error("a shape operator needs sound solids, and face {0} of this shape crosses itself")]
    Tangled(usize),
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

/// Applies a shape operator. The result is in the first operand's own axes, or is `None` if it is
/// empty.
pub fn operate(
    operator: Operator,
    first: Placed,
    second: Placed,
    interrupt: &Interrupt,
) -> Result<Option<Solid>> {
    let solids = [first.solid, second.solid];
    for solid in solids {
        check_operand(solid, interrupt)?;
    }
    let offset = relative(&second.placement, &first.placement);
    let boxes = [first.solid.local_bounds(), second.solid.bounds(&offset)];
    if operator == Operator::Lap && !boxes[0].meets(&boxes[1]) {
        return Ok(None);
    }
    let joint = boxes[0].union(boxes[1]);
    let centre = first.placement.transform_point3(joint.centre());
    let smaller = boxes[0].diagonal().min(boxes[1].diagonal());
    let tolerance = tolerance(joint.diagonal(), centre).min(COARSEST * smaller);
    let attempt = |(for_planes, for_points): (f64, f64)| {
        let mut pair = Pair::new(solids, &offset);
        coplanar::snap(&mut pair, for_planes * tolerance, interrupt)?;
        let contact = Contact::find(pair, for_points * tolerance, interrupt)?;
        let kept = select::select(operator, &contact, interrupt)?;
        let result = assemble::assemble(kept, &contact.pair, contact.tolerance, interrupt)?;
        let slack = for_planes.max(1.0) * tolerance;
        if !plausible(operator, solids, result.as_ref(), slack) {
            return Err(OperatorError::Unsound);
        }
        Ok(result)
    };
    let is_unsound = |outcome: &Result<_>| matches!(outcome, Err(OperatorError::Unsound));
    let mut outcomes = ATTEMPTS.into_iter().map(attempt);
    let result = outcomes
        .find(|outcome| !is_unsound(outcome))
        .unwrap_or(Err(OperatorError::Unsound))?;
    // A corner that pokes through a face by less than the tolerance was meant to touch it. Welding
    // it there is safe if no face is then so narrow as to be warped.
    if has_edge_below(result.as_ref(), 3.0 * tolerance) {
        match attempt((1.0, 1.0)) {
            Ok(welded) if !has_edge_below(welded.as_ref(), 1000.0 * tolerance) => {
                return Ok(welded);
            }
            Err(error @ OperatorError::Interrupted(_)) => return Err(error),
            _ => {}
        }
    }
    Ok(result)
}

/// Refuses a wire, a sheet, or the bow tie that comes of giving coordinates to the wrong vertices.
fn check_operand(solid: &Solid, interrupt: &Interrupt) -> Result<()> {
    if !solid.is_closed() {
        return Err(OperatorError::Open);
    } else if solid.untangled.get().is_some() {
        return Ok(());
    }
    let slack = 100.0 * TOLERANCE * solid.local_bounds().diagonal();
    for (face, plane) in solid.planes().iter().enumerate() {
        let flatten = |vertex: usize| plane.flattening().apply(solid.vertices()[vertex]);
        let sides = solid.topology().sides(face).map(|side| side.map(flatten));
        let region: Region = sides.clone().collect();
        for side in sides {
            interrupt.check()?;
            if region.has_side_across(side, slack) {
                return Err(OperatorError::Tangled(face + 1));
            }
        }
    }
    solid.untangled.get_or_init(|| ());
    Ok(())
}

fn has_edge_below(solid: Option<&Solid>, length: f64) -> bool {
    solid.is_some_and(|solid| {
        let ends = solid.topology().edges().iter().map(|edge| edge.ends);
        ends.map(|ends| ends.map(|end| solid.vertices()[end as usize]))
            .any(|[a, b]| a.distance_squared(b) < length * length)
    })
}

/// Whether a result's faces are planar, and its volume one that the operands' volumes allow.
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
    let warp = result.map_or(0.0, Solid::warp);
    let planar =
        warp <= tolerance || warp <= 3.0 * (tolerance + solids[0].warp().max(solids[1].warp()));
    planar && (least - slack..=most + slack).contains(&result.map_or(0.0, Solid::volume))
}

/// The union of all, in the first's own axes, or `None` if there are none. Halves are combined
/// first, so that no part is built into a new solid more than about log n times.
pub fn combine_all(parts: &[Placed], interrupt: &Interrupt) -> Result<Option<Solid>> {
    match parts {
        [] => Ok(None),
        [only] => check_operand(only.solid, interrupt).map(|()| Some(only.solid.clone())),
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
    let offset = relative(&second.placement, &first.placement);
    let common = own.intersection(second.solid.bounds(&offset));
    if common.grown(-1e-12 * own.diagonal()).is_empty() {
        return Ok(false);
    }
    Ok(operate(Operator::Lap, first, second, interrupt)?.is_some())
}
