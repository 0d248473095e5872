//! Our additions for the user at the prompt, which are carried out between statements.

use super::{Conversation, State, help};
use crate::diagnostic::{Diagnostic, Result};
use crate::glide::library::{Syntax, standard_word};
use crate::glide::procedures::StoredProcedure;
use crate::glide::syntax::{Lexeme, Name, Reader, text_literal};
use crate::glide::{Dialect, catalogue};
use crate::language::{Console, Device, MAX_READ_DEPTH, Progress, Reply, Request};
use crate::model::{Model, Role};
use crate::pdp10::UNDO_DEPTH;

pub enum Directive {
    Help(Option<Name>),
    Names,
    List(Name),
    Read(String),
    Undo,
}

impl Directive {
    /// Reads the directive here, if there is one. At the prompt it needs no `;`.
    pub fn read(reader: &mut Reader, model: &mut Model) -> Result<Option<Self>> {
        let Lexeme::Name(name) = reader.current().lexeme else {
            return Ok(None);
        };
        let is_standard =
            standard_word(name).is_some_and(|word| matches!(word.syntax, Syntax::Directive));
        if !is_standard || model.look_up(name.as_str())?.is_some() {
            return Ok(None);
        }
        reader.advance();
        let (word, operand) = (reader.word_ahead(0), reader.current());
        let (directive, has_operand) = match name.as_str().trim_start_matches('$') {
            "HELP" => (Self::Help(word), word.is_some()),
            "LIST" => (
                Self::List(word.ok_or_else(|| reader.unexpected("a procedure's name"))?),
                true,
            ),
            "READ" if operand.lexeme == Lexeme::Text => (
                Self::Read(text_literal(reader.source().slice(operand.span))),
                true,
            ),
            "READ" => {
                return Err(reader
                    .unexpected("a file's name in quotes")
                    .hint("READREAL reads a number"));
            }
            "NAMES" => (Self::Names, false),
            _ => (Self::Undo, false),
        };
        if has_operand {
            reader.advance();
        }
        reader.expect_statement_end()?;
        Ok(Some(directive))
    }
}

impl Conversation {
    pub(super) fn carry_out(
        &mut self,
        directive: Directive,
        model: &mut Model,
        console: &mut dyn Console,
    ) -> Result<Progress> {
        let dialect = self.reader().previous().dialect;
        let text = match directive {
            Directive::Help(None) => Ok(help::overview(dialect)),
            Directive::Help(Some(word)) => {
                help::on_word(word, dialect, model, &mut self.vm.signatures)
            }
            Directive::Names => self.names(model),
            Directive::List(name) => listing(name, dialect, model),
            Directive::Undo => self.undo(model, console),
            Directive::Read(_) if self.files.len() >= MAX_READ_DEPTH => Err(Diagnostic::error(
                format!("files are reading each other more than {MAX_READ_DEPTH} deep"),
            )),
            Directive::Read(file) => {
                self.state = State::AwaitingFile(None);
                return Ok(Progress::Wants(Request::File(file)));
            }
        };
        console.write(Device::Tube, &text.map_err(|error| self.placed(error))?);
        Ok(Progress::StatementDone)
    }

    pub(super) fn start_reading(&mut self, reply: Option<Reply>) -> Result<Progress> {
        self.state = State::Between;
        match reply {
            Some(Reply::File(source)) => self.files.push(Reader::new(source, self.file_dialect)),
            Some(Reply::Refused(reason)) => return Err(self.placed(Diagnostic::error(reason))),
            _ => {}
        }
        Ok(Progress::StatementDone)
    }

    fn undo(&mut self, model: &mut Model, console: &mut dyn Console) -> Result<String> {
        if !model.undo()? {
            let warning = Diagnostic::warning("there is nothing to undo");
            console.warn(
                &self.placed(warning.hint(format!("UNDO reaches back {UNDO_DEPTH} statements"))),
            );
        }
        Ok(String::new())
    }

    fn names(&mut self, model: &mut Model) -> Result<String> {
        let mut text = String::new();
        for entry in model.entries()? {
            text += &self.vm.signatures.declaration(model, entry)?;
            text += "\n";
        }
        Ok(if text.is_empty() {
            "The project has no names yet.\n".into()
        } else {
            text
        })
    }
}

fn listing(name: Name, dialect: Dialect, model: &mut Model) -> Result<String> {
    match (
        model.look_up(name.as_str())?,
        catalogue::find(name, dialect),
    ) {
        (Some(entry), _) if model.declaration(entry)?.role == Role::Procedure => Ok(format!(
            "{};\n",
            StoredProcedure::read(model, entry)?.source.trim_start()
        )),
        (Some(_), _) => Err(Diagnostic::error(format!("{name} is not a procedure"))
            .hint(format!("DUMP {name};  writes what it holds"))),
        (None, Some(entry)) => Ok(format!("{}\n", entry.source)),
        (None, None) => Err(Diagnostic::error(format!("there is no procedure {name}"))
            .hint("NAMES lists the project's names")),
    }
}
