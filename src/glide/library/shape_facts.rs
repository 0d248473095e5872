//! The standard Attributes that describe a Shape. Positions are in world coordinates.
//!
//! While a Form's block is still binding coordinates, its Shape is a draft in
//! `StatementState::drafts`. The counts and VX, VY and VZ read that draft, in the Form's own axes.
//! Other measures come from the model. Positions and planes pass through
//! [`Location::without_noise`], so that a rotation's rounding error does not show in place of a
//! zero.

use std::sync::Arc;

use glam::DVec3;

use super::Syntax::{Attribute, Coordinate, Shape};
use super::numbers::real;
use super::{Context, StandardWord, word};
use crate::diagnostic::{Diagnostic, Result};
use crate::glide::types::{INTEGER, REAL, TOPO, Type};
use crate::glide::value::Value;
use crate::model::{Binding, DataType, Item, Location};
use crate::solid::{Part, Solid, Topology};

pub const WORDS: &[StandardWord] = &[
    word(
        "SHAPE",
        Type::Scalar(DataType::Poly),
        "",
        Shape(shape),
        "An Element's Shape. In a Form's block,  SHAPE = poly;  or  SHAPE = topo;  followed by VX, VY and VZ.",
    ),
    word(
        "TOPOL",
        TOPO,
        "",
        Shape(topo),
        "The topology of an Element's Shape.",
    ),
    word(
        "VX",
        REAL,
        "VERTEX v",
        Coordinate(0),
        "A vertex's X. In a shape's block,  VX[1,3 TO 5] = x;  binds it, and a lone Attribute is followed.",
    ),
    word(
        "VY",
        REAL,
        "VERTEX v",
        Coordinate(1),
        "A vertex's Y. See VX.",
    ),
    word(
        "VZ",
        REAL,
        "VERTEX v",
        Coordinate(2),
        "A vertex's Z. See VX.",
    ),
    word(
        "NUMVERTS NUMVS",
        INTEGER,
        "",
        Attribute(|c, x| count(c, x, Topology::vertex_count)),
        "How many vertices; 0 if there is no Shape.",
    ),
    word(
        "NUMEDGES",
        INTEGER,
        "",
        Attribute(|c, x| count(c, x, Topology::edge_count)),
        "How many edges.",
    ),
    word(
        "NUMFACES NUMFS",
        INTEGER,
        "",
        Attribute(|c, x| count(c, x, Topology::face_count)),
        "How many faces.",
    ),
    word(
        "FACEA",
        REAL,
        "FACE f",
        Attribute(coefficient::<0>),
        "A of a face's plane Ax + By + Cz = K. A,B,C is the unit normal, pointing out.",
    ),
    word(
        "FACEB",
        REAL,
        "FACE f",
        Attribute(coefficient::<1>),
        "B of a face's plane. See FACEA.",
    ),
    word(
        "FACEC",
        REAL,
        "FACE f",
        Attribute(coefficient::<2>),
        "C of a face's plane. See FACEA.",
    ),
    word(
        "FACEK",
        REAL,
        "FACE f",
        Attribute(coefficient::<3>),
        "K of a face's plane. See FACEA.",
    ),
    word(
        "MINX",
        REAL,
        "",
        Attribute(extreme::<0, false>),
        "The least X of an Element or a Set.",
    ),
    word(
        "MINY",
        REAL,
        "",
        Attribute(extreme::<1, false>),
        "The least Y of an Element or a Set.",
    ),
    word(
        "MINZ",
        REAL,
        "",
        Attribute(extreme::<2, false>),
        "The least Z of an Element or a Set.",
    ),
    word(
        "MAXX",
        REAL,
        "",
        Attribute(extreme::<0, true>),
        "The greatest X of an Element or a Set.",
    ),
    word(
        "MAXY",
        REAL,
        "",
        Attribute(extreme::<1, true>),
        "The greatest Y of an Element or a Set.",
    ),
    word(
        "MAXZ",
        REAL,
        "",
        Attribute(extreme::<2, true>),
        "The greatest Z of an Element or a Set.",
    ),
    word(
        "VOLUME",
        REAL,
        "",
        Attribute(|c, x| total(c, x, Solid::volume)),
        "The volume; for a Set, the sum of its Elements'. (Our addition.)",
    ),
    word(
        "SURFACE",
        REAL,
        "",
        Attribute(|c, x| total(c, x, Solid::surface)),
        "The surface area; for a Set, the sum of its Elements'. (Our addition.)",
    ),
];

/// The error for an Item that has no Shape.
fn shapeless(context: &mut Context, item: Item) -> Result<Diagnostic> {
    let name = context.model.describe(item)?;
    Ok(Diagnostic::error(format!("{name} has no Shape")))
}

fn required_solid(context: &mut Context, item: Item) -> Result<Arc<Solid>> {
    context.check_is_set(item, false)?;
    let solid = context.model.solid(item)?;
    solid.map_or_else(|| Err(shapeless(context, item)?), Ok)
}

