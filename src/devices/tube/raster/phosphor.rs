//! The glass as it looks from moment to moment: the stored picture, the writing spot's trail,
//! write-thru, the cursors, the erase flash and hold.

use std::collections::VecDeque;
use std::time::Duration;

use super::super::{Beam, ERASE_TIME, Event, Glyph, HEIGHT, LineStyle, Mark, Point, Tube, WIDTH};
use super::planes::Planes;
use super::{Area, Geometry, Palette, Raster};

const FRAME: Duration = Duration::from_millis(16);
const BLINK: Duration = Duration::from_millis(530);
const HOLD_AFTER: Duration = Duration::from_secs(90);
/// The time in which a trail, or write-thru that is not repeated, loses half its light.
const HALF_LIFE: f32 = 0.04;

/// At full speed an erase takes no time, so its flash is brief. It is also faint, and none
/// follows another closely, so that a run of repaints does not strobe.
const QUICK_FLASH: Duration = Duration::from_millis(180);
const CALM_BETWEEN_FLASHES: Duration = Duration::from_millis(700);

/// Up to this many marks are kept, to draw them again at a new size. Past it, pixels are stretched.
const MAX_KEPT: usize = 500_000;
/// Of the marks that come within one frame, only the last so many are seen being written.
const MAX_FLEETING: usize = 4000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    /// Nothing fades or blinks, for a display that is slow to update.
    Still,
    Quick,
    /// The erase flashes for as long, and as brightly, as the real one.
    Period,
}

pub struct Phosphor {
    look: Look,
    lettered: bool,
    planes: Planes,
    kept: Vec<Mark>,
    fleeting: VecDeque<Mark>,
    palette: Palette,
    refreshed: Duration,
    stirred: Duration,
    erased: Option<Duration>,
    flash_began: Option<Duration>,
}

impl Phosphor {
    pub fn new(geometry: Geometry, look: Look) -> Self {
        Self {
            look,
            lettered: true,
            planes: Planes::new(geometry),
            kept: Vec::new(),
            fleeting: VecDeque::new(),
            palette: Palette::default(),
            refreshed: Duration::ZERO,
            stirred: Duration::ZERO,
            erased: None,
            flash_began: None,
        }
    }

    pub fn geometry(&self) -> Geometry {
        self.planes.writer.geometry()
    }

    /// `lettered` is false for a display that sets the text in characters of its own.
    pub fn resize(&mut self, geometry: Geometry, lettered: bool) {
        if (geometry, lettered) != (self.geometry(), self.lettered) {
            let mut planes = Planes::new(geometry);
            self.redraw(&mut planes.stored, lettered);
            (self.planes, self.lettered) = (planes, lettered);
        }
    }

    /// Draws the stored picture on a raster of any size.
    pub fn redraw(&self, raster: &mut Raster, lettered: bool) {
        if self.kept.len() < MAX_KEPT {
            let shown = self.kept.iter().filter(|mark| shows(mark, lettered));
            shown.for_each(|&mark| raster.store(mark));
        } else {
            raster.copy_from(&self.planes.stored);
        }
    }

    /// The marks now stored, or the first half million of them.
    pub fn stored(&self) -> &[Mark] {
        &self.kept
    }

    /// Something has happened that ends hold and restarts the cursor's blink.
    pub fn stir(&mut self, now: Duration) {
        self.stirred = now;
    }

    pub fn follow(&mut self, event: Event, now: Duration) {
        self.stir(now);
        match event {
            Event::Mark(mark) => self.write(mark),
            Event::Erase => self.erase(now),
            _ => {}
        }
    }

    fn write(&mut self, mark: Mark) {
        if mark.is_stored() && self.kept.len() < MAX_KEPT {
            self.kept.push(mark);
        }
        if !shows(&mark, self.lettered) {
            return;
        }
        if mark.is_stored() {
            self.planes.stored.store(mark);
        }
        if self.look != Look::Still || !mark.is_stored() {
            if self.fleeting.len() == MAX_FLEETING {
                self.fleeting.pop_front();
            }
            self.fleeting.push_back(mark);
        }
    }

    fn erase(&mut self, now: Duration) {
        // A stream of erases must not cost a pass over the tiles for each.
        if !self.kept.is_empty() {
            self.planes.stored.erase();
            self.planes.trail.clear();
        }
        self.kept.clear();
        self.fleeting.clear();
        let previous = self.erased.replace(now);
        if self.look != Look::Still
            && previous.is_none_or(|then| now >= then + CALM_BETWEEN_FLASHES)
        {
            self.flash_began = Some(now);
        }
    }

