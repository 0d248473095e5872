//! Running a program in a scratch project.

use std::sync::Arc;

use glide_cad::internals::drawing::Scene;
use glide_cad::internals::interrupt::Interrupt;
use glide_cad::internals::pdp10::{DEFAULT_CORE_K_WORDS, Store};
use glide_cad::internals::source::{
    Console, Device, Diagnostic, Input, Language, Progress, SourceFile,
};

#[derive(Default)]
struct Listener {
    text: String,
    interrupt: Interrupt,
}

impl Console for Listener {
    fn write(&mut self, _: Device, text: &str) {
        self.text += text;
    }

    fn new_page(&mut self, _: Device) {}

    fn warn(&mut self, _: &Diagnostic) {}

    fn plot(&mut self, _: &Scene) -> Result<(), Diagnostic> {
        Ok(())
    }

    fn echoes(&self) -> bool {
        false
    }

    fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }
}

/// Gives what the program wrote.
pub fn run(mut language: impl Language, source: &str) -> String {
    let (mut store, mut console) = (Store::scratch(DEFAULT_CORE_K_WORDS), Listener::default());
    language.submit(Input::File(Arc::new(SourceFile::new("bench", source))));
    loop {
        match language.run(&mut store, &mut console) {
            Progress::Idle => return console.text,
            Progress::Failed(error) => panic!("{error}"),
            _ => {}
        }
    }
}
