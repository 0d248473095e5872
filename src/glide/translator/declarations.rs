//! Declarations and bindings (1976 report, sections 1.4.5 and 1.5).
//!
//! A declaration makes a variable, an Attribute, or a record name: one that `=` binds to a record
//! for good. The name is global if it is declared at the top level or with GLOBAL, if it is an
//! Attribute's, or if in 1976 it has a record type other than ITEM and ELEM. Otherwise it is local.
//!
//! Translation does not change the project. A global's declaration becomes a call of
//! `library::declare`, which enters the name when the statement runs.

use super::Translator;
use super::headings::{declared_type, is_vector, part_type, starts_heading};
use super::scopes::{Access, Symbol};
use crate::diagnostic::Result;
use crate::glide::Dialect;
use crate::glide::library;
use crate::glide::syntax::{Keyword, Lexeme, Name, Sign};
use crate::glide::tree::{Expression, Node, Variable};
use crate::glide::types::{BOOL, ELEM, Home, INDEX, INTEGER, ITEM, Meaning, SET, TOPO, Type};
use crate::glide::value::Value;
use crate::language::Span;
use crate::model::{DataType, Role};

/// One name of a declaration.
struct Declared {
    name: Name,
    span: Span,
    kind: Type,
    size: Option<Expression>,
    value: Option<Expression>,
    /// Whether the name is bound to its record for good, instead of being a variable.
    is_record_name: bool,
}

/// Whether `kind name = …` binds a name to a record for good. ITEM and ELEM do not: they are only
/// ever the types of variables.
pub fn names_records(kind: Type) -> bool {
    kind.is_record() && kind != ITEM && kind != ELEM
}

impl Translator<'_, '_> {
    /// Whether a declaration starts here. VIEW can also begin an expression, and VERTEX, EDGE and
    /// FACE are types only while nothing else has that name.
    pub(super) fn starts_declaration(&mut self) -> Result<bool> {
        use Keyword::*;
        Ok(match self.reader.current().lexeme {
            Lexeme::Keyword(Type(DataType::View)) => {
                self.reader.word_ahead(1).is_some() && !self.reader.is_ahead(1, End)
            }
            Lexeme::Keyword(keyword) => matches!(
                keyword,
                Type(_) | Attrib | Procedure | Global | Get | Delete
            ),
            Lexeme::Name(name) if part_type(name).is_some() => self.look_up(name)?.is_none(),
            _ => false,
        })
    }

    /// declaration ::= [GLOBAL] (type declared {, declared} | proced-decln) | external | deletion
    pub(super) fn declaration(&mut self) -> Result<Expression> {
        let start = self.reader.current().span;
        let is_global = self.reader.eat(Keyword::Global);
        let statements = if starts_heading(self.reader) {
            vec![self.procedure_declaration()?]
        } else if self.reader.eat(Keyword::Get) {
            self.externals()?;
            Vec::new()
        } else if self.reader.eat(Keyword::Delete) {
            self.comma_list(Self::deletion)?
        } else if matches!(self.reader.current().lexeme, Lexeme::Name(_))
            && self.reader.is_ahead(1, Sign::OpenSquare)
        {
            // `FACE[n]` sets aside subrecords. We have no such limit, so it is read and ignored.
            self.reader.advance();
            self.subscript()?;
            Vec::new()
        } else if self.reader.is(Keyword::Type(DataType::Form))
            && self.reader.is_ahead(1, Keyword::Type(DataType::View))
        {
            vec![self.view_form_again()?]
        } else {
            self.declared_list(is_global)?
        };
        Ok(Expression::group(Node::Sequence, statements, self.reader.since(start)).into_action())
    }

