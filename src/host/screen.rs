//! Keeps the storage tube in step with the dialogue and the picture.
//!
//! Nothing stored can be rubbed out. So what is new is written on the end of what is there, and
//! any other change costs one erase and one repaint. Beside a picture that is costly to repaint,
//! the dialogue is held in write-thru instead, where it can scroll.

use super::dialogue::{Dialogue, Place, Row};
use super::field::{Field, status_frame};
use super::layout::{NARROW, ROWS, WIDE, cell};
use super::picture::Picture;
use super::tektronix::{Layer, Tektronix};
use crate::devices::tablet;
use crate::devices::tube::Point;
use crate::drawing::DrawError;
use crate::interrupt::Interrupt;
use crate::source::{Diagnostic, PictureChange};

/// How many rows of earlier dialogue go on to the next page.
const ROWS_CARRIED: usize = 12;
/// An answer with more lines than this that are too wide for the column takes the whole screen.
const WIDE_LINES_BORNE: usize = 6;
/// A picture of more bytes than this, or about 1,500 boxes, is not repainted for the dialogue's sake.
const BYTES_WORTH_KEEPING: usize = 100_000;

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
    furniture: Vec<u8>,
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
    pub fn furnish(&mut self, furniture: Vec<u8>) {
        if furniture != self.furniture {
            (self.furniture, self.page) = (furniture, None);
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

    /// Draws what has changed in the picture, and paints the tube. A picture that cannot be drawn
    /// is left out.
    pub fn update(&mut self, moment: Moment) -> Result<(), DrawError> {
        let is_on_tube = self.page.as_ref().is_some_and(|page| page.strokes_sent > 0);
        if self.picture.is_outdated() && is_on_tube && self.sheet.is_none() {
            self.page = None;
        }
        let drawn = self.picture.draw(&self.interrupt);
        if drawn.is_err() && is_on_tube {
            self.page = None;
        }
        self.paint(moment);
        drawn
    }

    /// Adds to the dialogue on the tube, if that needs no erase.
    pub fn write_on(&mut self) {
        self.extend_page(1);
    }

    fn paint(&mut self, moment: Moment) {
        let (spare, is_waiting) = match moment {
            Moment::Working => (1, false),
            Moment::Waiting { rows } => (rows.max(1), true),
            Moment::Finished => (1, true),
        };
        if matches!(moment, Moment::Waiting { .. }) && self.answer_needs_the_screen() {
            (self.is_reading, self.page) = (true, None);
        }
        let answer = self.answer.max(self.floor);
        let is_cut =
            |page: &Page| page.first.line > answer && !page.has_all_it_can && !page.scrolls;
        if is_waiting && self.page.as_ref().is_some_and(is_cut) {
            self.page = None;
        }
        if !self.extend_page(spare) {
            self.start_page(spare, is_waiting);
        }
        let strokes = match &self.sheet {
            _ if self.is_aside() || self.is_making_way => &[],
            Some(sheet) => sheet.as_slice(),
            None => self.picture.strokes(),
        };
        if let Some(page) = &mut self.page {
            self.driver.splice(&strokes[page.strokes_sent..]);
            page.strokes_sent = strokes.len();
        }
    }

    fn answer_needs_the_screen(&self) -> bool {
        if self.width() == WIDE || self.answer_has_drawn || self.is_pointing() {
            return false;
        }
        let lines = || self.dialogue.lines_from(self.answer.max(self.floor));
        let too_wide = lines().filter(|(_, line)| line.chars().count() > NARROW);
        lines().nth(ROWS - 2).is_some() || too_wide.count() > WIDE_LINES_BORNE
    }

    /// Whether the picture has been set aside, so that the dialogue can be read.
    pub fn is_aside(&self) -> bool {
        self.is_reading || self.rows_back > 0
    }

    fn is_pointing(&self) -> bool {
        self.tablet_mode.is_some_and(|mode| mode.drives_crosshair)
    }

    fn width(&self) -> usize {
        let has_picture =
            self.is_pointing() || self.sheet.is_some() || !self.picture.scene().is_empty();
        if has_picture && !self.is_aside() {
            NARROW
        } else {
            WIDE
        }
    }

    /// Says whether what is new fitted, with `spare` rows left for typing, the present one included.
    fn extend_page(&mut self, spare: usize) -> bool {
        let width = self.width();
        let Some(page) = self.page.as_mut().filter(|page| page.widest <= width) else {
            return false;
        };
        if self.rows_back > 0 {
            return true;
        } else if page.scrolls {
            self.scroll(spare);
            return true;
        }
        let width = if page.strokes_sent > 0 { NARROW } else { width };
        let rows = self.dialogue.rows_from(page.painted, page.column, width);
        let rows: Vec<Row> = rows.take(ROWS + 1).collect();
        let fits = page.row + rows.len() - 1 + spare <= ROWS;
        if fits {
            page.write(&rows, &mut self.driver);
            page.painted = self.dialogue.end();
        }
        fits
    }

    fn scroll(&mut self, spare: usize) {
        let Some(page) = &mut self.page else { return };
        let backwards = self.dialogue.rows_backwards(NARROW);
        let shown = backwards.take_while(|row| row.start.line >= self.floor);
        let mut rows: Vec<Row> = shown.take(ROWS + 1 - spare).collect();
        rows.reverse();
        page.painted = self.dialogue.end();
        page.first = rows.first().map_or(page.painted, |row| row.start);
        (page.row, page.column, self.page_start) = (0, 0, page.first);
        let mut frame = Tektronix::default();
        page.write(&rows, &mut frame);
        self.hold(Layer::Dialogue, frame.take_bytes());
    }

    fn start_page(&mut self, spare: usize, is_waiting: bool) {
        let room = ROWS + 1 - spare;
        let backwards = self.dialogue.rows_backwards(self.width());
        let mut rows: Vec<Row> = backwards.skip(self.rows_back).take(room + 1).collect();
        let rows_since = |place: Place| rows.iter().take_while(|row| row.start >= place).count();
        let since_line = |line| rows_since(Place { line, byte: 0 });
        let wanted = match (rows_since(self.page_start), &self.page) {
            // The text stays where it was when only the picture has changed.
            (same, None) if same + ROWS_CARRIED <= room => same,
            _ => ROWS_CARRIED,
        };
        let wanted = match is_waiting {
            _ if self.rows_back > 0 => room - 1,
            true => wanted.max(since_line(self.answer.saturating_sub(1))),
            false => wanted,
        };
        let floor = if self.rows_back > 0 { 0 } else { self.floor };
        let is_costly = self.shows_picture() && self.picture.strokes().len() > BYTES_WORTH_KEEPING;
        let scrolls = self.may_scroll && is_costly;
        rows.truncate(if scrolls {
            0
        } else {
            wanted.min(room).min(since_line(floor))
        });
        rows.reverse();

        self.driver.erase();
        self.was_erased = true;
        if self.tablet_mode.is_some() {
            self.driver.arm_tablet(self.tablet_mode);
        }
        self.driver.splice(&self.furniture);
        let mut page = Page {
            first: rows.first().map_or(self.dialogue.end(), |row| row.start),
            painted: self.dialogue.end(),
            has_all_it_can: is_waiting,
            scrolls,
            ..Page::default()
        };
        page.write(&rows, &mut self.driver);
        if self.rows_back > 0 {
            (page.row, page.column) = (page.row + 1, 0);
        } else {
            self.page_start = page.first;
        }
        self.page = Some(page);
        if scrolls {
            self.scroll(spare);
        }
    }

    /// What the user may wish to know about what is not on the screen.
    pub fn hint(&self) -> &'static str {
        let answer = self.answer.max(self.floor);
        let is_cut = |page: &Page| page.first.line > answer;
        match self.page.as_ref().is_some_and(is_cut) {
            _ if self.rows_back > 0 => "PgUp, PgDn: turn pages   Return: go on",
            true => "PgUp: the lines before these",
            false if self.is_reading => "Return: back to the picture",
            false if self.picture.is_withheld() => "^L: draw the picture",
            false if self.picture.is_rough() => "^L: draw the picture afresh",
            false => "",
        }
    }

    pub fn show_status(&mut self, status: &str) {
        self.hold(Layer::Status, status_frame(status));
    }

    /// How many rows the dialogue's last line takes with this many more characters, and a cursor.
    pub fn rows_to_type(&self, characters: usize) -> usize {
        let column = self.dialogue.rows_backwards(self.width()).next();
        let column = column.map_or(0, |row| row.indent + row.text.chars().count());
        ((column + characters) / self.width() + 1).min(ROWS / 2)
    }

    /// Shows text in write-thru after the dialogue, with the cursor on one of its characters.
    pub fn show_typing(&mut self, text: &[char], cursor: usize) {
        if self.page.is_some() {
            let (frame, cursor) = self.field().frame(text, cursor);
            self.hold(Layer::Typing, frame);
            self.driver.text(cursor, "");
        }
    }

    /// The room after the dialogue. While an erase is due, only the row below the page is sure
    /// to be blank.
    fn field(&self) -> Field {
        let page = self.page.as_ref();
        let (row, column) = page.map_or((ROWS, 0), |page| (page.row, page.column));
        let has_picture = page.is_none_or(|page| page.strokes_sent > 0);
        let width = if has_picture { NARROW } else { self.width() };
        Field { row, column, width }
    }

    /// The room after the dialogue, and what has been written since it was painted, laid out for
    /// that room. More than a page of it is left out.
    pub fn unpainted(&self) -> (Field, Vec<char>) {
        let (field, mut text) = (self.field(), Vec::new());
        if let Some(page) = &self.page {
            let rows = self
                .dialogue
                .rows_from(page.painted, field.column, field.width);
            for (index, row) in rows.enumerate() {
                match index {
                    0 => {}
                    ROWS => return (field, Vec::new()),
                    _ => text.resize((index * field.width).saturating_sub(field.column), ' '),
                }
                text.resize(text.len() + row.indent, ' ');
                text.extend(row.text.chars());
            }
        }
        (field, text)
    }

    /// Puts the terminal's cursor at the end of the dialogue.
    pub fn park_cursor(&mut self) {
        if let Some(page) = &self.page {
            self.driver.text(cell(page.row, page.column), "");
        }
    }

    /// Has these layers sent again, changed or not.
    pub fn doubt(&mut self, layers: [Layer; 2]) {
        if let Some(page) = &mut self.page {
            for layer in layers {
                page.in_doubt[layer as usize] = true;
            }
        }
    }

    pub fn lend_cursor(&mut self) -> Option<Point> {
        self.driver.lend_cursor()
    }

    pub fn hold(&mut self, layer: Layer, frame: Vec<u8>) {
        let Some(page) = &mut self.page else { return };
        let is_in_doubt = std::mem::take(&mut page.in_doubt[layer as usize]);
        if is_in_doubt || page.frames[layer as usize] != frame {
            self.driver.hold(layer, &frame);
            page.frames[layer as usize] = frame;
        }
    }
}

impl Page {
    /// The first row goes on from the cursor.
    fn write(&mut self, rows: &[Row], driver: &mut Tektronix) {
        for (index, row) in rows.iter().enumerate() {
            if index > 0 {
                (self.row, self.column) = (self.row + 1, 0);
            }
            self.column += row.indent;
            if !row.text.is_empty() {
                driver.text(cell(self.row, self.column), row.text);
                self.column += row.text.chars().count();
                self.widest = self.widest.max(self.column);
            }
        }
    }
}
