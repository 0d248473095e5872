//! Rounded boxes with soft edges, from which the machine's picture is built.

use glam::Vec2;

use crate::devices::tube::raster::{Area, Rgb};

/// In pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    centre: Vec2,
    half_size: Vec2,
    corner: f32,
    /// The width over which its edge fades.
    softness: f32,
    opacity: f32,
    colour: Rgb,
    /// How much lighter it is at its left and at its top, and darker opposite.
    sheen: Vec2,
}

/// The pixels of one area.
pub struct Patch {
    pub area: Area,
    pub pixels: Vec<Rgb>,
}

impl Shape {
    pub fn slab(centre: Vec2, size: Vec2, corner: f32, colour: Rgb) -> Self {
        Self {
            centre,
            half_size: size / 2.0,
            corner: corner.min(size.min_element() / 2.0),
            softness: 1.0,
            opacity: 1.0,
            colour,
            sheen: Vec2::ZERO,
        }
    }

    pub fn disc(centre: Vec2, diameter: f32, colour: Rgb) -> Self {
        Self::slab(centre, Vec2::splat(diameter), diameter, colour)
    }

    pub fn lit(self, sheen: Vec2) -> Self {
        Self { sheen, ..self }
    }

    pub fn faded(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    /// What it casts from this height, with the light at the upper left.
    pub fn shadow(self, height: f32) -> Self {
        Self {
            centre: self.centre + height * Vec2::new(0.7, 0.6),
            softness: 1.0 + 1.6 * height,
            opacity: 0.3,
            colour: [10, 8, 4],
            sheen: Vec2::ZERO,
            ..self
        }
    }

    pub fn area(&self) -> Area {
        let reach = self.half_size + self.softness;
        area_between(self.centre - reach, self.centre + reach)
    }

    pub fn draw_on(&self, patch: &mut Patch) {
        let area = overlap(self.area(), patch.area);
        let colour = glam::U8Vec3::from(self.colour).as_vec3();
        for y in area.rows() {
            for x in area.columns() {
                let offset = Vec2::new(x as f32, y as f32) + 0.5 - self.centre;
                let beyond = offset.abs() - self.half_size + self.corner;
                let outside =
                    beyond.max(Vec2::ZERO).length() + beyond.max_element().min(0.0) - self.corner;
                let cover = (0.5 - outside / self.softness).clamp(0.0, 1.0) * self.opacity;
                let lit = colour * (1.0 - self.sheen.dot(offset / self.half_size));
                let pixel =
                    &mut patch.pixels[(y - patch.area.y) * patch.area.width + x - patch.area.x];
                *pixel = glam::U8Vec3::from(*pixel)
                    .as_vec3()
                    .lerp(lit, cover)
                    .as_u8vec3()
                    .into();
            }
        }
    }
}

impl Patch {
    pub fn new(area: Area, pixel: impl Fn(usize, usize) -> Rgb) -> Self {
        let places = area
            .rows()
            .flat_map(|y| area.columns().map(move |x| (x, y)));
        Self {
            area,
            pixels: places.map(|(x, y)| pixel(x, y)).collect(),
        }
    }

    pub fn row(&self, y: usize) -> &[Rgb] {
        &self.pixels[(y - self.area.y) * self.area.width..][..self.area.width]
    }
}

/// The pixels that two corners touch. Those left of or above the canvas are left out.
pub fn area_between(low: Vec2, high: Vec2) -> Area {
    let (low, high) = (low.as_uvec2(), (high + 1.0).as_uvec2());
    let size = high.saturating_sub(low);
    Area::new(
        low.x as usize,
        low.y as usize,
        size.x as usize,
        size.y as usize,
    )
}

pub fn overlap(a: Area, b: Area) -> Area {
    let (x, y) = (a.x.max(b.x), a.y.max(b.y));
    let (right, bottom) = (
        a.columns().end.min(b.columns().end),
        a.rows().end.min(b.rows().end),
    );
    Area::new(x, y, right.saturating_sub(x), bottom.saturating_sub(y))
}
