//! F1: the list of keys.

use super::canvas::{ACCENT, Canvas, PANEL, TEXT};
use super::panel::Panel;
use crate::front::{Presenter, key_list};

pub struct KeysPanel {
    keys: Vec<(&'static str, &'static str)>,
}

impl KeysPanel {
    pub fn new(presenter: &Presenter) -> Self {
        Self {
            keys: presenter.keys(),
        }
    }
}

impl Panel for KeysPanel {
    fn title(&self) -> &str {
        "Keys"
    }

    fn key(&self) -> u8 {
        1
    }

    fn draw(&mut self, canvas: &mut Canvas, _fresh: bool) {
        let (area, cell) = (canvas.area(), canvas.cell());
        canvas.fill(area, PANEL);
        let lines = key_list::lines(&self.keys, (area.width / cell.width).saturating_sub(2));
        for (row, (keys, action)) in lines.iter().enumerate() {
            let x = canvas.text(cell.width, row * cell.height, keys, ACCENT);
            canvas.text(x, row * cell.height, action, TEXT);
        }
    }
}
