//! The lines along which bodies enter each other.

use std::ops::ControlFlow;

use glam::DVec3;

use super::{FEW_SCREENS, Occluder, Occluders, SLACK};
use crate::interrupt::{Interrupt, Interrupted};
use crate::solid::{Bounds, Bvh};

impl Occluders<'_> {
    /// Finds the screens of the bodies that one body may touch, if they are few; else none. Long
    /// members that lie aslant overlap many on the page, but few in the world.
    pub(super) fn gather_touching(
        &self,
        body: usize,
        touching: &mut Vec<usize>,
        interrupt: &Interrupt,
    ) -> Result<(), Interrupted> {
        let reach = |body: usize| {
            let seen = &self.bodies[body];
            seen.body.bounds().grown(seen.tolerance)
        };
        let world = self.world.get_or_init(|| {
            let mut world: Bvh = (0..self.bodies.len()).map(reach).collect();
            world.prepare(interrupt).map(|()| world)
        });
        let world = world.as_ref().map_err(|&stopped| stopped)?;
        let own = reach(body);
        let note = |other: usize| {
            let occluders = self.first_screens[other]..self.first_screens[other + 1];
            if touching.len() + occluders.len() > FEW_SCREENS {
                return ControlFlow::Break(());
            }
            touching.extend(occluders);
            ControlFlow::Continue(())
        };
        if world.try_search(|other| other.meets(&own), note).is_break() {
            touching.clear();
        }
        Ok(())
    }

    /// The lines where a face passes through the faces of other bodies, each with that other face.
    pub(super) fn creases(
        &self,
        screen: &Occluder,
        nearby: &[usize],
    ) -> Vec<([DVec3; 2], &Occluder)> {
        let (mut creases, mut slices, mut spans) = (Vec::new(), Vec::new(), Vec::new());
        let seen = &self.bodies[screen.body];
        let meets = |bounds: &Bounds| bounds.meets(&screen.bounds);
        self.search(nearby, meets, |other| {
            if let Some(face) = screen
                .face
                .filter(|&face| self.reports_crease(screen, face, other))
            {
                seen.slice(face, &other.plane, &mut slices);
            }
            for ends in slices.drain(..).filter_map(|ends| seen.clip(ends)) {
                other.region.spans(
                    ends.map(|end| self.camera.on_page(end)),
                    SLACK * self.tile_size,
                    &mut spans,
                );
                let within = spans
                    .drain(..)
                    .map(|span| span.map(|at| at.clamp(0.0, 1.0)));
                let parts = within.filter(|span| span[0] < span[1]);
                creases
                    .extend(parts.map(|span| (span.map(|at| self.camera.along(ends, at)), other)));
            }
            ControlFlow::Continue(())
        });
        creases
    }

    /// Of two faces that cross, only the one with fewer corners reports their crease.
    fn reports_crease(&self, screen: &Occluder, face: usize, other: &Occluder) -> bool {
        let corners = |body: usize, face| self.bodies[body].topology().face_corners(face);
        let rank = |body, face| (corners(body, face).len(), body);
        if other.body == screen.body
            || other
                .face
                .is_none_or(|theirs| rank(other.body, theirs) < rank(screen.body, face))
        {
            return false;
        }
        let (points, tolerance) = (
            &self.bodies[screen.body].points,
            screen.tolerance.max(other.tolerance),
        );
        let mut heights = corners(screen.body, face)
            .iter()
            .map(|at| other.plane.height(points[at.vertex as usize]));
        heights.clone().any(|height| height > tolerance)
            && heights.any(|height| height < -tolerance)
    }
}
