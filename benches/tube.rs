//! The tube: its throughput, and what one change to a full screen costs.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use glide_cad::internals::devices::tube::raster::{Animation, Geometry, Phosphor};
use glide_cad::internals::devices::tube::{Event, Point, Stats, Straps, Tube, control, encode};
use glide_cad::internals::export::tube::Page;

/// A random walk of steps up to 40 units each way.
fn walk(vectors: usize) -> Vec<u8> {
    let (mut rng, mut at) = (fastrand::Rng::with_seed(1), Point::new(2048, 1560));
    let mut bytes = vec![control::GS];
    for _ in 0..=vectors {
        let mut step = |from: u16| f64::from(i32::from(from) + rng.i32(-40..=40));
        at = Point::nearest(step(at.x), step(at.y));
        bytes.extend(encode::address(at));
    }
    bytes
}

fn throughput(criterion: &mut Criterion) {
    let bytes = walk(1_000_000);
    let mut group = criterion.benchmark_group("a million vectors");
    group.sample_size(10);
    group.bench_function("decoded", |bencher| {
        bencher.iter(|| {
            let mut stats = Stats::default();
            Tube::new(Straps::default()).receive(&bytes, |event| stats.count(event));
            stats
        });
    });
    group.bench_function("to PNG", |bencher| {
        bencher.iter(|| {
            let mut page = Page::png();
            Tube::new(Straps::default()).receive(&bytes, |event| {
                if let Event::Mark(mark) = event {
                    page.store(mark);
                }
            });
            page.write(&mut std::io::sink())
        });
    });
}

/// A glass for a full-HD screen, with 100,000 vectors stored on it.
struct Presenter(Tube, Phosphor);

impl Presenter {
    fn new() -> Self {
        let phosphor = Phosphor::new(Geometry::within(1920, 1080), Animation::Quick);
        let mut glass = Self(Tube::new(Straps::default()), phosphor);
        glass.show(&walk(100_000));
        glass
    }

    fn show(&mut self, bytes: &[u8]) {
        let (Self(tube, phosphor), now) = (self, Duration::ZERO);
        tube.receive(bytes, |event| phosphor.follow(event, now));
        black_box(phosphor.refresh(tube, tube.crosshair(), now));
    }
}

fn changes(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("bytes to light");
    let mut glass = Presenter::new();
    let typed = [
        &encode::hold(0)[..],
        b"\x1d*a!A\x1fPOLY box = cuboid(4,3,2);",
        &encode::RELEASE,
    ]
    .concat();
    group.bench_function("a typed line", |bencher| {
        bencher.iter(|| glass.show(&typed))
    });

    glass.show(&[control::ESC, control::SUB]);
    let mut places = (0..3000).step_by(7).cycle().map(|at| Point::new(at, at));
    group.bench_function("the crosshair", |bencher| {
        bencher.iter(|| {
            glass.0.point_at(places.next().unwrap());
            glass.show(&[]);
        });
    });

    let page = [&encode::ERASE[..], &walk(100_000)].concat();
    group.bench_function("a repaint of 100,000 vectors", |bencher| {
        bencher.iter(|| glass.show(&page))
    });
}

criterion_group!(benches, throughput, changes);
criterion_main!(benches);
