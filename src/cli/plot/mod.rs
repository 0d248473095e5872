//! `glide plot`: the plotter alone.
//!
//! The HP-GL comes from a file, a pipe or a serial port, and is run through the plotter once. The
//! resulting plot is then shown in a window, written as files, counted, or sent to a real plotter.

mod listen;
mod progress;
mod send;
mod watch;

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;

use super::failure::{Failure, warn};
use super::files::print_json;
use super::folder::{self, explain};
use super::plot_files::PlotFiles;
use crate::devices::plotter::{Model, Plot, Plotter, Setup};
use crate::diagnostic::{Diagnostic, Result};
use crate::export::plot::{hpgl, optimized};

/// A cable never hangs up, so this is how a plot that arrives on one is known to be over.
const END_OF_PLOT_SILENCE: Duration = Duration::from_secs(15);

#[derive(clap::Args)]
pub struct Arguments {
    /// A file of HP-GL, - for standard input, or a serial port on which to be the plotter
    file: PathBuf,

    #[command(flatten)]
    files: PlotFiles,

    /// Print the plot's lengths, counts and time as JSON, with no window
    #[arg(long)]
    stats: bool,

    /// Be strictly this plotter: 9872 or 7475
    #[arg(long)]
    model: Option<Model>,

    /// Merge and reorder the strokes, to shorten the pen's travel
    #[arg(long)]
    optimize: bool,

    /// Draw this many times as fast as the real plotter [default: a sheet in a few seconds]
    #[arg(long, value_name = "N", value_parser = speed)]
    speed: Option<f64>,

    /// Draw at the real plotter's speed
    #[arg(long, conflicts_with = "speed")]
    period: bool,

    /// Make no sound
    #[arg(long)]
    mute: bool,

    /// Send the plot to a real plotter on this serial port, with no window
    #[arg(long, value_name = "PORT")]
    send: Option<String>,

    /// The serial port's speed
    #[arg(long, value_name = "N", default_value_t = 9600, value_parser = clap::value_parser!(u32).range(50..))]
    baud: u32,

    /// How --send keeps from overfilling the plotter's buffer
    #[arg(long, value_name = "METHOD", default_value = "poll", requires = "send")]
    flow: send::Flow,

    /// Give up on a stalled plotter, or a silent port, after this long
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..=86_400))]
    timeout: Option<u64>,
}

/// What `--stats` prints. Scripts rely on these names.
#[derive(Serialize)]
struct Stats {
    pages: u64,
    strokes: u64,
    pen_down_mm: f64,
    pen_up_mm: f64,
    pen_changes: u64,
    seconds: f64,
    errors: u64,
    extent_mm: Option<[f64; 4]>,
}

impl Arguments {
    pub fn run(self) -> Result<(), Failure> {
        self.files.check()?;
        if self.wants_window() {
            return watch::watch(self);
        }
        let mut stream = Vec::new();
        let plotter = self.plotted(|bytes| {
            if self.send.is_some() && !self.optimize {
                stream.extend_from_slice(bytes);
            }
        })?;
        let (plot, errors) = (plotter.plot(), plotter.errors());
        self.files.write(plot)?;
        if self.stats {
            print_json(&Stats::of(plot, errors))?;
        }
        self.send
            .as_ref()
            .map_or(Ok(()), |port| self.send_to(port, plot, &stream))
    }

    fn setup(&self) -> Setup {
        Setup {
            model: self.model.unwrap_or_default(),
            paper: self.files.paper,
        }
    }

    fn wants_window(&self) -> bool {
        !self.stats && !self.files.is_wanted() && self.send.is_none()
    }

    fn reads_standard_input(&self) -> bool {
        self.file == Path::new("-")
    }

    /// A plotter that has drawn the input, in a better order if that was asked for.
    fn plotted(&self, watch: impl FnMut(&[u8])) -> Result<Plotter, Failure> {
        let mut plotter = self.read(watch)?;
        self.report(&plotter)?;
        if self.optimize {
            plotter.replace_plot(optimized(plotter.plot()));
        }
        Ok(plotter)
    }

