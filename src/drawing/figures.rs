//! What is not a solid: lines with a weight, dots and labels. They hide nothing.
//!
//! A beam or a pen has one width, so a heavy line is several strokes side by side, and a dot is a nest
//! of small rings. A label becomes a [`Caption`], which each device letters in its own characters.

use glam::{DVec2, DVec3};

use super::clip::Frustum;
use super::hidden::Occluders;
use super::{Camera, Drawing, Line, Medium};
use crate::solid::distance_to_line;

/// No line is made of more strokes than this, whatever its weight.
const MAX_STROKES: f64 = 31.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub shape: FigureKind,
    /// A weight of 1 is one stroke wide, and each unit more adds a stroke on either side.
    pub weight: f64,
    /// The plotter pen, from 1.
    pub pen: u8,
    /// How the language knows this figure, should the pen pick it.
    pub tag: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FigureKind {
    Polyline(Vec<DVec3>),
    /// The whole line through two points. It takes no part in framing.
    Endless([DVec3; 2]),
    Dot(DVec3),
    /// Upright text of one size, above and to the right of its point.
    Label {
        at: DVec3,
        text: String,
    },
}

/// A label's text, and where on the page its baseline starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Caption {
    pub at: DVec2,
    pub text: String,
    pub pen: u8,
}

impl Figure {
    pub fn new(shape: FigureKind) -> Self {
        Self {
            shape,
            weight: 1.0,
            pen: 1,
            tag: 0,
        }
    }

    /// The points that a picture of everything must take in.
    pub fn corners(&self) -> &[DVec3] {
        match &self.shape {
            FigureKind::Polyline(points) => points,
            FigureKind::Endless(_) => &[],
            FigureKind::Dot(at) | FigureKind::Label { at, .. } => std::slice::from_ref(at),
        }
    }

    /// Visits the centre lines that a camera shows, on the page. A dot is a line of no length.
    fn trace(
        &self,
        camera: &Camera,
        frustum: &Frustum,
        occluders: Option<&Occluders>,
        mut visit: impl FnMut([DVec2; 2]),
    ) {
        let in_eye = |point: DVec3| camera.to_eye * (point - camera.view.eye);
        let mut show = |ends: [DVec3; 2]| {
            let is_finite =
                |ends: &[DVec3; 2]| ends.iter().all(|&end| camera.on_page(end).is_finite());
            let Some(ends) = frustum.clip_line(ends).filter(is_finite) else {
                return;
            };
            let Some(occluders) = occluders else {
                return visit(ends.map(|end| camera.on_page(end)));
            };
            for part in occluders.uncovered(ends) {
                visit(part);
            }
        };
        match &self.shape {
            FigureKind::Polyline(points) => {
                for pair in points.windows(2) {
                    show([in_eye(pair[0]), in_eye(pair[1])]);
                }
            }
            FigureKind::Endless([a, b]) => {
                let (start, along) = (in_eye(*a), (in_eye(*b) - in_eye(*a)).normalize_or_zero());
                let nearest = start.reject_from_normalized(along);
                let reach = 1e4 * (camera.view.distance() + camera.view.field());
                show([nearest - reach * along, nearest + reach * along]);
            }
            FigureKind::Dot(at) => show([in_eye(*at); 2]),
            FigureKind::Label { .. } => {}
        }
    }

    /// Adds the figure's strokes or its caption to a drawing. The occluders hide no caption.
    pub(super) fn draw(
        &self,
        camera: &Camera,
        frustum: &Frustum,
        occluders: Option<&Occluders>,
        medium: Medium,
        drawing: &mut Drawing,
    ) {
        // Strokes this far apart run together: the tube's spot, or a 0.3 mm pen, is wider.
        let pitch = match medium {
            Medium::Screen => 2.5,
            Medium::Paper => 0.2,
        };
        let pen = self.pen;
        let strokes = (2.0 * self.weight - 1.0).round().clamp(1.0, MAX_STROKES) as u32;
        let mut emit = |from, to| drawing.lines.push(Line { from, to, pen });
        self.trace(camera, frustum, occluders, |ends| match self.shape {
            FigureKind::Dot(_) => fill_dot(ends[0], strokes / 2 + 4, pitch, &mut emit),
            _ => widen(ends, strokes, pitch, &mut emit),
        });
        if let FigureKind::Label { at, text } = &self.shape
            && let Some(at) = camera.show(*at)
        {
            let (at, text) = (at + 6.0 * pitch, text.clone());
            drawing.captions.push(Caption { at, text, pen });
        }
    }
}

/// Strokes side by side, there and back, and long enough to fill the corner with another's.
fn widen([from, to]: [DVec2; 2], strokes: u32, pitch: f64, emit: &mut impl FnMut(DVec2, DVec2)) {
    let along = (to - from).normalize_or(DVec2::X);
    let half = pitch * f64::from(strokes.saturating_sub(1)) / 2.0;
    let mut ends = [from - half * along, to + half * along];
    for stroke in 0..strokes {
        let aside = along.perp() * (pitch * f64::from(stroke) - half);
        emit(ends[0] + aside, ends[1] + aside);
        ends.reverse();
    }
}

