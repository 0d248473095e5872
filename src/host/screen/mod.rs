//! Keeps the storage tube in step with the dialogue and the picture.
//!
//! Nothing stored can be rubbed out. So what is new is written on the end of what is there, and
//! any other change costs one erase and one repaint. Beside a picture that is costly to repaint,
//! the dialogue is held in write-thru instead, where it can scroll.

mod painting;
mod write_thru;

use super::dialogue::{Dialogue, Place};
use super::display_list::Picture;
use super::layout::{NARROW, ROWS, WIDE};
use super::tektronix::{Layer, Tektronix};
use crate::devices::tablet;
use crate::diagnostic::Diagnostic;
use crate::drawing::PictureChange;
use crate::interrupt::Interrupt;

/// What the host is doing when the screen is brought up to date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// More may follow at once.
    Working,
    /// The user reads now, and needs this many rows to type in.
    Waiting { rows: usize },
    /// A batch run has ended, and the page is to hold as much of its text as it can.
    Finished,
}

/// What the tube holds.
#[derive(Debug, Default)]
struct Page {
    first: Place,
    painted: Place,
    row: usize,
    column: usize,
    widest: usize,
    /// How many bytes of the picture, or of the sheet that lies over it, have been sent.
    strokes_sent: usize,
    /// Whether it was started with as much of the present answer as it could hold.
    has_all_it_can: bool,
    /// Whether the dialogue is in write-thru.
    scrolls: bool,
    frames: [Vec<u8>; Layer::COUNT],
    /// The layers that another may have written on.
    in_doubt: [bool; Layer::COUNT],
}

#[derive(Debug, Default)]
pub struct Screen {
    pub picture: Picture,
    driver: Tektronix,
    dialogue: Dialogue,
    /// None when the tube must be erased.
    page: Option<Page>,
    was_erased: bool,
    /// Where the next page would best start.
    page_start: Place,
    /// Nothing before this line is carried to a new page.
    floor: usize,
    /// The first line of the answer to what was last typed.
    answer: usize,
    answer_has_drawn: bool,
    /// Whether the dialogue has the whole screen although there is a picture.
    is_reading: bool,
    /// How many rows back from the end the user has paged.
    rows_back: usize,
    /// Drawn in place of the picture while the pen works on it.
    sheet: Option<Vec<u8>>,
    /// The picture is left off while a preview shows in its place.
    is_making_way: bool,
    /// Drawn on every page.
    menu_strip: Vec<u8>,
    tablet_mode: Option<tablet::Mode>,
    /// Whether pages that would be erased at once are painted all the same.
    shows_every_page: bool,
    may_scroll: bool,
    interrupt: Interrupt,
}

impl Screen {
    pub fn new(shows_every_page: bool, interrupt: Interrupt) -> Self {
        Self {
            shows_every_page,
            interrupt,
            ..Self::default()
        }
    }

    /// For a user at a terminal with held layers: small changes are not to cost a large repaint.
    pub fn spare_repaints(&mut self) {
        self.may_scroll = true;
        self.picture.allow_roughness();
    }

    pub fn take_bytes(&mut self) -> Vec<u8> {
        self.driver.take_bytes()
    }

    pub fn write(&mut self, text: &str) {
        for line in text.split_inclusive('\n') {
            self.dialogue.write(line);
            if self.shows_every_page && line.ends_with('\n') {
                self.paint(Moment::Working);
            }
        }
    }

    pub fn end_line(&mut self) {
        self.dialogue.end_line();
    }

    /// Writes an error or a warning, with no more of its line quoted than fits on one row.
    pub fn report(&mut self, diagnostic: &Diagnostic) {
        let mut diagnostic = diagnostic.clone();
        let room = self.width() - 2;
        let mut text = diagnostic.to_string();
        if let Some(place) = &mut diagnostic.place {
            let length = place.text.chars().count();
            let skipped = place.column.saturating_sub(2 * room / 3);
            let skipped = skipped.min((length + 1).saturating_sub(room));
            place.text = place.text.chars().skip(skipped).take(room).collect();
            place.column -= skipped;
            place.width = place.width.min((room + 1).saturating_sub(place.column));
            // The first line gives the true column; the rest quote the shortened line.
            text.truncate(text.find('\n').unwrap_or(text.len()));
            let shortened = diagnostic.to_string();
            text += shortened.find('\n').map_or("", |end| &shortened[end..]);
        }
        self.end_line();
        self.write(&(text + "\n"));
    }

