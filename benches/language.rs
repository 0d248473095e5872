//! GLIDE's start-up, translation and machine.

use std::hint::black_box;
use std::sync::Arc;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use glide_cad::internals::drawing::Scene;
use glide_cad::internals::glide::{Dialect, Glide};
use glide_cad::internals::interrupt::Interrupt;
use glide_cad::internals::pdp10::{DEFAULT_CORE_K_WORDS, Store};
use glide_cad::internals::source::{
    Console, Device, Diagnostic, Input, Language, Progress, SourceFile,
};

#[derive(Default)]
struct Silent(Interrupt);

impl Console for Silent {
    fn write(&mut self, _: Device, text: &str) {
        black_box(text);
    }

    fn new_page(&mut self, _: Device) {}

    fn warn(&mut self, _: &Diagnostic) {}

    fn plot(&mut self, _: &Scene) -> Result<(), Diagnostic> {
        Ok(())
    }

    fn echoes(&self) -> bool {
        false
    }

    fn interrupt(&self) -> &Interrupt {
        &self.0
    }
}

fn run(source: &str) {
    let (mut glide, mut store) = (
        Glide::new(Dialect::Y1977),
        Store::scratch(DEFAULT_CORE_K_WORDS),
    );
    glide.submit(Input::File(Arc::new(SourceFile::new("bench", source))));
    let mut console = Silent::default();
    loop {
        match glide.run(&mut store, &mut console) {
            Progress::Idle => return,
            Progress::Failed(error) => panic!("{error}"),
            _ => {}
        }
    }
}

fn lines(count: usize) -> String {
    (0..count)
        .map(|line| format!("IF x GTR {line} THEN y ← SQRT(x) ELSE y ← y + x/2;\n"))
        .collect()
}

fn language(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("glide");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let mut programs = vec![
        ("first statement".to_owned(), "WRITE 1;".to_owned()),
        (
            "stair".to_owned(),
            include_str!("../examples/stair.glide").to_owned(),
        ),
    ];
    for count in [10_000, 100_000] {
        let lines = lines(count);
        programs.push((
            format!("procedure of {count} lines"),
            format!("PROCEDURE p(x,y) = BEGIN {lines} END;"),
        ));
        programs.push((format!("{count} statements"), format!("REAL x,y; {lines}")));
    }
    for (name, source) in programs {
        group.bench_function(name, |bencher| bencher.iter(|| run(&source)));
    }
}

criterion_group!(benches, language);
criterion_main!(benches);
