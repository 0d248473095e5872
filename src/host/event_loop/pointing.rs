//! What the pen does: it works a program's tool, presses the menu, or moves the view.

use std::collections::VecDeque;
use std::time::Duration;

use glam::DVec2;

use super::{Host, Next, State};
use crate::devices::tablet::{Header, Mode, Report};
use crate::diagnostic::Diagnostic;
use crate::drawing::Camera;
use crate::host::display_list;
use crate::host::layout::{self, INSTRUCTION, INSTRUCTION_COLUMNS, READ_OUT};
use crate::host::navigation::{self, Motion};
use crate::host::pen::menu::{self, Command, Strip};
use crate::host::pen::{Action, Aids, Tool, ToolEvent};
use crate::host::tektronix::{Layer, Tektronix};
use crate::host::typing::Echo;
use crate::language::{Console, Reply};

/// A press made while the host was busy is forgotten after this long.
const PRESS_LIFE: Duration = Duration::from_secs(2);
/// The view settles when its keys have rested this long.
const SETTLING_TIME: Duration = Duration::from_millis(300);
/// A pen that has moved less than this since it was pressed is only unsteady.
const TREMOR: f64 = 24.0;

#[derive(Default)]
pub struct PenState {
    reports: VecDeque<(Report, Duration)>,
    at: Option<DVec2>,
    stroke: Option<Stroke>,
    preview: Option<Preview>,
    aids: Aids,
    /// Whether the pen's layers need drawing again.
    has_moved: bool,
    instruction_given: &'static str,
}

/// What a drag across the tube does to a view.
type Gesture = fn(DVec2) -> Motion;

#[derive(Clone, Copy)]
struct Stroke {
    start: DVec2,
    /// How it moves a view, and which. None when it belongs to a tool.
    motion: Option<(Gesture, usize)>,
}

struct Preview {
    cameras: Vec<Camera>,
    has_only_orbited: bool,
    /// None while the pen is down.
    settles_at: Option<Duration>,
}

impl PenState {
    pub fn queue(&mut self, report: Report, now: Duration) {
        let is_movement = matches!(report.header, Header::Near | Header::Drag);
        let last = self.reports.back().map(|(last, _)| last.header);
        if is_movement && last == Some(report.header) {
            self.reports.pop_back();
        }
        self.reports.push_back((report, now));
    }

    pub fn is_down(&self) -> bool {
        self.stroke.is_some()
    }

    pub fn let_go(&mut self) {
        self.reports.clear();
        (self.stroke, self.preview, self.has_moved) = (None, None, true);
    }
}

impl Host {
    pub(super) fn take_up(&mut self, tool: Box<dyn Tool>) {
        self.console.screen.stop_reading();
        self.console.screen.lay_sheet(tool.sheet());
        self.pen_state.preview.take_if(|_| tool.sheet().is_some());
        self.pen_state.instruction_given = "";
        self.pen_state.has_moved = true;
        self.wait_in(State::Pointing(tool));
    }

    /// Acts on the oldest report from the tablet, if there is one and the user has seen the
    /// picture that it points at.
    pub(super) fn take_pen(&mut self) -> bool {
        if self.console.screen.picture.is_outdated() {
            return false;
        }
        let Some((report, when)) = self.pen_state.reports.pop_front() else {
            return false;
        };
        let at = layout::position(report.at.on_tube());
        (self.pen_state.at, self.pen_state.has_moved) = (Some(at), true);
        match report.header {
            Header::Press | Header::BarrelPress if self.now >= when + PRESS_LIFE => {}
            Header::Press => self.press(at),
            Header::BarrelPress => self.begin_stroke(at, Motion::Pan),
            Header::Drag => self.drag(at),
            Header::Lift => self.lift(at),
            Header::Near => {}
        }
        true
    }

    fn strip(&self) -> Strip {
        match &self.state {
            State::Pointing(tool) => tool.panel().map(Strip::of_panel),
            _ => None,
        }
        .unwrap_or_else(|| Strip::of_menu(self.job.language.menu()))
    }

    pub(super) fn show_strip(&mut self) {
        if self.settings.has_tablet {
            let strokes = self.strip().strokes();
            self.console.screen.set_menu_strip(strokes);
        }
    }

    fn press(&mut self, at: DVec2) {
        if let Some(command) = self.strip().command_at(at) {
            self.obey(command);
        } else if self.console.screen.is_aside() {
            self.console.screen.stop_reading();
        } else if !matches!(self.state, State::Pointing(_)) {
            self.begin_stroke(at, Motion::Orbit);
        } else if layout::is_in_picture(at) {
            let (start, motion) = (at, None);
            self.pen_state.stroke = Some(Stroke { start, motion });
            self.act(Action::Press(at));
        }
    }

