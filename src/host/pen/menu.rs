//! The menu strip along the bottom of the tablet.

use glam::{DVec2, dvec2};

use super::Action;
use crate::devices::tube::Point;
use crate::host::layout::{MENU_EDGES, PICTURE_CORNER, PICTURE_SIDE, TEXT_SIZE};
use crate::host::tektronix::Tektronix;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// Types a line at the prompt.
    Type(&'static str),
    /// Works the tool in hand.
    Act(Action),
    /// The tool's last press, or else the last statement.
    Undo,
    Home,
    Plot,
}

const SQUARES: [(&str, Command); 11] = [
    ("MOVE", Command::Type("MOVE PICK TO LOCA;")),
    ("NAME", Command::Type("WRITE PICK;")),
    ("ERASE", Command::Type("ERASE PICK;")),
    ("CLEAR", Command::Type("CLEAR;")),
    ("UNDO", Command::Undo),
    ("GRID", Command::Act(Action::Grid)),
    ("DONE", Command::Act(Action::Done)),
    ("CANCEL", Command::Act(Action::Cancel)),
    ("HOME", Command::Home),
    ("PLOT", Command::Plot),
    ("HELP", Command::Type("HELP;")),
];
const SQUARE_WIDTH: f64 = PICTURE_SIDE / SQUARES.len() as f64;

pub fn command_at(at: DVec2) -> Option<Command> {
    let along = (at.x - PICTURE_CORNER.x) / SQUARE_WIDTH;
    let square = SQUARES.get(along as usize);
    let is_on_strip = along >= 0.0 && at.y <= MENU_EDGES[1];
    square.filter(|_| is_on_strip).map(|&(_, command)| command)
}

pub fn strokes() -> Vec<u8> {
    let [bottom, top] = MENU_EDGES;
    let edge = |index: usize| PICTURE_CORNER.x + SQUARE_WIDTH * index as f64;
    let mut driver = Tektronix::default();
    for height in MENU_EDGES {
        driver.line(dvec2(edge(0), height), dvec2(edge(SQUARES.len()), height));
    }
    for x in (0..=SQUARES.len()).map(edge) {
        driver.line(dvec2(x, bottom), dvec2(x, top));
    }
    for (index, (label, _)) in SQUARES.iter().enumerate() {
        let width = f64::from(TEXT_SIZE.width()) * (label.len() as f64 - 0.25);
        let x = edge(index) + (SQUARE_WIDTH - width) / 2.0;
        driver.text(Point::nearest(x, bottom + 38.0), label);
    }
    driver.take_bytes()
}
