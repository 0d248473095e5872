//! Runs a generated program by walking its tree. Operands are evaluated from left to right.

use std::cell::Cell;
use std::rc::Rc;

use super::tree::*;
use crate::glide::notation;
use crate::pdp10::{MAX_INTEGER, MIN_INTEGER, float};

const MAX_STEPS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Finished,
    /// With a part of the error's message.
    Failed(&'static str),
    TooLong,
}

/// Why a node gave no value.
enum Stop {
    Escape(Escape, Value),
    End(Ending),
}

type Result<T = Value> = std::result::Result<T, Stop>;

/// The cells of a vector, or the one cell of a scalar.
type Cells = Vec<Rc<Cell<Value>>>;

struct Evaluator<'a> {
    program: &'a Program,
    globals: Vec<(Name, Cells)>,
    /// Those of the running procedure or statement, innermost last.
    locals: Vec<(Name, Cells)>,
    written: String,
    steps: usize,
}

/// What the program writes, and how it ends.
pub fn run(program: &Program) -> (String, Ending) {
    let mut globals = vec![(FUEL.0, cells(Value::Integer(FUEL.1), 1))];
    for kind in TYPES {
        globals.extend(kind.scalars().map(|name| (name, cells(zero(kind), 1))));
        globals.extend(
            kind.vectors()
                .map(|name| (name, cells(zero(kind), VECTOR_SIZE))),
        );
    }
    let mut evaluator = Evaluator {
        program,
        globals,
        locals: Vec::new(),
        written: String::new(),
        steps: 0,
    };
    let ending = match evaluator.sequence(&program.statements) {
        Ok(_) => Ending::Finished,
        Err(Stop::End(ending)) => ending,
        Err(Stop::Escape(..)) => unreachable!("every escape is inside what it leaves"),
    };
    (evaluator.written, ending)
}

fn cells(value: Value, count: usize) -> Cells {
    (0..count).map(|_| Rc::new(Cell::new(value))).collect()
}

fn failure(words: &'static str) -> Stop {
    Stop::End(Ending::Failed(words))
}

fn zero(kind: Type) -> Value {
    match kind {
        Type::Integer => Value::Integer(0),
        Type::Real => Value::Real(0.0),
        Type::Bool => Value::Bool(false),
        Type::Text => Value::Text(""),
    }
}

fn as_real(number: Value) -> f64 {
    match number {
        Value::Integer(whole) => float::from_integer(whole),
        Value::Real(real) => real,
        _ => unreachable!("the program is well typed"),
    }
}

fn integer(whole: i128) -> Result {
    if (MIN_INTEGER.into()..=MAX_INTEGER.into()).contains(&whole) {
        Ok(Value::Integer(whole as i64))
    } else {
        Err(failure("overflow"))
    }
}

fn converted(value: Value, kind: Option<Type>) -> Result {
    match (value, kind) {
        (_, None) => Ok(Value::Nothing),
        (Value::Nothing, Some(kind)) => Ok(zero(kind)),
        (Value::Real(real), Some(Type::Integer)) if real.abs() > MAX_INTEGER as f64 => {
            Err(failure("overflow"))
        }
        (Value::Real(real), Some(Type::Integer)) => Ok(Value::Integer(real as i64)),
        (_, Some(Type::Real)) => Ok(Value::Real(as_real(value))),
        _ => Ok(value),
    }
}

/// The value of a construct of this type, which `escape` may have left.
fn caught(result: Result, escape: Escape, kind: Option<Type>) -> Result {
    match result {
        Err(Stop::Escape(way, value)) if way == escape => converted(value, kind),
        other => converted(other?, kind),
    }
}

fn arithmetic(a: Value, operator: &str, b: Value) -> Result {
    if let (Value::Integer(a), Value::Integer(b)) = (a, b) {
        let (a, b) = (i128::from(a), i128::from(b));
        match operator {
            "+" => return integer(a + b),
            "-" => return integer(a - b),
            "*" => return integer(a * b),
            "MOD" => return integer(a.rem_euclid(b)),
            _ => {}
        }
    }
    let (a, b) = (as_real(a), as_real(b));
    let result = match operator {
        "+" => float::add(a, b),
        "-" => float::subtract(a, b),
        "*" => float::multiply(a, b),
        "MOD" => float::round(a.rem_euclid(b)),
        _ if b == 0.0 => return Err(failure("division by zero")),
        _ => float::divide(a, b),
    };
    result.map(Value::Real).ok_or(failure("overflow"))
}

