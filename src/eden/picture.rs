//! The realisations that stand, as a scene.

use std::rc::Rc;

use glam::DAffine3;
use rustc_hash::FxHashSet;

use super::design::{Design, NodeId};
use super::geometry::CORNER_VIEW;
use super::value::{Realisation, Value};
use crate::drawing::{Body, Figure, Scene, View};

/// The scene of the nodes that are wanted. The views are those of the whole design.
pub fn scene(design: &Design, is_wanted: impl Fn(NodeId) -> bool) -> Scene {
    let mut all = Vec::new();
    design
        .realised()
        .for_each(|id| gather(&design[id].value, id, &mut all));
    let parts = all
        .iter()
        .flat_map(|(_, realisation)| &realisation.made_from);
    let mut passed_over: FxHashSet<*const Realisation> = parts.map(|part| part.as_ptr()).collect();
    all.retain(|(_, realisation)| passed_over.insert(Rc::as_ptr(realisation)));

    let mut scene = Scene {
        views: views(&all),
        ..Scene::default()
    };
    for (tag, (_, realisation)) in (1..).zip(all).filter(|(_, (id, _))| is_wanted(*id)) {
        let pen = realisation.pen;
        let figure = |shape| Figure {
            pen,
            tag,
            ..Figure::new(shape)
        };
        scene
            .figures
            .extend(realisation.shapes.iter().cloned().map(figure));
        let body = |solid| Body {
            solid,
            placement: DAffine3::IDENTITY,
            pen,
            tag,
        };
        scene
            .bodies
            .extend(realisation.solids.iter().cloned().map(body));
    }
    scene
}

fn gather<'a>(value: &'a Value, id: NodeId, all: &mut Vec<(NodeId, &'a Rc<Realisation>)>) {
    match value {
        Value::Realisation(realisation) => all.push((id, realisation)),
        _ if value.summary().has_realisation => {
            value.iter().for_each(|member| gather(member, id, all))
        }
        _ => {}
    }
}

fn views(all: &[(NodeId, &Rc<Realisation>)]) -> Vec<View> {
    let chosen: Vec<View> = all
        .iter()
        .filter_map(|(_, realisation)| realisation.view)
        .collect();
    if !chosen.is_empty() {
        return chosen;
    }
    let is_flat = all.iter().all(|(_, realisation)| realisation.is_flat());
    let has_faces = all
        .iter()
        .any(|(_, realisation)| !realisation.solids.is_empty());
    let eye = if is_flat {
        View::plan().eye
    } else {
        CORNER_VIEW
    };
    vec![View {
        eye,
        hidden_lines: has_faces,
        ..View::plan()
    }]
}
