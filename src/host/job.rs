//! A project, the language at work on it, and the files that it may read.
//!
//! A [`Job`] is what a terminal session and a batch run have in common. It runs queued files in
//! order, changes language to suit each, and meets a program's requests for files. The store heeds
//! ^C only while the language is running or listing its picture, so ^C cannot stop a save or a
//! rollback.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Result, Severity};
use crate::drawing::PictureChange;
use crate::interrupt::Interrupt;
use crate::language::{Console, Input, Language, Progress, Reply, Request, SourceFile};
use crate::pdp10::Store;

/// The files that programs may read. The shell supplies them, since the host does no I/O.
pub trait Folder {
    /// The file's bytes, or why there are none.
    fn read(&self, name: &str) -> Result<Vec<u8>, String>;

    /// The files that the monitor may show, in order of name.
    fn list(&self) -> Vec<Listed>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listed {
    pub name: String,
    pub bytes: u64,
}

/// A language that can be started.
pub struct Installed {
    pub name: &'static str,
    endings: &'static [&'static str],
    start: Box<dyn Fn() -> Box<dyn Language>>,
}

impl Installed {
    pub fn new<L: Language + 'static>(
        name: &'static str,
        endings: &'static [&'static str],
        start: impl Fn() -> L + 'static,
    ) -> Self {
        let start = Box::new(move || Box::new(start()) as Box<dyn Language>);
        Self {
            name,
            endings,
            start,
        }
    }

    pub fn start(&self) -> Box<dyn Language> {
        (self.start)()
    }

    pub fn usual_ending(&self) -> &'static str {
        self.endings.first().copied().unwrap_or_default()
    }

    /// Whether a file's name has one of this language's endings.
    pub fn owns(&self, file_name: &str) -> bool {
        let ending = crate::language::ending(file_name);
        let mut endings = self.endings.iter();
        endings.any(|own| own.eq_ignore_ascii_case(ending))
    }
}

pub struct Job {
    pub language: Box<dyn Language>,
    pub store: Store,
    pub folder: Box<dyn Folder>,
    installed: Vec<Installed>,
    /// The index in `installed` of the running language.
    current: usize,
    /// The language of a file whose ending names none.
    usual: usize,
    files: VecDeque<Arc<SourceFile>>,
    /// Whether the language has yet to give a whole picture, for its changes to be relative to.
    is_language_new: bool,
    /// The latest warning that the project has had to move to another file.
    last_move: Option<Diagnostic>,
    interrupt: Interrupt,
}

impl Job {
    /// Starts in the language of this name, or else in the first.
    pub fn new(
        installed: Vec<Installed>,
        name: &str,
        store: Store,
        folder: Box<dyn Folder>,
    ) -> Self {
        let usual = installed.iter().position(|it| it.name == name).unwrap_or(0);
        Self {
            language: installed[usual].start(),
            store,
            folder,
            installed,
            current: usual,
            usual,
            files: VecDeque::new(),
            is_language_new: true,
            last_move: None,
            interrupt: Interrupt::default(),
        }
    }

    /// Runs a file after those before it, in the language of its ending, unless one of them fails.
    pub fn queue(&mut self, file: Arc<SourceFile>) {
        self.files.push_back(file);
    }

    #[cfg(target_family = "wasm")]
    pub fn language_name(&self) -> &'static str {
        self.installed[self.current].name
    }

    pub fn language_names(&self) -> Vec<&'static str> {
        self.installed.iter().map(|it| it.name).collect()
    }

    /// Goes over to one of [`Self::language_names`], by its place among them.
    pub fn switch_to(&mut self, index: usize) {
        if std::mem::replace(&mut self.current, index) != index {
            self.language.abandon(&mut self.store);
            self.language = self.installed[index].start();
            self.is_language_new = true;
        }
    }

    /// Runs the language for a moment. A request for a file is met here.
    pub fn run(&mut self, console: &mut dyn Console) -> Progress {
        match self.interruptibly(|language, store| language.run(store, console)) {
            Progress::Wants(Request::File(name)) => {
                let source = self.source(&name).map(Arc::new);
                let reply = source.map_or_else(Reply::Refused, Reply::File);
                self.language.answer(reply);
                Progress::Busy
            }
            Progress::Idle => {
                let Some(file) = self.files.pop_front() else {
                    return Progress::Idle;
                };
                let owner = self.installed.iter().position(|it| it.owns(file.name()));
                self.switch_to(owner.unwrap_or(self.usual));
                self.language.submit(Input::File(file));
                Progress::Busy
            }
            Progress::Failed(error) => {
                self.files.clear();
                Progress::Failed(error)
            }
            progress => progress,
        }
    }

    /// ^C: rolls back the statement under way, and forgets the queued files.
    pub fn abandon(&mut self) {
        self.files.clear();
        self.language.abandon(&mut self.store);
    }

    /// Raising it stops the language at its next page fault, whatever it is doing.
    pub fn interrupt(&self) -> Interrupt {
        self.interrupt.clone()
    }

    /// How the picture differs from when it was last asked for.
    pub fn picture_change(&mut self) -> Result<PictureChange> {
        if self.is_language_new {
            return self.whole_picture();
        }
        self.interruptibly(|language, store| language.picture_change(store))
    }

    pub fn whole_picture(&mut self) -> Result<PictureChange> {
        self.is_language_new = false;
        let scene = self.interruptibly(|language, store| language.picture(store));
        scene.map(PictureChange::Replaced)
    }

    /// Makes every statement that has ended durable, and warns if that is now in another file.
    pub fn save(&mut self, console: &mut dyn Console) -> Result {
        self.store.sync()?;
        if let Some(warning) = self.store.watch_disk()? {
            console.warn(&warning);
            self.last_move = Some(warning);
        }
        Ok(())
    }

    /// Fails if the work has ended up in another file than the one that was opened, so that
    /// neither a person nor a script goes on to trust that one.
    pub fn check_not_moved(&self) -> Result {
        let Some(mut error) = self.last_move.clone() else {
            return Ok(());
        };
        error.severity = Severity::Error;
        Err(error)
    }

    fn interruptibly<T>(&mut self, work: impl FnOnce(&mut dyn Language, &mut Store) -> T) -> T {
        self.store.set_interrupt(Some(self.interrupt()));
        let outcome = work(&mut *self.language, &mut self.store);
        self.store.set_interrupt(None);
        outcome
    }

    fn source(&self, name: &str) -> Result<SourceFile, String> {
        let bytes = self.folder.read(name)?;
        SourceFile::decode(name, &bytes).map_err(|error| error.message.clone())
    }
}
