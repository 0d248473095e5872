//! Finding which of many boxes a query meets.
//!
//! The first queries scan every box, and later ones walk a tree. They find the same boxes, but in
//! different orders.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::space::Bounds;
use crate::interrupt::{Interrupt, Interrupted};

/// Building the tree costs about as much as scanning every box this many times.
const SCANS_BEFORE_BUILDING: u32 = 24;
/// So few boxes are always quicker to scan.
const FEW: usize = 16;
/// The most boxes that are left undivided.
const LEAF: usize = 4;

/// A bounding-volume hierarchy that is built only once it has been asked enough to repay it.
#[derive(Debug, Default)]
pub struct Bvh {
    boxes: Vec<Bounds>,
    scans: AtomicU32,
    tree: OnceLock<Vec<Node>>,
}

/// Nodes lie in the order of a depth-first walk, so a search needs no stack.
#[derive(Clone, Copy, Debug)]
struct Node {
    bounds: Bounds,
    /// The node that follows all of this one's descendants.
    after: u32,
    item: Option<u32>,
}

impl FromIterator<Bounds> for Bvh {
    fn from_iter<I: IntoIterator<Item = Bounds>>(boxes: I) -> Self {
        Self {
            boxes: boxes.into_iter().collect(),
            ..Self::default()
        }
    }
}

impl Bvh {
    /// Visits the index of each box that passes `test`, which must pass any box round one it passes.
    pub fn search(&self, test: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(usize)) {
        let _ = self.try_search(test, |item| {
            visit(item);
            ControlFlow::<()>::Continue(())
        });
    }

    /// Builds the tree now, for a caller who will search much and must notice ^C meanwhile.
    pub fn prepare(&mut self, interrupt: &Interrupt) -> Result<(), Interrupted> {
        self.tree = self.build(interrupt)?.into();
        self.scans = SCANS_BEFORE_BUILDING.into();
        Ok(())
    }

    /// Visits the index of each box that meets this one.
    pub fn meeting(&self, bounds: Bounds, visit: impl FnMut(usize)) {
        self.search(|other| other.meets(&bounds), visit);
    }

    /// A search that can stop early. The tree tends to give boxes of greater z first.
    pub fn try_search<B>(
        &self,
        test: impl Fn(&Bounds) -> bool,
        mut visit: impl FnMut(usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let scans = self.scans.load(Relaxed);
        if self.boxes.len() <= FEW || scans < SCANS_BEFORE_BUILDING {
            self.scans.store(scans.saturating_add(1), Relaxed);
            let boxes = self.boxes.iter().enumerate();
            let mut passing = boxes.filter(|(_, bounds)| test(bounds));
            return passing.try_for_each(|(item, _)| visit(item));
        }
        let nodes = self.tree.get_or_init(|| {
            self.build(&Interrupt::default())
                .expect("nobody can raise this interrupt")
        });
        let mut at = 0;
        while let Some(node) = nodes.get(at) {
            if !test(&node.bounds) {
                at = node.after as usize;
                continue;
            }
            if let Some(item) = node.item {
                visit(item as usize)?;
            }
            at += 1;
        }
        ControlFlow::Continue(())
    }

    fn build(&self, interrupt: &Interrupt) -> Result<Vec<Node>, Interrupted> {
        let mut items: Vec<(Bounds, u32)> = self.boxes.iter().copied().zip(0..).collect();
        let mut nodes = Vec::with_capacity(2 * items.len());
        add_nodes(&mut items, &mut nodes, interrupt)?;
        Ok(nodes)
    }
}

/// Appends the subtree for these boxes, halving them along the axis on which their centres spread
/// most.
fn add_nodes(
    items: &mut [(Bounds, u32)],
    nodes: &mut Vec<Node>,
    interrupt: &Interrupt,
) -> Result<(), Interrupted> {
    interrupt.check()?;
    let bounds = items
        .iter()
        .fold(Bounds::EMPTY, |all, item| all.union(item.0));
    let at = nodes.len();
    nodes.push(Node {
        bounds,
        after: 0,
        item: None,
    });
    if items.len() <= LEAF {
        for &(bounds, item) in &*items {
            nodes.push(Node {
                bounds,
                after: nodes.len() as u32 + 1,
                item: Some(item),
            });
        }
    } else {
        let spread = Bounds::of(items.iter().map(|item| item.0.centre()));
        let axis = (spread.max - spread.min).max_position();
        let key = |item: &(Bounds, u32)| item.0.min[axis] + item.0.max[axis];
        let middle = items.len() / 2;
        items.select_nth_unstable_by(middle, |a, b| key(a).total_cmp(&key(b)));
        let (low, high) = items.split_at_mut(middle);
        let low_first = high.iter().all(|item| item.0.max.z < bounds.max.z);
        for half in if low_first { [low, high] } else { [high, low] } {
            add_nodes(half, nodes, interrupt)?;
        }
    }
    nodes[at].after = nodes.len() as u32;
    Ok(())
}
