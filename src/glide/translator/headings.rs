//! Types and procedure headings. These need no declarations, so they work on the reader alone.
//!
//! A heading gives a procedure's result type, name and parameters. A parameter with no type has
//! that of the one before it, or REAL if it is the first. It may follow a separator word, such as
//! the INTO of `ITEM x :INTO SET s`, which a call can use in place of a comma. The tables of
//! standard words give their parameters in this notation too.

use crate::diagnostic::Result;
use crate::glide::syntax::{Keyword, Lexeme, Name, Reader, Sign};
use crate::glide::types::{Parameter, REAL, Signature, Type};
use crate::language::Span;
use crate::model::DataType;

/// A procedure's declaration, up to its `=`.
pub struct Heading {
    pub name: Name,
    pub name_span: Span,
    pub signature: Signature,
    /// Names that are to hold the sizes of vector parameters, with each parameter's index.
    pub sizes: Vec<(Name, usize)>,
}

/// The type that the token at `distance` names. VERTEX, EDGE and FACE do so only before a name.
pub fn type_ahead(reader: &Reader, distance: usize) -> Option<DataType> {
    let declares = matches!(
        reader.ahead(distance + 1).lexeme,
        Lexeme::Name(_) | Lexeme::Keyword(Keyword::Procedure)
    );
    match reader.ahead(distance).lexeme {
        Lexeme::Keyword(Keyword::Type(data)) => Some(data),
        Lexeme::Name(name) if declares => part_type(name),
        _ => None,
    }
}

/// The type that VERTEX, EDGE or FACE names. These words are not reserved.
pub fn part_type(name: Name) -> Option<DataType> {
    match name.as_str() {
        "VERTEX" | "VERT" => Some(DataType::Vertex),
        "EDGE" => Some(DataType::Edge),
        "FACE" => Some(DataType::Face),
        _ => None,
    }
}

/// type ::= [ATTRIB] [data-type] [VECTOR], or `otherwise` if there is none
pub fn declared_type(reader: &mut Reader, otherwise: Type) -> Result<Type> {
    let is_attribute = reader.eat(Keyword::Attrib);
    let data = type_ahead(reader, 0);
    if data.is_some() {
        reader.advance();
    }
    let start = reader.current().span;
    let vector =
        matches!(reader.ahead(1).lexeme, Lexeme::Name(_)) && reader.eat_word(&["VECTOR", "VECT"]);
    if !is_attribute && data.is_none() && !vector {
        return Ok(otherwise);
    }
    let data = data.unwrap_or(DataType::Real);
    if vector && Type::Scalar(data).is_record() {
        return Err(reader
            .error(start, "a vector holds only numbers, truth values or text")
            .hint("Items go in a SET"));
    }
    Ok(match (is_attribute, vector) {
        (true, _) => Type::Attribute { data, vector },
        (_, true) => Type::Vector(data),
        _ => Type::Scalar(data),
    })
}

/// Whether this is a vector variable or a vector Attribute.
pub fn is_vector(kind: Type) -> bool {
    matches!(kind, Type::Vector(_) | Type::Attribute { vector: true, .. })
}

/// Whether PROCEDURE comes next, with or without a type before it.
pub fn starts_heading(reader: &Reader) -> bool {
    reader.is_ahead(
        usize::from(type_ahead(reader, 0).is_some()),
        Keyword::Procedure,
    )
}

/// heading ::= [type] PROCEDURE name [formals | "(" formals ")"]
///
/// In a GET, a `;` outside brackets ends the heading.
pub fn heading(reader: &mut Reader, is_external: bool) -> Result<Heading> {
    let result = declared_type(reader, Type::Nothing)?;
    reader.expect(Keyword::Procedure, "PROCEDURE")?;
    let (name, name_span) = reader.expect_name()?;
    if reader.is(Keyword::Begin) {
        return Err(reader.unexpected("= before the procedure's body"));
    }
    let is_bracketed = reader.eat(Sign::Open);
    let (parameters, sizes) = parameters(reader, is_bracketed || !is_external)?;
    if is_bracketed {
        reader.expect(Sign::Close, ") or another parameter")?;
    }
    let signature = Signature { result, parameters };
    Ok(Heading {
        name,
        name_span,
        signature,
        sizes,
    })
}

/// The parameters, and what [`Heading::sizes`] holds.
type Formals = (Vec<Parameter>, Vec<(Name, usize)>);

/// formals ::= formal {("," | ";") [[":"] word] formal | [":"] word formal}
pub fn parameters(reader: &mut Reader, allows_semicolons: bool) -> Result<Formals> {
    let (mut parameters, mut sizes) = (Vec::<Parameter>::new(), Vec::new());
    while reader.word_ahead(0).is_some() && !reader.is_statement_end()
        || reader.is(Sign::Colon)
        || !parameters.is_empty()
            && (reader.is(Sign::Comma) || allows_semicolons && reader.is(Sign::Semicolon))
    {
        let separator = separator(reader, parameters.is_empty())?;
        let kind = declared_type(reader, parameters.last().map_or(REAL, |last| last.kind))?;
        if parameters
            .iter()
            .any(|earlier| reader.is(Lexeme::Name(earlier.name)))
        {
            return Err(reader.error_here("two parameters have this name"));
        }
        let (name, _) = reader.expect_name()?;
        if is_vector(kind) && reader.eat(Sign::OpenSquare) {
            if !reader.eat(Lexeme::Number) && !reader.is(Sign::CloseSquare) {
                sizes.push((reader.expect_name()?.0, parameters.len()));
            }
            reader.expect(Sign::CloseSquare, "]")?;
        }
        parameters.push(Parameter {
            separator,
            kind,
            name,
        });
    }
    sizes.retain(|(size, _)| parameters.iter().all(|parameter| parameter.name != *size));
    Ok((parameters, sizes))
}

/// separator ::= ["," | ";"] [[":"] word]
///
/// Returns the word, which a call may use in place of a comma.
fn separator(reader: &mut Reader, is_first: bool) -> Result<Option<Name>> {
    let is_punctuated = is_first || reader.eat(Sign::Comma) || reader.eat(Sign::Semicolon);
    let starts_type = |reader: &Reader, distance| {
        reader.is_ahead(distance, Keyword::Attrib) || type_ahead(reader, distance).is_some()
    };
    let is_separator = match (reader.eat(Sign::Colon), is_punctuated) {
        (true, _) => true,
        (_, true) => starts_type(reader, 1) && !starts_type(reader, 0),
        _ if reader.is(Keyword::Begin) => {
            return Err(reader.unexpected("= before the procedure's body"));
        }
        _ if starts_type(reader, 0) && !starts_type(reader, 1) => {
            return Err(reader.unexpected("; between parameters"));
        }
        _ => true,
    };
    if !is_separator {
        return Ok(None);
    }
    let word = reader
        .word_ahead(0)
        .ok_or_else(|| reader.unexpected("a word after the :"))?;
    reader.advance();
    Ok(Some(word))
}
