//! The Euler operators, and the clocking functions that walk round faces and vertices.
//!
//! The operators work on the innermost topology under construction, even from inside a procedure.
//! The work is done in `solid`.

use std::sync::Arc;

use super::Syntax::{Attribute, Call, Rings};
use super::shape_facts::topology_of;
use super::{Context, DONE, StandardWord, word};
use crate::diagnostic::{Diagnostic, Result};
use crate::glide::types::{INTEGER, Type};
use crate::glide::value::Value;
use crate::model::{DataType, Topo};
use crate::solid::{Topology, TopologyBuilder, TopologyError};

const VERTEX: Type = Type::Scalar(DataType::Vertex);
const EDGE: Type = Type::Scalar(DataType::Edge);
const FACE: Type = Type::Scalar(DataType::Face);

pub const WORDS: &[StandardWord] = &[
    word("CVE", VERTEX, "VERTEX v; FACE f", Call(cve), "Hangs a new vertex on v. The face may be left out.").optional(1).action(),
    word("CMV", VERTEX, "VERTEX n, v; FACE f", Call(cmv), "Hangs a chain of n new vertices on v, and gives the last. The face may be left out.").optional(1).action(),
    word("CFE", FACE, "VERTEX v1, v2; FACE f", Call(cfe), "Splits a face with an edge; the shorter run becomes the new face. The face may be left out.").optional(1).action(),
    word("MVE", VERTEX, "VERTEX v, new; FACE f", Call(mve), "CVE with the new vertex's number given.").optional(1).action(),
    word("MFE", FACE, "VERTEX v1, v2; FACE new, f", Call(mfe), "CFE with the new face's number given.").optional(1).action(),
    word("MERGE", Type::Nothing, "FACE f1, f2; VERTEX v1, v2", Call(merge), "Glues two faces together, v1 to v2, and removes both."),
    word("FETCH", Type::Nothing, "TOPO t", Call(fetch), "Starts from a copy of a topology; used again, it adds one, numbered on."),
    word("CLOSE", Type::Nothing, "", Call(close), "Checks that the topology so far is a closed surface."),
    word("RINGS", Type::Scalar(DataType::Topo), "{1 2 3; 4 2 1; ...}", Rings(from_rings), "A topology by the vertices round each face, anticlockwise from outside. A comma starts a hole, and 2:7 says that edge 7 leaves vertex 2. (Our addition.)"),
    word("V.FACE", VERTEX, "FACE f; VERTEX v", Attribute(|c, x| clock(c, x, Topology::v_face)), "The vertex after v, anticlockwise round a face seen from outside. 0 gives the first."),
    word("E.FACE", EDGE, "FACE f; EDGE e", Attribute(|c, x| clock(c, x, Topology::e_face)), "The edge after e, anticlockwise round a face."),
    word("F.EDGE", FACE, "EDGE e, side", Attribute(|c, x| clock(c, x, Topology::f_edge)), "The face on side 0 or 1 of an edge."),
    word("V.EDGE", VERTEX, "EDGE e, end.of", Attribute(|c, x| clock(c, x, Topology::v_edge)), "The vertex at end 0 or 1 of an edge."),
    word("F.VERT", FACE, "VERTEX v; FACE f", Attribute(|c, x| clock(c, x, Topology::f_vert)), "The face after f, anticlockwise round a vertex."),
    word("E.VERT", EDGE, "VERTEX v; EDGE e", Attribute(|c, x| clock(c, x, Topology::e_vert)), "The edge after e, anticlockwise round a vertex."),
    word("NEXT.VF", VERTEX, "VERTEX v; FACE f", Attribute(|c, x| clock(c, x, Topology::next_vf)), "The vertex after v, clockwise round a face seen from outside. 0 gives the first."),
    word("NEXT.EF", EDGE, "EDGE e; FACE f", Attribute(|c, x| clock(c, x, Topology::next_ef)), "The edge after e, clockwise round a face."),
    word("NEXT.EV", EDGE, "EDGE e; VERTEX v", Attribute(|c, x| clock(c, x, |t, e, v| t.e_vert(v, e))), "The edge after e, anticlockwise round a vertex."),
    word("NEXT.FV", FACE, "FACE f; VERTEX v", Attribute(|c, x| clock(c, x, |t, f, v| t.f_vert(v, f))), "The face after f, anticlockwise round a vertex."),
    word("OTHER.VE", VERTEX, "VERTEX v; EDGE e", Attribute(|c, x| clock(c, x, Topology::other_ve)), "The vertex at an edge's other end."),
    word("OTHER.FE", FACE, "FACE f; EDGE e", Attribute(|c, x| clock(c, x, Topology::other_fe)), "The face on an edge's other side."),
    word("NUMRINGS", INTEGER, "FACE f", Attribute(ring_count), "One more than the holes in a face. (Our addition.)"),
    word("RING", VERTEX, "FACE f, k", Attribute(|c, x| clock(c, x, Topology::ring)), "A vertex on ring k of a face; ring 1 is the outer. (Our addition.)"),
];

