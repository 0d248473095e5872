//! The workstation's plotter, whose sheets are saved as files as soon as they are plotted.

use std::cell::RefCell;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, SystemTime};

use crate::devices::plotter::{Model, Paper, Plotter, Setup};
use crate::export::plot::{Page, Palette, svg};
use crate::export::replace;

/// A program that plots little by little is not saved more often than this.
const SAVE_INTERVAL: Duration = Duration::from_millis(500);
/// A program that plots without end must not fill the disk.
const MAX_SHEETS_SAVED: usize = 200;

pub struct PlotSaver {
    /// Shared with the panel that shows it.
    pub plotter: Rc<RefCell<Plotter>>,
    /// Where to save; with none, nothing is.
    folder: Option<PathBuf>,
    stream: Vec<u8>,
    latest: Option<Saved>,
    is_saved: bool,
    next_save: Duration,
}

/// The sheet that was saved last, which may yet grow.
struct Saved {
    index: usize,
    bytes: usize,
    /// With no ending.
    name: PathBuf,
    stamps: [Option<SystemTime>; 2],
}

impl PlotSaver {
    pub fn new(paper: Paper, folder: Option<PathBuf>) -> Self {
        let (model, paper) = (Model::Any, Some(paper));
        Self {
            plotter: Rc::new(RefCell::new(Plotter::new(Setup { model, paper }))),
            folder,
            stream: Vec::new(),
            latest: None,
            is_saved: true,
            next_save: Duration::ZERO,
        }
    }

    /// Plots these bytes, and says what has been saved, if anything has.
    pub fn receive(&mut self, bytes: &[u8], now: Duration) -> Option<String> {
        self.plotter.borrow_mut().receive(bytes);
        if self.folder.is_some() && !bytes.is_empty() {
            self.stream.extend_from_slice(bytes);
            self.is_saved = false;
        }
        self.next_due().filter(|&due| now >= due)?;
        self.next_save = now + SAVE_INTERVAL;
        self.save()
            .unwrap_or_else(|cause| Some(format!("Cannot save the plot: {cause}")))
    }

    /// A replay has stepped back, and will send again whatever was plotted by then.
    pub fn start_again(&mut self) {
        let paper = self.plotter.borrow().plot().paper;
        self.plotter.replace(Plotter::new(Setup {
            paper,
            ..Setup::default()
        }));
        self.stream.clear();
        self.latest = None;
    }

    pub fn next_due(&self) -> Option<Duration> {
        (!self.is_saved).then_some(self.next_save)
    }

    fn save(&mut self) -> io::Result<Option<String>> {
        self.is_saved = true;
        let Some(folder) = &self.folder else {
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
            let hpgl = plot.bytes_of_page(index, &self.stream);
            let name = match self.latest.as_ref().filter(|saved| saved.index == index) {
                Some(saved) if saved.bytes == hpgl.len() => continue,
                // Files that someone has edited since are left alone.
                Some(saved) if saved.stamps == stamps(&saved.name) => saved.name.clone(),
                _ => claim_name(folder)?,
            };
            let layout = plot.layout(sheet);
            let page = Page {
                sheet,
                layout,
                palette,
            };
            replace(&name.with_extension("svg"), |out| svg::write(page, out))?;
            replace(&name.with_extension("hpgl"), |out| out.write_all(hpgl))?;
            message = Some(format!("Saved {}.svg and .hpgl", name.display()));
            self.latest = Some(Saved {
                index,
                bytes: hpgl.len(),
                stamps: stamps(&name),
                name,
            });
        }
        Ok(message)
    }
}

fn stamps(name: &Path) -> [Option<SystemTime>; 2] {
    ["svg", "hpgl"].map(|ending| name.with_extension(ending).metadata().ok()?.modified().ok())
}

impl Drop for PlotSaver {
    fn drop(&mut self) {
        if !self.is_saved {
            // The screen has gone, so there is nowhere to say that this failed.
            let _ = self.save();
        }
    }
}

/// The first `plot-N` for which neither file exists.
fn claim_name(folder: &Path) -> io::Result<PathBuf> {
    let mut number = 0;
    loop {
        number += 1;
        let name = folder.join(format!("plot-{number}"));
        if name.with_extension("hpgl").symlink_metadata().is_ok() {
            continue;
        }
        match File::create_new(name.with_extension("svg")) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|_| name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edited_file_is_not_written_over() {
        let folder = tempfile::tempdir().unwrap();
        let mut sheets = PlotSaver::new(Paper::A4, Some(folder.path().to_owned()));
        sheets.receive(b"PD9,9;", Duration::ZERO);
        let edited = File::create(folder.path().join("plot-1.svg")).unwrap();
        edited.set_modified(SystemTime::UNIX_EPOCH).unwrap();
        let said = sheets.receive(b"PD0,9;", SAVE_INTERVAL);
        assert!(said.unwrap().contains("plot-2.svg"));
        assert_eq!(edited.metadata().unwrap().len(), 0);
    }

    #[test]
    fn each_sheet_gets_a_free_name_and_keeps_it_as_it_grows() {
        let folder = tempfile::tempdir().unwrap();
        let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
        std::fs::write(folder.path().join("plot-1.hpgl"), "mine").unwrap();
        let mut sheets = PlotSaver::new(Paper::A4, Some(folder.path().to_owned()));
        let said = sheets.receive(b"IN;SP1;PD9,9;SP0;", Duration::ZERO);
        assert!(said.unwrap().ends_with("plot-2.svg and .hpgl"));
        assert_eq!(
            sheets.receive(b"SP2;PD0,9;SP0;IN;SP1;PD5,5;", Duration::ZERO),
            None
        );
        drop(sheets);
        assert_eq!(read("plot-1.hpgl"), "mine");
        assert_eq!(read("plot-2.hpgl"), "IN;SP1;PD9,9;SP0;SP2;PD0,9;SP0;");
        assert_eq!(read("plot-3.hpgl"), "IN;SP1;PD5,5;");
        assert!(read("plot-2.svg").contains("layer2"));
    }
}
