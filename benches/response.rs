//! How soon the workstation answers: from a key or the pen, through the line, the host's thread
//! and a project file, to the changed light on the glass.
//!
//! Criterion estimates a mean, so the median and the 99th percentile are printed beside it.

use std::fmt::Write;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use glide_cad::internals::devices::tablet::{Pen, Switch};
use glide_cad::internals::devices::tube::raster::{Geometry, Look, Phosphor};
use glide_cad::internals::devices::tube::{Event, Mark, Tube};
use glide_cad::internals::host::{Folder, Host, Job, Listed, Settings, Start};
use glide_cad::internals::project;
use glide_cad::internals::source::SourceFile;
use glide_cad::internals::workstation::session::{Performance, Player, Session};
use glide_cad::internals::workstation::{Connection, Dialect, Pace, Workstation, languages};

const SIZES: [usize; 3] = [100, 10_000, 100_000];

struct NoFiles;

impl Folder for NoFiles {
    fn read(&self, _: &str) -> Result<Vec<u8>, String> {
        Err("there are no files".into())
    }

    fn list(&self) -> Vec<Listed> {
        Vec::new()
    }
}

struct Desk {
    station: Workstation,
    phosphor: Phosphor,
    wakes: Receiver<()>,
    began: Instant,
    erases: usize,
    _folder: tempfile::TempDir,
}

impl Desk {
    /// A square field of so many boxes, all on display.
    fn with(copies: usize) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("bench.gdb");
        let connection = Connection::start(move || {
            let store = project::open(&path, 256).unwrap();
            let job = Job::new(languages(Dialect::Y1977), "GLIDE", store, Box::new(NoFiles));
            Ok(Host::new(job, Settings::new(false, Start::InLanguage, None)))
        });
        let mut station = Workstation::new(connection.unwrap(), Pace::default());
        let (waker, wakes) = mpsc::channel();
        station.wake_with(move || _ = waker.send(()));
        let mut desk = Self {
            station,
            phosphor: Phosphor::new(Geometry::within(1400, 1080), Look::Still),
            wakes,
            began: Instant::now(),
            erases: 0,
            _folder: folder,
        };
        desk.until(|desk| desk.is_at_prompt());
        let side = copies.isqrt();
        desk.enter(&format!(
            "POLY b = cuboid(2,3,2); \
             FOR i TO {copies} DO DISPLAY COPY b = {{4*MOD(i,{side}), 0, 4*FLOOR(i/{side})}}; \
             LOOK _ COPY VIEW = {{0; FROMX_30; FROMY_40; FROMZ_50}}; FIT LOOK;"
        ));
        desk
    }

    /// Runs the terminal until the glass shows what is wanted.
    fn until(&mut self, holds: impl Fn(&Self) -> bool) {
        loop {
            let now = self.began.elapsed();
            self.station.advance(now, |event| {
                self.erases += usize::from(event == Event::Erase);
                self.phosphor.follow(event, now);
            });
            self.phosphor.refresh(self.station.tube(), self.station.crosshair(), now);
            if holds(self) {
                return;
            }
            self.wakes.recv_timeout(Duration::from_secs(60)).expect("the host is silent");
        }
    }

    fn is_at_prompt(&self) -> bool {
        held(self.station.tube()) == "*"
    }

    /// The time from these keys to what they should show.
    fn time(&mut self, keys: &str, holds: impl Fn(&Self) -> bool) -> Duration {
        let began = Instant::now();
        self.station.type_bytes(keys.as_bytes());
        self.until(holds);
        began.elapsed()
    }

    fn type_in(&mut self, line: &str) {
        self.time(line, |desk| held(desk.station.tube()).ends_with(';'));
    }

    /// The time from Return to the next prompt.
    fn enter(&mut self, line: &str) -> Duration {
        self.type_in(line);
        self.time("\r", Self::is_at_prompt)
    }

    fn start(&mut self, line: &str) {
        self.type_in(line);
        self.time("\r", |desk| !held(desk.station.tube()).starts_with('*'));
    }

    fn key(&mut self) -> Duration {
        let has_key = |desk: &Self| held(desk.station.tube()).contains('#');
        let taken = self.time("#", has_key);
        self.time("\x7f", |desk| !has_key(desk));
        taken
    }

    fn pen(&mut self, (x, y): (u16, u16), switch: Switch) {
        self.station.pen(Some(Pen { x, y, switch }));
    }

    /// Starts a page, so that a full column's repaint is not counted in the next few lines.
    fn make_room(&mut self, lines: &mut usize) {
        if lines.is_multiple_of(20) {
            self.enter("NEWPAGE;");
        }
        *lines += 1;
    }
}

fn held(tube: &Tube) -> String {
    let letter = |mark| match mark {
        Mark::Character { character, .. } => Some(character),
        _ => None,
    };
    tube.held().filter_map(letter).collect()
}

