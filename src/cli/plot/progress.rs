//! The progress bar of `--send`.

use std::io::{self, IsTerminal, Write};

use crate::devices::plotter::minutes_and_seconds;

const WIDTH: usize = 30;

/// Drawn on standard error, if that is a terminal.
pub struct Bar {
    total_seconds: f64,
    shown: String,
}

impl Bar {
    pub fn new(total_seconds: f64) -> Self {
        Self {
            total_seconds,
            shown: String::new(),
        }
    }

    /// `seconds` is how much of the plotter's work has been sent to it.
    pub fn show(&mut self, seconds: f64) {
        let text = self.text(seconds);
        if text != self.shown && io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "\r{text}\x1b[K");
            self.shown = text;
        }
    }

    /// Ends the bar's line, so that a message can follow.
    pub fn leave(&mut self) {
        if !std::mem::take(&mut self.shown).is_empty() {
            let _ = writeln!(io::stderr());
        }
    }

    fn text(&self, seconds: f64) -> String {
        let done = (seconds / self.total_seconds).min(1.0);
        let bar = "#".repeat((done * WIDTH as f64) as usize);
        let left = minutes_and_seconds(self.total_seconds - seconds);
        format!("[{bar:-<WIDTH$}] {:3.0}%  {left} left", done * 100.0)
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.leave();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_shows_the_share_done_and_the_time_left() {
        let text = Bar::new(150.0).text(30.0);
        assert_eq!(text, "[######------------------------]  20%  2:00 left");
    }
}
