//! Ink on paper as pixels, for PNG files and the window.

use std::io::{self, Write};

use glam::{DVec2, UVec2, Vec2};

use super::Page;
use crate::devices::plotter::Layout;

const PIXELS_PER_MM: f64 = 6.0;
/// A sheet larger than A0 gets fewer pixels to the millimetre.
const MOST_PIXELS_A_SIDE: f64 = 7200.0;

/// White paper. Ink can only darken it, so a line may be drawn in any number of pieces.
pub struct Canvas {
    size: UVec2,
    /// Red, green and blue, in rows from the top.
    pixels: Vec<[u8; 3]>,
    /// Pixels for each plotter unit, and the pixel at the plotter's origin.
    scale: DVec2,
    origin: DVec2,
    pixels_per_mm: f64,
}

/// The mark of one pen on a canvas.
pub struct Brush {
    /// From the line's centre to where no ink reaches, in pixels.
    reach: f32,
    /// The colour of a pixel, by how much of it is covered.
    shades: [[u8; 3]; Self::SHADES],
}

impl Brush {
    const SHADES: usize = 64;
}

impl Canvas {
    pub fn new(layout: &Layout, pixels_per_mm: f64) -> Self {
        let paper = layout.paper.size_mm();
        let size = (paper * pixels_per_mm).round().as_uvec2().max(UVec2::ONE);
        let origin_mm = DVec2::new(layout.origin_mm.x, paper.y - layout.origin_mm.y);
        Self {
            size,
            pixels: vec![[255; 3]; size.element_product() as usize],
            scale: DVec2::new(1.0, -1.0) * pixels_per_mm / layout.units_per_mm,
            origin: origin_mm * pixels_per_mm,
            pixels_per_mm,
        }
    }

    pub fn size(&self) -> UVec2 {
        self.size
    }

    pub fn pixels(&self) -> &[[u8; 3]] {
        &self.pixels
    }

    pub fn brush(&self, colour: [u8; 3], width_mm: f64) -> Brush {
        // A line finer than a pixel is drawn a pixel wide, and paler.
        let width = (width_mm * self.pixels_per_mm) as f32;
        let shade = |index: usize| {
            let cover = width.min(1.0) * index as f32 / (Brush::SHADES - 1) as f32;
            colour.map(|level| 255 - (f32::from(255 - level) * cover + 0.5) as u8)
        };
        Brush {
            reach: width.max(1.0) / 2.0 + 0.5,
            shades: std::array::from_fn(shade),
        }
    }

    /// A line with round ends, between points in plotter units.
    pub fn line(&mut self, from: DVec2, to: DVec2, brush: &Brush) {
        // Pixels' centres are at whole numbers here.
        let [from, to] = [from, to].map(|point| (self.origin + point * self.scale - 0.5).as_vec2());
        let (run, reach) = (to - from, brush.reach);
        let per_length = run / run.length_squared().max(1e-12);
        let low = (from.min(to) - reach + 1.0).as_uvec2();
        let high = (from.max(to) + reach + 1.0).as_uvec2().min(self.size);
        // In each row, ink lies within `spread` of where the line crosses it.
        let (slope, spread) = match run.y.abs() > 1.0 {
            true => (run.x / run.y, reach * run.length() / run.y.abs()),
            false => (0.0, f32::INFINITY),
        };
        for y in low.y..high.y {
            let down = y as f32 - from.y;
            let crossing = from.x + slope * down + 1.0;
            let first = low.x.max((crossing - spread) as u32);
            let last = high.x.min((crossing + spread) as u32);
            let row = &mut self.pixels[(y * self.size.x) as usize..];
            for (x, pixel) in (first..last).zip(row.iter_mut().skip(first as usize)) {
                let offset = Vec2::new(x as f32 - from.x, down);
                let gap = offset - run * offset.dot(per_length).clamp(0.0, 1.0);
                let cover = (reach - gap.length()).clamp(0.0, 1.0);
                let shade =
                    brush.shades[(cover * (Brush::SHADES - 1) as f32) as usize % Brush::SHADES];
                *pixel = [0, 1, 2].map(|primary| pixel[primary].min(shade[primary]));
            }
        }
    }
}

pub fn write_png(
    Page {
        sheet,
        layout,
        palette,
    }: Page,
    out: &mut dyn Write,
) -> io::Result<()> {
    let density = PIXELS_PER_MM.min(MOST_PIXELS_A_SIDE / layout.paper.size_mm().max_element());
    let mut canvas = Canvas::new(&layout, density);
    let mut strokes = sheet.strokes().peekable();
    while let Some(nib) = strokes.peek().map(|stroke| stroke.nib) {
        let brush = canvas.brush(palette.colour(nib), nib.width_mm());
        while let Some(stroke) = strokes.next_if(|stroke| stroke.nib == nib) {
            let mut from = stroke.points[0];
            for &to in &stroke.points {
                canvas.line(from.as_dvec2(), to.as_dvec2(), &brush);
                from = to;
            }
        }
    }
    let mut encoder = png::Encoder::new(out, canvas.size.x, canvas.size.y);
    let per_metre = (density * 1000.0).round() as u32;
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(canvas.pixels.as_flattened())?;
    Ok(writer.finish()?)
}
