//! A block of light as a Kitty or Sixel image, drawn at the cursor.
//!
//! The light is one byte for each pixel, row by row, and a [`Palette`] gives it colour. Kitty's
//! protocol takes a PNG file in base 64, cut into chunks. Sixel takes bands of six rows, each sent
//! once for every colour in it, with runs compressed.

use std::io::{self, Write};

use base64::Engine;

use crate::devices::tube::raster::Palette;
use crate::export::tube::write_png;

/// Deletes every Kitty image and frees its data.
pub const KITTY_CLEAR: &[u8] = b"\x1b_Ga=d,d=A,q=2\x1b\\";
const KITTY_CHUNK: usize = 4096;

/// The light at which each Sixel colour begins. They crowd at the dark end, where the glow is,
/// and number sixteen, which is all that a VT340 has.
const SIXEL_LEVELS: [u8; 16] = [
    0, 3, 6, 10, 15, 21, 28, 37, 48, 62, 80, 100, 122, 146, 170, 190,
];

/// Replaces the image with this number. It lies under the text, and the cursor stays.
pub fn kitty(
    number: usize,
    light: &[u8],
    width: usize,
    palette: &Palette,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    let mut png = Vec::new();
    write_png(light, width, palette, &mut png)?;
    let text = base64::engine::general_purpose::STANDARD.encode(png);
    let chunks = text.as_bytes().chunks(KITTY_CHUNK);
    let last = chunks.len() - 1;
    for (index, chunk) in chunks.enumerate() {
        out.extend(b"\x1b_G");
        if index == 0 {
            write!(out, "a=T,f=100,i={},p=1,z=-1,C=1,", number + 1)?;
        }
        write!(out, "q=2,m={};", u8::from(index < last))?;
        out.extend(chunk);
        out.extend(b"\x1b\\");
    }
    Ok(())
}

pub fn sixel(light: &[u8], width: usize, palette: &Palette, out: &mut Vec<u8>) -> io::Result<()> {
    write!(out, "\x1bP0;1q\"1;1;{width};{}", light.len() / width)?;
    for (colour, level) in SIXEL_LEVELS.into_iter().enumerate() {
        let percent = |value| (u32::from(value) * 100 + 127) / 255;
        let [red, green, blue] = palette.0[usize::from(level)].map(percent);
        write!(out, "#{colour};2;{red};{green};{blue}")?;
    }
    let colour_of: [usize; 256] = std::array::from_fn(|light| {
        SIXEL_LEVELS.partition_point(|&level| usize::from(level) <= light) - 1
    });
    let mut sixels = vec![0u8; SIXEL_LEVELS.len() * width];
    for (index, band) in light.chunks(6 * width).enumerate() {
        out.extend((index > 0).then_some(b'-'));
        sixels.fill(0);
        for (bit, row) in band.chunks(width).enumerate() {
            for (x, &light) in row.iter().enumerate() {
                sixels[colour_of[usize::from(light)] * width + x] |= 1 << bit;
            }
        }
        for (colour, row) in sixels.chunks(width).enumerate() {
            let Some(last) = row.iter().rposition(|&sixel| sixel != 0) else {
                continue;
            };
            write!(out, "#{colour}")?;
            for run in row[..=last].chunk_by(u8::eq) {
                match run.len() {
                    ..4 => out.extend(run.iter().map(|sixel| b'?' + sixel)),
                    length => write!(out, "!{length}{}", char::from(b'?' + run[0]))?,
                }
            }
            out.push(b'$');
        }
    }
    out.write_all(b"\x1b\\")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sixel_is_six_pixels_with_the_top_one_lowest() {
        let mut light = [0; 5 * 7];
        light[5] = 200;
        let mut out = Vec::new();
        sixel(&light, 5, &Palette::default(), &mut out).unwrap();
        let out = String::from_utf8(out).unwrap();
        assert!(out.starts_with("\x1bP0;1q\"1;1;5;7#0;2;"));
        assert!(out.ends_with("#0|!4~$#15A$-#0!5@$\x1b\\"), "{out}");
    }

    #[test]
    fn a_kitty_image_is_a_png_in_chunks() {
        let mut rng = fastrand::Rng::with_seed(1);
        let light: Vec<u8> = (0..100 * 60).map(|_| rng.u8(..)).collect();
        let mut out = Vec::new();
        kitty(0, &light, 100, &Palette::default(), &mut out).unwrap();
        let out = String::from_utf8(out).unwrap();
        let chunks = out
            .split_terminator("\x1b\\")
            .map(|chunk| chunk.split_once(';').unwrap());
        let (keys, data): (Vec<_>, String) = chunks.unzip();
        assert!(keys[0].ends_with("m=1") && keys[keys.len() - 1].ends_with("m=0"));
        let png = base64::engine::general_purpose::STANDARD
            .decode(data)
            .unwrap();
        let mut reader = png::Decoder::new(io::Cursor::new(png)).read_info().unwrap();
        let mut decoded = vec![0; light.len()];
        reader.next_frame(&mut decoded).unwrap();
        assert_eq!(decoded, light);
    }
}
