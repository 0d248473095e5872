//! `glide tek`: the tube alone.
//!
//! The bytes come from a file or from a command on a pseudo-terminal. They are shown live, or with
//! `--screen` or `--stats` run through a tube that nobody watches.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::failure::Failure;
use super::folder::{self, explain};
use super::options::baud_rate;
use super::outputs;
use super::screen_files::ScreenFiles;
use crate::devices::tube::control::{BEL, EOT};
use crate::devices::tube::{Event, GinTerminator, Stats, Straps};
use crate::front::Settings;
use crate::front::standalone_tube::{Arrival, Feed, StandaloneTube};
use crate::native::{PipeFeed, Shell};
use crate::workstation::Pace;

/// With no window, a command that has been silent this long may be waiting for a key.
const SILENCE: Duration = Duration::from_secs(1);
/// How many ^Ds in a row a command may answer with only the bell.
const MAX_REFUSALS: usize = 2;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file of Tektronix bytes, or - for standard input
    #[arg(required_unless_present = "command", conflicts_with = "command")]
    file: Option<PathBuf>,

    /// A command to run, with the tube as its terminal
    #[arg(last = true)]
    command: Vec<OsString>,

    /// With no window, write the last page as .png or .svg (%d in the name: every page), or the bytes as .tek
    #[arg(long, value_name = "FILE")]
    screen: Vec<PathBuf>,

    /// With no window, print counts of what is drawn, as JSON
    #[arg(long)]
    stats: bool,

    /// The line's speed in bits a second
    #[arg(long, value_name = "N", value_parser = baud_rate)]
    baud: Option<NonZeroU32>,

    /// Take the real tube's time to draw and erase, at 9600 baud unless --baud is given
    #[arg(long)]
    period: bool,

    /// Make no sound
    #[arg(long)]
    mute: bool,

    /// Set one of the terminal's wired options
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    strap: Vec<Strap>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Strap {
    /// LF also returns the carriage
    LfReturns,
    /// CR also feeds a line
    CrFeeds,
    /// DEL is padding, not part of an address
    IgnoreDel,
    /// Nothing follows a position report
    GinNone,
    /// CR and EOT follow a position report
    GinCrEot,
    /// _ and ^ show as ← and ↑
    Arrows,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        if self.stats || !self.screen.is_empty() {
            self.record()
        } else {
            self.show()
        }
    }

    fn show(&self) -> Result<(), Failure> {
        let file = self.file.is_some().then(|| self.connect()).transpose()?;
        let shell = Shell::best(&format!("Tektronix 4014: {}", self.name().display()));
        let shell = shell.map_err(|error| {
            error.map_message(|reason| format!("{reason}; --screen FILE.png needs neither"))
        })?;
        // A command is not started until there is somewhere for it to draw.
        let feed = file.map_or_else(|| self.connect(), Ok)?;
        let (period, mute) = (self.period, self.mute);
        let pace = Pace {
            baud: self.baud,
            period,
        };
        let by_pages =
            pace.line_baud().is_none() && self.file.as_deref().is_some_and(Path::is_file);
        let tube = StandaloneTube::new(feed, self.straps(), pace, by_pages);
        let settings = Settings {
            period,
            mute,
            ..Settings::default()
        };
        Ok(shell.run(tube, settings)?)
    }

    /// Runs with no window, for `--screen` and `--stats`.
    fn record(&self) -> Result<(), Failure> {
        let mut files = ScreenFiles::with_straps(&self.screen, self.straps())?;
        // Which files a command reads cannot be known, but it is likely to be those that it names.
        for word in &self.command {
            outputs::note_input(Path::new(word));
        }
        let mut stats = Stats::default();
        // A command that fails may still have drawn something, so its status is told last.
        let status = match &self.file {
            Some(path) => self.play(open(path)?, &mut files, &mut stats).map(Ok)?,
            None => converse(self.connect()?, &mut files, &mut stats)?
                .map_or(Ok(()), |mut feed| feed.finish()),
        };
        files.finish()?;
        if self.stats {
            super::files::print_json(&stats)?;
        }
        Ok(status?)
    }

    fn play(
        &self,
        input: impl Read,
        files: &mut ScreenFiles,
        stats: &mut Stats,
    ) -> Result<(), Failure> {
        let mut input = BufReader::with_capacity(1 << 16, input);
        loop {
            let bytes = input
                .fill_buf()
                .map_err(|cause| Failure::file(self.name(), cause))?;
            match bytes.len() {
                0 => return Ok(()),
                _ if self.stats => files.receive_watched(bytes, |event| stats.count(event))?,
                _ => files.receive(bytes)?,
            }
            input.consume(input.buffer().len());
        }
    }

    /// The name of the file or of the command, for messages.
    fn name(&self) -> &Path {
        self.file
            .as_deref()
            .unwrap_or_else(|| Path::new(&self.command[0]))
    }

    /// Opens the file, or starts the command.
    fn connect(&self) -> Result<PipeFeed, Failure> {
        match &self.file {
            Some(path) => Ok(PipeFeed::from_reader(
                path.display().to_string(),
                open(path)?,
            )),
            None => PipeFeed::from_command(&self.command[0], &self.command[1..]).map_err(|cause| {
                match cause.kind() {
                    io::ErrorKind::NotFound => {
                        Failure::file(self.name(), "there is no such command")
                    }
                    _ => Failure::file(self.name(), explain(&cause)),
                }
            }),
        }
    }

    fn straps(&self) -> Straps {
        let mut straps = Straps::default();
        for strap in &self.strap {
            match strap {
                Strap::LfReturns => straps.lf_returns = true,
                Strap::CrFeeds => straps.cr_feeds = true,
                Strap::IgnoreDel => straps.ignore_del = true,
                Strap::GinNone => straps.gin_terminator = GinTerminator::None,
                Strap::GinCrEot => straps.gin_terminator = GinTerminator::CrEot,
                Strap::Arrows => straps.arrows = true,
            }
        }
        straps
    }
}

fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    let failure = |cause| Failure::file(path, explain(&cause));
    if path.is_dir() {
        return Err(failure(io::ErrorKind::IsADirectory.into()));
    }
    let file = folder::open(path).map_err(failure)?;
    Ok(Box::new(file))
}

/// Is a command's terminal until it ends. Standard input is typed at it, unless that is itself a
/// terminal, and after that each silence is answered with ^D. Gives `None` for a command that only
/// rings the bell at that, as gnuplot does after a plot; the line hangs up on it when we exit.
fn converse(
    mut feed: PipeFeed,
    files: &mut ScreenFiles,
    stats: &mut Stats,
) -> Result<Option<PipeFeed>, Failure> {
    let keyboard = feed.keyboard().filter(|_| !io::stdin().is_terminal());
    let typist = keyboard.cloned().map(|keyboard| {
        std::thread::spawn(move || {
            let mut keys = io::stdin().lock().bytes().map_while(Result::ok);
            keys.try_for_each(|key| keyboard.send(vec![key]))
        })
    });
    let (mut was_asked_to_end, mut refusals) = (false, 0);
    while refusals < MAX_REFUSALS {
        let arrival = feed.receive_within(SILENCE);
        if let Arrival::Bytes(bytes) = &arrival {
            let is_refusal =
                std::mem::take(&mut was_asked_to_end) && bytes.iter().all(|&byte| byte == BEL);
            refusals = if is_refusal { refusals + 1 } else { 0 };
        }
        match arrival {
            Arrival::Bytes(bytes) => files.receive_watched(&bytes, |event| match event {
                Event::Reply(reply) => feed.send(&reply),
                _ => stats.count(event),
            })?,
            Arrival::NothingYet if typist.as_ref().is_some_and(|typist| !typist.is_finished()) => {}
            Arrival::NothingYet => {
                feed.send(&files.tube().press(EOT));
                was_asked_to_end = true;
            }
            Arrival::End => return Ok(Some(feed)),
        }
    }
    Ok(None)
}
