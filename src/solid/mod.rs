//! Polyhedra: topology, Euler operators and shape operators.

#[derive(Debug)]
pub struct Topology;

#[derive(Debug)]
pub struct Solid;
