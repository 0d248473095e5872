//! GLIDE's numbers for the parts of a shape, and what can be wrong with them.

use std::fmt;

use super::topology::MAX_VERTICES;

/// A vertex, edge or face number as a program gives it, counted from 1.
pub type Number = i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Vertex,
    Edge,
    Face,
}

impl Part {
    /// The most that a shape can have. Euler's formula gives the ratios.
    pub(super) fn limit(self) -> usize {
        match self {
            Self::Vertex => MAX_VERTICES,
            Self::Edge => 3 * MAX_VERTICES,
            Self::Face => 2 * MAX_VERTICES,
        }
    }

    fn plural(self) -> &'static str {
        match self {
            Self::Vertex => "vertices",
            Self::Edge => "edges",
            Self::Face => "faces",
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vertex => "vertex",
            Self::Edge => "edge",
            Self::Face => "face",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TopologyError {
    #[error("there is no {0} {1}")]
    Missing(Part, Number),
    #[error("{0} {1} exists already")]
    Taken(Part, Number),
    #[error("{0} {1} was never made, and the numbers must run from 1 without a gap")]
    Gap(Part, Number),
    #[error("a shape can have at most {} {}", .0.limit(), .0.plural())]
    TooMany(Part),
    #[error("{0} {1} does not adjoin {2} {3}")]
    Apart(Part, Number, Part, Number),
    #[error("{0} {1} has no edges")]
    Bare(Part, Number),
    #[error("face {face} has no ring {ring}")]
    NoRing { face: Number, ring: Number },
    #[error("an edge has sides 0 and 1, not {0}")]
    NoSide(Number),
    #[error("a chain cannot have {0} vertices")]
    ChainLength(Number),
    #[error("vertex {0} cannot be linked to itself")]
    Loop(Number),
    #[error("vertices {0} and {1} are not on one face")]
    NoCommonFace(Number, Number),
    #[error("no run of two or more edges leads from vertex {0} to vertex {1} round the face")]
    NoRun(Number, Number),
    #[error("faces {0} and {1} cannot be merged, as they have {2} and {3} edges")]
    UnequalFaces(Number, Number, usize, usize),
    #[error("faces {0} and {1} cannot be merged, as they share a vertex")]
    TouchingFaces(Number, Number),
    #[error("face {0} cannot be merged, as it is not one simple ring")]
    NotSimple(Number),
    #[error("the topology is not closed: vertex {0} is a loose end")]
    LooseEnd(Number),
    #[error("the topology is not closed: a solid needs at least 4 faces, and it has {0}")]
    TooFewFaces(usize),
}

/// Maps the numbers of one kind of part, which close up after a MERGE, to ids that never change.
/// Ids rise with numbers, so the lowest id is the lowest number.
#[derive(Clone, Debug)]
pub(super) struct Numbering {
    part: Part,
    /// By number. A number that was skipped has an id too, not yet made.
    ids: Vec<u32>,
    /// By id.
    made: Vec<bool>,
    /// Every number up to this one is made.
    unbroken: usize,
}

impl Numbering {
    pub fn new(part: Part) -> Self {
        Self {
            part,
            ids: Vec::new(),
            made: Vec::new(),
            unbroken: 0,
        }
    }

    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    /// The id of a part that has been made.
    pub fn id(&self, number: Number) -> Result<u32, TopologyError> {
        let slot = usize::try_from(number.saturating_sub(1))
            .ok()
            .and_then(|at| self.ids.get(at));
        slot.copied()
            .filter(|&id| self.made[id as usize])
            .ok_or(TopologyError::Missing(self.part, number))
    }

    /// A part's present number, counted from 0.
    pub fn index(&self, id: u32) -> usize {
        self.ids.partition_point(|&other| other < id)
    }

    /// The number that a new part gets if the program gives none.
    pub fn lowest_free(&self) -> Number {
        self.unbroken as Number + 1
    }

    pub fn past_highest(&self) -> Number {
        self.ids.len() as Number + 1
    }

    /// Makes the part with this number, and returns its id.
    pub fn make(&mut self, number: Number) -> Result<u32, TopologyError> {
        if number < 1 {
            return Err(TopologyError::Missing(self.part, number));
        } else if number > self.part.limit() as Number {
            return Err(TopologyError::TooMany(self.part));
        } else if self.id(number).is_ok() {
            return Err(TopologyError::Taken(self.part, number));
        }
        while self.ids.len() < number as usize {
            self.ids.push(self.made.len() as u32);
            self.made.push(false);
        }
        let id = self.ids[number as usize - 1];
        self.made[id as usize] = true;
        while self.id(self.lowest_free()).is_ok() {
            self.unbroken += 1;
        }
        Ok(id)
    }

    /// Removes a part, so that the numbers above it close up.
    pub fn remove(&mut self, id: u32) {
        let index = self.index(id);
        self.ids.remove(index);
        self.unbroken -= usize::from(index < self.unbroken);
    }

    pub fn check_no_gap(&self) -> Result<(), TopologyError> {
        if self.unbroken < self.ids.len() {
            return Err(TopologyError::Gap(self.part, self.lowest_free()));
        }
        Ok(())
    }
}
