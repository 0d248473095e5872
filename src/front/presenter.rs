//! What the window and the terminal share: a machine, its picture, its sounds and the clock.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::time::{Duration, Instant};

use super::Backend;
use super::plot_saver::PlotSaver;
use super::sound::{Sound, voices};
use crate::devices::plotter::Paper;
use crate::devices::tube::raster::{Area, Geometry, Look, Phosphor};
use crate::devices::tube::{ERASE_TIME, Event};
use crate::export::tube::Page;

/// A paced line has a byte due every millisecond or so; they are drawn this often.
const BATCH: Duration = Duration::from_millis(8);
const NOTICE_TIME: Duration = Duration::from_secs(5);
/// A sound is not started again sooner than this.
const REPEAT_TIME: Duration = Duration::from_millis(150);
const MAX_SEEKS_AT_ONCE: u64 = 4;
/// A stream that asks for copies without end must not fill the disk.
const MAX_COPIES_FOR_THE_HOST: u32 = 100;

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub period: bool,
    pub mute: bool,
    pub paper: Paper,
    /// Whether what the host plots is saved in the current folder.
    pub saves_plots: bool,
}

pub struct Presenter<'a> {
    pub backend: &'a mut dyn Backend,
    pub phosphor: Phosphor,
    pub sound: Sound,
    pub sheets: PlotSaver,
    erase_length: Duration,
    started: Instant,
    advanced: Duration,
    /// A message, and when it goes.
    notice: Option<(String, Duration)>,
    bell_is_free: Duration,
    erase_is_free: Duration,
    disk_is_free: Duration,
    transfers_heard: u64,
    copies_for_the_host: u32,
}

impl<'a> Presenter<'a> {
    /// The picture is tiny until the front end has resized it.
    pub fn new(backend: &'a mut dyn Backend, settings: Settings, animated: bool) -> Self {
        let look = match (animated, settings.period) {
            (false, _) => Look::Still,
            (true, false) => Look::Quick,
            (true, true) => Look::Period,
        };
        Self {
            backend,
            phosphor: Phosphor::new(Geometry::within(0, 0), look),
            sound: Sound::new(settings.mute),
            sheets: PlotSaver::new(settings.paper, settings.saves_plots.then(Default::default)),
            erase_length: if settings.period {
                ERASE_TIME
            } else {
                REPEAT_TIME
            },
            started: Instant::now(),
            advanced: Duration::ZERO,
            notice: None,
            bell_is_free: Duration::ZERO,
            erase_is_free: Duration::ZERO,
            disk_is_free: Duration::ZERO,
            transfers_heard: 0,
            copies_for_the_host: 0,
        }
    }

    pub fn now(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn type_bytes(&mut self, bytes: &[u8]) {
        self.backend.type_bytes(bytes);
        self.phosphor.stir(self.now());
        self.sound
            .play(voices::key_click(bytes.last().copied().unwrap_or(0)));
    }

    pub fn function_key(&mut self, number: u8) {
        self.phosphor.stir(self.now());
        match number {
            10 => self.notify(hard_copy(&self.phosphor)),
            12 => {
                self.sound.toggle_mute();
                self.notify(format!(
                    "Sound is {}",
                    if self.sound.is_muted() { "off" } else { "on" }
                ));
            }
            _ => self.backend.function_key(number),
        }
    }

    /// Runs the machine up to now, and gives the areas of the picture that have changed.
    pub fn advance(&mut self) -> Vec<Area> {
        let now = self.now();
        self.advanced = now;
        let (mut rang, mut erased, mut copied) = (false, false, None);
        self.backend.advance(now, &mut |event| {
            match event {
                Event::Bell => rang = true,
                Event::Erase => erased = true,
                Event::HardCopy if self.copies_for_the_host < MAX_COPIES_FOR_THE_HOST => {
                    self.copies_for_the_host += 1;
                    copied = Some(hard_copy(&self.phosphor));
                }
                Event::HardCopy => {
                    copied = Some("No more copies are made on request; F10 still makes one".into())
                }
                _ => {}
            }
            self.phosphor.follow(event, now);
        });
        if rang && now >= self.bell_is_free {
            self.sound.play(voices::bell());
            self.bell_is_free = now + REPEAT_TIME;
        }
        if erased && now >= self.erase_is_free {
            self.sound.play(voices::erase(self.erase_length));
            self.erase_is_free = now + REPEAT_TIME;
        }
        self.sound_the_disk(now);
        self.notice.take_if(|(_, until)| now >= *until);
        let saved = self.feed_the_plotter(now);
        if let Some(message) = copied.or(saved) {
            self.notify(message);
        }
        self.refresh()
    }

    /// Brings the picture up to now without running the machine, as after a change of size.
    pub fn refresh(&mut self) -> Vec<Area> {
        let (tube, crosshair) = (self.backend.tube(), self.backend.crosshair());
        self.phosphor.refresh(tube, crosshair, self.now())
    }

    /// When [`Self::advance`] is next needed, should nothing else happen.
    pub fn next_due(&self) -> Option<Duration> {
        let notice = self.notice.as_ref().map(|(_, until)| *until);
        let batched = |due: Duration| {
            if due <= self.advanced {
                due
            } else {
                due.max(self.advanced + BATCH)
            }
        };
        let times = [
            self.backend.next_due().map(batched),
            self.phosphor.next_due(self.now()),
            self.sheets.next_due(),
            notice,
        ];
        times.into_iter().flatten().min()
    }

    /// A passing message for the status line, or else the machine's own.
    pub fn status(&self) -> String {
        let notice = self.notice.as_ref().map(|(message, _)| message.clone());
        notice.or_else(|| self.backend.status()).unwrap_or_default()
    }

    fn feed_the_plotter(&mut self, now: Duration) -> Option<String> {
        let workstation = self.backend.instruments()?;
        if workstation.take_plotter_rewind() {
            self.sheets.start_again();
        }
        self.sheets.receive(&workstation.take_plotter_bytes(), now)
    }

    fn sound_the_disk(&mut self, now: Duration) {
        let Some(workstation) = self.backend.instruments() else {
            return;
        };
        let transfers = workstation.paging_stats().transfers;
        let unheard = transfers.saturating_sub(self.transfers_heard);
        self.transfers_heard = transfers;
        if unheard > 0 && now >= self.disk_is_free {
            let seeks = unheard.min(MAX_SEEKS_AT_ONCE) as u32;
            self.sound.play(voices::disk_seeks(seeks));
            self.disk_is_free = now + voices::SEEK * seeks;
        }
    }

    fn notify(&mut self, message: String) {
        self.notice = Some((message, self.now() + NOTICE_TIME));
    }
}

/// Saves the stored picture in the current folder under a name not yet taken, and says how it went.
fn hard_copy(phosphor: &Phosphor) -> String {
    let mut number = 0;
    loop {
        number += 1;
        let name = format!("hard-copy-{number}.png");
        let written = File::create_new(&name).and_then(|file| {
            let mut out = BufWriter::new(file);
            Page::copy_of(phosphor).write(&mut out)?;
            out.flush()
        });
        match written {
            Ok(()) => return format!("Saved {name}"),
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
            Err(cause) => return format!("Cannot save {name}: {cause}"),
        }
    }
}
