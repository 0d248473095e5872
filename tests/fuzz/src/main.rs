//! Fuzz targets for GLIDE's own parsers, in one binary so that it is linked once.
//!
//! `FUZZ_TARGET` names the target. The first byte of every input is that target's options, and the
//! rest is what it parses. A target fails by panicking. If `FUZZ_FINDINGS` names a folder, the
//! shortest input for each distinct panic is kept there and the search goes on, so that one shallow
//! bug cannot use up the run. Otherwise a panic aborts, which suits replaying a finding.

#![no_main]

mod devices;
mod languages;
mod project;
mod workstation;

use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, mpsc};
use std::time::Duration;
use std::{env, fs, panic, thread};

use glide_cad::internals::interrupt::Interrupt;
use libfuzzer_sys::{Corpus, fuzz_target};

static TARGET: LazyLock<fn(u8, &[u8])> =
    LazyLock::new(
        || match env::var("FUZZ_TARGET").unwrap_or_default().as_str() {
            "glide" => |options, bytes| languages::fuzz("GLIDE", options, bytes),
            "sdl" => |options, bytes| languages::fuzz("SDL", options, bytes),
            "eden" => |options, bytes| languages::fuzz("EDEN", options, bytes),
            "hpgl" => devices::fuzz_plotter,
            "tek" => devices::fuzz_tube,
            "host" => workstation::fuzz_host,
            "session" => workstation::fuzz_session,
            "project" => project::fuzz,
            other => panic!("FUZZ_TARGET: there is no target {other:?}"),
        },
    );
static FINDINGS: LazyLock<Option<PathBuf>> =
    LazyLock::new(|| env::var_os("FUZZ_FINDINGS").map(PathBuf::from));
/// The latest panic's name as a finding, and its whole report.
static LAST_PANIC: Mutex<(String, String)> = Mutex::new((String::new(), String::new()));

fuzz_target!(init: start(), |input: &[u8]| -> Corpus {
    let Some((&options, bytes)) = input.split_first() else {
        return Corpus::Reject;
    };
    if panic::catch_unwind(|| TARGET(options, bytes)).is_ok() {
        return Corpus::Keep;
    }
    keep_finding(input);
    Corpus::Reject
});

fn start() {
    LazyLock::force(&TARGET);
    if let Some(corpora) = env::var_os("FUZZ_SEED_PROJECTS") {
        project::write_seeds(Path::new(&corpora));
        std::process::exit(0);
    }
    if FINDINGS.is_none() {
        return;
    }
    panic::set_hook(Box::new(|info| {
        let (place, report) = (info.location().unwrap(), info.to_string());
        let file = Path::new(place.file()).file_stem().unwrap().display();
        // Names and numbers are left out, since they differ between inputs that meet one bug.
        let message = report.lines().nth(1).unwrap_or_default();
        let words = message.split(' ');
        let words =
            words.filter(|word| word.len() > 2 && word.bytes().all(|b| b.is_ascii_lowercase()));
        let words = words.take(4).collect::<Vec<_>>().join("-");
        *LAST_PANIC.lock().unwrap() = (format!("{file}-{}-{words}", place.line()), report);
    }));
}

fn keep_finding(input: &[u8]) {
    let (name, report) = &*LAST_PANIC.lock().unwrap();
    let path = FINDINGS.as_ref().unwrap().join(name);
    if fs::read(&path).is_ok_and(|kept| kept.len() <= input.len()) {
        return;
    }
    fs::write(&path, input).unwrap();
    fs::write(path.with_extension("txt"), report).unwrap();
}

/// Presses ^C if `work` takes long. So a timeout means work that ^C cannot stop.
fn interrupting<T>(interrupt: Interrupt, work: impl FnOnce() -> T) -> T {
    let (_working, finished) = mpsc::channel::<()>();
    thread::spawn(move || {
        if finished.recv_timeout(Duration::from_secs(2)) == Err(mpsc::RecvTimeoutError::Timeout) {
            interrupt.raise();
        }
    });
    work()
}
