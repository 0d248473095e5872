//! Coordinates: `IP`, `IR`, `SC`, `IW`, `RO` and `PS`.
//!
//! `SC` maps user units onto the two scaling points, P1 and P2, which are in plotter units. The
//! tracer then turns plotter units by `RO` to reach the platen.

use glam::{DAffine2, DMat2, DVec2};

use super::{Error, Interpreter, Result, heading, within};
use crate::devices::plotter::model::{Bed, Model};
use crate::devices::plotter::paper::Paper;
use crate::devices::plotter::tracer::Window;

const LARGEST_SCALE_OF_9872: f64 = 16383.0;

/// The mapping from user units to plotter units.
pub struct CoordinateFrame {
    bed: Bed,
    quarter_turns: u8,
    /// P1 and P2.
    pub points: [DVec2; 2],
    scaling: Option<Scaling>,
    /// Plotter units for each user unit, and where the user's origin lies.
    factor: DVec2,
    origin: DVec2,
}

#[derive(Clone, Copy)]
struct Scaling {
    at_p1: DVec2,
    fit: Fit,
}

#[derive(Clone, Copy)]
enum Fit {
    /// This many user units lie between P1 and P2.
    Stretch(DVec2),
    /// The same, kept square, with this share of the spare room to the left and below.
    Square {
        span: DVec2,
        share: DVec2,
    },
    Factor(DVec2),
}

impl CoordinateFrame {
    pub fn new(bed: Bed) -> Self {
        Self {
            bed,
            quarter_turns: 0,
            points: bed.scaling_points,
            scaling: None,
            factor: DVec2::ONE,
            origin: DVec2::ZERO,
        }
    }

    /// How far the pen can go, on the platen.
    pub fn limits(&self, model: Model) -> Window {
        if self.bed.is_bounded {
            Window::spanning(DVec2::ZERO, self.bed.size)
        } else {
            Window::spanning(DVec2::splat(-model.range()), DVec2::splat(model.range()))
        }
    }

    /// Of the bed, along the axes as they are turned.
    pub fn size(&self) -> DVec2 {
        self.turned(self.bed.size)
    }

    /// From P1 to P2.
    pub fn span(&self) -> DVec2 {
        self.points[1] - self.points[0]
    }

    pub fn is_scaled(&self) -> bool {
        self.scaling.is_some()
    }

    pub fn stop_scaling(&mut self) {
        self.scaling = None;
        self.refresh();
    }

    /// A place in user units, in plotter units.
    #[inline]
    pub fn point(&self, user: DVec2) -> DVec2 {
        self.origin + user * self.factor
    }

    /// A displacement in user units, in plotter units.
    #[inline]
    pub fn vector(&self, user: DVec2) -> DVec2 {
        user * self.factor
    }

    /// The inverse of [`Self::point`].
    pub fn user_point(&self, point: DVec2) -> DVec2 {
        self.user_vector(point - self.origin)
    }

    pub fn user_vector(&self, vector: DVec2) -> DVec2 {
        vector / self.factor
    }

    fn turned(&self, size: DVec2) -> DVec2 {
        match self.quarter_turns % 2 {
            0 => size,
            _ => DVec2::new(size.y, size.x),
        }
    }

    /// The origin moves to the corner from which the turned axes run across the bed.
    fn rotation(&self) -> DAffine2 {
        let across = heading(90.0 * f64::from(self.quarter_turns));
        let corner = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y][usize::from(self.quarter_turns)];
        let axes = DMat2::from_cols(across, across.perp());
        DAffine2::from_mat2_translation(axes, corner * self.bed.size)
    }

    /// Works out `factor` and `origin` again, after a change to the scaling or to P1 and P2.
    fn refresh(&mut self) {
        let Some(Scaling { at_p1, fit }) = self.scaling else {
            self.factor = DVec2::ONE;
            self.origin = DVec2::ZERO;
            return;
        };
        let mut p1 = self.points[0];
        self.factor = match fit {
            Fit::Stretch(span) => self.span() / span,
            Fit::Factor(factor) => factor,
            Fit::Square { span, share } => {
                let stretched = self.span() / span;
                let factor = stretched.signum() * stretched.abs().min_element();
                p1 += (self.span() - span * factor) * share;
                factor
            }
        };
        self.origin = p1 - at_p1 * self.factor;
    }
}

impl Interpreter {
    pub(super) fn reset_frame(&mut self) {
        self.frame = CoordinateFrame::new(self.frame.bed);
        self.tracer.rotation = self.frame.rotation();
    }

