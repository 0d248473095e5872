//! GLIDE, SDL and EdenLisp, driven as the host drives them.

use std::sync::Arc;

use glam::DVec3;
use glide_cad::internals::diagnostic::{Diagnostic, ErrorKind};
use glide_cad::internals::language::tests::Transcript;
use glide_cad::internals::language::{Input, Language, Progress, Reply, Request, SourceFile};
use glide_cad::internals::model::{Model, ModelCache};
use glide_cad::internals::pdp10::Store;
use glide_cad::internals::workstation::{Dialect, languages};

use crate::interrupting;

/// How many slices of work one input gets before it is stopped as by ^C.
const SLICES: usize = 150;

/// Options: 1 types the program line by line, 2 chooses the 1976 dialect, 4 echoes a file.
///
/// No program may damage its project, and the source written for the project must run.
pub fn fuzz(name: &str, options: u8, bytes: &[u8]) {
    let dialect = Dialect::of_year(if options & 2 == 0 { 1977 } else { 1976 });
    let Ok(file) = SourceFile::decode("input", bytes) else {
        return;
    };
    let store = &mut Store::scratch(16);
    let mut run = Run::new(name, dialect, store);
    run.console.echoes = options & 5 != 0;
    let source = interrupting(run.console.interrupt.clone(), || {
        if options & 1 == 0 {
            run.submit(Input::File(Arc::new(file)));
        } else {
            run.type_lines(file.text());
        }
        run.finish()
    });
    for error in &run.errors {
        assert!(error.kind != ErrorKind::Damaged, "{error}");
    }
    let problems = Model::new(store, &mut ModelCache::default())
        .check()
        .problems;
    assert!(problems.count == 0, "{}", problems.first.join("\n"));

    let Some(source) = source.filter(|source| !source.is_empty()) else {
        return;
    };
    let store = &mut Store::scratch(16);
    let mut rerun = Run::new(name, Dialect::default(), store);
    interrupting(rerun.console.interrupt.clone(), || rerun.file(&source));
    for error in &rerun.errors {
        let message = &error.message;
        assert!(
            error.kind == ErrorKind::Interrupted,
            "{message}\n{error}\nin the written source:\n{source}"
        );
    }
}

/// A language at work on a store, for a bounded number of slices.
pub struct Run<'a> {
    language: Box<dyn Language>,
    store: &'a mut Store,
    pub console: Transcript,
    errors: Vec<Diagnostic>,
    pub slices_left: usize,
}

impl<'a> Run<'a> {
    pub fn new(name: &str, dialect: Dialect, store: &'a mut Store) -> Self {
        let installed = languages(dialect)
            .into_iter()
            .find(|language| language.name == name);
        Self {
            language: installed.unwrap().start(),
            store,
            console: Transcript::default(),
            errors: Vec::new(),
            slices_left: SLICES,
        }
    }

    pub fn file(&mut self, text: &str) {
        self.submit(Input::File(Arc::new(SourceFile::new("input", text))));
    }

    pub fn type_lines(&mut self, text: &str) {
        for line in text.lines() {
            self.submit(Input::Line(line.into()));
            self.language.prompt();
        }
    }

    /// Asks for the picture, and for the source that rebuilds the project.
    pub fn finish(&mut self) -> Option<String> {
        self.language.abandon(self.store);
        self.errors.extend(self.language.picture(self.store).err());
        let source = self.language.export_program(self.store);
        source.map_err(|error| self.errors.push(error)).ok()
    }

    fn submit(&mut self, input: Input) {
        self.language.submit(input);
        while self.slices_left > 0 && self.console.interrupt.check().is_ok() {
            self.store
                .set_interrupt(Some(self.console.interrupt.clone()));
            let progress = self.language.run(self.store, &mut self.console);
            self.store.set_interrupt(None);
            match progress {
                Progress::Idle => return,
                Progress::Failed(error) => {
                    std::hint::black_box(error.to_string());
                    self.errors.push(error);
                }
                Progress::Wants(request) => self.language.answer(reply(request)),
                Progress::StatementDone => {}
                // A slice that ends no statement is a whole one, and so is far longer.
                Progress::Busy => self.slices_left = self.slices_left.saturating_sub(4),
            }
            self.slices_left = self.slices_left.saturating_sub(1);
        }
        self.language.abandon(self.store);
    }
}

fn reply(request: Request) -> Reply {
    match request {
        Request::Line => Reply::Line("12 3.5 TRUE".into()),
        Request::File(name) => Reply::File(Arc::new(SourceFile::new(name.clone(), name))),
        Request::Point { .. } => Reply::Point(DVec3::new(1.0, 2.0, 0.0)),
        Request::Pick => Reply::Picked(None),
        _ => Reply::Refused("there is no pen".into()),
    }
}
