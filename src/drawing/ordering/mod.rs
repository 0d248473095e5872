//! Arranges strokes so that a pen draws them with few lifts and little travel.
//!
//! Strokes that meet end to end are merged, and the rest is a travelling salesman's path in which
//! each stroke may be drawn from either end. The ink is the same; only its order changes.

mod merge;
mod neighbours;
mod tour;

use glam::IVec2;

use crate::interrupt::{Interrupt, Interrupted};

/// Points on the plotter's grid. A single one is a dot.
pub type Polyline = Vec<IVec2>;

/// Merges and orders the strokes of one pen, which is now at `start`.
pub fn arrange(
    strokes: Vec<Polyline>,
    start: IVec2,
    interrupt: &Interrupt,
) -> Result<Vec<Polyline>, Interrupted> {
    let mut strokes = merge::merged(strokes);
    let ends: Vec<IVec2> = strokes.iter().flat_map(ends_of).collect();
    let take = |first_end: u32| {
        let mut stroke = std::mem::take(&mut strokes[first_end as usize / 2]);
        if first_end % 2 == 1 {
            stroke.reverse();
        }
        stroke
    };
    let path = tour::short_path(&ends, start, interrupt)?;
    Ok(path.into_iter().map(take).collect())
}

/// Throughout, stroke `n` has ends `2n` and `2n + 1`, so that `end ^ 1` is the other.
fn ends_of(stroke: &Polyline) -> [IVec2; 2] {
    [stroke[0], stroke[stroke.len() - 1]]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arrange(strokes: Vec<Polyline>, start: IVec2) -> Vec<Polyline> {
        super::arrange(strokes, start, &Interrupt::default()).unwrap()
    }

    fn lines(lines: &[[i32; 4]]) -> Vec<Polyline> {
        let line = |&[a, b, c, d]: &[i32; 4]| vec![IVec2::new(a, b), IVec2::new(c, d)];
        lines.iter().map(line).collect()
    }

    fn travel(strokes: &[Polyline]) -> f64 {
        let gap = |pair: &[Polyline]| (ends_of(&pair[0])[1] - pair[1][0]).as_dvec2().length();
        strokes.windows(2).map(gap).sum()
    }

    /// Every step of the grid that is inked, as often as it is, whichever way it was drawn.
    fn ink(strokes: &[Polyline]) -> Vec<[[i32; 2]; 2]> {
        let mut steps = Vec::new();
        for pair in strokes.iter().flat_map(|stroke| stroke.windows(2)) {
            let run = pair[1] - pair[0];
            let divides = |count: &i32| run % *count == IVec2::ZERO;
            let count = (1..=run.abs().max_element()).rfind(divides).unwrap_or(0);
            for step in 0..count {
                let mut ends = [step, step + 1].map(|at| (pair[0] + run / count * at).to_array());
                ends.sort();
                steps.push(ends);
            }
        }
        steps.sort();
        steps
    }

    #[test]
    fn the_sides_of_a_square_become_one_stroke() {
        let sides = lines(&[
            [0, 0, 9, 0],
            [0, 9, 9, 9],
            [9, 4, 9, 0],
            [0, 0, 0, 9],
            [9, 4, 9, 9],
        ]);
        let arranged = arrange(sides, IVec2::ZERO);
        assert_eq!(arranged.len(), 1);
        assert_eq!(
            arranged[0].len(),
            5,
            "the point in the middle of a side is dropped"
        );
    }

    #[test]
    fn scattered_dashes_of_one_line_are_drawn_from_the_near_end() {
        let mut dashes: Vec<_> = (0..500).map(|at| [10 * at + 6, 0, 10 * at, 0]).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut dashes);
        let arranged = arrange(lines(&dashes), IVec2::new(9000, 0));
        assert_eq!(arranged[0][0], IVec2::new(4996, 0));
        assert_eq!(travel(&arranged), 499.0 * 4.0);
    }

    #[test]
    fn a_tour_of_random_dots_is_near_the_known_optimum() {
        // The shortest tour of n random points in area A is close to 0.7124 √(nA) (1 + 0.33/√n).
        let mut rng = fastrand::Rng::with_seed(2);
        let dots = (0..3000).map(|_| vec![IVec2::new(rng.i32(0..10000), rng.i32(0..10000))]);
        let arranged = arrange(dots.collect(), IVec2::ZERO);
        assert_eq!(arranged.len(), 3000);
        assert!(travel(&arranged) < 1.12 * 0.7124 * 3000_f64.sqrt() * 10000.0);
    }

    #[test]
    fn any_strokes_keep_their_ink() {
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (side, count) = (rng.i32(1..30), rng.usize(0..60));
            let mut stroke = |_| {
                let length = rng.usize(1..5);
                (0..length)
                    .map(|_| IVec2::new(rng.i32(0..side), rng.i32(0..side)))
                    .collect()
            };
            let strokes: Vec<Polyline> = (0..count).map(&mut stroke).collect();
            let arranged = arrange(strokes.clone(), IVec2::ZERO);
            assert_eq!(ink(&arranged), ink(&strokes), "seed {seed}");
            let is_touched = |dot: &IVec2| {
                let mut steps = ink(&arranged).into_iter().flatten();
                arranged.concat().contains(dot) || steps.any(|end| end == dot.to_array())
            };
            let mut dots = strokes.iter().filter(|stroke| stroke.len() == 1).flatten();
            assert!(dots.all(is_touched), "seed {seed}");
        }
    }
}
