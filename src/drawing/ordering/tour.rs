//! A short path through every stroke: the shortest hops are taken first, and then 2-opt and Or-opt
//! moves among near neighbours undo the worst of that greed.

use std::collections::VecDeque;

use glam::IVec2;

use super::neighbours::{self, NEIGHBOURS, Nearest, Neighbour};
use crate::interrupt::{Interrupt, Interrupted};

const UNLINKED: u32 = u32::MAX;
/// The most strokes that an Or-opt move carries elsewhere.
const LONGEST_RUN: usize = 3;
/// A move that would reverse more ends than this is passed over, to keep the time near linear.
const LONGEST_REVERSAL: usize = 20_000;
/// A smaller gain, in plotter units, may be only rounding.
const LEAST_GAIN: f64 = 1e-3;

/// The end at which to begin each stroke, in order.
pub fn short_path(
    points: &[IVec2],
    start: IVec2,
    interrupt: &Interrupt,
) -> Result<Vec<u32>, Interrupted> {
    if points.is_empty() {
        return Ok(Vec::new());
    }
    let every_end: Vec<u32> = (0..points.len() as u32).collect();
    let mut nearest = vec![[Neighbour::NONE; NEIGHBOURS]; points.len()];
    neighbours::search_all(
        points,
        &every_end,
        |end| end ^ 1,
        |end, found| {
            nearest[end as usize] = found;
        },
        interrupt,
    )?;
    let mut tour = Tour::new(points, greedy_order(points, &nearest, interrupt)?);
    tour.improve(&nearest, interrupt)?;
    Ok(tour.opened(start).into_iter().step_by(2).collect())
}

/// Links the closest free ends of different chains until there is one chain, and lists its ends.
fn greedy_order(
    points: &[IVec2],
    nearest: &[Nearest],
    interrupt: &Interrupt,
) -> Result<Vec<u32>, Interrupted> {
    let mut free: Vec<u32> = (0..points.len() as u32).collect();
    let mut link = vec![UNLINKED; points.len()];
    // For a free end, the free end at the other extreme of its chain.
    let mut far_end: Vec<u32> = free.iter().map(|end| end ^ 1).collect();
    let hops_from = |end: u32, found: Nearest| {
        // The nearest is always offered, so that every round links something.
        let is_offered = move |(rank, to): &(usize, Neighbour)| {
            *to != Neighbour::NONE && (*rank == 0 || end < to.end)
        };
        let offered = found.into_iter().enumerate().filter(is_offered);
        offered.map(move |(_, to)| (to.distance_squared, end, to.end))
    };
    let first_hops = free
        .iter()
        .flat_map(|&end| hops_from(end, nearest[end as usize]));
    let mut hops: Vec<_> = first_hops.collect();
    while free.len() > 2 {
        hops.sort_unstable();
        for (_, a, b) in hops.drain(..) {
            let (far_a, far_b) = (far_end[a as usize], far_end[b as usize]);
            if link[a as usize] == UNLINKED && link[b as usize] == UNLINKED && far_a != b {
                (link[a as usize], link[b as usize]) = (b, a);
                (far_end[far_a as usize], far_end[far_b as usize]) = (far_b, far_a);
            }
        }
        free.retain(|&end| link[end as usize] == UNLINKED);
        neighbours::search_all(
            points,
            &free,
            |end| far_end[end as usize],
            |end, found| {
                hops.extend(hops_from(end, found));
            },
            interrupt,
        )?;
    }
    let next = |&end: &u32| Some(link[end as usize ^ 1]).filter(|&next| next != UNLINKED);
    let firsts = std::iter::successors(Some(free[0]), next);
    Ok(firsts.flat_map(|end| [end, end ^ 1]).collect())
}

/// A closed round of ends. Each stroke lies at an even place and the odd one after it; the pen
/// hops from each odd place to the next even one.
struct Tour<'a> {
    points: &'a [IVec2],
    order: Vec<u32>,
    place: Vec<u32>,
}

impl<'a> Tour<'a> {
    fn new(points: &'a [IVec2], order: Vec<u32>) -> Self {
        let mut place = vec![0; order.len()];
        for (index, &end) in order.iter().enumerate() {
            place[end as usize] = index as u32;
        }
        Self {
            points,
            order,
            place,
        }
    }

    fn improve(&mut self, nearest: &[Nearest], interrupt: &Interrupt) -> Result<(), Interrupted> {
        let mut waiting: VecDeque<u32> = self.order.iter().copied().collect();
        let mut is_waiting = vec![true; self.order.len()];
        while let Some(end) = waiting.pop_front() {
            interrupt.check()?;
            is_waiting[end as usize] = false;
            let near = &nearest[end as usize];
            let changed = self
                .exchange_hops_at(end, near)
                .or_else(|| self.carry_run_from(end, near));
            for changed in changed.into_iter().flatten() {
                if !std::mem::replace(&mut is_waiting[changed as usize], true) {
                    waiting.push_back(changed);
                }
            }
        }
        Ok(())
    }

