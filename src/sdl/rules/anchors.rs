//! The two points by which a rule's left side is placed, and where in a shape they may go.
//!
//! `Anchors::of` chooses them: two of the left side's points if it has two; else its one point and
//! the foot of a perpendicular from it; else two crossings on one of its lines. `Anchors::propose`
//! finds each pair of the same kind in a shape, and offers the similarities that take the anchors
//! there. It may offer some that do not fit, and the caller tests each, but it must never leave out
//! one that does.
//!
//! A carrier is the endless line on which segments lie. It "has ink" where a piece covers it.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::similarity::{Complex, Similarity, check_is_flat, is_flat};
use crate::diagnostic::{Diagnostic, Result};
use crate::interrupt::Interrupt;
use crate::sdl::exact::{Line, Number};
use crate::sdl::forms::{Chain, Form, Individual, Piece};

pub struct Anchors {
    at: [Complex; 2],
    kind: AnchorKind,
}

/// How the anchors were found in the left side, and so what to look for in a shape.
enum AnchorKind {
    /// Two different points.
    Points([Rc<Piece>; 2]),
    /// A point, and the foot of the perpendicular from it to a carrier.
    Foot(Rc<Piece>, Carrier),
    /// Where two carriers cross a third, which is called the base.
    Crossings(Carrier, Box<[Carrier; 2]>),
}

/// An endless line, with those pieces of one simple sort that lie on it.
#[derive(Clone)]
struct Carrier {
    chain: Chain,
    line: Rc<Line>,
    root: Complex,
    direction: Complex,
    /// The pieces, in order along the line. There is at least one.
    pieces: Vec<Rc<Piece>>,
}

impl Carrier {
    /// The carriers of a form's lines and segments in the plane z = 0.
    fn all_of(form: &Form) -> Vec<Self> {
        let mut carriers: Vec<Self> = Vec::new();
        for piece in form.pieces().filter(|piece| is_flat(&piece.individual)) {
            let line = match &piece.individual {
                Individual::Line(line) => line,
                Individual::Segment(segment) => &segment.line,
                _ => continue,
            };
            // A form's order puts the pieces of one carrier next to each other.
            match carriers.last_mut() {
                Some(last) if last.chain == piece.chain && last.line == *line => {
                    last.pieces.push(piece.clone())
                }
                _ => carriers.push(Self {
                    chain: piece.chain,
                    line: line.clone(),
                    root: Complex::of(&line.root),
                    direction: Complex::of(&line.direction),
                    pieces: vec![piece.clone()],
                }),
            }
        }
        carriers
    }

    fn crossing(&self, other: &Self) -> Option<Complex> {
        let turn = self.direction.cross(&other.direction);
        let along =
            (!turn.is_zero()).then(|| (&other.root - &self.root).cross(&other.direction) / turn)?;
        Some(Complex::of(&self.line.at(&along)))
    }

    fn foot(&self, point: &Complex) -> Complex {
        Complex::of(&self.line.at(&self.line.along(&point.clone().vector())))
    }

    /// Whether it has ink at a point of its line.
    fn reaches(&self, point: &Complex) -> bool {
        let along = self.line.along(&point.clone().vector());
        let ends_before = |piece: &Rc<Piece>| matches!(&piece.individual, Individual::Segment(segment) if segment.head < along);
        let next = self.pieces.get(self.pieces.partition_point(ends_before));
        next.is_some_and(|piece| !matches!(&piece.individual, Individual::Segment(segment) if segment.tail > along))
    }

    /// Whether a similarity could put a carrier of the left side on this one, going by attributes.
    fn may_carry(&self, left: &Self) -> bool {
        self.chain == left.chain
            && self
                .pieces
                .iter()
                .any(|piece| may_be_image(piece, &left.pieces[0]))
    }
}

/// Whether some similarity could take the piece `of` to a part of `piece`, going by sort and
/// attributes. Only labels and weights are compared, since a similarity moves other attributes.
fn may_be_image(piece: &Piece, of: &Piece) -> bool {
    use crate::sdl::forms::Kind::{Label, Weight};
    let mut attributes = of.chain.rest().kinds();
    let are_moved = attributes.any(|kind| !matches!(kind, Label | Weight));
    piece.chain == of.chain && (are_moved || of.attributes.is_part_of(&piece.attributes))
}

fn points(form: &Form) -> impl Iterator<Item = (Complex, &Rc<Piece>)> {
    form.pieces().filter_map(|piece| match &piece.individual {
        Individual::Point(point) if is_flat(&piece.individual) => Some((Complex::of(point), piece)),
        _ => None,
    })
}

/// The points of a shape to which a point of the left side could be taken.
fn points_like(left: &Piece, shape: &Form) -> Vec<Complex> {
    let likes = points(shape).filter(|(_, piece)| may_be_image(piece, left));
    likes.map(|(point, _)| point).collect()
}

impl Anchors {
    /// Chooses the anchors, or refuses a left side that has no two by which to be placed.
    pub fn of(left: &Form) -> Result<Self> {
        check_is_flat(left, "left")?;
        let carriers = Carrier::all_of(left);
        let anchors = Self::at_points(left, &carriers).or_else(|| Self::at_crossings(&carriers));
        anchors.ok_or_else(|| {
            Diagnostic::error("the left side of the rule fits in endlessly many ways")
                .hint("fix its size and place with two points, a point off a line, or lines that cross at two places")
        })
    }

