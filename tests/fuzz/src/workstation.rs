//! What reaches the host: bytes on its line, and session files.

use std::time::Duration;

use glide_cad::internals::host::{Folder, Host, Job, Listed, Next, Settings, Start};
use glide_cad::internals::language::SourceFile;
use glide_cad::internals::pdp10::Store;
use glide_cad::internals::workstation::session::{Runner, Session, Step};
use glide_cad::internals::workstation::{Dialect, languages};

use crate::interrupting;

const STEPS_PER_PIECE: usize = 40;
const FILES: [(&str, &str); 3] = [
    ("box.glide", "POLY box = cuboid(4,3,2); DISPLAY box;"),
    ("box.sdl", include_str!("../../store/everything.sdl")),
    ("twice.eden", include_str!("../../store/everything.eden")),
];

struct Files;

impl Folder for Files {
    fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let file = FILES.iter().find(|file| file.0 == name);
        Ok(file.ok_or("there is no such file")?.1.into())
    }

    fn list(&self) -> Vec<Listed> {
        let listed = |(name, text): (&str, &str)| Listed {
            name: name.into(),
            bytes: text.len() as u64,
        };
        FILES.map(listed).into()
    }
}

/// Keys, tablet reports and monitor commands.
///
/// Options: the low two bits choose the language or the monitor, and 4 is period speed.
pub fn fuzz_host(options: u8, bytes: &[u8]) {
    let (language, start) = match options & 3 {
        0 => ("GLIDE", Start::InLanguage),
        1 => ("SDL", Start::LoggedIn),
        2 => ("EDEN", Start::LoggedIn),
        _ => ("GLIDE", Start::AtMonitor),
    };
    let job = Job::new(
        languages(Dialect::default()),
        language,
        Store::scratch(16),
        Box::new(Files),
    );
    let mut host = Host::new(job, Settings::new(options & 4 != 0, start, None));
    let mut now = Duration::ZERO;
    interrupting(host.interrupt(), || {
        // The host gets time after each control character, which may end a line or begin a report.
        for piece in bytes
            .split_inclusive(|&byte| byte < b' ')
            .chain([&b"\x03"[..]])
        {
            host.receive(piece, now);
            for _ in 0..STEPS_PER_PIECE {
                host.grant(1 << 16);
                let next = host.step(now);
                host.take_terminal_bytes();
                host.take_plotter_bytes();
                match next {
                    Next::Now => now += Duration::from_millis(1),
                    Next::At(time) => now = now.max(time),
                    Next::Never => break,
                }
            }
        }
    });
    host.shut_down().unwrap();
}

/// Options: 1 also performs the session, if it is short.
pub fn fuzz_session(options: u8, bytes: &[u8]) {
    let session = match SourceFile::decode("input", bytes).and_then(|file| Session::parse(&file)) {
        Ok(session) => session,
        Err(error) => return drop(error.to_string()),
    };
    let is_long = |step: &Step| match step {
        Step::Wait(seconds) | Step::Patience(seconds) => seconds.0 > 5.0,
        _ => false,
    };
    if options & 1 != 0 && session.steps.len() <= 8 && !session.steps.iter().any(is_long) {
        let _ = Runner::new(&session).and_then(Runner::finish);
    }
}
