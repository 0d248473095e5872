//! From solids and views to lines on a page.
//!
//! [`draw`] turns a [`Scene`] into a [`Drawing`]: its lines, and a [`Camera`] for each tile. A host
//! that keeps the cameras can add bodies to the picture ([`Camera::can_add`], [`draw_with`]), follow
//! the pen into the world ([`pick`], [`Camera::ray`]) and move the view ([`Camera::orbited`],
//! [`Camera::panned`], [`Camera::zoomed`]). [`fit`] is FIT.

mod camera;
mod clip;
mod eye_space;
mod figures;
mod framing;
mod hidden;
pub mod ordering;
mod overlap;
mod pick;
mod render;
mod scene;
mod section;
#[cfg(test)]
mod tests;

pub use camera::{Camera, Ray};
pub use figures::{Caption, Figure, FigureKind, corner_near, draw_figures, pick_figure};
pub use framing::{cameras, fit};
use glam::DVec2;
pub use pick::{pick, vertex_near};
pub use scene::{Body, Framing, PictureChange, Projection, Scene, View};

use crate::interrupt::{Interrupt, Interrupted};

/// The space to draw in, with its origin at the bottom left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Page {
    pub size: DVec2,
    pub medium: Medium,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// Measured in any unit.
    Screen,
    /// Measured in millimetres, so that a view can have a true scale.
    Paper,
}

/// A straight stroke within the page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub from: DVec2,
    pub to: DVec2,
    pub pen: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub lines: Vec<Line>,
    pub captions: Vec<Caption>,
    /// One for each view, in order.
    #[cfg(test)]
    pub cameras: Vec<Camera>,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum DrawError {
    #[error("the view has no direction: its eye is at its reference point")]
    NoDirection,
    #[error("a view's CONE must be above 0")]
    Cone,
    #[error("a view's SCALE must be above 0")]
    Scale,
    #[error(
        "at this SCALE the drawing needs {:.0} by {:.0} mm, and there is room for {:.0} by {:.0}; \
         a SCALE of {fits} would fit", needed.x, needed.y, room.x, room.y
    )]
    TooLarge {
        needed: DVec2,
        room: DVec2,
        fits: f64,
    },
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

pub fn draw(scene: &Scene, page: Page, interrupt: &Interrupt) -> Result<Drawing, DrawError> {
    let cameras = cameras(scene, page)?;
    let mut lines = draw_with(&cameras, &scene.bodies, page, interrupt)?;
    let (mut strokes, captions) = draw_figures(
        &cameras,
        &scene.figures,
        &scene.bodies,
        page.medium,
        interrupt,
    )?;
    lines.append(&mut strokes);
    Ok(Drawing {
        lines,
        captions,
        #[cfg(test)]
        cameras,
    })
}

/// Draws bodies through cameras that were resolved before.
pub fn draw_with(
    cameras: &[Camera],
    bodies: &[Body],
    page: Page,
    interrupt: &Interrupt,
) -> Result<Vec<Line>, Interrupted> {
    let mut lines = Vec::new();
    for camera in cameras {
        lines.append(&mut render::render(camera, bodies, page, interrupt)?);
    }
    Ok(lines)
}
