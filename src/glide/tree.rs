//! A translated statement: names resolved, types checked, and conversions spelt out.
//!
//! Whatever concerns records has become calls of the library's primitives. Chains and lists are
//! flat, so the tree is no deeper than the source's nesting.

use std::rc::Rc;

use super::library::Primitive;
use super::types::{Link, Type};
use super::value::Value;
use crate::language::Span;

/// The number of a local variable in its procedure or statement. Parameters come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Local(pub usize);

/// A node with its type and its place in the source. Statements are expressions too.
pub struct Expression {
    pub node: Node,
    pub kind: Type,
    pub span: Span,
    /// It is written for what it does, so the prompt does not show its value.
    pub is_action: bool,
}

pub enum Node {
    Constant(Value),
    Text(Rc<str>),
    Load(Variable),
    Store(Variable, Box<Expression>),
    /// An argument passed by reference.
    Reference(Variable),
    /// An argument for a reference parameter that is not a variable.
    Temporary(Box<Expression>),
    /// A global vector or Attribute.
    Linked(Rc<Link>),
    Attribute(Box<Expression>, Rc<Link>),
    /// The first operand, and the operations applied to it from left to right.
    Arithmetic(Box<Expression>, Vec<Step>),
    Unary(Unary, Box<Expression>),
    Compare(Relation, Box<[Expression; 2]>),
    Not(Box<Expression>),
    /// AND, which stops at the first part that is false.
    All(Vec<Expression>),
    /// OR, which stops at the first part that is true.
    Any(Vec<Expression>),
    Call(Rc<Link>, Vec<Expression>),
    Primitive(Primitive, Vec<Expression>),
    /// An original and a number, which COPY takes apart again.
    NumberedCopy(Box<[Expression; 2]>),
    /// The arguments of `library::put_copies`, whose Set a Set block replaces with its own.
    CopyList(Vec<Expression>),
    /// With `is_name`, the variable is a record's name, which keeps that record's Copies.
    Declare {
        local: Local,
        value: Box<Expression>,
        is_name: bool,
    },
    DeclareVector {
        local: Local,
        size: Box<Expression>,
    },
    /// Statements whose declarations last to the end of the enclosing scope.
    Sequence(Vec<Expression>),
    /// Statements whose declarations end with them. Its value is that of the last.
    Scope(Vec<Expression>),
    /// A scope that LEAVE can leave.
    Block(Vec<Expression>),
    /// If an escape leaves the body, the primitive is called on the way out.
    Guard(Box<Expression>, Primitive),
    /// Each condition with its branch, and then the ELSE branch.
    If(Vec<[Expression; 2]>, Option<Box<Expression>>),
    /// The condition, and the body.
    While(Box<[Expression; 2]>),
    /// The parts are from, to, by, and the body. `setup` declares any values that the first three
    /// share. It belongs to the loop, because an EXIT in a clause leaves this loop.
    For {
        setup: Vec<Expression>,
        counter: Local,
        parts: Box<[Expression; 4]>,
    },
    /// The Set, and the body. A `deep` walk visits Elements through nested Sets.
    Walk {
        member: Local,
        deep: bool,
        parts: Box<[Expression; 2]>,
    },
    Escape(Escape, Option<Box<Expression>>),
}

/// A place that can be read, assigned to, or passed by reference.
pub enum Variable {
    Local(Local),
    /// The variable that a reference parameter stands for.
    Through(Local),
    Global(Rc<Link>),
    /// A vector, and a subscript.
    Element(Box<[Expression; 2]>),
}

/// An operation on the result so far. It is done in REALs if its operand is one.
pub struct Step {
    pub operator: Operator,
    pub span: Span,
    pub operand: Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// An operation on one number. `Float` makes a REAL, and the last two make whole numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    NegateInteger,
    NegateReal,
    Float,
    Truncate,
    Round,
}

/// The orderings for which a comparison holds: a bit each for less, equal and greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation(u8);

impl Relation {
    pub const LSS: Self = Self(0b001);
    pub const EQL: Self = Self(0b010);
    pub const LEQ: Self = Self(0b011);
    pub const GTR: Self = Self(0b100);
    pub const NEQ: Self = Self(0b101);
    pub const GEQ: Self = Self(0b110);

    pub fn negated(self) -> Self {
        Self(self.0 ^ 0b111)
    }

    /// Whether `a` stands in this relation to `b`. It tests one bit, so it needs no branch.
    #[inline]
    pub fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        self.0 >> (u8::from(a >= b) + u8::from(a > b)) & 1 != 0
    }
}

/// EXIT leaves a loop, LEAVE a block and RETURN a procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escape {
    Exit,
    Leave,
    Return,
}

/// A procedure's body, or a top-level statement.
pub struct Routine {
    pub parameter_count: usize,
    pub body: Expression,
}

impl Expression {
    pub fn new(node: Node, kind: Type, span: Span) -> Self {
        Self {
            node,
            kind,
            span,
            is_action: false,
        }
    }

    pub fn constant(value: impl Into<Value>, kind: Type, span: Span) -> Self {
        Self::new(Node::Constant(value.into()), kind, span)
    }

    pub fn local(local: Local, kind: Type, span: Span) -> Self {
        Self::new(Node::Load(Variable::Local(local)), kind, span)
    }

    /// A call of one of the library's Rust functions.
    pub fn primitive(primitive: Primitive, arguments: Vec<Self>, kind: Type, span: Span) -> Self {
        Self::new(Node::Primitive(primitive, arguments), kind, span)
    }

    /// A primitive that gives no value.
    pub fn command(primitive: Primitive, arguments: Vec<Self>, span: Span) -> Self {
        Self::primitive(primitive, arguments, Type::Nothing, span)
    }

    pub fn declare(local: Local, value: Self) -> Self {
        let (span, value) = (value.span, Box::new(value));
        Self::new(
            Node::Declare {
                local,
                value,
                is_name: false,
            },
            Type::Nothing,
            span,
        )
    }

    /// Statements, with the value of the last.
    pub fn group(node: fn(Vec<Self>) -> Node, statements: Vec<Self>, span: Span) -> Self {
        let last = statements.last();
        let (kind, is_action) =
            last.map_or((Type::Nothing, true), |last| (last.kind, last.is_action));
        Self {
            node: node(statements),
            kind,
            span,
            is_action,
        }
    }

    /// A statement that does nothing.
    pub fn nothing(span: Span) -> Self {
        Self::group(Node::Scope, Vec::new(), span)
    }

    /// Marks this as written for its effect, so that the prompt does not show its value.
    pub fn into_action(self) -> Self {
        Self {
            is_action: true,
            ..self
        }
    }

    /// The part that gives the value, at which to point if its type is wrong.
    pub fn value_span(&self) -> Span {
        match &self.node {
            Node::Block(statements) => statements.last().map_or(self.span, Self::value_span),
            _ => self.span,
        }
    }
}