    /// list ::= item {, item}
    pub(super) fn comma_list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.reader.eat(Sign::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads the type of the next name in a list, which is `last` if none is written. Once a list
    /// has said ATTRIB, its later names are Attributes too, whatever their types.
    pub(super) fn next_type(&mut self, last: Type) -> Result<Type> {
        Ok(match (last, declared_type(self.reader, last)?) {
            (Type::Attribute { .. }, Type::Scalar(data)) => Type::Attribute {
                data,
                vector: false,
            },
            (Type::Attribute { .. }, Type::Vector(data)) => Type::Attribute { data, vector: true },
            (_, Type::Nothing) => return Err(self.reader.unexpected("a type")),
            (_, kind) => kind,
        })
    }

    /// declared-list ::= type declared {, [type] declared}
    fn declared_list(&mut self, is_global: bool) -> Result<Vec<Expression>> {
        let (mut statements, mut kind) = (Vec::new(), Type::Nothing);
        self.comma_list(|this| {
            kind = this.next_type(kind)?;
            let is_global = is_global
                || this.is_top_level()
                || matches!(kind, Type::Attribute { .. })
                || names_records(kind) && this.dialect() == Dialect::Y1976;
            let declared = this.declared(kind, is_global)?;
            let (span, has_value) = (declared.span, declared.value.is_some());
            let (statement, variable) = if is_global {
                this.global(declared)?
            } else {
                this.local(declared)
            };
            statements.push(statement);
            if has_value {
                statements.push(this.collected(Expression::new(Node::Load(variable), kind, span)));
            }
            Ok(())
        })?;
        Ok(statements)
    }

    /// declared ::= name ["[" n "]" | ("=" | "←") expression]
    fn declared(&mut self, kind: Type, is_global: bool) -> Result<Declared> {
        if !is_global && let Lexeme::Name(name) = self.reader.current().lexeme {
            self.check_is_new(name)?;
        }
        let (name, span) = self.reader.expect_name()?;
        if self.reader.is(Sign::OpenSquare) && !is_vector(kind) {
            let hint = format!("a vector is declared like  REAL VECTOR {name}[10]");
            return Err(self.reader.unexpected("; or a comma").hint(hint));
        } else if self.reader.is(Sign::Open) {
            let hint = format!("a procedure is declared like  {kind} PROCEDURE {name}(…) = …");
            return Err(self.reader.unexpected("; or a comma").hint(hint));
        }
        let size = is_vector(kind).then(|| self.subscript()).transpose()?;
        let is_record_name = names_records(kind) && self.reader.is(Sign::Equals);
        let has_value = kind.data().is_some()
            && (self.reader.eat(Sign::Equals) || self.reader.eat(Sign::Arrow));
        let outer = self.body.defining.replace(name);
        let value = has_value.then(|| self.value(kind)).transpose()?;
        self.body.defining = outer;
        Ok(Declared {
            name,
            span,
            kind,
            size,
            value,
            is_record_name,
        })
    }

    /// Takes a scalar's first value out of its declaration. A record that is being named, or a new
    /// Set, is first given the name.
    fn initial_value(&self, declared: &mut Declared, is_global: bool) -> Option<Expression> {
        let Declared {
            name, span, kind, ..
        } = *declared;
        let record = match declared.value.take() {
            Some(record) if declared.is_record_name => record,
            None if kind == SET => Expression::primitive(library::new_set, Vec::new(), SET, span),
            other => return other,
        };
        let bind = if kind == TOPO {
            library::bind_topo
        } else {
            library::bind
        };
        let is_global = Expression::constant(is_global, BOOL, span);
        let arguments = vec![record, self.text(name.as_str(), span), is_global];
        Some(Expression::primitive(bind, arguments, kind, span))
    }

    /// The statement that declares a local, and the variable that it makes.
    fn local(&mut self, mut declared: Declared) -> (Expression, Variable) {
        let value = self.initial_value(&mut declared, false);
        let (name, span, kind) = (declared.name, declared.span, declared.kind);
        let access = if declared.is_record_name {
            Access::RecordName
        } else {
            Access::Variable
        };
        let local = self.introduce_local(name, kind, access);
        let node = match declared.size {
            Some(size) => Node::DeclareVector {
                local,
                size: Box::new(size),
            },
            None => {
                let value =
                    Box::new(value.unwrap_or(Expression::constant(Value::ZERO, kind, span)));
                Node::Declare {
                    local,
                    value,
                    is_name: names_records(kind) && kind != TOPO,
                }
            }
        };
        let statement = Expression::new(node, Type::Nothing, span);
        (statement, Variable::Local(local))
    }

    /// The statement that declares a global, and the variable that it makes. A global that exists
    /// already is kept. Then its value is not worked out, unless it is a variable that is given one
    /// at the top level.
    fn global(&mut self, mut declared: Declared) -> Result<(Expression, Variable)> {
        let is_reassigned =
            self.is_top_level() && declared.value.is_some() && !declared.is_record_name;
        let value = self.initial_value(&mut declared, true);
        let (name, span, kind) = (declared.name, declared.span, declared.kind);
        let existing = match self.look_up_global(name)? {
            Some(Symbol::Global(link)) => Some(link),
            _ => None,
        };
        let (role, data, meaning) = match kind {
            Type::Scalar(data) if declared.is_record_name => {
                (Role::Record, data, Meaning::Record(data))
            }
            Type::Attribute { data, .. } => (Role::Attribute, data, Meaning::Variable(kind)),
            Type::Scalar(data) | Type::Vector(data) => {
                match existing.as_ref().map(|link| &link.meaning) {
                    Some(&Meaning::Record(_)) if value.is_none() || !is_reassigned => {
                        (Role::Variable, data, Meaning::Record(data))
                    }
                    _ => (Role::Variable, data, Meaning::Variable(kind)),
                }
            }
            _ => unreachable!("no declaration has this type"),
        };
        if let Some(standard) = existing
            .filter(|link| matches!(link.home, Home::Standard(_)) && link.meaning == meaning)
        {
            self.introduce(name, Symbol::Global(standard.clone()));
            return Ok((Expression::nothing(span), Variable::Global(standard)));
        }
        let link = self.introduce_global(name, meaning);
        let spelling = || self.text(name.as_str(), span);
        let constant = |value: Value| Expression::constant(value, INTEGER, span);
        let no_size = Expression::constant(library::ABSENT, INDEX, span);
        // In 1976 a procedure's record names are global, so its second call would ignore them.
        let is_in_1976_procedure = self.body.level > 0 && self.dialect() == Dialect::Y1976;
        let warns = declared.is_record_name && (self.is_top_level() || is_in_1976_procedure);
        let declaration = vec![
            spelling(),
            constant((role as usize).into()),
            constant(data.into()),
            declared.size.unwrap_or(no_size),
            constant(warns.into()),
            constant(is_in_1976_procedure.into()),
        ];
        let is_new = Expression::primitive(library::declare, declaration, BOOL, span);
        let statement = match value {
            None => Expression::group(Node::Scope, vec![is_new, Expression::nothing(span)], span),
            Some(value) if is_reassigned => {
                let store = Node::Store(Variable::Global(link.clone()), Box::new(value));
                let statements = vec![is_new, Expression::new(store, kind, span)];
                Expression::group(Node::Scope, statements, span)
            }
            Some(value) => {
                let initialize =
                    Expression::command(library::initialize, vec![spelling(), value], span);
                let node = Node::If(vec![[is_new, initialize]], None);
                Expression::new(node, Type::Nothing, span)
            }
        };
        Ok((statement, Variable::Global(link)))
    }
}
