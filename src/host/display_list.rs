//! The scene on the tube, and the bytes that draw it.

use std::mem::take;
use std::sync::Arc;

use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{PICTURE, PICTURE_CORNER, PICTURE_SIDE, TEXT_SIZE};
use super::tektronix::Tektronix;
use crate::devices::tube::Point;
use crate::drawing::PictureChange;
use crate::drawing::{self, Body, Camera, Caption, DrawError, Figure, Line, Scene, View};
use crate::interrupt::Interrupt;

/// A preview is thinned to about this many edges, so that it keeps up with the hand.
const PREVIEW_EDGES: usize = 3000;
/// So many edges can be drawn afresh in a few milliseconds: as wire frames, and with hidden lines.
const QUICK_EDGES: [usize; 2] = [15_000, 2_400];
/// A picture is left rough only while the bodies that make it so are under one in this many.
const ROUGH_SHARE: usize = 8;
/// Wire frames are drawn at least this many at a time, so that their lines stay in the cache.
const BODIES_PER_BATCH: usize = 2048;

#[derive(Debug, Default)]
pub struct Picture {
    /// With the views as the user has moved them.
    scene: Scene,
    program_views: Vec<View>,
    /// Where each body is, by its tag. It is filled in only when one is altered.
    places: FxHashMap<u64, usize>,
    cameras: Vec<Camera>,
    /// These draw the first `drawn` bodies, and are kept for when the dialogue needs a new page.
    strokes: Vec<u8>,
    drawn: usize,
    figures_drawn: usize,
    /// Whether the cameras and strokes belong to an earlier scene.
    is_outdated: bool,
    /// Set when drawing was stopped or failed, so that it is not tried again until asked for.
    is_withheld: bool,
    /// Whether the scene could not be fetched, so that changes to it mean nothing.
    is_lost: bool,
    may_be_rough: bool,
    /// How many bodies have been drawn over the rest when all should have been drawn afresh.
    rough: usize,
}

impl Picture {
    pub fn apply(&mut self, change: PictureChange) {
        match change {
            PictureChange::None => {}
            PictureChange::Added(bodies) => {
                let fits = |camera: &Camera| camera.can_add(&bodies);
                if self.drawn == 0 || self.is_outdated {
                    self.outdate();
                } else if !self.cameras.iter().all(fits) {
                    self.rough += bodies.len();
                    if !self.bears_roughness() {
                        self.outdate();
                    }
                }
                self.scene.bodies.extend(bodies);
            }
            PictureChange::Altered(bodies) => self.alter(bodies),
            PictureChange::Removed(tags) => self.remove(&FxHashSet::from_iter(tags)),
            PictureChange::Replaced(scene) if self.only_adds_figures(&scene) => {
                self.scene.figures = scene.figures;
            }
            PictureChange::Replaced(scene) => {
                // The user's own viewpoint lasts until the program chooses one, or clears.
                if scene.views != self.program_views || scene.is_empty() {
                    self.scene.views.clone_from(&scene.views);
                    self.program_views = scene.views;
                }
                (self.scene.bodies, self.scene.figures) = (scene.bodies, scene.figures);
                self.places.clear();
                self.is_lost = false;
                self.outdate();
            }
        }
    }

    fn alter(&mut self, altered: Vec<Body>) {
        let unplaced = self.scene.bodies.iter().enumerate().skip(self.places.len());
        self.places
            .extend(unplaced.map(|(place, body)| (body.tag, place)));
        for body in altered {
            if let Some(&place) = self.places.get(&body.tag) {
                self.scene.bodies[place] = body;
                self.outdate();
            }
        }
    }

    fn remove(&mut self, tags: &FxHashSet<u64>) {
        self.scene.bodies.retain(|body| !tags.contains(&body.tag));
        if self.scene.is_empty() {
            self.look(None);
        }
        self.places.clear();
        self.outdate();
    }

    /// Lets a few additions to a large picture be drawn at once, in the old frame and hiding
    /// nothing, until [`Self::tidy`] is called.
    pub fn allow_roughness(&mut self) {
        self.may_be_rough = true;
    }

