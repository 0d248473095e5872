//! From tokens to a typed tree, one statement at a time.
//!
//! GLIDE cannot be parsed without its declarations: they say where the arguments of
//! `ALIGN a WITH b` end, and what kind of block `{…}` is. So parsing, looking up names and checking
//! types are one pass. Each function is headed by its rule, in the 1976 report's notation.

mod attributes;
mod calls;
mod coercion;
mod commands;
mod control;
mod declarations;
mod definitions;
mod exact_shapes;
mod expressions;
mod externals;
mod headings;
mod locations;
mod names;
mod operands;
mod procedures;
mod scopes;
mod statements;
mod suggestions;
mod tokens;
mod views;

use std::collections::BTreeMap;

use definitions::Subject;
pub use headings::{heading, parameters};
use scopes::Scopes;

use super::Dialect;
use super::library;
use super::procedures::Globals;
use super::syntax::{Name, Reader};
use super::tree::{Escape, Expression, Local, Node, Routine};
use super::types::{Meaning, TEXT, Type};
use crate::diagnostic::Result;
use crate::language::Span;
use crate::language::limits::MAX_NESTING;

pub struct Translator<'a, 'g> {
    reader: &'a mut Reader,
    globals: Globals<'a, 'g>,
    scopes: Scopes,
    body: Body,
    nesting: usize,
    /// An operand that was read before it was known what it belongs to.
    read_early: Option<Expression>,
    /// The reader's position at the start of the innermost statement.
    statement_at: usize,
    /// Where a variable followed by `=` is assigned to, rather than compared.
    assignable_at: usize,
    /// Where the operand of OF starts, which is never assigned to.
    owner_at: usize,
    /// A separator that ends the argument being read, though it is an operator too.
    stop_word: Option<Name>,
    /// How many blocks are open, for the prompt.
    pub open_blocks: usize,
    /// Whether an ELSE could follow the last token read.
    pub may_take_else: bool,
}

/// What is known about the procedure or top-level statement being translated.
#[derive(Default)]
struct Body {
    /// How many procedures it is inside.
    level: usize,
    local_count: usize,
    /// `None` outside a procedure.
    result: Option<Type>,
    has_return: bool,
    /// The loops and blocks round this point, with the type of what has left each so far.
    escapable: Vec<(Escape, Type)>,
    /// The Element whose Attributes need no OF.
    subject: Option<Subject>,
    /// The Set that takes in the values of statements here.
    collector: Option<Local>,
    /// What each global name that it uses meant when it was first used.
    externals: BTreeMap<Name, Meaning>,
}

impl<'a, 'g> Translator<'a, 'g> {
    pub fn new(reader: &'a mut Reader, globals: Globals<'a, 'g>) -> Self {
        Self {
            reader,
            globals,
            scopes: Scopes::default(),
            body: Body::default(),
            nesting: 0,
            read_early: None,
            statement_at: usize::MAX,
            assignable_at: usize::MAX,
            owner_at: usize::MAX,
            stop_word: None,
            open_blocks: 0,
            may_take_else: false,
        }
    }

    /// A top-level statement, up to its `;`. With `echo`, a mere expression writes its value.
    pub fn top_level(&mut self, echo: bool) -> Result<Routine> {
        let mut body = self.statement(Type::Nothing)?;
        self.reader.expect_statement_end()?;
        if echo && !body.is_action && matches!(body.kind, Type::Scalar(_) | Type::Null) {
            let span = body.span;
            let lines =
                [body, self.text("\n", span)].map(|part| self.written(part, library::write, false));
            body = Expression::group(Node::Sequence, lines.into(), span);
        }
        Ok(Routine {
            parameter_count: 0,
            body,
        })
    }

    fn dialect(&self) -> Dialect {
        self.reader.current().dialect
    }

    fn text(&self, text: &str, span: Span) -> Expression {
        Expression::new(Node::Text(text.into()), TEXT, span)
    }

    fn new_local(&mut self) -> Local {
        self.body.local_count += 1;
        Local(self.body.local_count - 1)
    }

    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        // The statement itself and the innermost operand are not nested in anything of the user's.
        if self.nesting >= MAX_NESTING + 2 {
            let message = format!("nesting is too deep: the limit is {MAX_NESTING} levels");
            return Err(self.reader.error_here(message));
        }
        if let Err(stopped) = self.globals.model.check_interrupt() {
            return Err(self.reader.place_here(stopped));
        }
        self.nesting += 1;
        let result = inside(self);
        self.nesting -= 1;
        result
    }
}
