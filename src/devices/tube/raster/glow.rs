//! The halo round stored lines: the charge, blurred on a coarse grid.
//!
//! Blurring every pixel would be slow, so the charge is averaged into cells of four pixels by four,
//! the cells are blurred, and pixels are blended from the nearest cells. The glow never spreads
//! beyond the next tile of the [`Plane`]. A change in one tile therefore needs only that tile and
//! its eight neighbours to be worked out again.

use super::plane::{Area, Plane, TILE};
use super::writer::Geometry;

/// The side of a cell of the coarse grid, in pixels.
const CELL: usize = 4;
const CELLS_PER_TILE: usize = TILE / CELL;
/// How many cells the glow spreads. With the blending of cells, it stays within the next tile.
const SPREAD: usize = CELLS_PER_TILE - 1;
/// How many dark cells lie beyond every edge, so that blurring needs no special case there.
const MARGIN: usize = CELLS_PER_TILE;
/// The light that the glow tends to among dense lines.
const BRIGHTEST: f32 = 62.0;

/// The coarse grid for one picture.
pub struct Glow {
    kernel: [f32; 2 * SPREAD + 1],
    tiles_across: usize,
    tiles_down: usize,
    stride: usize,
    /// Each cell's mean charge, where 1 is full.
    charge: Vec<f32>,
    /// Each cell's light, in 16ths.
    light: Vec<u16>,
}

impl Glow {
    pub fn new(geometry: Geometry) -> Self {
        let falloff = (26.0 * geometry.scale / CELL as f32).max(0.5);
        let kernel: [f32; 2 * SPREAD + 1] = std::array::from_fn(|index| {
            let cells = index.abs_diff(SPREAD) as f32;
            libm::expf(-cells / falloff) * (1.0 - cells / CELLS_PER_TILE as f32)
        });
        let tiles_across = geometry.width.div_ceil(TILE);
        let tiles_down = geometry.height.div_ceil(TILE);
        let stride = tiles_across * CELLS_PER_TILE + 2 * MARGIN;
        let cells = stride * (tiles_down * CELLS_PER_TILE + 2 * MARGIN);
        let total: f32 = kernel.iter().sum();
        Self {
            kernel: kernel.map(|weight| weight / total),
            tiles_across,
            tiles_down,
            stride,
            charge: vec![0.0; cells],
            light: vec![0; cells],
        }
    }

    /// Updates the glow after the `written` tiles have changed. Returns the tiles whose light may
    /// differ: those and their neighbours.
    pub fn update(&mut self, plane: &Plane, written: &[Area]) -> Vec<Area> {
        let mut reached = vec![false; self.tiles_across * self.tiles_down];
        for &area in written {
            self.gather(plane, area);
            let around = |tile: usize, tiles: usize| tile.saturating_sub(1)..tiles.min(tile + 2);
            for row in around(area.y / TILE, self.tiles_down) {
                let columns = around(area.x / TILE, self.tiles_across);
                reached[row * self.tiles_across..][columns].fill(true);
            }
        }
        let tiles = (0..reached.len()).filter(|&tile| reached[tile]);
        let areas: Vec<Area> = tiles.map(|tile| plane.area(tile)).collect();
        for &area in &areas {
            self.blur(area);
        }
        areas
    }

    /// The index of the cell that holds a pixel.
    fn cell(&self, x: usize, y: usize) -> usize {
        (y / CELL + MARGIN) * self.stride + x / CELL + MARGIN
    }

    /// Averages a tile's pixels into its cells.
    fn gather(&mut self, plane: &Plane, area: Area) {
        for top in area.rows().step_by(CELL) {
            let mut columns = [0u16; TILE];
            for y in top..area.rows().end.min(top + CELL) {
                for (sum, &charge) in columns.iter_mut().zip(&plane.row(y)[area.columns()]) {
                    *sum += u16::from(charge);
                }
            }
            let first = self.cell(area.x, top);
            for (cell, sums) in self.charge[first..].iter_mut().zip(columns.chunks(CELL)) {
                *cell = f32::from(sums.iter().sum::<u16>()) / (255 * CELL * CELL) as f32;
            }
        }
    }

    /// Works out the light of a tile's cells, by blurring across and then down.
    fn blur(&mut self, area: Area) {
        let first = self.cell(area.x, area.y);
        let corner = first - SPREAD * self.stride - SPREAD;
        let across: [_; CELLS_PER_TILE + 2 * SPREAD] = std::array::from_fn(|row| {
            let cells = &self.charge[corner + row * self.stride..][..CELLS_PER_TILE + 2 * SPREAD];
            weighted_sum(&self.kernel, |tap| &cells[tap..])
        });
        for row in 0..CELLS_PER_TILE {
            let blurred = weighted_sum(&self.kernel, |tap| &across[row + tap]);
            let cells = &mut self.light[first + row * self.stride..];
            for (cell, charge) in cells.iter_mut().zip(blurred) {
                *cell = (16.0 * BRIGHTEST * charge / (charge + 0.2)) as u16;
            }
        }
    }

    /// The glow along part of a row, blended between the centres of cells. `x` begins a cell.
    pub fn light(&self, x: usize, y: usize, out: &mut [u8]) {
        debug_assert!(x.is_multiple_of(CELL));
        let above = self.cell(x, y + CELL / 2) - self.stride - 1;
        let down = (2 * ((y + CELL / 2) % CELL) + 1) as u16;
        let cells = out.len().div_ceil(CELL) + 2;
        let upper = &self.light[above..][..cells];
        let lower = &self.light[above + self.stride..][..cells];
        let column = |cell: usize| u64::from(upper[cell] * (8 - down) + lower[cell] * down);
        let (mut left, mut middle) = (column(0), column(1));
        // A cell's four pixels are blended at once, each in 16 bits of a word.
        let mut blend = |index: usize| {
            let right = column(index + 2);
            let sums =
                left * 0x0001_0003 + middle * 0x0005_0007_0007_0005 + right * (0x0003_0001 << 32);
            left = middle;
            middle = right;
            [10, 26, 42, 58].map(|shift| (sums >> shift) as u8 & 63)
        };
        let (whole, rest) = out.as_chunks_mut::<CELL>();
        for (index, pixels) in whole.iter_mut().enumerate() {
            *pixels = blend(index);
        }
        if !rest.is_empty() {
            rest.copy_from_slice(&blend(whole.len())[..rest.len()]);
        }
    }
}

/// One row of a tile's cells, blurred. `cells` gives the row that each weight of the kernel
/// multiplies.
fn weighted_sum<'a>(kernel: &[f32], cells: impl Fn(usize) -> &'a [f32]) -> [f32; CELLS_PER_TILE] {
    let mut sums = [0.0; CELLS_PER_TILE];
    for (tap, weight) in kernel.iter().enumerate() {
        for (sum, cell) in sums.iter_mut().zip(&cells(tap)[..CELLS_PER_TILE]) {
            *sum += weight * cell;
        }
    }
    sums
}
