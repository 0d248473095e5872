//! The tube as an animated GIF, with the captions under it.
//!
//! A [`Player`] plays the tape into a [`Phosphor`], in simulated time. Each frame holds only the
//! rectangle that has changed, with its unchanged pixels transparent, and a pause makes one frame
//! last longer instead of adding more. The palette is 32 greens for the tube, 32 greys for the
//! caption, and the transparent index.

use std::io::{self, Write};
use std::time::Duration;

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use glam::Vec2;

use crate::devices::tube::Beam;
use crate::devices::tube::raster::{Animation, Area, Geometry, Letter, Palette, Phosphor};
use crate::host::wrapped;
use crate::workstation::session::{Cue, Player, Tape};

/// The screen's size in pixels: the smallest at which the dialogue is easy to read.
const GLASS: (usize, usize) = (1056, 812);
const FRAME: Duration = Duration::from_millis(100);
const LAST_FRAME: Duration = Duration::from_secs(4);
/// Fewer greens make a far smaller file, and no step between them shows.
const LIGHTS_PER_SHADE: u8 = 8;
const SHADES: u8 = 32;
/// The transparent index of the palette. It comes after the greens and the caption's greys.
const UNCHANGED: u8 = 2 * SHADES;
const CAPTION_CELL: (usize, usize) = (12, 22);
const MAX_CAPTION_ROWS: usize = 6;

/// Plays a tape at this multiple of its own speed, taking at most ten frames a second.
pub fn write(tape: Tape, speed: f64, out: &mut dyn Write) -> io::Result<()> {
    let geometry = Geometry::within(GLASS.0, GLASS.1);
    let columns = geometry.width / CAPTION_CELL.0 - 2;
    let caption_rows = tape.cues.iter().map(|(_, cue)| match cue {
        Cue::Caption(text) => wrapped(text, columns).len().min(MAX_CAPTION_ROWS) + 1,
        _ => 0,
    });
    let strip = caption_rows.max().unwrap_or(0) * CAPTION_CELL.1;
    let mut gif = GifWriter::new(geometry.width, geometry.height + strip, out)?;
    let mut phosphor = Phosphor::new(geometry, Animation::Still);
    let mut player = Player::new(tape, speed);
    let (mut now, mut caption) = (Duration::ZERO, None);
    loop {
        player.advance(now, &mut |event| phosphor.follow(event, now));
        let mut areas = phosphor.refresh(player.tube(), player.crosshair(), now);
        if now.is_zero() {
            areas.push(geometry.area());
        }
        for area in &areas {
            for start in area.rows().map(|y| y * geometry.width + area.x) {
                let pixels = gif.pixels[start..][..area.width].iter_mut();
                for (pixel, light) in pixels.zip(&phosphor.light()[start..]) {
                    *pixel = light / LIGHTS_PER_SHADE;
                }
            }
        }
        if strip > 0 && caption.as_deref() != Some(player.caption()) {
            let rows = wrapped(caption.insert(player.caption().to_owned()), columns);
            let below = &mut gif.pixels[geometry.width * geometry.height..];
            letter(&rows, below, geometry.width);
            areas.push(Area::new(0, geometry.height, geometry.width, strip));
        }
        if let Some(area) = areas.into_iter().reduce(Area::union) {
            gif.add_frame(area, now)?;
        }
        let Some(due) = player.next_due() else {
            return gif.finish(now + LAST_FRAME);
        };
        now = due.max(now + FRAME);
    }
}

/// Draws a caption's rows, centred, in the strip under the screen.
fn letter(rows: &[String], strip: &mut [u8], width: usize) {
    strip.fill(SHADES);
    for (row, text) in rows.iter().take(MAX_CAPTION_ROWS).enumerate() {
        let left = (width - text.chars().count() * CAPTION_CELL.0) / 2;
        for (column, character) in text.chars().enumerate() {
            let x = left + column * CAPTION_CELL.0;
            let y = (row + 1) * CAPTION_CELL.1 + 4;
            for ([right, down], light) in
                Letter::new(character, Vec2::new(1.4, 1.5), Beam::Focused).pixels()
            {
                let place = (y * width + x)
                    .saturating_add_signed(down as isize * width as isize + right as isize);
                if let Some(pixel) = strip.get_mut(place) {
                    *pixel = (*pixel).max(SHADES + light / LIGHTS_PER_SHADE);
                }
            }
        }
    }
}

/// Writes frames that hold only the pixels that differ from the frame before.
struct GifWriter<'a> {
    encoder: Encoder<&'a mut dyn Write>,
    width: usize,
    pixels: Vec<u8>,
    shown: Vec<u8>,
    /// The latest frame and its time. It is written once it is known how long it lasts.
    waiting: Option<(Frame<'static>, Duration)>,
}

impl<'a> GifWriter<'a> {
    fn new(width: usize, height: usize, out: &'a mut dyn Write) -> io::Result<Self> {
        let greens = (0..SHADES).map(|shade| Palette::colour(shade * LIGHTS_PER_SHADE));
        let greys = (0..=SHADES).map(|shade| [20 + 6 * shade; 3]);
        let palette: Vec<u8> = greens.chain(greys).flatten().collect();
        let mut encoder =
            Encoder::new(out, width as u16, height as u16, &palette).map_err(io::Error::other)?;
        encoder
            .set_repeat(Repeat::Infinite)
            .map_err(io::Error::other)?;
        Ok(Self {
            encoder,
            width,
            pixels: vec![0; width * height],
            shown: vec![UNCHANGED; width * height],
            waiting: None,
        })
    }

    /// Makes a frame of what has changed in this area of `pixels`, if anything has.
    fn add_frame(&mut self, area: Area, now: Duration) -> io::Result<()> {
        let places = area
            .rows()
            .flat_map(|y| area.columns().map(move |x| (x, y)));
        let change = |(x, y)| {
            let new = self.pixels[y * self.width + x];
            let old = std::mem::replace(&mut self.shown[y * self.width + x], new);
            if old == new { UNCHANGED } else { new }
        };
        let changes: Vec<u8> = places.map(change).collect();
        if changes.iter().all(|&pixel| pixel == UNCHANGED) {
            return Ok(());
        }
        self.flush(now)?;
        let (width, height) = (area.width as u16, area.height as u16);
        let mut frame = Frame::from_indexed_pixels(width, height, changes, Some(UNCHANGED));
        frame.left = area.x as u16;
        frame.top = area.y as u16;
        frame.dispose = DisposalMethod::Keep;
        self.waiting = Some((frame, now));
        Ok(())
    }

    /// Writes the waiting frame, which lasts until `now`.
    fn flush(&mut self, now: Duration) -> io::Result<()> {
        let Some((mut frame, since)) = self.waiting.take() else {
            return Ok(());
        };
        let hundredths = now.as_millis() / 10 - since.as_millis() / 10;
        frame.delay = hundredths.try_into().unwrap_or(u16::MAX);
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    fn finish(mut self, end: Duration) -> io::Result<()> {
        self.flush(end)?;
        self.encoder.into_inner().map_err(io::Error::other)?;
        Ok(())
    }
}
