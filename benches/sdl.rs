//! SDL's forms and rules. A case that runs as a program also pays for parsing and for the store.

mod common;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use glide_cad::internals::sdl::Sdl;
use glide_cad::internals::sdl::exact::{Number, Vector};
use glide_cad::internals::sdl::forms::{Form, Individual, Piece, Segment};

fn run(source: &str) -> String {
    common::run(Sdl::default(), source)
}

/// The ends of segments that have five directions, and of which few meet.
fn scattered(count: usize) -> Vec<[[i32; 3]; 2]> {
    let mut rng = fastrand::Rng::with_seed(1996);
    let segment = || {
        let (x, y) = (rng.i32(0..100_000), rng.i32(0..100_000));
        let (across, up) = [(9, 0), (0, 9), (9, 9), (9, -3), (2, 7)][rng.usize(..5)];
        [[x, y, 0], [x + across, y + up, 0]]
    };
    std::iter::repeat_with(segment).take(count).collect()
}

fn add_one_by_one(segments: &[[[i32; 3]; 2]]) -> Form {
    let mut form = Form::default();
    for ends in segments {
        let [a, b] = ends.map(|end| Vector(end.map(Number::from)));
        form.add(&Piece::bare(Individual::Segment(
            Segment::new(&a, &b).unwrap(),
        )));
    }
    form
}

fn statements(segments: &[[[i32; 3]; 2]]) -> String {
    let add = |ends: &[[i32; 3]; 2]| {
        let [a, b] = ends.map(|[x, y, z]| format!("({x},{y},{z})"));
        format!("form_add(a, lineseg({a}, {b}));\n")
    };
    let adds: String = segments.iter().map(add).collect();
    format!("sort segs : lineseg; instance a : segs;\n{adds}")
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
        let segments = scattered(count);
        let source = statements(&segments);
        group.bench_function(format!("add {count} segments"), |bencher| {
            bencher.iter(|| add_one_by_one(&segments))
        });
        group.bench_function(format!("run {count} statements that add"), |bencher| {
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
