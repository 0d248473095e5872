//! A language at work on a project, with the files that it may read.

use std::sync::Arc;

use crate::pdp10::Store;
use crate::source::{
    Console, Diagnostic, Language, PictureChange, Progress, Reply, Request, SourceFile,
};

/// The files that programs may read. The shell supplies them, since the host does no I/O.
pub trait Folder {
    /// The file's bytes, or why there are none.
    fn read(&self, name: &str) -> Result<Vec<u8>, String>;
}

pub struct Job {
    pub language: Box<dyn Language>,
    pub store: Store,
    pub folder: Box<dyn Folder>,
}

impl Job {
    /// Runs the language for a moment. A request for a file is met here.
    pub fn run(&mut self, console: &mut dyn Console) -> Progress {
        match self.language.run(&mut self.store, console) {
            Progress::Wants(Request::File(name)) => {
                let source = self.source(&name).map(Arc::new);
                let reply = source.map_or_else(Reply::Refused, Reply::File);
                self.language.answer(reply);
                Progress::Busy
            }
            progress => progress,
        }
    }

    pub fn abandon(&mut self) {
        self.language.abandon(&mut self.store);
    }

    pub fn picture_change(&mut self) -> Result<PictureChange, Diagnostic> {
        self.language.picture_change(&mut self.store)
    }

    pub fn whole_picture(&mut self) -> Result<PictureChange, Diagnostic> {
        let scene = self.language.picture(&mut self.store);
        scene.map(PictureChange::Replaced)
    }

    /// Makes every statement that has ended durable.
    pub fn save(&mut self) -> Result<(), Diagnostic> {
        let saved = self.store.sync();
        saved.map_err(|error| Diagnostic::error(error.to_string()))
    }

    fn source(&self, name: &str) -> Result<SourceFile, String> {
        let bytes = self.folder.read(name)?;
        SourceFile::decode(name, &bytes).map_err(|error| error.message)
    }
}