/// Octagons, one inside another.
fn fill_dot(centre: DVec2, rings: u32, pitch: f64, emit: &mut impl FnMut(DVec2, DVec2)) {
    let eighth_turn = DVec2::splat(std::f64::consts::FRAC_1_SQRT_2);
    for ring in 0..rings {
        let mut spoke = DVec2::X * pitch * (f64::from(ring) + 0.5);
        for _ in 0..8 {
            let next = eighth_turn.rotate(spoke);
            emit(centre + spoke, centre + next);
            spoke = next;
        }
    }
}

/// The tag of the figure whose line is nearest to a point of the page, and within `reach` of it.
/// A dot comes before the lines that end at it.
pub(super) fn pick_figure(
    camera: &Camera,
    figures: &[Figure],
    point: DVec2,
    reach: f64,
) -> Option<u64> {
    let frustum = Frustum::new(camera);
    let mut near = Vec::new();
    for figure in figures {
        figure.trace(camera, &frustum, None, |ends| {
            let (is_line, distance) = match figure.shape {
                FigureKind::Dot(_) => (false, point.distance(ends[0])),
                _ => (true, distance_to_line(point, ends)),
            };
            near.extend((distance <= reach).then_some((is_line, distance, figure.tag)));
        });
    }
    let near = near.into_iter();
    near.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
        .map(|(.., tag)| tag)
}

/// The corner or dot within `reach` of a point of the page, in the world.
pub(super) fn corner_near(
    camera: &Camera,
    figures: &[Figure],
    point: DVec2,
    reach: f64,
) -> Option<DVec3> {
    let is_drawn = |figure: &&Figure| !matches!(figure.shape, FigureKind::Label { .. });
    let corners = figures.iter().filter(is_drawn).flat_map(Figure::corners);
    corners
        .filter_map(|&corner| Some((camera.project(corner)?.distance(point), corner)))
        .filter(|&(distance, _)| distance <= reach)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, corner)| corner)
}

#[cfg(test)]
mod tests {
    use glam::{dvec2, dvec3};

    use super::*;
    use crate::drawing::{Page, Scene, View, cameras, draw};
    use crate::interrupt::Interrupt;

    const PAGE: Page = Page {
        size: DVec2::splat(100.0),
        medium: Medium::Paper,
    };

    /// With a diagonal that frames 0 to 90 as 5 to 95 on the page.
    fn drawn(figure: Figure) -> (Scene, Drawing) {
        let diagonal = FigureKind::Polyline(vec![DVec3::ZERO, dvec3(90.0, 90.0, 0.0)]);
        let scene = Scene {
            views: vec![View::plan()],
            figures: vec![Figure::new(diagonal), figure],
            ..Scene::default()
        };
        let drawing = draw(&scene, PAGE, &Interrupt::default()).unwrap();
        (scene, drawing)
    }

    #[test]
    fn an_endless_line_crosses_the_page_and_does_not_change_the_framing() {
        let far = [dvec3(900.0, 10.0, 0.0), dvec3(901.0, 10.0, 0.0)];
        let line = drawn(Figure::new(FigureKind::Endless(far))).1.lines[1];
        assert!(line.from.distance(dvec2(0.0, 15.0)) < 1e-6, "{line:?}");
        assert!(line.to.distance(dvec2(100.0, 15.0)) < 1e-6, "{line:?}");
    }

    #[test]
    fn a_weight_of_two_is_three_strokes_about_the_line() {
        let shape = FigureKind::Polyline(vec![dvec3(0.0, 45.0, 0.0), dvec3(9.0, 45.0, 0.0)]);
        let weight = 2.0;
        let (_, drawing) = drawn(Figure {
            weight,
            ..Figure::new(shape)
        });
        let tenths = drawing.lines[1..].iter();
        let tenths: Vec<f64> = tenths.map(|line| (line.to.y * 10.0).round()).collect();
        assert_eq!(tenths, [498.0, 500.0, 502.0]);
    }

    #[test]
    fn the_pen_prefers_a_dot_to_the_line_through_it() {
        let at = dvec3(45.0, 45.0, 0.0);
        let (scene, _) = drawn(Figure {
            tag: 7,
            ..Figure::new(FigureKind::Dot(at))
        });
        let (camera, figures) = (&cameras(&scene, PAGE).unwrap()[0], &scene.figures);
        let picked = |x, y| pick_figure(camera, figures, dvec2(x, y), 3.0);
        assert_eq!(picked(51.0, 51.0), Some(7));
        assert_eq!((picked(70.0, 71.0), picked(70.0, 80.0)), (Some(0), None));
        assert_eq!(
            corner_near(camera, figures, dvec2(51.0, 49.0), 3.0),
            Some(at)
        );
    }
}
