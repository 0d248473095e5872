//! The pen among many Copies, and the checking and stepping of a long session.

use std::fmt::Write;
use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use glide_cad::internals::devices::tablet::{Pen, Switch};
use glide_cad::internals::devices::tube::raster::{Animation, Geometry, Phosphor};
use glide_cad::internals::language::SourceFile;
use glide_cad::internals::workstation::session::{Player, Runner, Session};
use glide_cad::internals::workstation::{LockStep, Pace, Workstation};

fn session(fields: &str, program: &str, steps: &str) -> Session {
    let text =
        format!(r#"(version: 1, {fields} run: ["p"], steps: [File("p", {program:?}), {steps}])"#);
    Session::parse(&SourceFile::new("bench", text)).unwrap()
}

/// From the press, through the line and the host, to the last byte of the next prompt.
fn pen(criterion: &mut Criterion) {
    let field = "POLY b = cuboid(2,3,2);
        FOR i TO 100000 DO DISPLAY COPY b = {4*MOD(i,316), 0, 4*FLOOR(i/316)};";
    let session = session("", field, r#"Expect("")"#);
    let host = Runner::new(&session).unwrap().host_after(2).unwrap();
    let mut now = host.now();
    let mut station = Workstation::new(LockStep::new(host), Pace::default());
    let mut settle = |station: &mut Workstation<LockStep>| {
        station.advance(now, |_| {});
        while let Some(due) = station.next_due() {
            now = now.max(due);
            station.advance(now, |_| {});
        }
    };
    let mut rng = fastrand::Rng::with_seed(7);
    let mut group = criterion.benchmark_group("among 100000 Copies");
    group
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200));
    group.measurement_time(Duration::from_secs(1));
    for request in ["PICK", "LOCA"] {
        let mut press = |round: u64| {
            // A new page now and then keeps a full column's repaint out of the time.
            let page = if round.is_multiple_of(20) {
                "NEWPAGE;\r"
            } else {
                ""
            };
            station.type_bytes(format!("{page}BEGIN ITEM x_{request} END;\r").as_bytes());
            settle(&mut station);
            let (x, y, began) = (rng.u16(2300..3200), rng.u16(1300..1700), Instant::now());
            for switch in [Switch::Tip, Switch::Open] {
                station.pen(Some(Pen { x, y, switch }));
            }
            settle(&mut station);
            began.elapsed()
        };
        group.bench_function(request, |bencher| {
            bencher.iter_custom(|count| (0..count).map(&mut press).sum())
        });
    }
}

/// The example stair, turned again and again at 9600 baud, with hidden lines removed each time.
fn ten_minutes(criterion: &mut Criterion) {
    let mut steps = String::new();
    for turn in 1..=80 {
        write!(
            steps,
            r#"Type("MOVE stair BY 0 \\0,{turn};\n"), Wait(1.0),"#
        )
        .unwrap();
    }
    let session = session(
        "period: true,",
        include_str!("../examples/stair.glide"),
        &steps,
    );
    let perform = || Runner::new(&session).unwrap().finish().unwrap().0;
    let tape = perform();
    assert!(tape.length().as_secs() >= 600, "{:?}", tape.length());
    let mut group =
        criterion.benchmark_group(format!("a session of {} s", tape.length().as_secs()));
    group
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200));
    group.measurement_time(Duration::from_secs(2));
    group.bench_function("check", |bencher| bencher.iter(perform));

    let (mut player, now) = (Player::new(tape, 1.0), Duration::ZERO);
    let mut phosphor = Phosphor::new(Geometry::within(1400, 1080), Animation::Still);
    let mut step = |by| {
        let began = Instant::now();
        player.step(by);
        player.advance(now, &mut |event| phosphor.follow(event, now));
        phosphor.refresh(player.tube(), None, now);
        began.elapsed()
    };
    let mut back_from_the_end = |_| [isize::MAX, -1].map(&mut step)[1];
    group.bench_function("step back", |bencher| {
        bencher.iter_custom(|count| (0..count).map(&mut back_from_the_end).sum());
    });
}

criterion_group!(benches, pen, ten_minutes);
criterion_main!(benches);
