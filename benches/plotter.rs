//! The plotter: reading HP-GL, writing its sheets, and ordering strokes.

use std::fmt::Write;
use std::io::sink;

use criterion::{Criterion, criterion_group, criterion_main};
use glide_cad::internals::devices::plotter::{Plotter, Setup};
use glide_cad::internals::export::plot::{Page, Palette, optimized, pdf, png, svg};

/// A random walk of steps up to a millimetre each way.
fn walk(vectors: usize) -> String {
    let (mut rng, mut x, mut y) = (fastrand::Rng::with_seed(1), 5000, 3500);
    let mut hpgl = format!("IN;SP1;PA{x},{y};PD;");
    for _ in 0..vectors {
        x = (x + rng.i32(-40..=40)).clamp(0, 10000);
        y = (y + rng.i32(-40..=40)).clamp(0, 7000);
        write!(hpgl, "PA{x},{y};").unwrap();
    }
    hpgl
}

/// Short strokes all over the platen.
fn scatter(strokes: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let stroke = |_| {
        let (x, y) = (rng.i32(200..15800), rng.i32(200..11200));
        format!(
            "PU{x},{y};PD{},{};",
            x + rng.i32(-200..=200),
            y + rng.i32(-200..=200)
        )
    };
    (0..strokes).map(stroke).collect()
}

fn plotted(hpgl: &str) -> Plotter {
    let mut plotter = Plotter::new(Setup::default());
    plotter.receive(hpgl.as_bytes());
    plotter
}

fn throughput(criterion: &mut Criterion) {
    let hpgl = walk(1_000_000);
    let plotter = plotted(&hpgl);
    let (sheet, palette) = (&plotter.plot().sheets[0], &Palette::default());
    let page = Page {
        sheet,
        layout: plotter.plot().layout(sheet),
        palette,
    };
    let mut group = criterion.benchmark_group("a million plotted vectors");
    group.sample_size(10);
    group.bench_function("read", |bencher| bencher.iter(|| plotted(&hpgl)));
    group.bench_function("to PNG", |bencher| {
        bencher.iter(|| png::write(page, &mut sink()))
    });
    group.bench_function("to SVG", |bencher| {
        bencher.iter(|| svg::write(page, &mut Vec::new()))
    });
    group.bench_function("to PDF", |bencher| {
        bencher.iter(|| pdf::write(page, &mut sink()))
    });
}

fn ordering(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("strokes ordered");
    group.sample_size(10);
    for strokes in [20_000, 200_000] {
        let plotter = plotted(&scatter(strokes));
        group.bench_function(strokes.to_string(), |bencher| {
            bencher.iter(|| optimized(plotter.plot()))
        });
    }
}

criterion_group!(benches, throughput, ordering);
criterion_main!(benches);