/// An Element's topology, which is its draft's while its block is running.
fn topology_if_any(context: &mut Context, element: Item) -> Result<Option<Arc<Topology>>> {
    if let Some(topo) = context.draft(element).map(|draft| draft.topo) {
        return context.model.topology(topo).map(Some);
    }
    let solid = context.model.solid(element)?;
    Ok(solid.map(|solid| solid.topology().clone()))
}

/// An Element's topology. NULL, a Set or an Element with no Shape is an error.
pub(super) fn topology_of(context: &mut Context, element: Value) -> Result<Arc<Topology>> {
    let element = context.item(element)?;
    context.check_is_set(element, false)?;
    topology_if_any(context, element)?.map_or_else(|| Err(shapeless(context, element)?), Ok)
}

/// SHAPE: gives a new Form with the Element's Shape, or NULL if it has none.
fn shape(context: &mut Context, element: &[Value]) -> Result<Value> {
    match context.item_or_null(element[0])? {
        Some(element) if context.model.has_shape(element)? => {
            let poly = context.model.new_form()?;
            context.model.take_shape(poly, element)?;
            Ok(poly.into())
        }
        _ => Ok(Value::ZERO),
    }
}

/// TOPOL: gives an Element's TOPO, or NULL. As the 1976 report says, a topology with no name of its
/// own has its Form's, after a `$`.
pub fn topo(context: &mut Context, element: &[Value]) -> Result<Value> {
    let element = context.item(element[0])?;
    let Some(topo) = context.model.topo_of(element)? else {
        return Ok(Value::ZERO);
    };
    if !context.model.topo_name(topo)?.is_empty() {
        return Ok(topo.into());
    }
    let name = format!("${}", context.model.given_name(element)?);
    Ok(context.model.renamed_topo(topo, &name)?.into())
}

/// VX, VY or VZ, given an Element, an axis and a vertex. A draft's is in its own axes.
pub fn coordinate(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let (element, axis) = (context.item(arguments[0])?, arguments[1].0 as usize);
    let vertex = topology_of(context, arguments[0])?.index(Part::Vertex, arguments[2].integer())?;
    let Some(draft) = context.draft(element) else {
        let solid = required_solid(context, element)?;
        let location = context.model.location(element)?;
        let point = location.point(solid.vertices()[vertex]);
        return real(Location::without_noise(point, solid.local_bounds().diagonal())[axis]);
    };
    let coordinate = 3 * vertex + axis;
    let mut bindings = draft.bindings.iter();
    let Some(&Binding { attribute, .. }) = bindings.find(|it| it.coordinate == coordinate) else {
        return real(draft.coordinates[coordinate]);
    };
    let value = context.model.required_attribute(element, attribute)?;
    real(context.model.number_in(attribute, value)?)
}

/// Sums a count of vertices, edges or faces over an Item's Elements.
fn count(context: &mut Context, item: &[Value], count: fn(&Topology) -> usize) -> Result<Value> {
    let mut total = 0;
    for element in context.elements(item[0])? {
        total += topology_if_any(context, element)?.map_or(0, |topology| count(&topology));
    }
    Ok(total.into())
}

/// Sums a measure over those of an Item's Elements that have a Shape.
fn total(context: &mut Context, item: &[Value], measure: fn(&Solid) -> f64) -> Result<Value> {
    let mut total = 0.0;
    for element in context.elements(item[0])? {
        if let Some(solid) = context.model.solid(element)? {
            total += measure(&solid);
        }
    }
    real(total)
}

/// Given an Element and a face, gives A, B, C or K of the face's plane, as `INDEX` is 0 to 3.
fn coefficient<const INDEX: usize>(context: &mut Context, arguments: &[Value]) -> Result<Value> {
    let element = context.item(arguments[0])?;
    let solid = required_solid(context, element)?;
    let location = context.model.location(element)?;
    let face = solid.topology().index(Part::Face, arguments[1].integer())?;
    let plane = solid.planes()[face].placed(&location.placement());
    let scale = solid.local_bounds().diagonal() + location.position.length();
    let offset = Location::without_noise(DVec3::splat(plane.offset), scale).x;
    real(Location::without_noise(plane.normal, 1.0).extend(offset)[INDEX])
}

/// Gives the least or the greatest coordinate of an Item's bounding box on one axis.
fn extreme<const AXIS: usize, const GREATEST: bool>(
    context: &mut Context,
    item: &[Value],
) -> Result<Value> {
    let item = context.item(item[0])?;
    let bounds = context.model.bounds(item)?;
    if bounds.is_empty() {
        return Err(shapeless(context, item)?);
    }
    let corner = if GREATEST { bounds.max } else { bounds.min };
    real(Location::without_noise(corner, bounds.diagonal())[AXIS])
}