fn holds(a: Value, relation: &str, b: Value) -> bool {
    let (a, b) = match (a, b) {
        (Value::Real(_), _) | (_, Value::Real(_)) => {
            (Value::Real(as_real(a)), Value::Real(as_real(b)))
        }
        alike => alike,
    };
    match relation {
        "LSS" => a < b,
        "LEQ" => a <= b,
        "GEQ" => a >= b,
        "GTR" => a > b,
        "NEQ" => a != b,
        _ => a == b,
    }
}

impl Evaluator<'_> {
    fn variable(&self, name: Name) -> Cells {
        let mut visible = self.globals.iter().chain(&self.locals);
        visible
            .rfind(|(known, _)| *known == name)
            .unwrap()
            .1
            .clone()
    }

    /// A subscript, or a vector's size: the nearest whole number.
    fn rounded(&mut self, node: &Node) -> Result<i64> {
        let whole = match self.value(node)? {
            Value::Real(real) => converted(Value::Real((real + 0.5).floor()), Some(Type::Integer))?,
            whole => whole,
        };
        let Value::Integer(whole) = whole else {
            unreachable!("the program is well typed")
        };
        Ok(whole)
    }

    fn subscript(&mut self, place: &Place) -> Result<i64> {
        place
            .subscript
            .as_ref()
            .map_or(Ok(1), |subscript| self.rounded(subscript))
    }

    fn element(&self, place: &Place, subscript: i64) -> Result<Rc<Cell<Value>>> {
        let index = usize::try_from(subscript - 1).ok();
        let cell = index.and_then(|index| self.variable(place.name).get(index).cloned());
        cell.ok_or(failure("subscript"))
    }

    fn cell(&mut self, place: &Place) -> Result<Rc<Cell<Value>>> {
        let subscript = self.subscript(place)?;
        self.element(place, subscript)
    }

    fn typed(&mut self, node: &Node, kind: Type) -> Result {
        converted(self.value(node)?, Some(kind))
    }

    fn is_true(&mut self, condition: &Node) -> Result<bool> {
        Ok(self.typed(condition, Type::Bool)? == Value::Bool(true))
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self) -> Result) -> Result {
        let outer = self.locals.len();
        let result = inside(self);
        self.locals.truncate(outer);
        result
    }

    /// The value of the last statement that is not empty.
    fn sequence(&mut self, statements: &[Node]) -> Result {
        let mut last = Value::Nothing;
        for statement in statements {
            if !matches!(statement, Node::Empty) {
                last = self.value(statement)?;
            }
        }
        Ok(last)
    }

    fn value(&mut self, node: &Node) -> Result {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(Stop::End(Ending::TooLong));
        }
        match node {
            Node::Empty | Node::Vector(_) => Ok(Value::Nothing),
            Node::Literal(value) => Ok(*value),
            Node::Read(place) => Ok(self.cell(place)?.get()),
            Node::Bracketed(inside) => self.value(inside),
            Node::Assign { place, value, .. } => {
                let subscript = self.subscript(place)?;
                let value = self.typed(value, place.kind)?;
                self.element(place, subscript)?.set(value);
                Ok(value)
            }
            Node::Prefix("NOT", inside) => Ok(Value::Bool(!self.is_true(inside)?)),
            Node::Prefix(_, inside) => arithmetic(Value::Integer(0), "-", self.value(inside)?),
            Node::Infix(a, "AND", b) => Ok(Value::Bool(self.is_true(a)? && self.is_true(b)?)),
            Node::Infix(a, "OR", b) => Ok(Value::Bool(self.is_true(a)? || self.is_true(b)?)),
            Node::Infix(a, operator @ ("+" | "-" | "*" | "/"), b) => {
                arithmetic(self.value(a)?, operator, self.value(b)?)
            }
            Node::Infix(a, relation, b) => {
                Ok(Value::Bool(holds(self.value(a)?, relation, self.value(b)?)))
            }
            Node::Modulo(a, b) => arithmetic(self.value(a)?, "MOD", self.value(b)?),
            Node::Square(base) => {
                let base = self.typed(base, Type::Real)?;
                arithmetic(base, "*", base)
            }
            Node::Write(values) => self.write(values),
            Node::Declare(kind, name, value) => {
                let value = self.typed(value.as_deref().unwrap_or(&Node::Empty), *kind)?;
                self.locals.push((name, cells(value, 1)));
                Ok(value)
            }
            Node::DeclareVector(kind, name, size) => {
                let size = self.rounded(size)? as usize;
                self.locals.push((name, cells(zero(*kind), size)));
                Ok(Value::Nothing)
            }
            Node::Block(kind, statements) => caught(
                self.scoped(|this| this.sequence(statements)),
                Escape::Leave,
                *kind,
            ),
            Node::If {
                kind,
                condition,
                then,
                otherwise,
            } => {
                let branch = if self.is_true(condition)? {
                    then
                } else {
                    otherwise.as_deref().unwrap_or(&Node::Empty)
                };
                converted(self.scoped(|this| this.value(branch))?, *kind)
            }
            Node::While(kind, condition, body) => {
                caught(self.while_loop(condition, body), Escape::Exit, *kind)
            }
            Node::For {
                kind,
                counter,
                clauses,
                body,
            } => {
                let result = self.scoped(|this| this.for_loop(*counter, clauses, body));
                caught(result, Escape::Exit, *kind)
            }
            Node::Escape(escape, value) => {
                let value = self.value(value.as_deref().unwrap_or(&Node::Empty))?;
                Err(Stop::Escape(*escape, value))
            }
            Node::Call {
                procedure,
                arguments,
                ..
            } => self.call(&self.program.procedures[*procedure], arguments),
        }
    }

    fn write(&mut self, values: &[Node]) -> Result {
        for value in values {
            let text = match self.value(value)? {
                Value::Integer(whole) => whole.to_string(),
                Value::Real(real) => notation::real(real),
                Value::Bool(truth) => truth.to_string().to_uppercase(),
                Value::Text(text) => text.into(),
                Value::Nothing => unreachable!("the program is well typed"),
            };
            self.written += &text;
        }
        Ok(Value::Nothing)
    }

    fn while_loop(&mut self, condition: &Node, body: &Node) -> Result {
        while self.is_true(condition)? {
            self.scoped(|this| this.value(body))?;
        }
        Ok(Value::Nothing)
    }

    fn for_loop(
        &mut self,
        (kind, name): (Type, Name),
        clauses: &[Option<Node>; 3],
        body: &Node,
    ) -> Result {
        let mut given = [None; 3];
        for (value, clause) in given.iter_mut().zip(clauses) {
            *value = clause
                .as_ref()
                .map(|clause| self.value(clause))
                .transpose()?;
        }
        let [from, to, by] = given;
        let from = converted(from.unwrap_or(Value::Integer(1)), Some(kind))?;
        let counts_down = self.program.is_1976 && to.is_some_and(|to| holds(to, "LSS", from));
        let by = by.unwrap_or(Value::Integer(if counts_down { -1 } else { 1 }));
        if as_real(by) == 0.0 {
            return Err(failure("step"));
        }
        let within = if as_real(by) > 0.0 { "LEQ" } else { "GEQ" };
        let counter = Rc::new(Cell::new(from));
        self.locals.push((name, vec![counter.clone()]));
        while to.is_none_or(|to| holds(counter.get(), within, to)) {
            self.scoped(|this| this.value(body))?;
            let next = arithmetic(counter.get(), "+", by)?;
            if counter.replace(next) == next {
                return Err(failure("step"));
            }
        }
        Ok(Value::Nothing)
    }

    fn call(&mut self, procedure: &Procedure, arguments: &[Node]) -> Result {
        let mut locals = Vec::new();
        for (parameter, argument) in procedure.parameters.iter().zip(arguments) {
            let passed = match argument {
                Node::Vector(name) => self.variable(name),
                Node::Read(place) if parameter.kind == Type::Text => vec![self.cell(place)?],
                _ => cells(self.typed(argument, parameter.kind)?, 1),
            };
            if let Some(name) = parameter.size {
                locals.push((name, cells(Value::Integer(passed.len() as i64), 1)));
            }
            locals.push((parameter.name, passed));
        }
        let callers = std::mem::replace(&mut self.locals, locals);
        let result = self.value(&procedure.body);
        self.locals = callers;
        caught(result, Escape::Return, procedure.result)
    }
}
