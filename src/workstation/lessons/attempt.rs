//! What a student has done towards a task.

use super::Check;
use crate::diagnostic::{Diagnostic, Result};
use crate::drawing::Scene;
use crate::interrupt::Interrupt;
use crate::language::{Console, Device};

const MAX_BYTES_WATCHED: usize = 1 << 16;

#[derive(Default)]
pub struct Attempt {
    /// In upper case.
    pub typed: String,
    pub has_plotted: bool,
    pub misses: usize,
    pub line: LastLine,
}

/// What the last line typed has done.
#[derive(Default)]
pub struct LastLine {
    pub written: String,
    pub ends_mid_line: bool,
    pub has_run: bool,
    pub has_failed: bool,
    pub faults_before: Option<u64>,
    pub faults: u64,
    /// What each of the task's probes has written so far.
    pub probed: Vec<String>,
}

impl Attempt {
    pub fn meets(&self, checks: &[Check]) -> bool {
        let mut probed = self.line.probed.iter();
        let is_alone = |text: &str, line: &str| line.trim().eq_ignore_ascii_case(text);
        checks.iter().all(|check| match check {
            Check::Holds(_) | Check::Gives(..) => {
                let both = check.probe().zip(probed.next());
                both.is_some_and(|((_, wanted), written)| is_alone(wanted, written))
            }
            Check::Writes(text) => self.line.written.lines().any(|line| is_alone(text, line)),
            Check::Uses(word) => self.typed.contains(&word.to_uppercase()),
            Check::Plots => self.has_plotted,
            Check::Faults(least) => self.line.faults >= *least,
        })
    }
}

/// Passes on what the student's lines do, and notes it. A probe's text is only noted.
pub struct Watcher<'a> {
    pub console: &'a mut dyn Console,
    pub attempt: &'a mut Attempt,
    pub is_probing: bool,
}

impl Console for Watcher<'_> {
    fn write(&mut self, device: Device, text: &str) {
        let line = &mut self.attempt.line;
        if let Some(probed) = line.probed.last_mut().filter(|_| self.is_probing) {
            return probed.push_str(text);
        }
        if device == Device::Tube && !text.is_empty() {
            line.ends_mid_line = !text.ends_with('\n');
            if line.written.len() < MAX_BYTES_WATCHED {
                line.written += text;
            }
        }
        self.console.write(device, text);
    }

    fn check_plotter_room(&self, bytes: usize) -> Result {
        self.console.check_plotter_room(bytes)
    }

    fn new_page(&mut self, device: Device) {
        self.console.new_page(device);
    }

    fn warn(&mut self, warning: &Diagnostic) {
        if !self.is_probing {
            self.console.warn(warning);
        }
    }

    fn plot(&mut self, scene: &Scene) -> Result {
        self.console.plot(scene)?;
        self.attempt.has_plotted |= !scene.is_empty();
        Ok(())
    }

    fn interrupt(&self) -> &Interrupt {
        self.console.interrupt()
    }

    fn echoes(&self) -> bool {
        !self.is_probing
    }

    fn echoes_files(&self) -> bool {
        false
    }

    fn leave(&mut self) {
        self.console.leave();
    }
}
