//! Each end's nearest ends, found with a k-d tree.

use glam::IVec2;

use crate::interrupt::{Interrupt, Interrupted};

pub const NEIGHBOURS: usize = 6;
const LEAF: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Neighbour {
    pub distance_squared: u64,
    pub end: u32,
}

/// Nearest first. Ties go to the lower number, so that the tree's shape has no effect.
pub type Nearest = [Neighbour; NEIGHBOURS];

type Entry = (IVec2, u32);

impl Neighbour {
    /// Fills out a list when there are too few ends.
    pub const NONE: Self = Self {
        distance_squared: u64::MAX,
        end: u32::MAX,
    };
}

/// Tells `found` the nearest of `ends` to each, leaving out the one that `partner` names.
pub fn search_all(
    points: &[IVec2],
    ends: &[u32],
    partner: impl Fn(u32) -> u32,
    mut found: impl FnMut(u32, Nearest),
    interrupt: &Interrupt,
) -> Result<(), Interrupted> {
    let entry = |&end: &u32| (points[end as usize], end);
    let mut entries: Vec<Entry> = ends.iter().map(entry).collect();
    let mut axes = vec![0; entries.len()];
    build(&mut entries, &mut axes);
    for &(point, end) in &entries {
        interrupt.check()?;
        let mut search = Search {
            point,
            left_out: [end, partner(end)],
            nearest: [Neighbour::NONE; NEIGHBOURS],
        };
        search.within(&entries, &axes);
        found(end, search.nearest);
    }
    Ok(())
}

/// The middle entry of a slice splits it along its longer side, which `axes` records.
fn build(entries: &mut [Entry], axes: &mut [u8]) {
    if entries.len() <= LEAF {
        return;
    }
    let widen = |(low, high): (IVec2, IVec2), entry: &Entry| (low.min(entry.0), high.max(entry.0));
    let (low, high) = entries.iter().fold((IVec2::MAX, IVec2::MIN), widen);
    let (axis, middle) = ((high - low).max_position(), entries.len() / 2);
    axes[middle] = axis as u8;
    let (before, _, after) = entries.select_nth_unstable_by_key(middle, |entry| entry.0[axis]);
    build(before, &mut axes[..middle]);
    build(after, &mut axes[middle + 1..]);
}

struct Search {
    point: IVec2,
    left_out: [u32; 2],
    nearest: Nearest,
}

impl Search {
    fn within(&mut self, entries: &[Entry], axes: &[u8]) {
        if entries.len() <= LEAF {
            for &entry in entries {
                self.consider(entry);
            }
            return;
        }
        let middle = entries.len() / 2;
        let beyond = i64::from((self.point - entries[middle].0)[usize::from(axes[middle])]);
        let (before, after) = (0..middle, middle + 1..entries.len());
        let (near, far) = if beyond < 0 {
            (before, after)
        } else {
            (after, before)
        };
        self.within(&entries[near.clone()], &axes[near]);
        if beyond.pow(2) as u64 <= self.nearest[NEIGHBOURS - 1].distance_squared {
            self.consider(entries[middle]);
            self.within(&entries[far.clone()], &axes[far]);
        }
    }

    #[inline]
    fn consider(&mut self, (point, end): Entry) {
        let distance_squared = (point - self.point).as_i64vec2().length_squared() as u64;
        let candidate = Neighbour {
            distance_squared,
            end,
        };
        let mut place = NEIGHBOURS - 1;
        if candidate < self.nearest[place] && !self.left_out.contains(&end) {
            while place > 0 && candidate < self.nearest[place - 1] {
                self.nearest[place] = self.nearest[place - 1];
                place -= 1;
            }
            self.nearest[place] = candidate;
        }
    }
}