    /// Runs the whole input through a plotter, showing `watch` the bytes as they come.
    fn read(&self, mut watch: impl FnMut(&[u8])) -> Result<Plotter, Failure> {
        let failure = |cause| Failure::file(&self.file, explain(&cause));
        let mut input: Box<dyn Read> = if self.reads_standard_input() {
            Box::new(io::stdin())
        } else {
            let file = folder::open(&self.file).map_err(failure)?;
            if file.is_terminal() {
                return self.listen(watch);
            }
            Box::new(file)
        };
        let is_only_counted =
            self.stats && !self.files.is_wanted() && !self.optimize && self.send.is_none();
        let mut plotter = if is_only_counted {
            Plotter::counting
        } else {
            Plotter::new
        }(self.setup());
        let mut buffer = vec![0; 1 << 16];
        while plotter.gave_up_at().is_none() {
            match input.read(&mut buffer) {
                Ok(0) => break,
                Ok(length) => {
                    plotter.receive(&buffer[..length]);
                    watch(&buffer[..length]);
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(failure(cause)),
            }
        }
        plotter.finish();
        Ok(plotter)
    }

    fn listen(&self, watch: impl FnMut(&[u8])) -> Result<Plotter, Failure> {
        let mut port = send::open(&self.file.to_string_lossy(), self.baud, send::Flow::Poll)?;
        let usual = if self.wants_window() && !self.optimize {
            Duration::MAX
        } else {
            END_OF_PLOT_SILENCE
        };
        let (speed, silence) = (
            self.speed.unwrap_or(1.0),
            self.timeout.map_or(usual, Duration::from_secs),
        );
        Ok(listen::serve(
            &mut *port,
            self.setup(),
            speed,
            silence,
            watch,
        ))
    }

    /// Warns of what was skipped, and refuses a plot that is not worth writing.
    fn report(&self, plotter: &Plotter) -> Result<(), Failure> {
        let name = if self.reads_standard_input() {
            "standard input".into()
        } else {
            self.file.to_string_lossy()
        };
        for warning in plotter.warnings() {
            warn(&Diagnostic::warning(format!("{name}: {warning}")));
        }
        if let Some(offset) = plotter.gave_up_at() {
            let message = format!(
                "{name}: byte {offset}: the plot needs more pen moves than the limit of 16 million"
            );
            let hint = "look there for a very fine fill or line pattern, or a wrong scale";
            return Err(Diagnostic::error(message).hint(hint).into());
        }
        let tally = plotter.plot().tally;
        if !self.stats && plotter.errors() > 0 && tally.pen_down_mm == 0.0 {
            return Err(Failure::file(&self.file, "nothing in it could be plotted"));
        }
        if !self.stats && tally.pages == 0 {
            warn(&Diagnostic::warning(format!("{name}: nothing was drawn")));
        }
        Ok(())
    }

    fn send_to(&self, port: &str, plot: &Plot, stream: &[u8]) -> Result<(), Failure> {
        let page = |index| {
            if self.optimize {
                hpgl::bytes(&plot.sheets[index])
            } else {
                send::without_handshakes(plot.bytes_of_page(index, stream))
            }
        };
        let pages: Vec<_> = (0..plot.pages().len().max(1)).map(page).collect();
        let job = send::Job {
            baud: self.baud,
            flow: self.flow,
            timeout: self.timeout.map(Duration::from_secs),
            setup: self.setup(),
        };
        let mut line = send::open(port, self.baud, self.flow)?;
        let sent = job.send(&mut *line, &pages);
        sent.map_err(|error| error.diagnostic(port).into())
    }
}

impl Stats {
    fn of(plot: &Plot, errors: u64) -> Self {
        let tally = plot.tally;
        let rounded = |figure: f64| (figure * 1000.0).round() / 1000.0;
        let corners = tally
            .ink
            .map(|ink| [ink.low.x, ink.low.y, ink.high.x, ink.high.y]);
        let millimetres = |units| rounded(f64::from(units) / plot.units_per_mm());
        Self {
            pages: tally.pages,
            strokes: tally.strokes,
            pen_down_mm: rounded(tally.pen_down_mm),
            pen_up_mm: rounded(tally.pen_up_mm),
            pen_changes: tally.pen_changes,
            seconds: rounded(tally.seconds),
            errors,
            extent_mm: corners.map(|corners| corners.map(millimetres)),
        }
    }
}

fn speed(text: &str) -> Result<f64, &'static str> {
    let speed = text
        .parse()
        .ok()
        .filter(|speed| (0.01..=1e6).contains(speed));
    speed.ok_or("give a number from 0.01 to 1000000")
}
