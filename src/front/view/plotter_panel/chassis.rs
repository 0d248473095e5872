//! The flatbed seen from above: its case and platen, the pen stalls, the arm and the holder.
//!
//! It is a likeness, not a measured drawing. The lengths here are millimetres on a plotter for A3
//! paper, and are scaled to suit other paper. A [`Chassis`] fits the whole into an area of the
//! canvas, and gives each part as [`RoundedBox`]es for `picture` to draw.

use glam::Vec2;

use super::rounded_box::RoundedBox;
use crate::devices::plotter::Paper;
use crate::devices::tube::raster::{Area, Rgb};

const CASE: Rgb = [188, 181, 163];
const DECK: Rgb = [74, 66, 58];
const PLATEN: Rgb = [150, 150, 143];
const METAL: Rgb = [172, 175, 176];
const BLACK: Rgb = [34, 33, 33];
const PEN_BODY: Rgb = [232, 228, 216];

/// The margins of the case round the platen: to the left and behind, then to the right and in
/// front.
const BEHIND: Vec2 = Vec2::new(14.0, 18.0);
const IN_FRONT: Vec2 = Vec2::new(30.0, 36.0);
const STALL_PITCH: f32 = 25.0;
/// From the pen to the middle of the arm, which runs beside it.
const ARM_OFFSET: f32 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chassis {
    /// The paper's top left corner and its size, in pixels.
    pub paper_corner: Vec2,
    paper_size: Vec2,
    pub pixels_per_mm: f32,
    /// How many pixels one of this module's millimetres takes.
    unit: f32,
    /// The platen, which is at least wide enough for the stalls.
    platen_corner: Vec2,
    platen_size: Vec2,
}

impl Chassis {
    pub fn new(room: Area, paper: Paper) -> Self {
        let (room, paper) = (
            Vec2::new(room.width as f32, room.height as f32),
            paper.size_mm().as_vec2(),
        );
        let growth = (paper / Paper::A3.size_mm().as_vec2())
            .max_element()
            .max(0.8);
        let platen = paper.max(Vec2::new(270.0, 150.0) * growth);
        let whole = platen + (BEHIND + IN_FRONT) * growth;
        let pixels_per_mm = (0.97 * room / whole).min_element().max(1e-6);
        let platen_corner = (room - whole * pixels_per_mm) / 2.0 + BEHIND * growth * pixels_per_mm;
        Self {
            paper_corner: (platen_corner + (platen - paper) * pixels_per_mm / 2.0).round(),
            paper_size: (paper * pixels_per_mm).round(),
            pixels_per_mm,
            unit: growth * pixels_per_mm,
            platen_corner,
            platen_size: platen * pixels_per_mm,
        }
    }

    /// The nearest pixel that the pen can reach, to a point measured up from the paper's lower left.
    pub fn pixel(&self, millimetres: Vec2) -> Vec2 {
        let from_foot = millimetres * Vec2::new(1.0, -1.0) * self.pixels_per_mm;
        let pixel = self.paper_corner + self.paper_size * Vec2::Y + from_foot;
        pixel
            .max(self.platen_corner - 1.0)
            .min(self.platen_corner + self.platen_size + 1.0)
    }

    /// The centre of a stall, counted from 0.
    pub fn stall(&self, place: u8) -> Vec2 {
        let along = Vec2::new(22.0 + STALL_PITCH * f32::from(place), 20.0);
        self.platen_corner + self.platen_size * Vec2::Y + along * self.unit
    }

    /// Where the pen waits so that the arm leaves the whole sheet in view.
    pub fn parking_place(&self) -> Vec2 {
        self.platen_corner + self.platen_size + Vec2::new(3.0, -8.0) * self.unit
    }

