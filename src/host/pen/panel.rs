//! A program's own row of buttons, with points given on the plane z = 0.

use glam::{DVec2, DVec3};

use super::locate::on_tube;
use super::{Action, Aids, REACH, Tool, ToolEvent, brief, square};
use crate::drawing;
use crate::host::layout::PICTURE_CORNER;
use crate::host::screen::Picture;
use crate::host::tektronix::Tektronix;
use crate::language::{Panel, Reply};
use crate::solid::Plane;

impl Tool for Panel {
    fn instruction(&self) -> &'static str {
        self.instruction
    }

    fn act(&mut self, action: Action, picture: &Picture, _: &mut Aids) -> ToolEvent {
        let reply = match action {
            // A stroke drawn without lifting the pen ends where the pen leaves the tablet.
            Action::Release(_) if self.from.is_none() => None,
            Action::Press(at) | Action::Release(at) => {
                point_at(self, at, picture).map(Reply::Point)
            }
            Action::Button(index) => Some(Reply::Button(index)),
            _ => None,
        };
        reply.map_or(ToolEvent::Continue, |reply| {
            ToolEvent::Finished(reply, None)
        })
    }

    fn follow(&self, at: DVec2, picture: &Picture, _: &Aids, frame: &mut Tektronix) -> String {
        let (Some(point), Some(camera)) = (point_at(self, at, picture), picture.camera_at(at))
        else {
            return String::new();
        };
        if let Some(mark) = on_tube(camera, point) {
            square(frame, mark, 9.0);
            if let Some(from) = self.from.and_then(|from| on_tube(camera, from)) {
                frame.line(from, mark);
            }
        }
        format!("X {}  Y {}", brief(point.x), brief(point.y))
    }

    fn panel(&self) -> Option<&Panel> {
        Some(self)
    }
}

fn point_at(panel: &Panel, at: DVec2, picture: &Picture) -> Option<DVec3> {
    let camera = picture.camera_at(at)?;
    let at = at - PICTURE_CORNER;
    let corner = drawing::snap(camera, picture.scene(), at, REACH);
    let ground = Plane::through(DVec3::ZERO, DVec3::Z);
    let point = corner.or_else(|| camera.ray(at).meets(&ground))?;
    let is_rounded = panel.in_whole_units;
    let point = if is_rounded { point.round() } else { point };
    // Adding zero turns a negative zero into a plain one.
    Some(point.with_z(0.0) + 0.0)
}
