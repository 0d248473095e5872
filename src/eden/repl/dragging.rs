//! `(drag p)`: each move of the pen is tried as a definition of the point, and the last is kept.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::{EdenInterpreter, State};
use crate::diagnostic::{Result, refuse};
use crate::drawing::Scene;
use crate::eden::design::NodeId;
use crate::eden::effect::Effect;
use crate::eden::geometry::Vector;
use crate::eden::picture;
use crate::eden::value::Value;
use crate::interrupt::Interrupt;
use crate::language::{Handle, Move, Pause, Request};
use crate::pdp10::Store;

/// A preview that needs more slices of the engine than this is given up.
const PREVIEW_SLICES: usize = 2_000;

impl EdenInterpreter {
    /// Asks for the pen, if the statement that has ended still has a drag to be made.
    pub(super) fn next_drag(&mut self) -> Pause {
        let Some(points) = self.engine.drags.pop() else {
            self.state = State::Between;
            return Pause::Finished;
        };
        let handle = |&id: &NodeId| {
            let node = &self.engine.design[id];
            let vector = Vector::of(&node.value).ok();
            Handle {
                name: node.name.to_string(),
                at: vector
                    .as_ref()
                    .and_then(|vector| vector.point().ok())
                    .unwrap_or_default(),
                is_flat: vector.is_some_and(|vector| vector.coordinates.len() == 2),
            }
        };
        let request = Request::Drag(points.iter().map(handle).collect());
        self.state = State::Dragging(points);
        Pause::Wants(request)
    }

    /// The definition that moves a point to `to`. A point in plan stays in plan, and a point of
    /// ints is rounded to ints.
    pub(super) fn moving(&self, id: NodeId, to: DVec3) -> Result<Effect> {
        let node = &self.engine.design[id];
        let dimension = if node.value.iter().count() == 2 { 2 } else { 3 };
        let is_whole = node
            .value
            .iter()
            .all(|coordinate| coordinate.whole().is_ok())
            && !node.value.is_undefined();
        let coordinate = |&at: &f64| {
            if is_whole {
                Ok(Value::Int(at.round() as i64))
            } else {
                Value::real(at)
            }
        };
        let coordinates: Result<Vec<Value>> =
            to.to_array()[..dimension].iter().map(coordinate).collect();
        Ok(Effect::Define(node.name, Value::call("LIST", coordinates?)))
    }

    /// Makes a move as a trial, and returns the scene of what it redraws. The caller rolls it back.
    pub(super) fn try_move(
        &mut self,
        store: &mut Store,
        moved: Move,
        interrupt: &Interrupt,
    ) -> Result<Scene> {
        let State::Dragging(points) = &self.state else {
            return Ok(Scene::default());
        };
        self.engine
            .begin(self.moving(points[moved.handle], moved.to)?);
        for _ in 0..PREVIEW_SLICES {
            // A prompt word that an action calls is passed over, since this is only a trial.
            if let Pause::Finished = self.engine.run(store, interrupt)? {
                let redrawn: FxHashSet<NodeId> = self.engine.design.redrawn().collect();
                return Ok(picture::scene(&self.engine.design, |id| {
                    redrawn.contains(&id)
                }));
            }
            interrupt.check()?;
        }
        refuse("the design is too slow to follow the pen")
    }
}
