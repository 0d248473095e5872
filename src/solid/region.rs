//! An area of the plane, known by its sides in any order.

use glam::{DVec2, DVec3};

use super::bvh::Bvh;
use super::space::Bounds;

/// With no more sides than this, a region has no index.
const FEW_SIDES: usize = 16;

/// The points from which a ray crosses an odd number of sides.
#[derive(Debug)]
pub struct Region {
    sides: Vec<[DVec2; 2]>,
    index: Option<Box<Bvh>>,
}

impl FromIterator<[DVec2; 2]> for Region {
    fn from_iter<I: IntoIterator<Item = [DVec2; 2]>>(sides: I) -> Self {
        let sides: Vec<_> = sides.into_iter().collect();
        let boxes = sides
            .iter()
            .map(|side| Bounds::of(side.map(|end| end.extend(0.0))));
        let index = (sides.len() > FEW_SIDES).then(|| Box::new(boxes.collect()));
        Self { sides, index }
    }
}

impl Region {
    /// Whether a point is inside. One that lies on a side may be taken either way.
    pub fn contains(&self, point: DVec2) -> bool {
        let ray = Bounds {
            min: point.extend(0.0),
            max: DVec3::new(f64::INFINITY, point.y, 0.0),
        };
        let mut inside = false;
        self.visit_sides(
            |bounds| bounds.meets(&ray),
            |[a, b]| {
                inside ^= (a.y > point.y) != (b.y > point.y)
                    && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y);
            },
        );
        inside
    }

    /// Whether some side comes within `reach` of a point.
    pub fn has_side_within(&self, reach: f64, point: DVec2) -> bool {
        let mut found = false;
        self.visit_sides(
            |bounds| bounds.grown(reach).contains(point.extend(0.0)),
            |side| found |= distance_to_line(point, side) <= reach,
        );
        found
    }

    /// Whether a side passes through this line, with all four ends more than `slack` clear.
    pub fn has_side_across(&self, line: [DVec2; 2], slack: f64) -> bool {
        let parts = |[from, to]: [DVec2; 2], ends: [DVec2; 2]| {
            let [a, b] = ends.map(|end| (to - from).perp_dot(end - from));
            a * b < 0.0 && a.abs().min(b.abs()) > slack * from.distance(to)
        };
        let reach = Bounds::of(line.map(|end| end.extend(0.0)));
        let mut found = false;
        self.visit_sides(
            |bounds| bounds.meets(&reach),
            |side| found |= parts(line, side) && parts(side, line),
        );
        found
    }

    /// Appends the spans of the endless line `from + t (to - from)` that lie in the region, or
    /// within `slack` of a side that they run along. They may overlap, and come in no order.
    pub fn spans(&self, [from, to]: [DVec2; 2], slack: f64, spans: &mut Vec<[f64; 2]>) {
        let along = to - from;
        let band = slack * along.length();
        let straddles = |bounds: &Bounds| {
            let half = (bounds.max - bounds.min).truncate() / 2.0;
            let height = along.perp_dot(bounds.centre().truncate() - from);
            height.abs() <= band + along.perp().abs().dot(half)
        };
        let scale = along.length_squared().recip();
        // Corners on the line count as lying to its right; and, if there are any, then to its left.
        for side in [1.0, -1.0] {
            let (start, mut grazes) = (spans.len(), false);
            self.visit_sides(straddles, |[a, b]| {
                let [ha, hb] = [a, b].map(|end| side * along.perp_dot(end - from));
                grazes |= ha.abs() <= band;
                if (ha > band) != (hb > band) {
                    let [ha, hb] = [ha, hb].map(|h| if h.abs() <= band { 0.0 } else { h });
                    let t = (a + (b - a) * (ha / (ha - hb)) - from).dot(along) * scale;
                    spans.push([t, t]);
                }
            });
            let crossings = &mut spans[start..];
            crossings.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
            let pairs = crossings.len() / 2;
            for pair in 0..pairs {
                crossings[pair] = [crossings[2 * pair][0], crossings[2 * pair + 1][0]];
            }
            spans.truncate(start + pairs);
            if !grazes {
                break;
            }
        }
    }

    /// Visits at least the sides whose boxes pass the test.
    fn visit_sides(&self, test: impl Fn(&Bounds) -> bool, mut visit: impl FnMut([DVec2; 2])) {
        match &self.index {
            Some(index) => index.search(test, |side| visit(self.sides[side])),
            None => self.sides.iter().copied().for_each(visit),
        }
    }
}

/// The distance from a point to the nearest point between two ends.
pub fn distance_to_line(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    let t = (point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE);
    point.distance(a.lerp(b, t.clamp(0.0, 1.0)))
}
