//! The workstation's plotter, whose sheets are saved as files as soon as they are plotted.
//!
//! The host may send thousands of sheets at once, and this runs on the thread that reads the
//! keyboard. So the bytes wait in a backlog, and each turn plots at most a part of one sheet.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead};
use std::rc::Rc;
use std::time::Duration;

use super::FileSink;
use crate::devices::plotter::{Model, Paper, Plotter, Setup};
use crate::export::plot::{Page, Palette, svg};

/// A program that plots little by little is not saved more often than this.
pub const SAVE_INTERVAL: Duration = Duration::from_millis(500);
/// A program that plots without end must not fill the disk.
const MAX_SHEETS_SAVED: usize = 200;
/// A few milliseconds of work.
const BYTES_PER_TURN: usize = 32 << 10;
/// Once the plotter holds this much HP-GL, its finished sheets are forgotten.
const BYTES_KEPT: usize = 4 << 20;
/// The line with which the host begins each sheet.
const NEW_SHEET: &[u8] = b"IN;\n";

pub struct PlotSaver {
    /// Shared with the panel that shows it.
    pub plotter: Rc<RefCell<Plotter>>,
    backlog: VecDeque<u8>,
    /// The HP-GL of the plotter's sheets.
    stream: Vec<u8>,
    /// Otherwise sheets are only shown.
    saves: bool,
    /// How many sheets came before those that the plotter holds.
    forgotten: usize,
    latest: Option<SavedSheet>,
    is_saved: bool,
    next_save: Duration,
}

/// The sheet that was saved last, which may yet grow.
struct SavedSheet {
    index: usize,
    /// The length of its HP-GL.
    bytes: usize,
    name: String,
}

impl PlotSaver {
    pub fn new(paper: Paper, saves: bool) -> Self {
        Self {
            plotter: Rc::new(RefCell::new(loaded_with(Some(paper)))),
            backlog: VecDeque::new(),
            stream: Vec::new(),
            saves,
            forgotten: 0,
            latest: None,
            is_saved: true,
            next_save: Duration::ZERO,
        }
    }

    /// Queues these bytes and plots for one turn. Says what has been saved, if anything has.
    pub fn receive(
        &mut self,
        bytes: &[u8],
        now: Duration,
        files: &mut dyn FileSink,
    ) -> Option<String> {
        self.backlog.extend(bytes);
        self.plot_some();
        let is_due = if self.backlog.is_empty() {
            now >= self.next_save
        } else {
            self.is_between_sheets()
        };
        if self.is_saved || !is_due {
            return None;
        }
        self.next_save = now + SAVE_INTERVAL;
        self.save_plotted(files)
            .unwrap_or_else(|cause| Some(format!("Cannot save the plot: {cause}")))
    }

    /// When [`Self::receive`] must next be called, to plot or save what is waiting.
    pub fn next_due(&self) -> Option<Duration> {
        if !self.backlog.is_empty() {
            return Some(Duration::ZERO);
        }
        (!self.is_saved).then_some(self.next_save)
    }

    /// Plots and saves all that is waiting, as far as the limit on sheets.
    pub fn save(&mut self, files: &mut dyn FileSink) -> io::Result<()> {
        while self.saves && !self.backlog.is_empty() && self.sheet_count() <= MAX_SHEETS_SAVED {
            self.plot_some();
            if self.is_between_sheets() {
                self.save_plotted(files)?;
            }
        }
        self.save_plotted(files).map(drop)
    }

    /// A replay has stepped back, and will send again whatever was plotted by then.
    pub fn start_again(&mut self) {
        self.forget_sheets();
        self.forgotten = 0;
        self.backlog.clear();
    }

    fn sheet_count(&self) -> usize {
        self.forgotten + self.plotter.borrow().plot().pages().len()
    }

    fn is_between_sheets(&self) -> bool {
        self.backlog.iter().take(NEW_SHEET.len()).eq(NEW_SHEET)
    }

