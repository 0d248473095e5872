//! Counts of what a stream draws.

use serde::Serialize;

use super::{Event, Mark, Point};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Stats {
    /// Those with something on them.
    pub pages: u64,
    pub vectors: u64,
    pub points: u64,
    pub characters: u64,
    /// Least X and Y, then greatest, of the vectors and points.
    pub extent: Option<[u16; 4]>,
    #[serde(skip)]
    page_is_counted: bool,
}

impl Stats {
    /// Adds one of the tube's events to the totals.
    #[inline]
    pub fn count(&mut self, event: Event) {
        let Event::Mark(mark) = event else {
            self.page_is_counted &= event != Event::Erase;
            return;
        };
        self.pages += u64::from(!std::mem::replace(&mut self.page_is_counted, true));
        match mark {
            Mark::Vector { from, to, .. } => {
                self.vectors += 1;
                self.cover(from);
                self.cover(to);
            }
            Mark::Dot { at, .. } => {
                self.points += 1;
                self.cover(at);
            }
            Mark::Character { .. } => self.characters += 1,
        }
    }

    fn cover(&mut self, Point { x, y }: Point) {
        let [left, bottom, right, top] = self.extent.unwrap_or([x, y, x, y]);
        self.extent = Some([left.min(x), bottom.min(y), right.max(x), top.max(y)]);
    }
}
