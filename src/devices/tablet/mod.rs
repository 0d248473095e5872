//! The Tektronix 4954 graphics tablet: a card in the terminal that shares its line.
//!
//! Its size, its four modes and its driving of the crosshair are from the 4953/4954 instruction
//! manual. The resolution and the first three headers are unconfirmed. The command's bits, the
//! other two headers and the barrel switch are ours.

mod protocol;

pub use protocol::{Count, Header, Mode, Report};

use super::tube::Point;

/// What is being pressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Switch {
    #[default]
    Open,
    Tip,
    Barrel,
}

/// The pen, placed by the point of the tube that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pen {
    pub x: u16,
    pub y: u16,
    pub switch: Switch,
}

/// It is silent until the host arms it with a [`Mode`].
#[derive(Clone, Debug, Default)]
pub struct Tablet {
    /// None until the host arms it.
    mode: Option<Mode>,
    /// None when the pen is out of proximity.
    position: Option<Count>,
    switch: Switch,
    /// Whether a press has been reported, and its lift has not yet happened.
    in_stroke: bool,
    last_reported: Option<Count>,
}

impl Tablet {
    /// Obeys the character that followed `ESC !`.
    pub fn command(&mut self, character: u8) {
        self.mode = Mode::from_command(character);
    }

    /// Moves the pen, and gives what must be reported at once: a press, a lift or an approach.
    pub fn set_pen(&mut self, pen: Option<Pen>) -> impl Iterator<Item = Report> + use<> {
        let position = pen.map(|pen| Count::under(Point::new(pen.x, pen.y)));
        let switch = pen.map_or(Switch::Open, |pen| pen.switch);
        let (before, switch_before) = (self.position, self.switch);
        self.position = position;
        self.switch = switch;

        let lifted = switch != switch_before && std::mem::take(&mut self.in_stroke);
        let reports = self.mode.zip(position.or(before)).map(|(mode, at)| {
            let lift = (lifted && mode.reports_lift).then_some(Header::Lift);
            let arrival = match switch {
                Switch::Open if before.is_none() && mode.on_presence => Some(Header::Near),
                _ if switch == switch_before => None,
                Switch::Open => None,
                Switch::Tip => Some(Header::Press),
                Switch::Barrel => Some(Header::BarrelPress),
            };
            self.in_stroke |= arrival.is_some() && switch != Switch::Open;
            if lift.or(arrival).is_some() {
                self.last_reported = Some(at);
            }
            [lift, arrival].map(|header| header.map(|header| Report { header, at }))
        });
        reports.into_iter().flatten().flatten()
    }

    /// The next point of a stream, if the pen has moved. Asked for only when the line is free,
    /// so that a slow line carries the newest position and no backlog.
    pub fn stream(&mut self) -> Option<Report> {
        let (mode, at) = self.mode.zip(self.position)?;
        let header = if self.in_stroke {
            Header::Drag
        } else {
            mode.on_presence.then_some(Header::Near)?
        };
        let is_due = mode.streams && self.last_reported != Some(at);
        is_due.then(|| {
            self.last_reported = Some(at);
            Report { header, at }
        })
    }

    /// Where the tablet is holding the terminal's crosshair.
    pub fn crosshair(&self) -> Option<Point> {
        let (mode, at) = self.mode.zip(self.position)?;
        mode.drives_crosshair.then(|| at.on_tube())
    }

    /// Whether a press has been reported, and the pen is still down.
    pub fn is_in_stroke(&self) -> bool {
        self.in_stroke
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The headers sent as the pen approaches, moves, presses, drags, lifts and leaves.
    fn headers(mode: Option<Mode>) -> Vec<Header> {
        let mut tablet = Tablet::default();
        tablet.command(Mode::command(mode));
        let path = [
            Switch::Open,
            Switch::Open,
            Switch::Tip,
            Switch::Tip,
            Switch::Open,
        ];
        let pens = (0..).zip(path).map(|(step, switch)| {
            let (x, y) = (100 * step, 50);
            Some(Pen { x, y, switch })
        });
        let mut reports = Vec::new();
        for pen in pens.chain([None]) {
            reports.extend(tablet.set_pen(pen));
            reports.extend(tablet.stream());
            assert_eq!(tablet.stream(), None, "a pen at rest is silent");
        }
        reports.iter().map(|report| report.header).collect()
    }

    #[test]
    fn each_mode_reports_its_own_points() {
        use Header::*;
        let mode = |streams, on_presence, reports_lift| {
            Some(Mode {
                streams,
                on_presence,
                reports_lift,
                drives_crosshair: false,
            })
        };
        assert_eq!(headers(None), []);
        assert_eq!(headers(mode(false, false, false)), [Press]);
        assert_eq!(headers(mode(false, true, false)), [Near, Press]);
        assert_eq!(headers(mode(true, false, true)), [Press, Drag, Lift]);
        let everything = [Near, Near, Press, Drag, Lift];
        assert_eq!(headers(mode(true, true, true)), everything);
    }

    #[test]
    fn a_pen_taken_away_while_pressed_is_lifted() {
        let mut tablet = Tablet::default();
        tablet.command(b'_');
        let (x, y, switch) = (1600, 800, Switch::Barrel);
        assert_eq!(tablet.set_pen(Some(Pen { x, y, switch })).count(), 1);
        assert_eq!(tablet.crosshair(), Some(Point::new(1600, 800)));
        let (header, at) = (Header::Lift, Count { x: 1500, y: 750 });
        assert!(tablet.set_pen(None).eq([Report { header, at }]));
        assert_eq!(tablet.crosshair(), None);
    }
}
