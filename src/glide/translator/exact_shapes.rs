//! Our additions by which source text can give any stored shape exactly: a topology by its rings,
//! and coordinates in double precision.
//!
//! `glide::writer` uses both when it writes a project as source. A double is a number with D before
//! its exponent. Where one stands alone as a coordinate or in a location, it is not rounded to a
//! REAL.

use rustc_hash::FxHashMap;

use super::Translator;
use crate::diagnostic::Result;
use crate::glide::library::Primitive;
use crate::glide::syntax::{Lexeme, Sign};
use crate::glide::tree::Expression;
use crate::glide::types::{REAL, TOPO};
use crate::language::Span;
use crate::pdp10::float;
use crate::solid::Topology;

/// A vertex, and the edge that leaves it if that is given. Both count from 0.
type Corner = (u32, Option<u32>);

impl Translator<'_, '_> {
    /// The value of the double that starts here, and its length in tokens with any sign. There is
    /// none if an arithmetic operator follows it.
    pub(super) fn double_ahead(&self) -> Option<(f64, usize)> {
        use Sign::*;
        let signs = usize::from(self.reader.is(Minus) || self.reader.is(Plus));
        let token = self.reader.ahead(signs);
        let written = self.reader.source().slice(token.span);
        let is_operand = matches!(
            self.reader.ahead(signs + 1).lexeme,
            Lexeme::Sign(Plus | Minus | Times | Divide | Power)
        );
        if token.lexeme != Lexeme::Number || !written.contains(['D', 'd']) || is_operand {
            return None;
        }
        let value = numeral(written).filter(|&value| float::to_double_word(value).is_some())?;
        let value = if self.reader.is(Minus) { -value } else { value };
        Some((value, signs + 1))
    }

    /// double ::= ["+" | "-"] digits ["." digits] "D" exponent
    pub(super) fn double(&mut self) -> Option<Expression> {
        let (start, (value, tokens)) = (self.reader.current().span, self.double_ahead()?);
        for _ in 0..tokens {
            self.reader.advance();
        }
        Some(Expression::constant(value, REAL, self.reader.since(start)))
    }

    /// rings ::= RINGS "{" face {";" face} "}"
    /// face ::= ring {"," ring}
    ///
    /// The primitive gets the topology's integers as a text, since there may be millions.
    pub(super) fn rings(&mut self, make: Primitive, start: Span) -> Result<Expression> {
        self.reader.expect(Sign::OpenBrace, "{")?;
        self.open_blocks += 1;
        let mut faces = Vec::new();
        while !self.reader.eat(Sign::CloseBrace) {
            faces.push(self.comma_list(Self::ring)?);
            if !self.reader.is(Sign::CloseBrace) {
                self.reader
                    .expect(Sign::Semicolon, "a vertex's number, ; or }")?;
            }
        }
        self.open_blocks -= 1;
        let (integers, span) = (integers(&faces), self.reader.since(start));
        if let Err(damage) = Topology::from_integers(integers.iter().copied()) {
            let message = format!("these rings make no topology: {}", damage.0);
            let hint = "each edge must be run along once in each direction";
            return Err(self.reader.error(start, message).hint(hint));
        }
        let integers: Vec<String> = integers.iter().map(u32::to_string).collect();
        let argument = self.text(&integers.join(" "), span);
        Ok(Expression::primitive(make, vec![argument], TOPO, span))
    }

    /// ring ::= vertex [":" edge] {vertex [":" edge]}
    fn ring(&mut self) -> Result<Vec<Corner>> {
        let mut corners = Vec::new();
        while corners.is_empty() || self.reader.is(Lexeme::Number) {
            let vertex = self.index("a vertex's number")?;
            let has_edge = self.reader.eat(Sign::Colon);
            let edge = has_edge.then(|| self.index("an edge's number"));
            corners.push((vertex, edge.transpose()?));
        }
        let mut sides = corners.iter().zip(corners.iter().cycle().skip(1));
        if corners.len() > 1 && sides.any(|(from, to)| from.0 == to.0) {
            let message = "an edge of this ring joins a vertex to itself";
            return Err(self.reader.error_here(message));
        }
        Ok(corners)
    }

    /// Reads a number that counts from 1, and returns it counted from 0.
    fn index(&mut self, wanted: &str) -> Result<u32> {
        let written = self.reader.source().slice(self.reader.current().span);
        let Ok(number @ 1..0x100_0000) = written.parse::<u32>() else {
            return Err(self.reader.unexpected(wanted));
        };
        self.reader.advance();
        Ok(number - 1)
    }
}

/// The value of a number as it is written, with either E or D before its exponent.
pub fn numeral(written: &str) -> Option<f64> {
    written
        .replace('−', "-")
        .replace(['D', 'd'], "E")
        .parse()
        .ok()
}

/// Encodes the faces in the form of [`Topology::to_integers`]. Edges without numbers are numbered
/// as they are met, and a face of one vertex is a bare point.
fn integers(faces: &[Vec<Vec<Corner>>]) -> Vec<u32> {
    let vertices = faces.iter().flatten().flatten().map(|corner| corner.0 + 1);
    let mut list = vec![vertices.max().unwrap_or(0), faces.len() as u32];
    let mut edges = FxHashMap::default();
    for face in faces {
        let is_point = matches!(&face[..], [only] if only.len() == 1);
        let rings = if is_point { &[][..] } else { face };
        list.push(rings.len() as u32);
        for ring in rings {
            list.push(ring.len() as u32);
            for (&(from, edge), &(to, _)) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let next = edges.len() as u32;
                let met = *edges
                    .entry((from.min(to), from.max(to)))
                    .or_insert(edge.unwrap_or(next));
                list.extend([from, edge.unwrap_or(met)]);
            }
        }
    }
    list
}
