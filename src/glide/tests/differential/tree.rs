//! The generated programs. As in GLIDE, a statement is an expression.

pub type Name = &'static str;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Integer,
    Real,
    Bool,
    Text,
}

pub const TYPES: [Type; 4] = [Type::Integer, Type::Real, Type::Bool, Type::Text];

/// The size of each global vector, and the least of any other.
pub const VECTOR_SIZE: usize = 4;

/// A global INTEGER that bounds recursion and open-ended loops, and its first value.
pub const FUEL: (Name, i64) = ("fuel", 25);

/// Each of these names is a global, and every local hides one of its own type. So any of them can
/// be used anywhere, and which variable it means is for the two sides to agree on.
impl Type {
    pub fn scalars(self) -> [Name; 3] {
        match self {
            Self::Integer => ["i", "j", "k"],
            Self::Real => ["x", "y", "z"],
            Self::Bool => ["b", "c", "d"],
            Self::Text => ["s", "t", "u"],
        }
    }

    pub fn vectors(self) -> [Name; 2] {
        match self {
            Self::Integer => ["iv", "iw"],
            Self::Real => ["xv", "xw"],
            Self::Bool => ["bv", "bw"],
            Self::Text => ["sv", "sw"],
        }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Value {
    Nothing,
    Integer(i64),
    Real(f64),
    Bool(bool),
    Text(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Escape {
    Exit,
    Leave,
    Return,
}

/// A variable, or with a subscript an element of a vector.
pub struct Place {
    pub name: Name,
    pub kind: Type,
    pub subscript: Option<Box<Node>>,
}

/// Where a node has an optional `kind`, that is the type of its value, and `None` means that the
/// value is not used.
pub enum Node {
    Empty,
    Literal(Value),
    Read(Place),
    /// A whole vector, as an argument.
    Vector(Name),
    Bracketed(Box<Node>),
    Assign {
        place: Place,
        value: Box<Node>,
        /// Whether it is written with `=` wherever that assigns.
        prefers_equals: bool,
    },
    /// `-` or `NOT`.
    Prefix(&'static str, Box<Node>),
    Infix(Box<Node>, &'static str, Box<Node>),
    Square(Box<Node>),
    Modulo(Box<Node>, Box<Node>),
    Write(Vec<Node>),
    Declare(Type, Name, Option<Box<Node>>),
    DeclareVector(Type, Name, Box<Node>),
    Block(Option<Type>, Vec<Node>),
    If {
        kind: Option<Type>,
        condition: Box<Node>,
        then: Box<Node>,
        otherwise: Option<Box<Node>>,
    },
    While(Option<Type>, Box<Node>, Box<Node>),
    For {
        kind: Option<Type>,
        counter: (Type, Name),
        /// FROM, TO and BY.
        clauses: Box<[Option<Node>; 3]>,
        body: Box<Node>,
    },
    Escape(Escape, Option<Box<Node>>),
    Call {
        procedure: usize,
        arguments: Vec<Node>,
        /// Whether it is written without brackets wherever that means the same.
        prefers_command: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub name: Name,
    pub kind: Type,
    pub is_vector: bool,
    /// The name that holds a vector's size.
    pub size: Option<Name>,
    pub separator: Option<Name>,
}

pub struct Procedure {
    pub result: Option<Type>,
    pub parameters: Vec<Parameter>,
    pub body: Node,
}

pub struct Program {
    pub is_1976: bool,
    pub procedures: Vec<Procedure>,
    pub statements: Vec<Node>,
}