    /// `IP`, and `IR` with `unit` a hundredth of the bed.
    pub(super) fn input_scaling_points(&mut self, numbers: &[f64], unit: DVec2) -> Result {
        let counts: &[usize] = if self.model == Model::Hp9872 {
            &[0, 4]
        } else {
            &[0, 2, 4]
        };
        let [p1, p2] = match *self.parameters(numbers, counts)? {
            [x1, y1, x2, y2] => [DVec2::new(x1, y1) * unit, DVec2::new(x2, y2) * unit],
            [x, y] => [DVec2::ZERO, self.frame.span()].map(|to| DVec2::new(x, y) * unit + to),
            _ => self
                .frame
                .bed
                .scaling_points
                .map(|point| self.frame.turned(point)),
        };
        let is_on_platen = self.tracer.limits.contains(p1) && self.tracer.limits.contains(p2);
        if self.model == Model::Hp9872 && !numbers.is_empty() && !is_on_platen {
            return Err(Error::BadParameter);
        }
        // Points in line would leave nothing to scale onto.
        let p2 = DVec2::select((p2 - p1).abs().cmplt(DVec2::ONE), p1 + 1.0, p2);
        self.frame.points = [p1, p2];
        self.frame.refresh();
        self.status.are_points_new = true;
        self.refresh_line_type();
        Ok(())
    }

    pub(super) fn scale(&mut self, numbers: &[f64]) -> Result {
        let counts: &[usize] = if self.model == Model::Any {
            &[0, 4, 5, 7]
        } else {
            &[0, 4]
        };
        let &[x_min, x_max, y_min, y_max, ref kind @ ..] = self.parameters(numbers, counts)? else {
            self.frame.stop_scaling();
            return Ok(());
        };
        let (at_p1, at_p2) = (DVec2::new(x_min, y_min), DVec2::new(x_max, y_max));
        let span = at_p2 - at_p1;
        if self.model == Model::Hp9872 {
            let is_allowed = |n: &f64| n.fract() == 0.0 && n.abs() <= LARGEST_SCALE_OF_9872;
            if !numbers.iter().all(is_allowed) || span.min_element() <= 0.0 {
                return Err(Error::BadParameter);
            }
            self.set_pen(&[], false)?;
        }
        let square = |share| Fit::Square { span, share };
        let (fit, divisor) = match *kind {
            [] | [0.0, ..] => (Fit::Stretch(span), span),
            [1.0] => (square(DVec2::splat(0.5)), span),
            [1.0, left, below] => (square(DVec2::new(left, below) / 100.0), span),
            [2.0, ..] => (Fit::Factor(at_p2), at_p2),
            _ => return Err(Error::BadParameter),
        };
        within(divisor.abs().min_element(), 1e-9, f64::MAX)?;
        self.frame.scaling = Some(Scaling { at_p1, fit });
        self.frame.refresh();
        Ok(())
    }

    pub(super) fn input_window(&mut self, numbers: &[f64]) -> Result {
        let limits = self.tracer.limits;
        let &[x1, y1, x2, y2] = self.parameters(numbers, &[0, 4])? else {
            self.tracer.window = limits;
            return Ok(());
        };
        if self.model == Model::Hp9872 && (x1 > x2 || y1 > y2) {
            return Err(Error::BadParameter);
        }
        let [a, b] = [DVec2::new(x1, y1), DVec2::new(x2, y2)].map(|corner| {
            let corner = if self.status.is_hpgl2 {
                self.frame.point(corner)
            } else {
                corner
            };
            self.tracer
                .on_platen(corner)
                .max(limits.low)
                .min(limits.high)
        });
        self.tracer.window = Window::spanning(a, b);
        Ok(())
    }

    pub(super) fn rotate(&mut self, numbers: &[f64]) -> Result {
        let quarter_turns = match *self.parameters(numbers, &[0, 1])? {
            [] | [0.0] => 0,
            [90.0] => 1,
            [180.0] if self.model == Model::Any => 2,
            [270.0] if self.model == Model::Any => 3,
            _ => return Err(Error::BadParameter),
        };
        let on_platen = self.tracer.on_platen(self.path.at);
        self.frame.quarter_turns = quarter_turns;
        self.tracer.rotation = self.frame.rotation();
        self.path.at = self.tracer.rotation.inverse().transform_point2(on_platen);
        Ok(())
    }

    /// `PS`. Paper that the user chose stays on the platen, whatever the file asks for.
    pub(super) fn paper_size(&mut self, numbers: &[f64]) -> Result {
        let counts: &[usize] = if self.model == Model::Any {
            &[0, 1, 2]
        } else {
            &[1]
        };
        let (paper, size) = match *self.parameters(numbers, counts)? {
            [0.0..4.0] => (Paper::A3, None),
            [4.0..128.0] => (Paper::A4, None),
            [length @ (128.0..), width @ (128.0..)] => (Paper::A3, Some(DVec2::new(length, width))),
            [] | [(128.0..)] if self.model == Model::Any => return Ok(()),
            _ => return Err(Error::BadParameter),
        };
        if self.paper.is_some() {
            return Ok(());
        }
        let mut bed = Model::Hp7475.bed(Some(paper));
        bed.is_bounded = self.model != Model::Any;
        if let Some(size) = size {
            bed.size = size;
            bed.scaling_points = [DVec2::ZERO, size];
        }
        if bed.is_bounded {
            self.tracer.carriage.load_paper(paper);
        }
        self.frame.bed = bed;
        self.tracer.rotation = self.frame.rotation();
        self.tracer.limits = self.frame.limits(self.model);
        self.tracer.window = self.tracer.limits;
        self.input_scaling_points(&[], DVec2::ONE)
    }
}
