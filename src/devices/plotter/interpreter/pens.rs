//! Pens: `SP` and `VS`, and HP-GL/2's colours and widths.
//!
//! `SP` fetches its pen at once. A change of speed, colour or width is only noted, and reaches the
//! carriage when `take_pen` is next called, as it must be before anything is drawn. If the stream
//! draws without choosing a pen, [`Model::Any`] takes pen 1, and a real model leaves no ink.

use super::{Interpreter, Result, within};
use crate::devices::plotter::UNITS_PER_MM;
use crate::devices::plotter::model::Model;
use crate::devices::plotter::plot::Nib;

const PENS: usize = 256;
/// From the finest technical pen to the broadest marker that a drawing could want.
const WIDTHS_MM: (f64, f64) = (0.1, 60.0);

/// The chosen pen, and the settings of every pen by its number.
pub struct Pens {
    /// None until the stream has chosen one.
    chosen: Option<u8>,
    nibs: [Nib; PENS],
    /// In mm/s.
    speeds: [f32; PENS],
    /// Whether the fields above have changed since the carriage was last given its pen.
    is_stale: bool,
    is_width_relative: bool,
    /// For red, green and blue, the numbers that mean none and all.
    colour_range: [[f64; 2]; 3],
}

impl Default for Pens {
    fn default() -> Self {
        Self {
            chosen: None,
            nibs: std::array::from_fn(|pen| Nib::of_pen(pen as u8)),
            speeds: [f32::INFINITY; PENS],
            is_stale: true,
            is_width_relative: false,
            colour_range: [[0.0, 255.0]; 3],
        }
    }
}

impl Pens {
    /// Whether the stream's last choice was `SP0`.
    pub fn is_put_away(&self) -> bool {
        self.chosen == Some(0)
    }

    pub fn use_full_speed(&mut self) {
        self.speeds.fill(f32::INFINITY);
        self.is_stale = true;
    }

    /// The numbers of the pens that a setting is for: the one named, or all of them. It also marks
    /// the carriage's copy as stale.
    fn named(&mut self, pen: Option<&f64>) -> std::ops::Range<usize> {
        self.is_stale = true;
        pen.map_or(1..PENS, |&pen| {
            (pen as usize).clamp(1, PENS)..(pen as usize + 1).min(PENS)
        })
    }
}

impl Interpreter {
    /// Restores the pens' settings. The pen in the holder stays there.
    pub(super) fn reset_pens(&mut self) {
        self.pens = Pens {
            chosen: self.pens.chosen.filter(|&pen| pen != 0),
            ..Pens::default()
        };
    }

    /// Before drawing, gives the carriage the chosen pen with its present settings.
    #[inline]
    pub(super) fn take_pen(&mut self) {
        if self.pens.is_stale {
            self.fetch_pen();
        }
    }

    #[cold]
    fn fetch_pen(&mut self) {
        let unchosen = u8::from(self.model == Model::Any);
        let pen = usize::from(self.pens.chosen.unwrap_or(unchosen));
        if self.pens.chosen.is_none() && pen == 0 {
            self.warn("drew before choosing a pen with SP, which leaves no ink");
        }
        self.tracer.carriage.select(self.pens.nibs[pen]);
        self.tracer
            .carriage
            .limit_speed(f64::from(self.pens.speeds[pen]));
        self.pens.is_stale = false;
    }

    /// `SP`.
    pub(super) fn select_pen(&mut self, numbers: &[f64]) -> Result {
        let pen = self.optional(numbers)?.unwrap_or(0.0);
        if !(0.0..=f64::from(self.model.pens())).contains(&pen) {
            self.warn("ignored SP for a pen that the plotter lacks");
            return Ok(());
        }
        let held = self.carriage().holder().nib.pen;
        self.pens.chosen = Some(pen as u8);
        self.fetch_pen();
        if held != pen as u8 {
            self.return_to_position();
        }
        Ok(())
    }

    /// `VS`, whose speed is in cm/s.
    pub(super) fn velocity(&mut self, numbers: &[f64]) -> Result {
        let numbers = self.decimals(numbers, &[0, 1, 2])?;
        let centimetres = within(numbers.first().copied().unwrap_or(f64::MAX), 0.0, f64::MAX)?;
        let pens = self.pens.named(numbers.get(1));
        self.pens.speeds[pens].fill(centimetres.max(1.0) as f32 * 10.0);
        Ok(())
    }

    /// `PC`.
    pub(super) fn pen_colour(&mut self, numbers: &[f64]) -> Result {
        let numbers = self.parameters(numbers, &[0, 1, 4])?;
        let level = |primary: usize| {
            let [none, all] = self.pens.colour_range[primary];
            ((numbers[1 + primary] - none) / (all - none) * 255.0).round() as u8
        };
        let colour = (numbers.len() == 4).then(|| [0, 1, 2].map(level));
        let pens = self.pens.named(numbers.first());
        for nib in &mut self.pens.nibs[pens] {
            nib.colour = colour;
        }
        self.status.is_hpgl2 = true;
        Ok(())
    }

    /// `CR`.
    pub(super) fn colour_range(&mut self, numbers: &[f64]) -> Result {
        let ranges = self.parameters(numbers, &[0, 6])?.as_chunks().0;
        self.pens.colour_range = ranges.try_into().unwrap_or([[0.0, 255.0]; 3]);
        Ok(())
    }

    /// `PW`.
    pub(super) fn pen_width(&mut self, numbers: &[f64]) -> Result {
        let numbers = self.parameters(numbers, &[0, 1, 2])?;
        let unit_mm = if self.pens.is_width_relative {
            self.frame.span().length() / UNITS_PER_MM / 100.0
        } else {
            1.0
        };
        let width = numbers
            .first()
            .map_or(Nib::of_pen(1).width_mm(), |width| width * unit_mm);
        let microns = (width.clamp(WIDTHS_MM.0, WIDTHS_MM.1) * 1000.0).round() as u16;
        let pens = self.pens.named(numbers.get(1));
        for nib in &mut self.pens.nibs[pens] {
            nib.width_microns = microns;
        }
        Ok(())
    }

    /// `WU`.
    pub(super) fn width_units(&mut self, numbers: &[f64]) -> Result {
        self.pens.is_width_relative = self.optional(numbers)? == Some(1.0);
        self.status.is_hpgl2 = true;
        self.pen_width(&[])
    }
}