    fn begin_stroke(&mut self, start: DVec2, motion: Gesture) {
        let screen = &self.console.screen;
        let tile = screen
            .picture
            .tile_at(start)
            .filter(|_| screen.shows_picture());
        let motion = tile.map(|tile| (motion, tile));
        self.pen_state.stroke = motion.map(|_| Stroke { start, motion });
    }

    fn drag(&mut self, at: DVec2) {
        if let Some(Stroke {
            start,
            motion: Some((motion, tile)),
        }) = self.pen_state.stroke
            && (self.pen_state.preview.is_some() || start.distance(at) > TREMOR)
        {
            let cameras = self.console.screen.picture.cameras();
            self.pen_state.preview = Some(Preview {
                cameras: motion(at - start).apply(cameras, Some(tile)),
                has_only_orbited: motion(at - start).is_orbit(),
                settles_at: None,
            });
        }
    }

    fn lift(&mut self, at: DVec2) {
        self.drag(at);
        let stroke = self.pen_state.stroke.take();
        if let Some(preview) = &mut self.pen_state.preview {
            preview.settles_at.get_or_insert(self.now);
        }
        // What is being dragged may be meant to move only a little.
        let is_dragging = matches!(&self.state, State::Pointing(tool)
            if tool.trial(at, &self.console.screen.picture, &self.pen_state.aids).is_some());
        let least = if is_dragging {
            TREMOR / 2.0
        } else {
            4.0 * TREMOR
        };
        if stroke.is_some_and(|stroke| stroke.motion.is_none() && stroke.start.distance(at) > least)
            && layout::is_in_picture(at)
        {
            self.act(Action::Release(at));
        }
    }

    fn obey(&mut self, command: Command) {
        let is_pointing = matches!(self.state, State::Pointing(_));
        let is_prompting = matches!(self.state, State::Prompting);
        match command {
            Command::Home => self.look_home(),
            Command::Plot if is_prompting => self.plot_picture(),
            Command::Undo(_) if is_pointing => self.act(Action::Undo),
            Command::Type(line) | Command::Undo(line) if is_prompting => {
                self.typing.enter(line, &mut self.console.screen)
            }
            Command::Act(action) if is_pointing => self.act(action),
            _ => self.console.screen.bell(),
        }
    }

    fn plot_picture(&mut self) {
        self.typing.withdraw(&mut self.console.screen);
        let scene = self.console.screen.picture.scene().clone();
        if scene.is_empty() {
            return self
                .console
                .warn(&Diagnostic::warning("there is nothing on display to plot"));
        }
        self.console.plotter.new_page();
        match self.console.plot(&scene) {
            Ok(()) => self.console.note("[sent to the plotter]"),
            Err(error) => self.fail(&error),
        }
        self.console.plotter.rest();
    }

    /// A number typed while a tool is in hand is the tool's. Any other line waits for the prompt.
    pub(super) fn take_number(&mut self) -> bool {
        let State::Pointing(tool) = &self.state else {
            return false;
        };
        let (instruction, wants_number) = (tool.instruction(), tool.wants_number());
        let is_new =
            std::mem::replace(&mut self.pen_state.instruction_given, instruction) != instruction;
        if is_new && self.settings.echo == Echo::Stored {
            self.console.note(&format!("[{instruction}]"));
        }
        self.typing.ask(String::new, &mut self.console.screen);
        let Some(line) = self.typing.next_line() else {
            return false;
        };
        let number = line.text.trim().trim_end_matches(';').parse::<f64>().ok();
        if number.is_none() && !wants_number {
            return false;
        }
        self.typing.take_line(&mut self.console.screen);
        self.act(Action::Number(number.unwrap_or(f64::NAN)));
        true
    }

    pub(super) fn act(&mut self, action: Action) {
        let State::Pointing(tool) = &mut self.state else {
            return;
        };
        let screen = &mut self.console.screen;
        screen.stop_reading();
        self.pen_state.has_moved = true;
        let outcome = match action {
            Action::Cancel => ToolEvent::Finished(Reply::Refused("cancelled".into()), None),
            _ => tool.act(action, &screen.picture, &mut self.pen_state.aids),
        };
        screen.lay_sheet(tool.sheet());
        if !matches!(outcome, ToolEvent::Continue) {
            self.typing.withdraw(screen);
        }
        match outcome {
            ToolEvent::Continue => {}
            ToolEvent::Note(note) => self.console.note(&format!("[{note}]")),
            ToolEvent::Objection(message) => {
                screen.bell();
                self.console.warn(&Diagnostic::warning(message));
            }
            ToolEvent::Finished(reply, note) => {
                if let Some(note) = note {
                    self.console.note(&format!("[{note}]"));
                }
                self.pen_state.stroke = None;
                self.answer(reply);
            }
        }
    }

