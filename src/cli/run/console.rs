//! Where a batch run reads, writes, draws and plots.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::input::Lines;
use crate::cli::failure::{self, Failure};
use crate::cli::files;
use crate::cli::screen_files::ScreenFiles;
use crate::devices::plotter::Paper;
use crate::diagnostic::{Diagnostic, Result, printable};
use crate::drawing::PictureChange;
use crate::drawing::Scene;
use crate::host::{self, Job, Moment, Screen, hpgl};
use crate::interrupt::Interrupt;
use crate::language::{Console, Device};

const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

pub struct BatchConsole {
    pub screen: Option<ScreenCopy>,
    pub plotter: hpgl::Driver,
    pub has_plotted: bool,
    stdout: BufWriter<StdoutLock<'static>>,
    input: Lines,
    is_terminal: bool,
    ends_mid_line: bool,
    flushed_at: Instant,
    /// The first failure to write, after which nothing more is tried.
    trouble: Option<io::Error>,
    echoes: bool,
    interrupt: Interrupt,
}

impl BatchConsole {
    pub fn new(screen: Option<ScreenCopy>, paper: Paper, echoes: bool) -> Self {
        Self {
            screen,
            plotter: hpgl::Driver::new(paper),
            has_plotted: false,
            stdout: BufWriter::with_capacity(1 << 16, io::stdout().lock()),
            input: Lines::default(),
            is_terminal: io::stdout().is_terminal(),
            ends_mid_line: false,
            flushed_at: Instant::now(),
            trouble: None,
            echoes,
            interrupt: Interrupt::default(),
        }
    }

    pub fn text_is_unread(&self) -> bool {
        self.trouble.is_some()
    }

    pub fn flush_now_and_then(&mut self) {
        if !self.stdout.buffer().is_empty() && self.flushed_at.elapsed() >= FLUSH_INTERVAL {
            self.flush();
        }
    }

    /// A reader that has gone away is no failure.
    pub fn finish_text(&mut self) -> Result<(), Failure> {
        self.end_line_on_terminal();
        match self.trouble.take() {
            Some(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::input(format!("standard output: {cause}")))
            }
            _ => Ok(()),
        }
    }

    pub fn read_line(&mut self) -> Result<String, String> {
        self.flush();
        let line = self.input.next_line()?;
        if let Some(copy) = &mut self.screen {
            copy.screen.write(&format!("{line}\n"));
        }
        self.ends_mid_line &= !io::stdin().is_terminal();
        Ok(line)
    }

    pub fn follow_picture(&mut self, job: &mut Job) -> Result<(), Failure> {
        self.flush_now_and_then();
        match &mut self.screen {
            Some(screen) => screen.follow(job.picture_change()?),
            None => Ok(()),
        }
    }

    fn print(&mut self, text: &str) {
        if self.trouble.is_some() || text.is_empty() {
            return;
        }
        self.ends_mid_line = !text.ends_with('\n');
        let written = if self.is_terminal {
            let lines: Vec<String> = text.split('\n').map(printable).collect();
            self.stdout.write_all(lines.join("\n").as_bytes())
        } else {
            self.stdout.write_all(text.as_bytes())
        };
        self.trouble = written.err();
    }

    /// So that a message or the shell's prompt does not run on from the program's text.
    fn end_line_on_terminal(&mut self) {
        if self.is_terminal && self.ends_mid_line {
            self.print("\n");
        }
        self.flush();
    }

    fn flush(&mut self) {
        self.flushed_at = Instant::now();
        if self.trouble.is_none() {
            self.trouble = self.stdout.flush().err();
        }
    }
}

impl Console for BatchConsole {
    fn write(&mut self, device: Device, text: &str) {
        if device == Device::Plotter {
            self.has_plotted = true;
            return self.plotter.write(text);
        }
        self.print(text);
        if let Some(copy) = &mut self.screen {
            copy.screen.write(text);
        }
    }

    fn new_page(&mut self, device: Device) {
        if device == Device::Plotter {
            return self.plotter.new_page();
        }
        self.print(if self.is_terminal { "\n" } else { "\x0c" });
        if let Some(copy) = &mut self.screen {
            copy.new_page();
        }
    }

    fn warn(&mut self, warning: &Diagnostic) {
        self.end_line_on_terminal();
        failure::warn(warning);
    }

    fn plot(&mut self, scene: &Scene) -> Result {
        self.has_plotted = true;
        host::plot(&mut self.plotter, scene, &self.interrupt)
    }

    fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    fn echoes(&self) -> bool {
        self.echoes
    }
}

/// `--screen_files`: what the tube would have shown.
pub struct ScreenCopy {
    screen: Screen,
    files: ScreenFiles,
    /// Otherwise only the last page that is not blank is wanted, and the rest are never drawn.
    keeps_every_page: bool,
    /// Tags saved up, so that a run of erasures costs one pass over the picture.
    removed: Vec<u64>,
}

impl ScreenCopy {
    pub fn for_files(paths: &[PathBuf]) -> Result<Option<Self>, Failure> {
        if paths.is_empty() {
            return Ok(None);
        }
        let keeps_all =
            |path: &PathBuf| files::names_every_page(path) || files::ending(path) == "tek";
        let keeps_every_page = paths.iter().any(keeps_all);
        Ok(Some(Self {
            screen: Screen::new(keeps_every_page, Interrupt::default()),
            files: ScreenFiles::new(paths)?,
            keeps_every_page,
            removed: Vec::new(),
        }))
    }

    pub fn follow(&mut self, change: PictureChange) -> Result<(), Failure> {
        let shown = self.screen.picture.scene().bodies.len();
        let may_blank = match &change {
            PictureChange::Replaced(scene) => scene.is_empty(),
            PictureChange::Removed(tags) => self.removed.len() + tags.len() >= shown,
            _ => false,
        };
        if may_blank {
            self.update(Moment::Working)?;
        }
        match change {
            PictureChange::None => {}
            PictureChange::Removed(tags) => self.removed.extend(tags),
            change => {
                self.apply_removals();
                self.screen.change_picture(change);
            }
        }
        if self.keeps_every_page {
            self.update(Moment::Working)?;
        }
        Ok(())
    }

    fn apply_removals(&mut self) {
        if !self.removed.is_empty() {
            let tags = std::mem::take(&mut self.removed);
            self.screen.change_picture(PictureChange::Removed(tags));
        }
    }

    fn new_page(&mut self) {
        self.apply_removals();
        if self.screen.update(Moment::Working).is_err() {
            // The fault is reported when the picture is next drawn.
            self.screen.picture.outdate();
        }
        self.screen.new_page();
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        self.update(if self.keeps_every_page {
            Moment::Working
        } else {
            Moment::Finished
        })?;
        self.files.finish()
    }

    fn update(&mut self, moment: Moment) -> Result<(), Failure> {
        self.apply_removals();
        let drawn = self.screen.update(moment);
        drawn.map_err(|error| Failure::input(format!("the picture cannot be drawn: {error}")))?;
        self.files.receive(&self.screen.take_bytes())
    }
}
