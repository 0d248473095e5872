//! COMBINE, LAP and CUT.

use glam::DAffine3;

use super::Solid;
use crate::interrupt::{Interrupt, Interrupted};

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
    #[error("these shapes give no sound solid: one may pass through itself")]
    Unsound,
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

/// The result in the first operand's own axes, or `None` if it is empty.
pub fn operate(
    _operator: Operator,
    _first: Placed,
    _second: Placed,
    _interrupt: &Interrupt,
) -> Result<Option<Solid>, OperatorError> {
    Err(OperatorError::Unsound)
}

/// The union of all, in the first's own axes, or `None` if there are none.
pub fn combine_all(
    _parts: &[Placed],
    _interrupt: &Interrupt,
) -> Result<Option<Solid>, OperatorError> {
    Err(OperatorError::Unsound)
}

/// Whether LAP would give anything. An open shape shares volume with nothing.
pub fn share_volume(
    first: Placed,
    second: Placed,
    interrupt: &Interrupt,
) -> Result<bool, OperatorError> {
    Ok(operate(Operator::Lap, first, second, interrupt)?.is_some())
}
