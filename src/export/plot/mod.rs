//! A plotted sheet as a file, at its true size.

pub mod hpgl;
pub mod ink;
mod palette;
pub mod pdf;
pub mod svg;

use std::collections::BTreeMap;

pub use palette::Palette;

use crate::devices::plotter::{Layout, Nib, Plot, Sheet, Stroke};
use crate::drawing::ordering::{self, Polyline};

/// A sheet, with all that is needed to show it.
#[derive(Clone, Copy)]
pub struct Page<'a> {
    pub sheet: &'a Sheet,
    pub layout: Layout,
    pub palette: &'a Palette,
}

/// The same ink, with each pen taken once, and its strokes merged and ordered.
pub fn optimized(plot: &Plot) -> Plot {
    plot.redrawn(|strokes| {
        let arranged = by_nib(strokes).into_iter().flat_map(|(nib, lines)| {
            let lines = ordering::arrange(lines, glam::IVec2::ZERO);
            lines.into_iter().map(move |points| Stroke { nib, points })
        });
        arranged.collect()
    })
}

fn by_nib(strokes: impl IntoIterator<Item = Stroke>) -> BTreeMap<Nib, Vec<Polyline>> {
    let mut groups: BTreeMap<Nib, Vec<Polyline>> = BTreeMap::new();
    for stroke in strokes {
        groups.entry(stroke.nib).or_default().push(stroke.points);
    }
    groups
}