    fn at_points(left: &Form, carriers: &[Carrier]) -> Option<Self> {
        // The more attributes a point has, the fewer are like it.
        let mut points: Vec<_> = points(left).collect();
        points.sort_by_key(|(_, piece)| std::cmp::Reverse(piece.attributes.piece_count()));
        let (first, piece) = points.first()?;
        let (second, kind) = match points.iter().find(|(point, _)| point != first) {
            Some((second, other)) => (
                second.clone(),
                AnchorKind::Points([piece, other].map(|&piece| piece.clone())),
            ),
            None => {
                let carrier = carriers
                    .iter()
                    .find(|carrier| carrier.foot(first) != *first)?;
                (
                    carrier.foot(first),
                    AnchorKind::Foot((*piece).clone(), carrier.clone()),
                )
            }
        };
        Some(Self {
            at: [first.clone(), second],
            kind,
        })
    }

    /// Chooses two crossings on one carrier. Those that have ink are best, since a shape has the
    /// fewest of them.
    fn at_crossings(carriers: &[Carrier]) -> Option<Self> {
        // The best score: both carriers have ink at both crossings.
        const ALL_INKED: usize = 4;
        let mut best: Option<(usize, Self)> = None;
        for base in carriers {
            let scored = |other| {
                let at = base.crossing(other)?;
                let inked = usize::from(base.reaches(&at)) + usize::from(other.reaches(&at));
                Some((inked, at, other))
            };
            let mut crossings: Vec<_> = carriers.iter().filter_map(scored).collect();
            crossings.sort_by_key(|crossing| std::cmp::Reverse(crossing.0));
            let Some(first) = crossings.first() else {
                continue;
            };
            let Some(second) = crossings.iter().find(|crossing| crossing.1 != first.1) else {
                continue;
            };
            let score = first.0 + second.0;
            if best.as_ref().is_none_or(|best| score > best.0) {
                let kind =
                    AnchorKind::Crossings(base.clone(), [first.2.clone(), second.2.clone()].into());
                let at = [first.1.clone(), second.1.clone()];
                best = Some((score, Self { at, kind }));
            }
            if score == ALL_INKED {
                break;
            }
        }
        best.map(|best| best.1)
    }

    /// Visits every similarity that could put the left side within a shape, and some others.
    pub fn propose(
        &self,
        shape: &Form,
        interrupt: &Interrupt,
        mut visit: impl FnMut(Similarity),
    ) -> Result {
        let mut pair = |firsts: &[Complex], seconds: &[Complex], reflections: &[bool]| -> Result {
            for first in firsts {
                interrupt.check()?;
                for second in seconds {
                    for &reflects in reflections {
                        if let Some(found) = Similarity::taking(&self.at, [first, second], reflects)
                        {
                            visit(found);
                        }
                    }
                }
            }
            Ok(())
        };
        match &self.kind {
            AnchorKind::Points([a, b]) => pair(
                &points_like(a, shape),
                &points_like(b, shape),
                &[false, true],
            ),
            AnchorKind::Foot(point, left) => {
                let mut carriers = Carrier::all_of(shape);
                carriers.retain(|carrier| carrier.may_carry(left));
                points_like(point, shape).into_iter().try_for_each(|point| {
                    let feet: Vec<Complex> = carriers
                        .iter()
                        .map(|carrier| carrier.foot(&point))
                        .collect();
                    pair(&[point], &feet, &[false, true])
                })
            }
            AnchorKind::Crossings(base, across) => {
                let carriers = Carrier::all_of(shape);
                let transversals = [0, 1].map(|index| {
                    Transversals::new(base, &across[index], &self.at[index], &carriers)
                });
                for carrier in carriers.iter().filter(|carrier| carrier.may_carry(base)) {
                    for reflects in [false, true] {
                        interrupt.check()?;
                        let [firsts, seconds] = transversals
                            .each_ref()
                            .map(|transversals| transversals.on(carrier, reflects));
                        pair(&firsts, &seconds, &[reflects])?;
                    }
                }
                Ok(())
            }
        }
    }
}

/// The carriers of a shape that may stand for one that crosses the left side's base.
struct Transversals<'a> {
    by_slope: BTreeMap<Option<Number>, Vec<&'a Carrier>>,
    /// The factor that turns the base's direction to that of the left side's transversal.
    angle: Complex,
    /// Whether the left side's base, and its transversal, have ink where they cross.
    is_inked: [bool; 2],
}

impl<'a> Transversals<'a> {
    fn new(base: &Carrier, transversal: &Carrier, at: &Complex, carriers: &'a [Carrier]) -> Self {
        let mut by_slope: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for carrier in carriers
            .iter()
            .filter(|carrier| carrier.may_carry(transversal))
        {
            by_slope
                .entry(carrier.direction.slope())
                .or_default()
                .push(carrier);
        }
        Self {
            by_slope,
            angle: &transversal.direction / &base.direction,
            is_inked: [base.reaches(at), transversal.reaches(at)],
        }
    }

    /// The points at which these carriers cross a base in the shape, at the same angle as in the
    /// left side, and with ink wherever that has it.
    fn on(&self, base: &Carrier, reflects: bool) -> Vec<Complex> {
        let slope = (&base.direction * &self.angle.reflected_if(reflects)).slope();
        let alike = |&transversal: &&Carrier| {
            let at = base.crossing(transversal)?;
            let mut both = [base, transversal].into_iter().zip(self.is_inked);
            both.all(|(carrier, is_inked)| !is_inked || carrier.reaches(&at))
                .then_some(at)
        };
        let parallel = self.by_slope.get(&slope).into_iter().flatten();
        parallel.filter_map(alike).collect()
    }
}
