//! Stops a file at the foot of each page, which at full speed would otherwise never be seen.

use std::collections::VecDeque;

use crate::devices::tube::Event;

#[derive(Default)]
pub struct Pager {
    /// How many pages with something stored on them have begun.
    page: usize,
    page_is_used: bool,
    /// The erase that would end this page, and what has come since.
    held_back: VecDeque<Event>,
}

impl Pager {
    pub fn pass(&mut self, event: Event, on: &mut dyn FnMut(Event)) {
        let is_stored = matches!(event, Event::Mark(mark) if mark.is_stored());
        if self.held_back.is_empty() && !(event == Event::Erase && self.page_is_used) {
            self.page += usize::from(is_stored && !self.page_is_used);
            self.page_is_used |= is_stored;
            on(event);
        } else if self.held_back.is_empty() || self.is_waiting() || is_stored {
            self.held_back.push_back(event);
        }
    }

    /// Whether another page is known to follow. An erase with nothing after it is never passed on.
    pub fn is_waiting(&self) -> bool {
        self.held_back.len() > 1
    }

    pub fn page(&self) -> usize {
        self.page
    }

    pub fn turn(&mut self, on: &mut dyn FnMut(Event)) {
        if self.is_waiting() {
            self.page_is_used = false;
            for event in std::mem::take(&mut self.held_back) {
                self.pass(event, on);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::devices::tube::{Mark, Straps, Tube};

    #[test]
    fn each_page_waits_and_the_last_is_not_erased() {
        let (mut pager, mut screen) = (Pager::default(), String::new());
        let mut seen = Vec::new();
        let show = |screen: &mut String, event| match event {
            Event::Mark(Mark::Character { character, .. }) => screen.push(character),
            _ => screen.clear(),
        };
        Tube::new(Straps::default()).receive(
            b"\x1b\x0cab\x1b\x0c\x1b\x0cc\x1b\x0cd\x1b\x0c",
            |event| {
                pager.pass(event, &mut |event| show(&mut screen, event));
            },
        );
        for _ in 0..4 {
            seen.push(format!("{} {screen} {}", pager.page(), pager.is_waiting()));
            pager.turn(&mut |event| show(&mut screen, event));
        }
        assert_eq!(seen, ["1 ab true", "2 c true", "3 d false", "3 d false"]);
    }
}