    fn bears_roughness(&self) -> bool {
        let quick = QUICK_EDGES[usize::from(self.hides_lines())];
        let mut edges = 0;
        let is_costly = self.scene.bodies.iter().any(|body| {
            edges += body.solid.topology().edge_count();
            edges > quick
        });
        self.may_be_rough && is_costly && self.rough <= self.drawn.div_ceil(ROUGH_SHARE)
    }

    pub fn is_rough(&self) -> bool {
        self.rough > 0 && !self.is_outdated
    }

    /// Draws afresh. If that is stopped, the picture stays as it was.
    pub fn tidy(&mut self, interrupt: &Interrupt) -> Result<(), DrawError> {
        let rough = (take(&mut self.strokes), take(&mut self.cameras));
        let counts = (self.drawn, self.figures_drawn, self.rough);
        self.outdate();
        self.try_draw(interrupt).inspect_err(|_| {
            (self.strokes, self.cameras) = rough;
            (self.drawn, self.figures_drawn, self.rough) = counts;
        })
    }

    /// The scene could not be fetched. None shows until it is asked for, or changes.
    pub fn lose(&mut self) {
        (
            self.scene.bodies,
            self.scene.figures,
            self.cameras,
            self.places,
        ) = Default::default();
        self.withhold();
        (self.is_lost, self.is_withheld) = (true, true);
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    pub fn is_wanted_back(&self) -> bool {
        self.is_lost && !self.is_withheld
    }

    fn hides_lines(&self) -> bool {
        self.scene.views.iter().any(|view| view.hidden_lines)
    }

    /// Whether a scene is this one with figures that can be drawn without an erase.
    fn only_adds_figures(&self, scene: &Scene) -> bool {
        let is_same = |(a, b): (&Body, &Body)| {
            Arc::ptr_eq(&a.solid, &b.solid)
                && (a.placement, a.pen, a.tag) == (b.placement, b.pen, b.tag)
        };
        let added = scene.figures.strip_prefix(&self.scene.figures[..]);
        let fit = |added| {
            self.cameras
                .iter()
                .all(|camera| camera.can_add_figures(added))
        };
        self.figures_drawn > 0
            && !self.is_outdated
            && scene.views == self.program_views
            && scene.bodies.len() == self.scene.bodies.len()
            && scene.bodies.iter().zip(&self.scene.bodies).all(is_same)
            && added.is_some_and(fit)
    }

    /// Looks from the user's views, or with none from the program's again.
    pub fn look(&mut self, views: Option<Vec<View>>) {
        let views = views.unwrap_or_else(|| self.program_views.clone());
        if views != self.scene.views {
            self.scene.views = views;
            self.outdate();
        }
    }

    pub fn outdate(&mut self) {
        (self.is_outdated, self.is_withheld) = (true, false);
    }

    pub fn withhold(&mut self) {
        self.is_withheld = !self.scene.is_empty();
        self.is_outdated = false;
        (self.strokes, self.drawn, self.figures_drawn, self.rough) = Default::default();
    }

    pub fn is_withheld(&self) -> bool {
        self.is_withheld
    }

    pub fn is_outdated(&self) -> bool {
        self.is_outdated
    }

    /// Whether the next [`Self::draw`] may take long enough to be announced.
    pub fn is_heavy(&self) -> bool {
        let light = if self.hides_lines() { 2_000 } else { 50_000 };
        self.is_outdated && self.scene.bodies.len() > light
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn cameras(&self) -> &[Camera] {
        &self.cameras
    }

    /// The tile under a point of the tube.
    pub fn tile_at(&self, point: DVec2) -> Option<usize> {
        let mut cameras = self.cameras.iter();
        cameras.position(|camera| camera.covers(point - PICTURE_CORNER))
    }

    pub fn strokes(&self) -> &[u8] {
        &self.strokes
    }

    /// Brings the strokes up to date. Unless the picture was outdated, it only appends to them.
    pub fn draw(&mut self, interrupt: &Interrupt) -> Result<(), DrawError> {
        let drawn = self.try_draw(interrupt);
        drawn.inspect_err(|_| self.withhold())
    }

    fn try_draw(&mut self, interrupt: &Interrupt) -> Result<(), DrawError> {
        if take(&mut self.is_outdated) {
            self.rough = 0;
            (self.strokes, self.drawn, self.figures_drawn, self.cameras) = Default::default();
            self.cameras = drawing::cameras(&self.scene, PICTURE)?;
        }
        let fresh = &self.scene.bodies[self.drawn..];
        if !self.is_withheld && !fresh.is_empty() {
            let batches = match self.hides_lines() {
                true => 1,
                false => (fresh.len() / BODIES_PER_BATCH).max(1),
            };
            let strokes = fresh
                .par_chunks(fresh.len().div_ceil(batches))
                .map(|batch| {
                    let lines = drawing::draw_with(&self.cameras, batch, PICTURE, interrupt)?;
                    Ok(encode(lines.iter()))
                });
            for mut batch in strokes.collect::<Result<Vec<_>, DrawError>>()? {
                self.strokes.append(&mut batch);
            }
            self.drawn = self.scene.bodies.len();
        }
        let fresh = &self.scene.figures[self.figures_drawn..];
        if !self.is_withheld && !fresh.is_empty() {
            let (lines, captions) = drawing::draw_figures(
                &self.cameras,
                fresh,
                &self.scene.bodies,
                PICTURE.medium,
                interrupt,
            )?;
            self.strokes.append(&mut encode(lines.iter()));
            self.strokes.append(&mut letter(&captions));
            self.figures_drawn = self.scene.figures.len();
        }
        Ok(())
    }
}

/// A quick wire frame of a scene as these cameras see it.
pub fn preview(scene: &Scene, cameras: &[Camera]) -> Vec<u8> {
    let mut cameras = cameras.to_vec();
    for camera in &mut cameras {
        camera.view.hidden_lines = false;
    }
    let bodies = &scene.bodies;
    let sampled = bodies.iter().step_by(1 + bodies.len() / PREVIEW_EDGES);
    let (count, edges) = sampled.fold((0, 0), |(count, edges), body| {
        (count + 1, edges + body.solid.topology().edge_count())
    });
    let all_edges = edges * bodies.len() / usize::max(count, 1);
    let some = bodies.iter().step_by(1 + all_edges / PREVIEW_EDGES);
    let some: Vec<Body> = some.cloned().collect();
    let lines = drawing::draw_with(&cameras, &some, PICTURE, &Interrupt::default());
    let mut lines = lines.unwrap_or_default();
    let figures = &scene.figures;
    let some = figures.iter().step_by(1 + figures.len() / PREVIEW_EDGES);
    let thin: Vec<Figure> = some
        .map(|figure| Figure::new(figure.shape.clone()))
        .collect();
    let strokes =
        drawing::draw_figures(&cameras, &thin, &[], PICTURE.medium, &Interrupt::default());
    lines.append(&mut strokes.unwrap_or_default().0);
    encode(lines.iter().step_by(1 + lines.len() / (4 * PREVIEW_EDGES)))
}

/// Captions are moved in from the picture's edges, and cut to its width.
fn letter(captions: &[Caption]) -> Vec<u8> {
    let cell = DVec2::new(TEXT_SIZE.width().into(), TEXT_SIZE.height().into());
    let mut driver = Tektronix::default();
    for caption in captions {
        let text = caption.text.chars().take((PICTURE_SIDE / cell.x) as usize);
        let text: String = text.collect();
        let size = cell * DVec2::new(text.chars().count() as f64, 1.0);
        let at = PICTURE_CORNER + caption.at.min(PICTURE.size - size);
        driver.text(Point::nearest(at.x, at.y), &text);
    }
    driver.take_bytes()
}

fn encode<'a>(lines: impl Iterator<Item = &'a Line>) -> Vec<u8> {
    let mut driver = Tektronix::default();
    for line in lines {
        driver.line(PICTURE_CORNER + line.from, PICTURE_CORNER + line.to);
    }
    driver.take_bytes()
}