    pub(super) fn look_by_key(&mut self, motion: impl FnOnce(&[Camera]) -> Option<Motion>) {
        let screen = &mut self.console.screen;
        screen.stop_reading();
        let previewed = self
            .pen_state
            .preview
            .as_ref()
            .map(|preview| &preview.cameras[..]);
        let cameras = previewed.unwrap_or(screen.picture.cameras());
        if let Some(motion) = motion(cameras).filter(|_| screen.shows_picture()) {
            self.pen_state.has_moved = true;
            let so_far = self
                .pen_state
                .preview
                .as_ref()
                .is_none_or(|preview| preview.has_only_orbited);
            self.pen_state.preview = Some(Preview {
                cameras: motion.apply(cameras, None),
                has_only_orbited: so_far && motion.is_orbit(),
                settles_at: Some(self.now + SETTLING_TIME),
            });
        }
    }

    pub(super) fn look_home(&mut self) {
        self.pen_state.let_go();
        self.console.screen.stop_reading();
        self.console.screen.picture.look(None);
    }

    /// Makes the previewed view the picture's, once its time has come.
    pub(super) fn settle_look(&mut self) -> Next {
        let is_due = |preview: &mut Preview| preview.settles_at.is_some_and(|due| due <= self.now);
        if let Some(preview) = self.pen_state.preview.take_if(is_due) {
            self.pen_state.has_moved = true;
            let picture = &mut self.console.screen.picture;
            let before = preview
                .has_only_orbited
                .then_some(&picture.scene().views[..]);
            picture.look(Some(navigation::views(&preview.cameras, before)));
        }
        let is_previewed =
            self.pen_state.preview.is_some() && self.settings.echo == Echo::WriteThru;
        self.console.screen.make_way(is_previewed);
        match self
            .pen_state
            .preview
            .as_ref()
            .and_then(|preview| preview.settles_at)
        {
            _ if !self.pen_state.reports.is_empty() => Next::Now,
            Some(due) => Next::At(due),
            None => Next::Never,
        }
    }

    pub(super) fn arm_tablet(&mut self) {
        let is_pointing = matches!(self.state, State::Pointing(_));
        let has_layers = self.settings.echo == Echo::WriteThru;
        let mode = self.settings.has_tablet.then_some(Mode {
            streams: has_layers,
            on_presence: has_layers && is_pointing,
            drives_crosshair: is_pointing,
            reports_lift: true,
        });
        self.console.screen.arm_tablet(mode);
    }

    /// Draws the preview, and the tool's instruction, rubber band and read-out.
    pub(super) fn show_pen(&mut self) {
        let screen = &mut self.console.screen;
        let is_due = std::mem::take(&mut self.pen_state.has_moved) | screen.take_was_erased();
        if !is_due || self.settings.echo == Echo::Stored {
            return;
        }
        let preview = self.pen_state.preview.as_ref();
        let scene = screen.picture.scene();
        let mut preview = preview.map(|preview| display_list::preview(scene, &preview.cameras));
        let mut frame = Tektronix::default();
        if let State::Pointing(tool) = &self.state
            && !screen.is_aside()
        {
            frame.text(INSTRUCTION, tool.instruction());
            if let Some(panel) = tool.panel() {
                menu::light_buttons(panel, &mut frame);
            }
            if preview.is_none() {
                tool.mark(&screen.picture, &mut frame);
            }
            let at = self
                .pen_state
                .at
                .filter(|&at| layout::is_in_picture(at) && preview.is_none());
            if let Some(at) = at {
                let mut read_out =
                    tool.follow(at, &screen.picture, &self.pen_state.aids, &mut frame);
                if let Some(trial) = tool.trial(at, &screen.picture, &self.pen_state.aids) {
                    let job = &mut self.job;
                    match job
                        .language
                        .preview(&mut job.store, trial, &self.console.interrupt)
                    {
                        Ok(scene) => {
                            preview = Some(display_list::preview(&scene, screen.picture.cameras()))
                        }
                        Err(error) => read_out = format!("? {}", error.message),
                    }
                }
                let read_out: String = read_out.chars().take(INSTRUCTION_COLUMNS).collect();
                frame.text(READ_OUT, &read_out);
            }
        }
        screen.hold(Layer::Pen, frame.take_bytes());
        screen.hold(Layer::Preview, preview.unwrap_or_default());
    }
}
