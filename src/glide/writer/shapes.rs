//! Writes topologies and Shapes, with every number exactly as it is stored.
//!
//! A Shape is written as its topology and then its coordinates, one axis at a time. Vertices that
//! share a value share a statement, and plain zeros are left out. Running the text must number the
//! vertices, edges and faces as before, so a topology is written as EXTRUDE only if that gives the
//! same numbering, and otherwise as RINGS.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{Writer, spelling};
use crate::diagnostic::Result;
use crate::glide::notation;
use crate::model::{DataType, Item, Role, Shape, Topo};
use crate::pdp10::float;
use crate::solid::{Solid, Topology};

/// The most vertices that one VX, VY or VZ statement lists. Each takes registers, of which a
/// statement has a limited number.
const LONGEST_LIST: usize = 1000;

impl Writer<'_, '_> {
    /// A Form already written whose Shape this one shares, if that Shape follows no Attribute.
    pub(super) fn earlier_with_shape(&mut self, form: Item) -> Result<Option<Item>> {
        let record = self.model.shape_record(form)?;
        let is_fixed = self.model.followed_by(form)?.is_empty();
        let Some(record) = record.filter(|_| is_fixed) else {
            return Ok(None);
        };
        let first = *self.shape_owners.entry(record).or_insert(form);
        Ok((first != form).then_some(first))
    }

    /// The statements of a block that gives this Shape.
    pub(super) fn shape(&mut self, shape: &Shape) -> Result<Vec<String>> {
        let (word, topo) = (self.spellings.standard("SHAPE"), self.topo(shape.topo)?);
        let mut statements = vec![format!("{word} = {topo}")];
        // A shape operator's result may have faces less planar than a program's are allowed to
        // be. Writing its coordinates as doubles marks it as exact, so that it is accepted.
        let is_warped = shape.bindings.is_empty()
            && shape.coordinates.iter().copied().all(float::is_single)
            && {
                let vertices = shape.coordinates.chunks_exact(3).map(DVec3::from_slice);
                Solid::new(self.model.topology(shape.topo)?, vertices.collect()).is_err()
            };
        let bindings = shape.bindings.iter();
        let followed = FxHashMap::from_iter(bindings.map(|it| (it.coordinate, it.attribute)));
        for (axis, word) in ["VX", "VY", "VZ"].into_iter().enumerate() {
            let (mut groups, mut places) = (Vec::new(), FxHashMap::default());
            for (index, &number) in shape.coordinates.iter().enumerate().skip(axis).step_by(3) {
                let attribute = followed.get(&index).copied();
                if number != 0.0 || attribute.is_some() {
                    let place = places
                        .entry((number.to_bits(), attribute))
                        .or_insert(groups.len());
                    if *place == groups.len() {
                        groups.push((number, attribute, Vec::new()));
                    }
                    groups[*place].2.push(index as i64 / 3 + 1);
                }
            }
            for (number, attribute, vertices) in groups {
                let value = match attribute.map(|it| self.attribute_name(it)).transpose()? {
                    Some(name) if number == 0.0 => name,
                    Some(name) if number < 0.0 => format!("{name} - {}", spelling::double(-number)),
                    Some(name) => format!("{name} + {}", spelling::double(number)),
                    None if is_warped => spelling::double(number),
                    None => spelling::exact(number),
                };
                let word = self.spellings.standard(word);
                for list in vertices.chunks(LONGEST_LIST).map(notation::ranges) {
                    statements.push(format!("{word}[{list}] = {value}"));
                }
            }
        }
        Ok(statements)
    }

    /// An expression for a TOPO, which also gives it the name that it has here if that can be
    /// spelt.
    pub(super) fn topo(&mut self, topo: Topo) -> Result<String> {
        let name = self.model.topo_name(topo)?;
        let record = self.model.topology_record(topo)?;
        if let Some(entry) = self.model.look_up(&name)?
            && let declared = self.model.declaration(entry)?
            && (declared.role, declared.data) == (Role::Record, DataType::Topo)
            && let Some(named) = self.model.read(entry.value())?.pointer()
            && self.model.topology_record(Topo(named))? == record
        {
            return Ok(name);
        }
        let topology = self.topology(topo)?;
        Ok(match (name.as_str(), topology.as_str()) {
            ("HEXA", "EXTRUDE(4)") | ("TRIA", "EXTRUDE(3)") if !self.spellings.is_taken(&name) => {
                name
            }
            _ if spelling::is_name(&name) => format!("(TOPO {name} = {topology})"),
            _ => topology,
        })
    }

    /// An expression for a topology with the same numbering: EXTRUDE if that gives it, and
    /// otherwise RINGS.
    pub(super) fn topology(&mut self, topo: Topo) -> Result<String> {
        let topology = self.model.topology(topo)?;
        let sides = topology.vertex_count() / 2;
        let is_prism = sides >= 3
            && topology.face_count() == sides + 2
            && Topology::extrusion(sides).is_ok_and(|prism| prism == *topology);
        if is_prism && !self.spellings.is_taken("EXTRUDE") {
            return Ok(format!("EXTRUDE({sides})"));
        }
        let rings = self.spellings.standard("RINGS");
        Ok(format!("{rings} {{\n    {}}}", faces(&topology)))
    }
}

/// The list that follows RINGS. A face with no edges is written as its lone vertex.
fn faces(topology: &Topology) -> String {
    let mut is_bare = vec![true; topology.vertex_count()];
    for end in topology.edges().iter().flat_map(|edge| edge.ends) {
        is_bare[end as usize] = false;
    }
    let mut bare = (1..).zip(is_bare).filter(|&(_, is_bare)| is_bare);
    let faces = (0..topology.face_count()).map(|face| {
        let rings = topology.rings(face).map(|ring| {
            let corners = ring
                .iter()
                .map(|at| format!("{}:{}", at.vertex + 1, at.edge + 1));
            corners.collect::<Vec<_>>().join(" ")
        });
        match rings.len() {
            0 => bare
                .next()
                .map_or(String::new(), |(vertex, _): (u32, _)| vertex.to_string()),
            _ => rings.collect::<Vec<_>>().join(", "),
        }
    });
    faces.collect::<Vec<_>>().join(";\n    ")
}
