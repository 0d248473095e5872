//! The workstation's plotter, whose sheets are saved as files as soon as they are plotted.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use super::FileSink;
use crate::devices::plotter::{Model, Paper, Plotter, Setup};
use crate::export::plot::{Page, Palette, svg};

/// A program that plots little by little is not saved more often than this.
pub const SAVE_INTERVAL: Duration = Duration::from_millis(500);
/// A program that plots without end must not fill the disk.
const MAX_SHEETS_SAVED: usize = 200;

pub struct PlotSaver {
    /// Shared with the panel that shows it.
    pub plotter: Rc<RefCell<Plotter>>,
    /// All the HP-GL so far, or none if sheets are only shown.
    stream: Option<Vec<u8>>,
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
        let (model, paper) = (Model::Any, Some(paper));
        Self {
            plotter: Rc::new(RefCell::new(Plotter::new(Setup { model, paper }))),
            stream: saves.then(Vec::new),
            latest: None,
            is_saved: true,
            next_save: Duration::ZERO,
        }
    }

    /// Plots these bytes, and says what has been saved, if anything has.
    pub fn receive(
        &mut self,
        bytes: &[u8],
        now: Duration,
        files: &mut dyn FileSink,
    ) -> Option<String> {
        self.plotter.borrow_mut().receive(bytes);
        if let Some(stream) = self.stream.as_mut().filter(|_| !bytes.is_empty()) {
            stream.extend_from_slice(bytes);
            self.is_saved = false;
        }
        self.next_due().filter(|&due| now >= due)?;
        self.next_save = now + SAVE_INTERVAL;
        self.save(files)
            .unwrap_or_else(|cause| Some(format!("Cannot save the plot: {cause}")))
    }

    /// When [`Self::receive`] must next be called, to save what is waiting.
    pub fn next_due(&self) -> Option<Duration> {
        (!self.is_saved).then_some(self.next_save)
    }

    /// Saves every sheet that is new or has grown, and gives a message for the status line.
    pub fn save(&mut self, files: &mut dyn FileSink) -> io::Result<Option<String>> {
        self.is_saved = true;
        let Some(stream) = &self.stream else {
            return Ok(None);
        };
        let (plotter, palette) = (self.plotter.borrow(), &Palette::default());
        let (plot, mut message) = (plotter.plot(), None);
        let first = self.latest.as_ref().map_or(0, |saved| saved.index);
        for (index, sheet) in plot.pages().iter().enumerate().skip(first) {
            if index == MAX_SHEETS_SAVED {
                return Ok(Some(format!(
                    "Only {MAX_SHEETS_SAVED} sheets are saved in a sitting"
                )));
            }
            let hpgl = plot.bytes_of_page(index, stream);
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

    /// A replay has stepped back, and will send again whatever was plotted by then.
    pub fn start_again(&mut self) {
        let paper = self.plotter.borrow().plot().paper;
        self.plotter.replace(Plotter::new(Setup {
            paper,
            ..Setup::default()
        }));
        self.stream = self.stream.take().map(|_| Vec::new());
        self.latest = None;
    }
}