    /// NEWPAGE: what has been written so far is not shown again.
    pub fn new_page(&mut self) {
        self.end_line();
        if self.shows_every_page {
            self.paint(Moment::Working);
        }
        self.floor = self.dialogue.end().line;
        self.page_start = self.dialogue.end();
        self.page = None;
    }

    /// Marks the end of what the user typed, and so the start of its answer.
    pub fn begin_answer(&mut self) {
        self.answer = self.dialogue.end().line;
        self.answer_has_drawn = false;
        if let Some(page) = &mut self.page {
            page.has_all_it_can = false;
        }
    }

    /// Goes back to the picture and the end of the dialogue, after reading.
    pub fn stop_reading(&mut self) {
        let was_reading = std::mem::take(&mut self.is_reading);
        if std::mem::take(&mut self.rows_back) > 0 || was_reading {
            self.page = None;
        }
    }

    pub fn page_up(&mut self) {
        let rows = self.dialogue.rows_backwards(WIDE).count();
        let shown = self.page.as_ref().map_or(0, |page| page.row + 1);
        let is_full = self.rows_back > 0 || self.width() == WIDE && shown + 1 >= ROWS;
        // The first step back fills the page, unless it is full already.
        let step = if is_full { ROWS - 4 } else { 1 };
        let furthest = rows.saturating_sub(ROWS - 1).max(usize::from(!is_full));
        self.page_to((self.rows_back + step).min(furthest.max(self.rows_back)));
    }

    pub fn page_down(&mut self) {
        match self.rows_back {
            0 => self.stop_reading(),
            rows => self.page_to(rows.saturating_sub(ROWS - 4)),
        }
    }

    fn page_to(&mut self, rows_back: usize) {
        if std::mem::replace(&mut self.rows_back, rows_back) != rows_back {
            self.page = None;
        }
    }

    pub fn change_picture(&mut self, change: PictureChange) {
        if !matches!(change, PictureChange::None) {
            self.answer_has_drawn = true;
            self.picture.apply(change);
        }
    }

    /// Shows a sheet in place of the picture, or takes it away. A sheet that has only grown is
    /// added to, so each part of it must begin with a whole address.
    pub fn lay_sheet(&mut self, sheet: Option<&[u8]>) {
        if sheet == self.sheet.as_deref() {
            return;
        }
        let is_blank = self.page.as_ref().is_none_or(|page| page.strokes_sent == 0);
        let has_grown =
            matches!((sheet, &self.sheet), (Some(new), Some(old)) if new.starts_with(old));
        if !is_blank && !has_grown {
            self.page = None;
        }
        self.sheet = sheet.map(Vec::from);
    }

    /// Changes what is drawn on every page.
    pub fn set_menu_strip(&mut self, menu_strip: Vec<u8>) {
        if menu_strip != self.menu_strip {
            (self.menu_strip, self.page) = (menu_strip, None);
        }
    }

    /// The one erase that a change of view costs comes before its preview, which is then clear.
    pub fn make_way(&mut self, for_preview: bool) {
        self.is_making_way = for_preview;
        self.page
            .take_if(|page| for_preview && page.strokes_sent > 0);
    }

    pub fn arm_tablet(&mut self, mode: Option<tablet::Mode>) {
        if std::mem::replace(&mut self.tablet_mode, mode) != mode && self.page.is_some() {
            self.driver.arm_tablet(mode);
        }
    }

    pub fn shows_picture(&self) -> bool {
        self.sheet.is_none() && self.width() == NARROW
    }

    /// Whether the tube has been erased since this was last asked.
    pub fn take_was_erased(&mut self) -> bool {
        std::mem::take(&mut self.was_erased)
    }

    pub fn bell(&mut self) {
        self.driver.bell();
    }

    pub fn repaint(&mut self) {
        self.page = None;
    }
}