    /// Brings the light and the palette up to `now`, and gives the areas that look different.
    pub fn refresh(&mut self, tube: &Tube, crosshair: Option<Point>, now: Duration) -> Vec<Area> {
        self.write_fleeting(now);
        if self.planes.held_revision.replace(tube.held_revision()) != Some(tube.held_revision()) {
            self.stir(now);
            let Planes { writer, held, .. } = &mut self.planes;
            held.clear();
            let shown = tube.held().filter(|mark| shows(mark, self.lettered));
            shown.for_each(|mark| writer.write(held, mark));
        }
        let marks = self.cursor_marks(tube, crosshair, now);
        if marks != self.planes.cursor_marks {
            let Planes {
                writer, cursors, ..
            } = &mut self.planes;
            cursors.clear();
            marks.iter().for_each(|&mark| writer.write(cursors, mark));
            self.planes.cursor_marks = marks;
        }
        let areas = self.planes.compose();
        let palette = self.palette_at(now);
        if palette == self.palette {
            return areas;
        }
        self.palette = palette;
        vec![self.geometry().area()]
    }

    /// Every pixel's light, row by row from the top.
    pub fn light(&self) -> &[u8] {
        &self.planes.light
    }

    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    /// When the look will next change of itself.
    pub fn next_due(&self, now: Duration) -> Option<Duration> {
        let fading = !self.planes.trail.is_dark() || !self.planes.write_thru.is_dark();
        if fading || self.flash_began.is_some() {
            Some(now + FRAME)
        } else if self.look == Look::Still || self.is_in_hold(now) {
            None
        } else {
            Some(self.stirred + BLINK * (self.blinks(now) + 1))
        }
    }

    fn write_fleeting(&mut self, now: Duration) {
        let Planes {
            writer,
            trail,
            write_thru,
            ..
        } = &mut self.planes;
        // Between frames nothing fades, so that a key's echo costs only its own tiles.
        let elapsed = now.saturating_sub(self.refreshed);
        if elapsed >= FRAME * 3 / 4 {
            let remaining = libm::exp2f(-elapsed.as_secs_f32() / HALF_LIFE);
            trail.fade((256.0 * remaining) as u8);
            write_thru.fade((256.0 * remaining) as u8);
            self.refreshed = now;
        }
        if let Some(last) = self.fleeting.back().filter(|mark| mark.is_stored()) {
            writer.flare(trail, last.end());
        }
        for mark in self.fleeting.drain(..) {
            writer.write(if mark.is_stored() { trail } else { write_thru }, mark);
        }
    }

    fn cursor_marks(&self, tube: &Tube, crosshair: Option<Point>, now: Duration) -> Vec<Mark> {
        let (beam, style) = (Beam::WriteThru, LineStyle::Solid);
        let mut marks = Vec::new();
        if let Some(Point { x, y }) = crosshair {
            let line = |from, to| Mark::Vector {
                from,
                to,
                style,
                beam,
            };
            marks.push(line(Point::new(0, y), Point::new(WIDTH - 1, y)));
            marks.push(line(Point::new(x, 0), Point::new(x, HEIGHT - 1)));
        }
        let lit = self.look == Look::Still || self.blinks(now).is_multiple_of(2);
        if let Some((at, size)) = tube.cursor().filter(|_| lit && !self.is_in_hold(now)) {
            let character = Glyph::BLOCK;
            marks.push(Mark::Character {
                at,
                character,
                size,
                beam,
            });
        }
        marks.retain(|mark| shows(mark, self.lettered));
        marks
    }

    fn blinks(&self, now: Duration) -> u32 {
        (now.saturating_sub(self.stirred).as_millis() / BLINK.as_millis()) as u32
    }

    fn is_in_hold(&self, now: Duration) -> bool {
        self.look != Look::Still && now >= self.stirred + HOLD_AFTER
    }

    fn palette_at(&mut self, now: Duration) -> Palette {
        let (length, peak) = match self.look {
            Look::Period => (ERASE_TIME, 185.0),
            _ => (QUICK_FLASH, 42.0),
        };
        self.flash_began = self.flash_began.filter(|&began| now < began + length);
        if let Some(began) = self.flash_began {
            let left = 1.0 - now.saturating_sub(began).div_duration_f32(length);
            let flood = peak * (1.25 * left).min(1.0).powi(3);
            Palette::shifted(|light| flood + light * (1.0 - flood / 255.0))
        } else if self.is_in_hold(now) {
            Palette::shifted(|light| 0.42 * light)
        } else {
            Palette::default()
        }
    }
}

fn shows(mark: &Mark, lettered: bool) -> bool {
    lettered || !matches!(mark, Mark::Character { .. })
}
