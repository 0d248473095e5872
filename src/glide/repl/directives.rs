//! GLIDE's notation for the prompt words, and the two that are its own: NAMES and LIST.
//!
//! All are additions of ours. They stand only between statements, and need no `;` at the prompt.

use crate::diagnostic::{Diagnostic, Result};
use crate::glide::library::{Syntax, standard_word};
use crate::glide::procedures::{Signatures, StoredProcedure};
use crate::glide::syntax::{Lexeme, Name, Reader, text_literal};
use crate::glide::{Dialect, catalogue};
use crate::language::{Console, Device, Directive, Next};
use crate::model::{Model, Role};

/// Reads the prompt word here, if there is one and the project has not taken its name.
pub fn read(
    reader: &mut Reader,
    model: &mut Model,
    signatures: &mut Signatures,
    console: &mut dyn Console,
) -> Result<Option<Next>> {
    let Lexeme::Name(name) = reader.current().lexeme else {
        return Ok(None);
    };
    let is_standard =
        standard_word(name).is_some_and(|word| matches!(word.syntax, Syntax::Directive));
    if !is_standard || model.look_up(name.as_str())?.is_some() {
        return Ok(None);
    }
    reader.advance();
    let directive = match name.as_str().trim_start_matches('$') {
        "HELP" => Directive::Help(word(reader).map(|word| word.to_string())),
        "READ" => Directive::Include(vec![file_name(reader)?]),
        "UNDO" => Directive::Undo,
        "LIST" => {
            let name = word(reader).ok_or_else(|| reader.unexpected("a procedure's name"))?;
            reader.expect_statement_end()?;
            console.write(
                Device::Tube,
                &listing(name, reader.previous().dialect, model)?,
            );
            return Ok(Some(Next::Done));
        }
        _ => {
            debug_assert!(name.as_str().ends_with("NAMES"), "{name} has no notation");
            reader.expect_statement_end()?;
            console.write(Device::Tube, &names(model, signatures)?);
            return Ok(Some(Next::Done));
        }
    };
    reader.expect_statement_end()?;
    Ok(Some(Next::Directive(directive)))
}

/// Takes a name or a keyword, if one is next.
fn word(reader: &mut Reader) -> Option<Name> {
    let word = reader.word_ahead(0)?;
    reader.advance();
    Some(word)
}

fn file_name(reader: &mut Reader) -> Result<String> {
    if !reader.is(Lexeme::Text) {
        let error = reader.unexpected("a file's name in quotes");
        return Err(error.hint("READREAL reads a number"));
    }
    let span = reader.advance().span;
    Ok(text_literal(reader.source().slice(span)))
}

fn names(model: &mut Model, signatures: &mut Signatures) -> Result<String> {
    let mut text = String::new();
    for entry in model.entries()? {
        text += &signatures.declaration(model, entry)?;
        text += "\n";
    }
    if text.is_empty() {
        text += "The project has no names yet.\n";
    }
    Ok(text)
}

/// The source of a procedure of the project's, or else of the catalogue's.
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