    /// Replaces hops a-b and c-d by a-c and b-d, for a near c, if that is shorter. Gives the ends
    /// whose hops have changed.
    fn exchange_hops_at(&mut self, a: u32, near: &Nearest) -> Option<Vec<u32>> {
        let b = self.across_hop(a);
        for (c, saving) in closer_than(self.distance(a, b), near) {
            let d = self.across_hop(c);
            if self.is_exit(a) == self.is_exit(c)
                && saving + self.distance(c, d) - self.distance(b, d) > LEAST_GAIN
                && self.between_hops(a, c).1 <= LONGEST_REVERSAL
            {
                self.exchange(a, c);
                return Some(vec![a, b, c, d]);
            }
        }
        None
    }

    /// Takes the strokes from a to e out from between b and f, and puts them into a near hop c-d,
    /// if that is shorter.
    fn carry_run_from(&mut self, a: u32, near: &Nearest) -> Option<Vec<u32>> {
        let (b, mut f) = (self.across_hop(a), a);
        let mut run = [UNLINKED; LONGEST_RUN];
        for length in 0..LONGEST_RUN.min((self.order.len() / 2).saturating_sub(2)) {
            let e = f ^ 1;
            (run[length], f) = (e / 2, self.across_hop(e));
            let closing = self.distance(e, f) - self.distance(b, f);
            for (c, saving) in closer_than(self.distance(a, b), near) {
                let d = self.across_hop(c);
                if saving + closing + self.distance(c, d) - self.distance(e, d) > LEAST_GAIN
                    && !run.contains(&(c / 2))
                    && !run.contains(&(d / 2))
                    && self.between_hops(a, c).1 <= LONGEST_REVERSAL
                {
                    let is_facing = self.is_exit(a) == self.is_exit(c);
                    self.exchange(a, if is_facing { c } else { d });
                    self.exchange(b, f);
                    if !is_facing {
                        self.exchange(a, c);
                    }
                    return Some(vec![a, b, c, d, e, f]);
                }
            }
        }
        None
    }

    /// The first place and the length of the shorter way round between two ends' hops.
    fn between_hops(&self, a: u32, c: u32) -> (usize, usize) {
        let count = self.order.len();
        let after_hop = |end: u32| (self.place[end as usize] as usize).next_multiple_of(2) % count;
        let (from_a, from_c) = (after_hop(a), after_hop(c));
        let length = (from_c + count - from_a) % count;
        std::cmp::min_by_key((from_a, length), (from_c, count - length), |way| way.1)
    }

    /// Links two exits, or two entries, by reversing what lies between their hops.
    fn exchange(&mut self, a: u32, c: u32) {
        let (count, (first, length)) = (self.order.len(), self.between_hops(a, c));
        let wrap = |index: usize| if index < count { index } else { index - count };
        for step in 0..length / 2 {
            let (near, far) = (wrap(first + step), wrap(first + length - 1 - step));
            self.order.swap(near, far);
            self.place[self.order[near] as usize] = near as u32;
            self.place[self.order[far] as usize] = far as u32;
        }
    }

    /// Cuts the round at its longest hop, and begins at whichever side of that is nearer `start`.
    fn opened(self, start: IVec2) -> Vec<u32> {
        let hop = |end: &u32| self.distance(*end, self.across_hop(*end));
        let entries = self.order.iter().copied().step_by(2);
        let entry = entries
            .max_by(|a, b| hop(a).total_cmp(&hop(b)))
            .unwrap_or(0);
        let away = |end: u32| {
            (self.points[end as usize] - start)
                .as_i64vec2()
                .length_squared()
        };
        let is_backward = away(self.across_hop(entry)) < away(entry);
        let mut order = self.order;
        order.rotate_left(self.place[entry as usize] as usize);
        if is_backward {
            order.reverse();
        }
        order
    }

    fn is_exit(&self, end: u32) -> bool {
        self.place[end as usize] % 2 == 1
    }

    fn across_hop(&self, end: u32) -> u32 {
        let place = self.place[end as usize] as usize;
        let last = self.order.len() - 1;
        self.order[match place {
            0 => last,
            _ if place == last => 0,
            _ if place % 2 == 1 => place + 1,
            _ => place - 1,
        }]
    }

    fn distance(&self, a: u32, b: u32) -> f64 {
        (self.points[a as usize] - self.points[b as usize])
            .as_dvec2()
            .length()
    }
}

/// The near ends within this distance, each with how much nearer it is.
fn closer_than(distance: f64, near: &Nearest) -> impl Iterator<Item = (u32, f64)> {
    let saving = move |to: &Neighbour| (to.end, distance - (to.distance_squared as f64).sqrt());
    near.iter()
        .map(saving)
        .take_while(|&(_, saving)| saving > 0.0)
}
