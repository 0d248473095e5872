//! The arm, acting out a [`Plot`] in simulated time. The plot may grow while it does.
//!
//! The interpreter logs actions at once, however long they would take. An [`Arm`] is a cursor in
//! that log which moves only as its caller gives it time, and can stop part of the way through an
//! action. It never changes the plot, so several can follow the same one. It stops at the end of
//! each sheet until it is told to change sheets.

use std::time::Duration;

use glam::{DVec2, IVec2};

use super::model::{Mechanics, Model};
use super::plot::{Action, Holder, Nib, Plot};

/// A place in a plot's log, and the time spent so far on the action there.
#[derive(Clone, Debug)]
pub struct Arm {
    mechanics: Mechanics,
    /// The holder as it was before the action under way.
    holder: Holder,
    sheet: usize,
    action: usize,
    seconds_into_action: f64,
    seconds_of_finished_actions: f64,
}

/// Something to be seen or heard. Points are in plotter units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// The pen met the paper, and left a dot.
    Lowered {
        at: DVec2,
        nib: Nib,
    },
    Raised,
    /// A line, or part of one, drawn at a mean speed in mm/s.
    Drew {
        from: DVec2,
        to: DVec2,
        nib: Nib,
        speed: f64,
    },
    /// A pen went into its stall or came out.
    Gripped,
}

/// Where the pen is at one instant, for drawing the mechanism and making its sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// In plotter units.
    pub at: DVec2,
    /// The ends of the move under way, and how far along it the pen is, from 0 to 1.
    pub leg: [IVec2; 2],
    pub along: f64,
    /// In mm/s.
    pub velocity: DVec2,
    pub nib: Nib,
    /// From 0 on the paper to 1 when raised.
    pub lift: f64,
}

impl Arm {
    pub fn new(model: Model) -> Self {
        Self {
            mechanics: model.mechanics(),
            holder: Holder::at_power_on(model),
            sheet: 0,
            action: 0,
            seconds_into_action: 0.0,
            seconds_of_finished_actions: 0.0,
        }
    }

    /// Works for `time`, reporting what happens to `see`. Returns the time left over if the sheet's
    /// actions run out first.
    pub fn advance(&mut self, plot: &Plot, time: Duration, mut see: impl FnMut(Event)) -> Duration {
        let mut left = time.as_secs_f64();
        while let Some(action) = self.current(plot) {
            let whole = self.holder.seconds_for(action, &self.mechanics);
            let spent = left.min(whole - self.seconds_into_action);
            let is_finished = left >= whole - self.seconds_into_action;
            let from = self.pose(plot).at;
            left -= spent;
            self.seconds_into_action += spent;
            if is_finished {
                self.holder.apply(action);
                self.action += 1;
                self.seconds_into_action = 0.0;
                self.seconds_of_finished_actions += whole;
            }
            let (to, nib) = (self.pose(plot).at, self.holder.nib);
            match action {
                Action::MoveTo(_) if self.holder.is_down && spent > 0.0 => {
                    let speed = from.distance(to) / self.mechanics.units_per_mm / spent;
                    see(Event::Drew {
                        from,
                        to,
                        nib,
                        speed,
                    });
                }
                Action::Lower if is_finished => see(Event::Lowered { at: to, nib }),
                Action::Raise if is_finished => see(Event::Raised),
                Action::Grip(_) if is_finished => see(Event::Gripped),
                _ => {}
            }
            if !is_finished {
                return Duration::ZERO;
            }
        }
        Duration::try_from_secs_f64(left).unwrap_or(time)
    }

    /// Whether every action logged so far on this sheet has been acted out.
    pub fn has_finished_sheet(&self, plot: &Plot) -> bool {
        self.current(plot).is_none()
    }

    /// Goes on to the next sheet, if this one is done and there is another. Returns whether it did.
    pub fn change_sheet(&mut self, plot: &Plot) -> bool {
        let can_change = self.current(plot).is_none() && self.sheet + 1 < plot.sheets.len();
        if can_change {
            self.sheet += 1;
            self.action = 0;
        }
        can_change
    }

    /// The index of the sheet on the platen.
    pub fn sheet(&self) -> usize {
        self.sheet
    }

    /// How long the arm has been working.
    pub fn seconds(&self) -> f64 {
        self.seconds_of_finished_actions + self.seconds_into_action
    }

    /// Where the pen is now, which may be part of the way through an action.
    pub fn pose(&self, plot: &Plot) -> Pose {
        let mut pose = Pose {
            at: self.holder.at.as_dvec2(),
            leg: [self.holder.at; 2],
            along: 0.0,
            velocity: DVec2::ZERO,
            nib: self.holder.nib,
            lift: if self.holder.is_down { 0.0 } else { 1.0 },
        };
        let time = self.seconds_into_action;
        match self.current(plot).filter(|_| time > 0.0) {
            Some(Action::MoveTo(to)) => {
                let (length, top_speed) = self.holder.course(to, &self.mechanics);
                let (covered, speed) = self.mechanics.progress(length, top_speed, time);
                let per_mm = (to - self.holder.at).as_dvec2() / length;
                pose.at += per_mm * covered;
                pose.leg[1] = to;
                pose.along = covered / length;
                pose.velocity = per_mm * speed / self.mechanics.units_per_mm;
            }
            Some(Action::Lower) => pose.lift = 1.0 - time / self.mechanics.lift_time,
            Some(Action::Raise) => pose.lift = time / self.mechanics.lift_time,
            _ => {}
        }
        pose
    }

    /// The action under way, or `None` if the sheet has no more.
    fn current(&self, plot: &Plot) -> Option<Action> {
        plot.sheets[self.sheet].actions.get(self.action).copied()
    }
}
