//! The phosphor's colours.

use std::sync::LazyLock;

use super::STORED_LIGHT;

pub type Rgb = [u8; 3];

/// From the flood guns' faint ground, through the stored green, to the writing spot.
const STOPS: [(u8, Rgb); 6] = [
    (0, [6, 22, 13]),
    (40, [11, 68, 31]),
    (110, [38, 166, 72]),
    (170, [92, 232, 118]),
    (STORED_LIGHT, [140, 255, 160]),
    (255, [240, 255, 240]),
];

/// A colour for each amount of light.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette(pub [Rgb; 256]);

impl Palette {
    /// The colour of this much light, blended between the two nearest stops.
    pub fn colour(light: u8) -> Rgb {
        let above = STOPS.partition_point(|&(stop, _)| stop < light).max(1);
        let ((low, dark), (high, bright)) = (STOPS[above - 1], STOPS[above]);
        let part = f32::from(light - low) / f32::from(high - low);
        let mix = |dark: f32, bright: f32| (dark + (bright - dark) * part).round() as u8;
        std::array::from_fn(|channel| mix(dark[channel].into(), bright[channel].into()))
    }

    /// The colours as whole pixels, which are quicker to copy.
    pub fn bgra(&self) -> [[u8; 4]; 256] {
        self.0.map(|[red, green, blue]| [blue, green, red, u8::MAX])
    }

    /// With every light first changed by `shift`, for the erase flash and for dimming.
    pub fn shifted(shift: impl Fn(f32) -> f32) -> Self {
        Self(std::array::from_fn(|light| {
            Self::colour(shift(light as f32) as u8)
        }))
    }
}

impl Default for Palette {
    fn default() -> Self {
        static PLAIN: LazyLock<Palette> = LazyLock::new(|| Palette::shifted(|light| light));
        PLAIN.clone()
    }
}
