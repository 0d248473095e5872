//! What shows on the tube without being stored: the line being typed, the status and the cursor.

use super::{Page, Screen};
use crate::devices::tube::Point;
use crate::host::field::{Field, status_frame};
use crate::host::layout::{NARROW, ROWS, cell};
use crate::host::tektronix::Layer;

impl Screen {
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
    pub fn invalidate_layers(&mut self, layers: [Layer; 2]) {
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