/// BTOPO: starts a topology.
pub fn begin_topology(context: &mut Context, _: &[Value]) -> Result<Value> {
    context.statement.builders.push(TopologyBuilder::new());
    DONE
}

/// Abandons the innermost topology under construction.
pub fn drop_topology(context: &mut Context, _: &[Value]) -> Result<Value> {
    context.statement.builders.pop();
    DONE
}

/// ETOPO: checks the innermost topology, and gives it as a TOPO.
pub fn end_topology(context: &mut Context, _: &[Value]) -> Result<Value> {
    let topology = builder(context)?.finish()?;
    context.statement.builders.pop();
    Ok(context.model.new_topo(Arc::new(topology))?.into())
}

/// Given a topology's integers, as a text that the translator has checked.
fn from_rings(context: &mut Context, text: &[Value]) -> Result<Value> {
    let integers = context.statement.texts.get(text[0]).split(' ');
    let topology = Topology::from_integers(integers.flat_map(str::parse));
    let topology = topology.map_err(|flaw| Diagnostic::error(flaw.to_string()))?;
    Ok(context.model.new_topo(Arc::new(topology))?.into())
}

/// What TOPOs are compared by: equal ones share a record, whatever they are called.
pub fn topo_identity(context: &mut Context, topo: &[Value]) -> Result<Value> {
    topo[0].record().map_or(Ok(Value::ZERO), |topo| {
        Ok(context.model.topology_record(Topo(topo))?.into())
    })
}

fn builder<'a>(context: &'a mut Context) -> Result<&'a mut TopologyBuilder> {
    let outside = || Diagnostic::error("an Euler operator works only between BTOPO and ETOPO");
    context.statement.builders.last_mut().ok_or_else(outside)
}

/// The first `N` arguments as integers, and then the face if one was given.
fn integers<const N: usize>(x: &[Value]) -> ([i64; N], Option<i64>) {
    let face = x.get(N).map(|face| face.integer());
    (std::array::from_fn(|index| x[index].integer()), face)
}

fn cve(context: &mut Context, x: &[Value]) -> Result<Value> {
    let ([vertex], face) = integers(x);
    Ok(builder(context)?.cve(vertex, face)?.into())
}

fn cmv(context: &mut Context, x: &[Value]) -> Result<Value> {
    let ([count, vertex], face) = integers(x);
    Ok(builder(context)?.cmv(count, vertex, face)?.into())
}

fn cfe(context: &mut Context, x: &[Value]) -> Result<Value> {
    let ([from, to], face) = integers(x);
    Ok(builder(context)?.cfe(from, to, face)?.into())
}

fn mve(context: &mut Context, x: &[Value]) -> Result<Value> {
    let ([vertex, new], face) = integers(x);
    Ok(builder(context)?.mve(vertex, new, face)?.into())
}

fn mfe(context: &mut Context, x: &[Value]) -> Result<Value> {
    let ([from, to, new], face) = integers(x);
    Ok(builder(context)?.mfe(from, to, new, face)?.into())
}

fn merge(context: &mut Context, x: &[Value]) -> Result<Value> {
    let ([f1, f2, v1, v2], _) = integers(x);
    builder(context)?.merge(f1, f2, v1, v2)?;
    DONE
}

fn fetch(context: &mut Context, topo: &[Value]) -> Result<Value> {
    let topology = context.model.topology(context.topo(topo[0])?)?;
    builder(context)?.fetch(&topology)?;
    DONE
}

fn close(context: &mut Context, _: &[Value]) -> Result<Value> {
    builder(context)?.close()?;
    DONE
}

/// Applies a clocking function, given an Element and two numbers.
fn clock(
    context: &mut Context,
    x: &[Value],
    function: fn(&Topology, i64, i64) -> Result<i64, TopologyError>,
) -> Result<Value> {
    let topology = topology_of(context, x[0])?;
    Ok(function(&topology, x[1].integer(), x[2].integer())?.into())
}

fn ring_count(context: &mut Context, x: &[Value]) -> Result<Value> {
    let topology = topology_of(context, x[0])?;
    Ok(topology.num_rings(x[1].integer())?.into())
}
