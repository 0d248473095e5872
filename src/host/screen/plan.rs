//! What to paint next. [`plan`] is a pure function of the moment, the picture and the tube.

use super::picture::{Cost, Rendering};

/// How much may be painted now. The caller, who has the clock, decides this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Due {
    /// A program is running, and the tube was brought up to date a moment ago.
    Nothing,
    /// A running program's text, but not its picture.
    Text,
    /// The text and the picture.
    Everything,
    /// The project is about to be saved, and the tube could draw while the disk works.
    BeforeSaving,
    /// It is the user's turn.
    Prompt,
    /// It is the user's turn, and they have paused.
    Pause,
}

/// What the tube has stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stored {
    /// A page that must be erased, whatever the state of the picture.
    Obsolete,
    /// The dialogue, beside a blank space that the picture may take.
    Text,
    /// The dialogue, and strokes of the picture.
    Picture,
    /// Something that has taken the picture's place: a pen tool's sheet, or full-width text.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    Wait,
    /// Add new text if it fits on the page, and leave the picture alone.
    AppendText,
    /// The same, and tell the user that a long drawing is about to begin.
    Announce,
    /// Add new text and strokes. A page that cannot take the text is still started afresh.
    Append,
    EraseAndRepaint,
    /// Draw a provisional picture properly, and then erase and repaint, unless a key comes first.
    Redraw,
}

pub fn plan(due: Due, rendering: Rendering, cost: Cost, stored: Stored) -> Plan {
    let is_stale = matches!(rendering, Rendering::Stale { .. });
    let is_unannounced = matches!(rendering, Rendering::Stale { is_announced } if !is_announced);
    let is_provisional = matches!(rendering, Rendering::Provisional(_));
    match due {
        Due::Nothing => Plan::Wait,
        Due::Text => Plan::AppendText,
        Due::BeforeSaving if !is_stale || cost != Cost::Light => Plan::Wait,
        Due::Prompt | Due::Pause if is_unannounced && cost == Cost::Heavy => Plan::Announce,
        Due::Pause if is_provisional && stored != Stored::Other => Plan::Redraw,
        _ if stored == Stored::Obsolete => Plan::EraseAndRepaint,
        _ if stored == Stored::Picture && is_stale => Plan::EraseAndRepaint,
        _ => Plan::Append,
    }
}

#[cfg(test)]
mod tests {
    use super::Cost::{Heavy, Light};
    use super::Due::{BeforeSaving, Everything, Nothing, Pause, Prompt};
    use super::Plan::{Announce, Append, AppendText, EraseAndRepaint, Redraw, Wait};
    use super::Rendering::{Cancelled, Current, Provisional, Unavailable};
    use super::Stored::{Obsolete, Other, Picture};
    use super::*;

    #[test]
    fn each_situation_has_its_plan() {
        let [stale, announced] =
            [false, true].map(|is_announced| Rendering::Stale { is_announced });
        let table = [
            // A running program is not held up by painting that is not due.
            (Nothing, stale, Light, Obsolete, Wait),
            (Due::Text, stale, Heavy, Picture, AppendText),
            // Only strokes that are both stored and wrong cost an erase.
            (Everything, Current, Heavy, Picture, Append),
            (Everything, stale, Light, Picture, EraseAndRepaint),
            (Everything, stale, Cost::None, Picture, EraseAndRepaint),
            (Everything, stale, Light, Stored::Text, Append),
            (Everything, stale, Light, Other, Append),
            (Prompt, Current, Light, Obsolete, EraseAndRepaint),
            // Only a quick repaint goes before a save.
            (BeforeSaving, stale, Light, Picture, EraseAndRepaint),
            (BeforeSaving, stale, Light, Stored::Text, Append),
            (BeforeSaving, stale, Heavy, Picture, Wait),
            (BeforeSaving, stale, Cost::None, Picture, Wait),
            (BeforeSaving, Current, Light, Obsolete, Wait),
            // A long drawing is announced once, and only to a user who is waiting.
            (Prompt, stale, Heavy, Picture, Announce),
            (Pause, stale, Heavy, Stored::Text, Announce),
            (Prompt, announced, Heavy, Picture, EraseAndRepaint),
            (Everything, stale, Heavy, Picture, EraseAndRepaint),
            // A provisional picture is redrawn in a pause, if it is there to be seen.
            (Prompt, Provisional(1), Heavy, Picture, Append),
            (Pause, Provisional(1), Heavy, Picture, Redraw),
            (Pause, Provisional(1), Heavy, Other, Append),
            // What was stopped or could not be fetched is not tried again.
            (Pause, Cancelled, Heavy, Stored::Text, Append),
            (Pause, Unavailable, Cost::None, Other, Append),
        ];
        for row @ (due, rendering, cost, stored, wanted) in table {
            assert_eq!(plan(due, rendering, cost, stored), wanted, "{row:?}");
        }
    }
}
