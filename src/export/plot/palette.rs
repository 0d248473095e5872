//! The colours of the pens in the stalls.

use std::str::FromStr;

use crate::devices::plotter::{Nib, STALLS};

/// Inks, which are duller than a screen's primaries. The first eight fill the stalls.
const INKS: [(&str, [u8; 3]); 13] = [
    ("black", [0x14, 0x14, 0x18]),
    ("red", [0xcc, 0x20, 0x20]),
    ("green", [0x10, 0x80, 0x3c]),
    ("blue", [0x1c, 0x40, 0xb4]),
    ("violet", [0x78, 0x30, 0xa0]),
    ("orange", [0xe8, 0x78, 0x10]),
    ("brown", [0x74, 0x46, 0x20]),
    ("turquoise", [0x08, 0x98, 0xa4]),
    ("yellow", [0xe8, 0xc4, 0x10]),
    ("magenta", [0xcc, 0x24, 0x90]),
    ("cyan", [0x10, 0xa8, 0xdc]),
    ("grey", [0x80, 0x80, 0x84]),
    ("gray", [0x80, 0x80, 0x84]),
];

/// The user's choice for the first few pens.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Palette(Vec<[u8; 3]>);

impl Palette {
    /// The user's choice comes before the stream's, and that before the usual ink.
    pub fn colour(&self, nib: Nib) -> [u8; 3] {
        let index = usize::from(nib.pen.saturating_sub(1));
        let usual = INKS[index % usize::from(STALLS)].1;
        self.0.get(index).copied().or(nib.colour).unwrap_or(usual)
    }
}

impl FromStr for Palette {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let colour = |name: &str| {
            let named = INKS.iter().find(|ink| ink.0.eq_ignore_ascii_case(name));
            named
                .map(|ink| ink.1)
                .or_else(|| hexadecimal(name))
                .ok_or_else(|| {
                    let names = INKS.map(|ink| ink.0).join(", ");
                    format!("{name:?} is not a colour; give #rrggbb or one of {names}")
                })
        };
        let colours = list.split(',').map(str::trim).map(colour);
        colours.collect::<Result<_, _>>().map(Self)
    }
}

fn hexadecimal(text: &str) -> Option<[u8; 3]> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let is_sound = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    is_sound.then_some([red, green, blue])
}
