//! `glide tek`: the tube alone.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::screen::ScreenFiles;
use crate::devices::tube::{GinTerminator, Stats, Straps};

#[derive(clap::Args)]
pub struct Arguments {
    /// A file of Tektronix bytes, or - for standard input
    file: PathBuf,

    /// Write the last page as .png or .svg, with no window; %d in the name writes every page
    #[arg(long, value_name = "FILE")]
    screen: Vec<PathBuf>,

    /// Print counts of what is drawn as JSON, with no window
    #[arg(long)]
    stats: bool,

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
        let mut files = ScreenFiles::with_straps(&self.screen, self.straps())?;
        let mut stats = Stats::default();
        let mut input = open(&self.file)?;
        let mut buffer = vec![0; 1 << 16];
        loop {
            match input.read(&mut buffer) {
                Ok(0) => break,
                Ok(length) => files.receive_watched(&buffer[..length], |event| {
                    if self.stats {
                        stats.count(event);
                    }
                })?,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(Failure::file(&self.file, cause)),
            }
        }
        files.finish()?;
        if self.stats {
            let json = serde_json::to_string(&stats).map_err(Failure::input)?;
            let _ = writeln!(io::stdout(), "{json}");
        }
        Ok(())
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
    let file = File::open(path).map_err(|cause| Failure::file(path, cause))?;
    Ok(Box::new(file))
}
