//! A console that keeps what it is given, for testing and timing a language by itself.

use crate::diagnostic::{Diagnostic, Result};
use crate::drawing::Scene;
use crate::interrupt::Interrupt;
use crate::language::{Console, Device};

#[derive(Default)]
pub struct Transcript {
    pub text: String,
    pub plotter_text: String,
    pub warnings: Vec<Diagnostic>,
    pub plots: Vec<Scene>,
    pub echoes: bool,
    /// Whether it leaves a file's statements unanswered, as the terminal does.
    pub is_terminal: bool,
    pub interrupt: Interrupt,
}

impl Console for Transcript {
    fn write(&mut self, device: Device, text: &str) {
        match device {
            Device::Tube => self.text += text,
            Device::Plotter => self.plotter_text += text,
        }
    }

    fn new_page(&mut self, device: Device) {
        self.write(device, "\x0c");
    }

    fn warn(&mut self, warning: &Diagnostic) {
        self.warnings.push(warning.clone());
    }

    fn plot(&mut self, scene: &Scene) -> Result {
        self.plots.push(scene.clone());
        Ok(())
    }

    fn echoes(&self) -> bool {
        self.echoes
    }

    fn echoes_files(&self) -> bool {
        self.echoes && !self.is_terminal
    }

    fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }
}