    /// What lies under the paper and never moves.
    pub fn bed(&self, stalls: u8) -> Vec<RoundedBox> {
        let (unit, middle) = (self.unit, self.platen_corner + self.platen_size / 2.0);
        let case_middle = middle + (IN_FRONT - BEHIND) * unit / 2.0;
        let case_size = self.platen_size + (BEHIND + IN_FRONT) * unit;
        let strip = |y: f32, inset: f32, height: f32, colour| {
            RoundedBox::slab(
                case_middle.with_y(y),
                Vec2::new(case_size.x - inset * unit, height * unit),
                2.0 * unit,
                colour,
            )
        };
        let paper = RoundedBox::slab(
            self.paper_corner + self.paper_size / 2.0,
            self.paper_size,
            0.0,
            BLACK,
        );
        let mut shapes = vec![
            RoundedBox::slab(case_middle, case_size, 7.0 * unit, CASE).lit(Vec2::new(0.03, 0.05)),
            strip(self.platen_corner.y - 11.0 * unit, 12.0, 4.0, BLACK),
            strip(self.platen_corner.y - 11.0 * unit, 14.0, 1.4, METAL).lit(Vec2::Y * 0.3),
            strip(self.stall(0).y, 10.0, 22.0, DECK).lit(Vec2::Y * 0.08),
            RoundedBox::slab(middle, self.platen_size + 9.0 * unit, 2.0 * unit, DECK),
            RoundedBox::slab(middle, self.platen_size + 8.0 * unit, 1.6 * unit, PLATEN),
            paper.shadow(0.5 * unit),
        ];
        for centre in (0..stalls).map(|place| self.stall(place)) {
            shapes.push(RoundedBox::slab(
                centre,
                Vec2::splat(17.0 * unit),
                3.0 * unit,
                BLACK,
            ));
            shapes.push(RoundedBox::disc(centre, 8.0 * unit, [14; 3]).lit(Vec2::splat(-0.8)));
        }
        shapes
    }

    /// The lamp on the front deck that shows when the plotter is at work.
    pub fn lamp(&self, colour: Rgb) -> RoundedBox {
        let centre = self
            .stall(0)
            .with_x(self.platen_corner.x + self.platen_size.x - 12.0 * self.unit);
        RoundedBox::disc(centre, 4.5 * self.unit, colour).lit(Vec2::splat(0.2))
    }

    /// A pen from above, with its coloured cap. Raised, it is nearer the eye.
    pub fn pen(&self, centre: Vec2, colour: Rgb, lift: f32) -> [RoundedBox; 3] {
        let size = self.unit * (1.0 + 0.16 * lift);
        let body = RoundedBox::disc(centre, 9.5 * size, PEN_BODY).lit(Vec2::splat(0.12));
        let cap = RoundedBox::disc(centre, 6.0 * size, colour).lit(Vec2::splat(0.25));
        [body.shadow(self.unit * (0.6 + 3.0 * lift)), body, cap]
    }

    /// The arm, which spans the platen, and the holder that slides along it.
    pub fn arm(&self, pen: Vec2) -> Vec<RoundedBox> {
        let unit = self.unit;
        let (top, foot) = (
            self.platen_corner.y - 15.0 * unit,
            self.stall(0).y + 13.0 * unit,
        );
        let middle = Vec2::new(pen.x + ARM_OFFSET * unit, (top + foot) / 2.0);
        let part = |centre, width: f32, height: f32, colour| {
            RoundedBox::slab(centre, Vec2::new(width, height) * unit, 1.5 * unit, colour)
        };
        let beam = part(middle, 9.0, (foot - top) / unit, METAL).lit(Vec2::X * 0.22);
        let slider = part(middle.with_y(pen.y), 14.0, 22.0, BLACK).lit(Vec2::splat(0.3));
        let claw = part(pen + Vec2::X * 6.5 * unit, 9.0, 6.0, BLACK).lit(Vec2::Y * 0.3);
        vec![
            beam.shadow(4.0 * unit),
            slider.shadow(4.0 * unit),
            beam,
            part(middle, 0.9, (foot - top) / unit - 8.0, BLACK).faded(0.55),
            part(middle.with_y(top + 4.0 * unit), 20.0, 10.0, DECK).lit(Vec2::splat(0.15)),
            claw,
            slider,
        ]
    }
}