    /// Plots whole lines of the backlog, until the turn or the sheet ends.
    fn plot_some(&mut self) {
        if self.stream.len() > BYTES_KEPT && self.is_between_sheets() {
            if !self.is_saved {
                return;
            }
            self.forget_sheets();
        }
        let start = self.stream.len();
        // Reading from memory cannot fail.
        while let Ok(1..) = self.backlog.read_until(b'\n', &mut self.stream) {
            self.is_saved = !self.saves;
            if self.is_between_sheets() || self.stream.len() - start >= BYTES_PER_TURN {
                break;
            }
        }
        self.plotter.borrow_mut().receive(&self.stream[start..]);
        if self.backlog.is_empty() {
            self.backlog.shrink_to_fit();
        }
    }

    fn forget_sheets(&mut self) {
        self.forgotten = self.sheet_count();
        let paper = self.plotter.borrow().plot().paper;
        self.plotter.replace(loaded_with(paper));
        self.stream = Vec::new();
        self.latest = None;
    }

    /// Saves every sheet that is new or has grown, and gives a message for the status line.
    fn save_plotted(&mut self, files: &mut dyn FileSink) -> io::Result<Option<String>> {
        self.is_saved = true;
        if !self.saves {
            return Ok(None);
        }
        let (plotter, palette) = (self.plotter.borrow(), &Palette::default());
        let (plot, mut message) = (plotter.plot(), None);
        let first = self.latest.as_ref().map_or(0, |saved| saved.index);
        for (index, sheet) in plot.pages().iter().enumerate().skip(first) {
            if self.forgotten + index >= MAX_SHEETS_SAVED {
                return Ok(Some(format!(
                    "Only {MAX_SHEETS_SAVED} sheets are saved in a sitting"
                )));
            }
            let hpgl = plot.bytes_of_page(index, &self.stream);
            let earlier = self.latest.as_ref().filter(|saved| saved.index == index);
            if earlier.is_some_and(|saved| saved.bytes == hpgl.len()) {
                continue;
            }
            let (layout, mut drawing) = (plot.layout(sheet), Vec::new());
            svg::write(
                Page {
                    sheet,
                    layout,
                    palette,
                },
                &mut drawing,
            )?;
            let earlier = earlier.map(|saved| saved.name.as_str());
            let name = files.save("plot", earlier, &[("svg", &drawing), ("hpgl", hpgl)])?;
            message = Some(format!("Saved {name}.svg and .hpgl"));
            let bytes = hpgl.len();
            self.latest = Some(SavedSheet { index, bytes, name });
        }
        Ok(message)
    }
}

/// The host's driver has limits of its own, so the plotter need never give up.
fn loaded_with(paper: Option<Paper>) -> Plotter {
    let model = Model::Any;
    Plotter::new(Setup { model, paper }).allowing(u64::MAX / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Keeps the HP-GL of each sheet.
    #[derive(Default)]
    struct Saved(Vec<Vec<u8>>);

    impl FileSink for Saved {
        fn save(
            &mut self,
            _: &str,
            earlier: Option<&str>,
            files: &[(&str, &[u8])],
        ) -> io::Result<String> {
            assert_eq!(earlier, None, "a finished sheet is saved once");
            self.0.push(files[1].1.to_vec());
            Ok(self.0.len().to_string())
        }
    }

    #[test]
    fn a_flood_is_plotted_a_sheet_at_a_time_in_bounded_room() {
        let padding = "PU;\n".repeat(7000);
        let sheet = |number| format!("IN;\nSP1;\nPA0,0;PD;PA{number},9;PU;\n{padding}SP0;\n");
        let flood: String = (0..MAX_SHEETS_SAVED + 10).map(sheet).collect();
        assert!(flood.len() > BYTES_KEPT);
        let (mut plots, files) = (PlotSaver::new(Paper::A4, true), &mut Saved::default());
        plots.receive(flood.as_bytes(), Duration::ZERO, files);
        assert_eq!(files.0.len(), 1);
        while !plots.backlog.is_empty() {
            plots.receive(&[], Duration::ZERO, files);
            assert!(plots.stream.len() < BYTES_KEPT + BYTES_PER_TURN);
        }
        let wanted = (0..MAX_SHEETS_SAVED).map(|number| sheet(number).into_bytes());
        assert!(wanted.eq(files.0.drain(..)));
    }
}
