//! The buttons under the tube. Each does what a key does, for those who have no such key.

use serde::Serialize;

use crate::front::view::View;

const PLOTTER_PANEL: u8 = 2;
const HARD_COPY: u8 = 10;
const SOUND: u8 = 12;

/// What a station is showing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Live,
    Lesson,
    Replay,
    Tube,
    Plotter,
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Keys(&'static str),
    FunctionKey(u8),
    /// The keys that the plotter takes when it has the window to itself.
    PlotterKeys(&'static str),
}

#[derive(Clone, PartialEq, Serialize)]
pub struct Control {
    pub group: &'static str,
    pub label: String,
    /// None unless it switches something on and off.
    is_on: Option<bool>,
    #[serde(skip)]
    action: Action,
}

type Buttons = &'static [(&'static str, &'static str)];

const PROGRAM: Buttons = &[("Stop", "\x03")];
const PEN: Buttons = &[
    ("Done", "\r"),
    ("Take back", "\x7f"),
    ("Grid", "\t"),
    ("Cancel", "\x1b"),
];
/// Each begins with ^U, to clear the line.
const LESSON: Buttons = &[
    ("Hint", "\x15HINT\r"),
    ("Task", "\x15TASK\r"),
    ("Next", "\x15NEXT\r"),
];
const LOOKING: Buttons = &[
    ("Zoom in", "\x1b+"),
    ("Zoom out", "\x1b-"),
    ("Reset view", "\x1b0"),
];
const REPLAY: Buttons = &[
    ("Play or pause", " "),
    ("Start", "\x1b[H"),
    ("Back", "\x1b[D"),
    ("Forward", "\x1b[C"),
    ("End", "\x1b[F"),
    ("Slower", "-"),
    ("Faster", "+"),
    ("Take over", "t"),
];
const PAGES: Buttons = &[("Next page", " ")];
const PLOTTER: Buttons = &[
    ("Pause plotter", " "),
    ("New sheet", "n"),
    ("Finish plot", "\r"),
    ("Plot slower", "-"),
    ("Plot faster", "+"),
    ("Real speed", "1"),
];

/// The buttons that suit the moment.
pub fn all(view: &View, mode: Mode, awaits_pen: bool) -> Vec<Control> {
    let mut controls = Vec::new();
    let mut add = |group, label: &str, is_on, action| {
        controls.push(Control {
            group,
            label: label.into(),
            is_on,
            action,
        })
    };
    let is_live = matches!(mode, Mode::Live | Mode::Lesson);
    let keyed = [
        ("Program", PROGRAM, is_live),
        ("Pen", PEN, awaits_pen),
        ("Lesson", LESSON, mode == Mode::Lesson && !awaits_pen),
        ("View", LOOKING, is_live),
        ("Replay", REPLAY, mode == Mode::Replay),
        ("Pages", PAGES, mode == Mode::Tube),
    ];
    for (group, buttons, _) in keyed.into_iter().filter(|(.., applies)| *applies) {
        for (label, keys) in buttons {
            add(group, label, None, Action::Keys(keys));
        }
    }
    if mode != Mode::Plotter {
        for (title, key, is_showing) in view.panels() {
            add("Panels", title, Some(is_showing), Action::FunctionKey(key));
        }
        add("Machine", "Hard copy", None, Action::FunctionKey(HARD_COPY));
    }
    add(
        "Machine",
        "Sound",
        Some(!view.presenter.sound.is_muted()),
        Action::FunctionKey(SOUND),
    );
    if shows_plotter(view) {
        for (label, keys) in PLOTTER {
            add("Plotter", label, None, Action::PlotterKeys(keys));
        }
    }
    controls
}

pub fn shows_plotter(view: &View) -> bool {
    view.panels()
        .any(|(_, key, is_showing)| key == PLOTTER_PANEL && is_showing)
}

impl Control {
    pub fn press(&self, view: &mut View) {
        match self.action {
            Action::Keys(keys) => view.type_bytes(keys.as_bytes()),
            Action::FunctionKey(number) => view.function_key(number),
            Action::PlotterKeys(keys) => view.type_at_panel(PLOTTER_PANEL, keys.as_bytes()),
        }
    }
}
