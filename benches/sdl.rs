//! SDL's forms and rules. Each case runs as a program, so it pays for parsing and for the store.

mod common;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use glide_cad::internals::grail::Sdl;

fn run(source: &str) -> String {
    common::run(Sdl::default(), source)
}

/// A statement for each segment. They have five directions, and few of them meet.
fn additions(count: u32) -> String {
    let mut dice = fastrand::Rng::with_seed(1996);
    let mut source = String::from("sort segs : lineseg; instance a : segs;\n");
    for _ in 0..count {
        let (x, y) = (dice.i32(0..100_000), dice.i32(0..100_000));
        let (across, up) = [(9, 0), (0, 9), (9, 9), (9, -3), (2, 7)][dice.usize(..5)];
        source += &format!(
            "form_add(a, lineseg(({x},{y},0), ({},{},0)));\n",
            x + across,
            y + up
        );
    }
    source
}

fn grid(cells: u32) -> String {
    let lines = (0..=cells).map(|at| {
        format!("lineseg(({at},0,0), ({at},{cells},0)), lineseg((0,{at},0), ({cells},{at},0))")
    });
    format!("{{{}}}", lines.collect::<Vec<_>>().join(", "))
}

fn forms(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sdl");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for count in [10_000, 100_000] {
        let source = additions(count);
        group.bench_function(format!("add {count} segments"), |bencher| {
            bencher.iter(|| run(&source))
        });
    }
    let squares = format!("print(form_matches({}, {}));", grid(20), grid(1));
    group.bench_function("match the squares of a 20 by 20 grid", |bencher| {
        bencher.iter(|| assert_eq!(run(&squares), "2870\n"))
    });
    for (name, source) in [
        ("courtyard", include_str!("../examples/courtyard.sdl")),
        ("whirls", include_str!("../examples/whirls.sdl")),
    ] {
        group.bench_function(format!("derive {name}"), |bencher| {
            bencher.iter(|| run(source))
        });
    }
}

criterion_group!(benches, forms);
criterion_main!(benches);