fn measure(criterion: &mut Criterion, name: &str, mut act: impl FnMut() -> Duration) {
    let mut group = criterion.benchmark_group("response");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(50)).measurement_time(Duration::from_millis(500));
    let mut times = Vec::new();
    group.bench_function(name, |bencher| {
        bencher.iter_custom(|count| {
            let first = times.len();
            times.extend((0..count).map(|_| act()));
            times[first..].iter().sum()
        });
    });
    times.sort();
    if let Some(median) = times.get(times.len() / 2) {
        let (worst, count) = (times[times.len() * 99 / 100], times.len());
        println!("{name}: median {median:.2?}, 99th percentile {worst:.2?}, of {count}\n");
    }
}

fn at_each_size(criterion: &mut Criterion) {
    let mut dice = fastrand::Rng::with_seed(7);
    let mut place = move || (dice.u16(2000..3500), dice.u16(1200..1800));
    for copies in SIZES {
        let desk = &mut Desk::with(copies);
        measure(criterion, &format!("key, {copies}"), || desk.key());

        desk.start("WHILE TRUE DO BEGIN END;");
        measure(criterion, &format!("key while running, {copies}"), || desk.key());
        desk.time("\x03", Desk::is_at_prompt);

        let lines = &mut 0;
        measure(criterion, &format!("one more item, {copies}"), || {
            desk.make_room(lines);
            desk.enter("DISPLAY COPY b = {8,3,8};")
        });
        measure(criterion, &format!("^C in a loop, {copies}"), || {
            desk.make_room(lines);
            desk.start("WHILE TRUE DO BEGIN END;");
            desk.time("\x03", Desk::is_at_prompt)
        });
        measure(criterion, &format!("PICK, {copies}"), || {
            desk.make_room(lines);
            desk.start("WRITE PICK;");
            let (at, began) = (place(), Instant::now());
            desk.pen(at, Switch::Tip);
            desk.pen(at, Switch::Open);
            desk.until(Desk::is_at_prompt);
            began.elapsed()
        });
        desk.start("WRITE LOCA;");
        measure(criterion, &format!("pen to crosshair, {copies}"), || {
            let began = Instant::now();
            desk.pen(place(), Switch::Open);
            desk.until(|desk| desk.station.crosshair().is_some());
            began.elapsed()
        });
    }
}

fn repaints(criterion: &mut Criterion) {
    let repaint = |desk: &mut Desk| {
        let erases = desk.erases;
        desk.time("\x0c", |desk| desk.erases > erases && desk.is_at_prompt())
    };
    let desk = &mut Desk::with(10_000);
    measure(criterion, "10000 wire frames", || repaint(desk));
    desk.enter("LOOK: {HIDLINES_TRUE};");
    measure(criterion, "10000 with hidden lines", || repaint(desk));
    measure(criterion, "^C in hidden lines", || {
        desk.time("\x0c", |desk| held(desk.station.tube()).contains("drawing"));
        std::thread::sleep(Duration::from_millis(10));
        desk.time("\x03", |desk| held(desk.station.tube()).starts_with("*^L"))
    });

    let desk = &mut Desk::with(1000);
    desk.enter("LOOK: {HIDLINES_TRUE}; POLY pane = cuboid(4,3,3); MOVE pane TO 9,3,-1;");
    desk.enter("FORM wall = {SHAPE = cuboid(120,9,1)}; DISPLAY wall;");
    measure(criterion, "cut a window among 1000", || {
        let taken = desk.enter("wall: {SHAPE = CUT pane FROM wall};");
        desk.enter("UNDO;");
        taken
    });
}

fn sessions(criterion: &mut Criterion) {
    let stair = include_str!("../examples/stair.glide");
    let mut text = format!("(version: 1, period: true, run: [\"s\"], steps: [File(\"s\", {stair:?}),");
    for turn in 0..45 {
        write!(text, r#"Type("MOVE stair BY 0 \\0,{turn};\n"), Wait(1.0),"#).unwrap();
    }
    let session = Session::parse(&SourceFile::new("bench", text + "])")).unwrap();
    let perform = || Performance::new(&session).unwrap().finish().unwrap().0;
    let tape = perform();
    assert!(tape.length() >= Duration::from_secs(600), "{:?}", tape.length());
    measure(criterion, "check a ten-minute session", || {
        let began = Instant::now();
        perform();
        began.elapsed()
    });

    let mut player = Player::new(tape, 1.0);
    let mut phosphor = Phosphor::new(Geometry::within(1400, 1080), Look::Still);
    let mut step = |by| {
        let (began, now) = (Instant::now(), Duration::ZERO);
        player.step(by);
        player.advance(now, &mut |event| phosphor.follow(event, now));
        phosphor.refresh(player.tube(), None, now);
        began.elapsed()
    };
    measure(criterion, "step back from its end", || {
        step(isize::MAX);
        step(-1)
    });
}

criterion_group!(benches, at_each_size, repaints, sessions);
criterion_main!(benches);
