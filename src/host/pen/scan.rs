//! A PNG or JPEG, reduced to the dots that a storage tube can show of it.
//!
//! The image is made grey and resampled. A dot is kept where it is darker than the mean of its
//! surroundings, so uneven lighting in a photograph does not blacken a whole region.

use std::error::Error;
use std::io::Cursor;

use glam::{DVec2, dvec2};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

const MAX_PIXELS: usize = 100_000_000;
/// Dots across the picture's longer side.
const DOTS: usize = 800;
const MAX_DOTS: usize = 80_000;
/// A dot is ink if it is this much darker than the mean of those within `NEIGHBOURHOOD` of it.
const CONTRAST: u32 = 14;
const NEIGHBOURHOOD: usize = 5;

/// Brightnesses, in rows from the top.
pub struct Scan {
    width: usize,
    height: usize,
    greys: Vec<u8>,
    /// Exif's number for how the camera was held; 1 is upright.
    orientation: u32,
}

impl Scan {
    pub fn decode(bytes: &[u8]) -> Result<Self, String> {
        let damaged = |cause| format!("the picture cannot be read: {cause}");
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => Self::png(bytes).map_err(damaged),
            [0xff, 0xd8, ..] => Self::jpeg(bytes).map_err(damaged),
            _ => Err("this is not a PNG or JPEG picture".into()),
        }
    }

    fn png(bytes: &[u8]) -> Result<Self, Box<dyn Error>> {
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let (width, height) = (reader.info().width as usize, reader.info().height as usize);
        check_size(width, height)?;
        let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let frame = reader.next_frame(&mut samples)?;
        let exif = reader.info().exif_metadata.as_deref();
        Self::new([width, height], &samples, frame.color_type.samples(), exif)
    }

    fn jpeg(bytes: &[u8]) -> Result<Self, Box<dyn Error>> {
        let any = usize::from(u16::MAX);
        let options = DecoderOptions::default()
            .set_max_width(any)
            .set_max_height(any);
        let options = options.jpeg_set_out_colorspace(ColorSpace::RGB);
        let mut decoder = JpegDecoder::new_with_options(Cursor::new(bytes), options);
        decoder.decode_headers()?;
        let (width, height) = decoder.dimensions().unwrap_or_default();
        check_size(width, height)?;
        let samples = decoder.decode()?;
        let channels = samples.len() / (width * height);
        let exif = decoder.exif().map(Vec::as_slice);
        Self::new([width, height], &samples, channels, exif)
    }

    fn new(
        [width, height]: [usize; 2],
        samples: &[u8],
        channels: usize,
        exif: Option<&[u8]>,
    ) -> Result<Self, Box<dyn Error>> {
        if !(1..=4).contains(&channels) || samples.len() < width * height * channels {
            return Err("it has too few pixels for its size".into());
        }
        Ok(Self {
            width,
            height,
            greys: samples.chunks_exact(channels).map(grey_on_white).collect(),
            orientation: exif.and_then(orientation).unwrap_or(1),
        })
    }

    /// The dots that are darker than their surroundings: a drawing's lines, and the edges of dark
    /// shapes. They are upright, and centred in the unit square with Y up.
    pub fn ink(&self) -> Vec<DVec2> {
        let longer = self.width.max(self.height);
        let [columns, rows] = [self.width, self.height].map(|side| (side * DOTS / longer).max(1));
        let greys = self.resampled(columns, rows);
        let middle = dvec2(columns as f64 - 1.0, rows as f64 - 1.0) / 2.0;
        let sums = SummedArea::of(&greys, columns);
        let mut dots = Vec::new();
        for (index, &grey) in greys.iter().enumerate() {
            let (column, row) = (index % columns, index / columns);
            let span = |at: usize, size: usize| {
                let start = at.saturating_sub(NEIGHBOURHOOD);
                [start, size.min(at + NEIGHBOURHOOD + 1)]
            };
            if u32::from(grey) + CONTRAST < sums.mean(span(column, columns), span(row, rows)) {
                let from_middle = (dvec2(column as f64, row as f64) - middle) / DOTS as f64;
                dots.push(0.5 + 0.96 * self.upright(from_middle) * dvec2(1.0, -1.0));
            }
        }
        let thinning = 1 + dots.len() / MAX_DOTS;
        dots.into_iter().step_by(thinning).collect()
    }

    /// Each dot is the mean of the pixels that it covers.
    fn resampled(&self, columns: usize, rows: usize) -> Vec<u8> {
        let span = |at: usize, count: usize, size: usize| {
            let start = at * size / count;
            start..((at + 1) * size / count).max(start + 1)
        };
        let mean = |index: usize| {
            let across = span(index % columns, columns, self.width);
            let down = span(index / columns, rows, self.height);
            let count = across.len() * down.len();
            let pixels = down.flat_map(|row| &self.greys[row * self.width..][across.clone()]);
            (pixels.map(|&grey| usize::from(grey)).sum::<usize>() / count) as u8
        };
        (0..columns * rows).map(mean).collect()
    }

    /// With Y down, before and after.
    fn upright(&self, DVec2 { x, y }: DVec2) -> DVec2 {
        match self.orientation {
            2 => dvec2(-x, y),
            3 => dvec2(-x, -y),
            4 => dvec2(x, -y),
            5 => dvec2(y, x),
            6 => dvec2(-y, x),
            7 => dvec2(-y, -x),
            8 => dvec2(y, -x),
            _ => dvec2(x, y),
        }
    }
}

/// For each place, the sum of everything above it and to its left.
struct SummedArea {
    sums: Vec<u32>,
    stride: usize,
}

impl SummedArea {
    fn of(greys: &[u8], columns: usize) -> Self {
        let stride = columns + 1;
        let mut sums = vec![0; stride];
        for row in greys.chunks_exact(columns) {
            let mut along = 0;
            sums.push(0);
            for &grey in row {
                along += u32::from(grey);
                sums.push(sums[sums.len() - stride] + along);
            }
        }
        Self { sums, stride }
    }

    fn mean(&self, [left, right]: [usize; 2], [top, bottom]: [usize; 2]) -> u32 {
        let at = |row: usize, column: usize| self.sums[row * self.stride + column];
        let sum = at(bottom, right) + at(top, left) - at(top, right) - at(bottom, left);
        sum / ((right - left) * (bottom - top)) as u32
    }
}

fn check_size(width: usize, height: usize) -> Result<(), String> {
    if (1..=MAX_PIXELS).contains(&width.saturating_mul(height)) {
        return Ok(());
    }
    Err(format!(
        "it is {width} by {height}, and the limit is 100 million pixels"
    ))
}

/// Grey or red, green and blue, with or without opacity after them.
fn grey_on_white(pixel: &[u8]) -> u8 {
    let sample = |index: usize| u32::from(pixel[index]);
    let grey = match pixel.len() {
        1 | 2 => sample(0),
        _ => (2 * sample(0) + 5 * sample(1) + sample(2)) / 8,
    };
    let opacity = match *pixel {
        [_, opacity] | [_, _, _, opacity] => u32::from(opacity),
        _ => 255,
    };
    (255 - (255 - grey) * opacity / 255) as u8
}

fn orientation(exif: &[u8]) -> Option<u32> {
    let fields = exif::Reader::new().read_raw(exif.to_vec()).ok()?;
    let field = fields.get_field(exif::Tag::Orientation, exif::In::PRIMARY)?;
    field.value.get_uint(0)
}
