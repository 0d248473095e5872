//! SDL, tested in SDL.

mod language;
mod pen;
mod project;
mod shapes;

use std::collections::VecDeque;
use std::sync::Arc;

use super::Sdl;
use crate::diagnostic::{Diagnostic, Result};
use crate::drawing::Scene;
use crate::language::{Input, Language, Progress, Reply, SourceFile, Transcript};
use crate::pdp10::Store;

const PRELUDE: &str = "
sort segs : lineseg;
sort any : (lineseg + line + point) * (nil + label + weight + weight * label) + planeseg + volume + label * weight;
function seg(a, b, c, d : int) : lineseg { seg = lineseg((a,b,0), (c,d,0)); };
function square(x, y, s : int) : segs { square = {seg(x,y,x+s,y), seg(x+s,y,x+s,y+s), seg(x+s,y+s,x,y+s), seg(x,y+s,x,y)}; };
function face(a, b, c, d : int * int * int) : planeseg { face = planeseg(boundary(a, b, c, d)); };
function cube(x, y, z, s : int) : shell {
  instance u : int = x + s; instance v : int = y + s; instance w : int = z + s;
  cube = shell(face((x,y,z),(u,y,z),(u,v,z),(x,v,z)), face((x,y,w),(u,y,w),(u,v,w),(x,v,w)),
               face((x,y,z),(u,y,z),(u,y,w),(x,y,w)), face((x,v,z),(u,v,z),(u,v,w),(x,v,w)),
               face((x,y,z),(x,v,z),(x,v,w),(x,y,w)), face((u,y,z),(u,v,z),(u,v,w),(u,y,w)));
};";

struct Sitting {
    sdl: Sdl,
    store: Store,
    console: Transcript,
    replies: VecDeque<Reply>,
    /// How many slices of work a program gets before it is stopped as by ^C.
    patience: usize,
}

impl Sitting {
    fn empty() -> Self {
        Self {
            sdl: Sdl::default(),
            store: Store::scratch(64),
            console: Transcript::default(),
            replies: VecDeque::new(),
            patience: usize::MAX,
        }
    }

    fn new() -> Self {
        let mut sitting = Self::empty();
        sitting.run(PRELUDE);
        sitting
    }

    /// Forgets all but the project's words.
    fn reopen(&mut self) {
        self.sdl = Sdl::default();
    }

    fn run(&mut self, source: &str) -> String {
        self.file(source).unwrap_or_else(|error| panic!("{error}"))
    }

    fn file(&mut self, source: &str) -> Result<String> {
        self.give(Input::File(Arc::new(SourceFile::new("case.sdl", source))))
    }

    fn line(&mut self, line: &str) -> Result<String> {
        self.console.echoes = true;
        self.give(Input::Line(line.into()))
    }

    fn listing(&mut self) -> String {
        self.sdl.export_program(&mut self.store).unwrap()
    }

    fn picture(&mut self) -> Scene {
        self.sdl.picture(&mut self.store).unwrap()
    }

    fn give(&mut self, input: Input) -> Result<String> {
        self.console.text.clear();
        self.sdl.submit(input);
        for _ in 0..self.patience {
            match self.sdl.run(&mut self.store, &mut self.console) {
                Progress::Idle => return Ok(self.console.text.trim_end().into()),
                Progress::Failed(error) => return Err(error),
                Progress::Wants(_) => {
                    self.picture();
                    let reply = self.replies.pop_front();
                    self.sdl
                        .answer(reply.unwrap_or(Reply::Refused("there is no input".into())));
                }
                Progress::Busy | Progress::StatementDone => {}
            }
        }
        self.sdl.abandon(&mut self.store);
        Err(Diagnostic::error("stopped"))
    }

    /// Each line is some statements, an expression, `=>` and what that prints as; or else
    /// statements, `?>` and some of their error. They run in order.
    fn check(&mut self, cases: &str) {
        for case in cases.lines().map(str::trim).filter(|case| !case.is_empty()) {
            if let Some((source, wanted)) = case.split_once(" ?> ") {
                let error = self.file(source).expect_err(case).to_string();
                assert!(
                    error.lines().next().unwrap().contains(wanted),
                    "{case}\n{error}"
                );
            } else if let Some((source, wanted)) = case.split_once(" => ") {
                let (before, expression) = source.rsplit_once("; ").unwrap_or(("", source));
                assert_eq!(
                    self.run(&format!("{before}; print(({expression}));")),
                    wanted,
                    "{case}"
                );
            } else {
                self.run(case);
            }
        }
    }
}
