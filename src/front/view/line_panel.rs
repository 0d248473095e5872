//! F4: the bytes on the wires as they pass, each group with its meaning.

use super::canvas::{ACCENT, Canvas, FAINT_TEXT, PANEL, TEXT};
use super::panel::{Panel, Readings, Update};
use crate::workstation::{Analyser, Wire};

/// The columns that the wire's name and the meaning take. The bytes have the rest.
const WIRE_COLUMNS: usize = 6;
const MEANING_COLUMNS: usize = 19;

#[derive(Default)]
pub struct LinePanel {
    analyser: Analyser,
}

impl Panel for LinePanel {
    fn title(&self) -> &str {
        "Line"
    }

    fn key(&self) -> u8 {
        4
    }

    fn update(&mut self, Readings { traffic, .. }: &Readings) -> Update {
        for traffic in traffic {
            self.analyser.watch(traffic);
        }
        Update {
            changed: !traffic.is_empty(),
            ..Update::default()
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, _fresh: bool) {
        let (area, cell) = (canvas.area(), canvas.cell());
        canvas.fill(area, PANEL);
        let room = (area.width / cell.width).saturating_sub(WIRE_COLUMNS + MEANING_COLUMNS + 2);
        let entries = self.analyser.entries();
        let latest = entries
            .iter()
            .skip(entries.len().saturating_sub(area.height / cell.height));
        for (row, entry) in latest.enumerate() {
            let (wire, colour) = match entry.wire {
                Wire::Tube => ("tube", ACCENT),
                Wire::Host => ("host", [236, 190, 92]),
                Wire::Plotter => ("plot", [132, 180, 244]),
            };
            let y = row * cell.height;
            let x = canvas.text(cell.width, y, &format!("→{wire} "), FAINT_TEXT);
            let x = canvas.text(x, y, &format!("{:room$.room$} ", entry.bytes()), colour);
            canvas.text(x, y, &entry.meaning(), TEXT);
        }
    }
}
