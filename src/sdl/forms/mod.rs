//! GRAIL's algebra: individuals, the sorts that they belong to, and maximal forms of them.

mod entry;
mod form;
mod individual;
mod overlay;
mod sort;
#[cfg(test)]
mod tests;

pub use form::{Form, Operation, Piece};
pub use individual::{Individual, Label, Segment};
pub use sort::{Chain, Kind, Sort};
