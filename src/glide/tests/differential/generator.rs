//! Makes a random well-typed program from a seed.
//!
//! GLIDE gives an IF, a block or a loop the widest type of the values that it can have. So one that
//! is to have a certain type gets one value of exactly that type, and others that are no wider.

use fastrand::Rng;

use super::tree::*;

const DEPTH: u32 = 4;

struct Generator {
    rng: Rng,
    is_1976: bool,
    /// The last is the one being made, until all are.
    procedures: Vec<Procedure>,
    /// The constructs round this point, innermost last, with the type of each.
    escapable: Vec<(Escape, Option<Type>)>,
    /// How many more levels the tree may have here.
    depth: u32,
}

pub fn program(seed: u64) -> Program {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        is_1976: seed % 2 == 1,
        procedures: Vec::new(),
        escapable: Vec::new(),
        depth: DEPTH,
    };
    for _ in 0..generator.rng.u8(..4) {
        generator.add_procedure();
    }
    let mut statements = Vec::new();
    for kind in TYPES {
        for name in kind.scalars() {
            statements.push(assignment(scalar(kind, name), generator.literal(kind)));
        }
    }
    statements.extend((0..4).map(|_| generator.statement()));
    statements.extend(TYPES.map(write_globals));
    Program {
        is_1976: generator.is_1976,
        procedures: generator.procedures,
        statements,
    }
}

fn write_globals(kind: Type) -> Node {
    let mut places = Vec::from(kind.scalars().map(|name| scalar(kind, name)));
    for name in kind.vectors() {
        places.extend((1..=VECTOR_SIZE).map(|number| Place {
            subscript: Some(whole(number as i64).into()),
            ..scalar(kind, name)
        }));
    }
    let spaced = |place| [Node::Literal(Value::Text(" ")), Node::Read(place)];
    Node::Write(places.into_iter().flat_map(spaced).collect())
}

fn scalar(kind: Type, name: Name) -> Place {
    Place {
        name,
        kind,
        subscript: None,
    }
}

fn whole(number: i64) -> Node {
    Node::Literal(Value::Integer(number))
}

fn infix(a: Node, operator: &'static str, b: Node) -> Node {
    Node::Infix(a.into(), operator, b.into())
}

fn assignment(place: Place, value: Node) -> Node {
    Node::Assign {
        place,
        value: value.into(),
        prefers_equals: false,
    }
}

fn conditional(kind: Option<Type>, condition: Node, then: Node, otherwise: Option<Node>) -> Node {
    Node::If {
        kind,
        condition: condition.into(),
        then: then.into(),
        otherwise: otherwise.map(Box::new),
    }
}

/// A condition that is true only so many times in a whole run.
fn has_fuel() -> Node {
    let fuel = || scalar(Type::Integer, FUEL.0);
    let burnt = assignment(fuel(), infix(Node::Read(fuel()), "-", whole(1)));
    infix(burnt, "GTR", whole(0))
}

impl Generator {
    fn one_in(&mut self, chances: u8) -> bool {
        self.rng.u8(..chances) == 0
    }

    fn any<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn any_number_type(&mut self) -> Type {
        self.any(&[Type::Integer, Type::Real])
    }

    fn any_result(&mut self) -> Option<Type> {
        (!self.one_in(3)).then(|| self.any(&TYPES))
    }

    fn deeper(&mut self, make: impl FnOnce(&mut Self) -> Node) -> Node {
        self.depth -= 1;
        let node = make(self);
        self.depth += 1;
        node
    }

    fn inside(
        &mut self,
        escape: Escape,
        kind: Option<Type>,
        make: impl FnOnce(&mut Self) -> Node,
    ) -> Node {
        self.escapable.push((escape, kind));
        let node = make(self);
        self.escapable.pop();
        node
    }

    fn add_procedure(&mut self) {
        let mut parameters = Vec::<Parameter>::new();
        for _ in 0..self.rng.u8(..4) {
            let (kind, is_vector) = (self.any(&TYPES), self.one_in(4));
            let name = if is_vector {
                self.any(&kind.vectors())
            } else {
                self.any(&kind.scalars())
            };
            let size = (is_vector && self.rng.bool()).then(|| self.any(&Type::Integer.scalars()));
            let is_taken = |name| {
                parameters
                    .iter()
                    .any(|it| it.name == name || it.size == Some(name))
            };
            if !is_taken(name) && !size.is_some_and(is_taken) {
                let is_separated = !parameters.is_empty() && self.one_in(3);
                let separator = is_separated.then(|| self.any(&["WITH", "TO", "BY"]));
                parameters.push(Parameter {
                    name,
                    kind,
                    is_vector,
                    size,
                    separator,
                });
            }
        }
        let result = self.any_result();
        self.procedures.push(Procedure {
            result,
            parameters,
            body: Node::Empty,
        });
        let body = self.inside(Escape::Return, result, |this| match result {
            None => this.statement(),
            // A body with no value of its own gives zero, unless it returns first.
            Some(kind) if this.one_in(4) => this.inside(Escape::Leave, None, |this| {
                let returns = this.sometimes_escape(Escape::Return, kind);
                Node::Block(None, vec![this.statement(), returns, this.write()])
            }),
            Some(kind) => this.assignable(kind),
        });
        self.procedures.last_mut().unwrap().body = body;
    }

    fn literal(&mut self, kind: Type) -> Node {
        Node::Literal(match kind {
            // A REAL cannot hold this one, so it shows which arithmetic is used.
            Type::Integer if !self.is_1976 && self.one_in(40) => Value::Integer((1 << 27) + 1),
            Type::Integer => Value::Integer(self.rng.i64(0..6)),
            Type::Real => Value::Real(self.any(&[0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 7.0])),
            Type::Bool => Value::Bool(self.rng.bool()),
            Type::Text => Value::Text(self.any(&["", "a", "b", "c"])),
        })
    }

    /// A number from 0 to 3, which may have effects.
    fn small(&mut self, kind: Type) -> Node {
        let value = self.exactly(kind);
        Node::Modulo(value.into(), whole(3).into())
    }

    fn place(&mut self, kind: Type) -> Place {
        if !self.one_in(4) {
            return scalar(kind, self.any(&kind.scalars()));
        }
        let (number, within) = (
            self.any_number_type(),
            whole(self.rng.i64(1..=VECTOR_SIZE as i64)),
        );
        let subscript = match self.rng.u8(..40) {
            0 => self.assignable(number),
            1..8 => assignment(scalar(number, self.any(&number.scalars())), within),
            8..20 => infix(self.small(number), "+", whole(1)),
            _ => within,
        };
        Place {
            name: self.any(&kind.vectors()),
            kind,
            subscript: Some(subscript.into()),
        }
    }

    fn assign(&mut self, kind: Type) -> Node {
        Node::Assign {
            place: self.place(kind),
            value: self.assignable(kind).into(),
            prefers_equals: self.rng.bool(),
        }
    }

    /// An expression that can be stored in a variable of this type.
    fn assignable(&mut self, kind: Type) -> Node {
        let kind = if kind == Type::Integer {
            Type::Real
        } else {
            kind
        };
        self.no_wider_than(kind)
    }

    fn no_wider_than(&mut self, kind: Type) -> Node {
        if self.one_in(12)
            && let Some(escape) = self.escape()
        {
            return escape;
        }
        let kind = if kind == Type::Real {
            self.any_number_type()
        } else {
            kind
        };
        self.exactly(kind)
    }

    fn condition(&mut self) -> Node {
        self.no_wider_than(Type::Bool)
    }

    fn exactly(&mut self, kind: Type) -> Node {
        if self.depth == 0 || self.one_in(5) {
            return if self.one_in(3) {
                self.literal(kind)
            } else {
                Node::Read(scalar(kind, self.any(&kind.scalars())))
            };
        }
        self.deeper(|this| match this.rng.u8(..16) {
            0 | 1 => Node::Read(this.place(kind)),
            2..5 => this.assign(kind),
            5 | 6 => {
                let (condition, exact) = (this.condition(), this.exactly(kind));
                match (!this.one_in(4)).then(|| this.no_wider_than(kind)) {
                    Some(other) if this.rng.bool() => {
                        conditional(Some(kind), condition, other, Some(exact))
                    }
                    other => conditional(Some(kind), condition, exact, other),
                }
            }
            7 => this.block(Some(kind)),
            8 => this.repetition(Some(kind)),
            9..11 => this
                .call(Some(kind))
                .unwrap_or_else(|| this.operation(kind)),
            _ => this.operation(kind),
        })
    }

    fn operation(&mut self, kind: Type) -> Node {
        let number = self.any_number_type();
        match (kind, self.rng.u8(..8)) {
            (Type::Text, _) => Node::Bracketed(self.exactly(kind).into()),
            (Type::Bool, 0) => Node::Prefix("NOT", self.condition().into()),
            (Type::Bool, 1..3) => {
                infix(self.condition(), self.any(&["AND", "OR"]), self.condition())
            }
            (Type::Bool, 3) => {
                let both = self.any(&TYPES);
                infix(
                    self.exactly(both),
                    self.any(&["EQL", "NEQ", "="]),
                    self.exactly(both),
                )
            }
            (Type::Bool, _) => {
                let relation = self.any(&["LSS", "LEQ", "EQL", "NEQ", "GEQ", "GTR"]);
                infix(
                    self.exactly(number),
                    relation,
                    self.no_wider_than(Type::Real),
                )
            }
            (_, 0) => Node::Prefix("-", self.exactly(kind).into()),
            (Type::Real, 1) => Node::Square(self.exactly(number).into()),
            (Type::Real, 2) => {
                let divisor = if self.one_in(4) {
                    self.exactly(number)
                } else {
                    self.literal(kind)
                };
                infix(self.no_wider_than(kind), "/", divisor)
            }
            (Type::Real, 3..6) => infix(
                self.no_wider_than(kind),
                self.any(&["+", "-", "*"]),
                self.exactly(kind),
            ),
            (Type::Real, _) => infix(
                self.exactly(kind),
                self.any(&["+", "-", "*"]),
                self.no_wider_than(kind),
            ),
            _ => infix(
                self.exactly(kind),
                self.any(&["+", "-", "*"]),
                self.exactly(kind),
            ),
        }
    }

    fn write(&mut self) -> Node {
        let kind = self.any(&TYPES);
        Node::Write(vec![self.exactly(kind), Node::Literal(Value::Text(" "))])
    }

    fn statement(&mut self) -> Node {
        if self.depth == 0 {
            return self.write();
        }
        let (kind, result) = (self.any(&TYPES), self.any_result());
        self.deeper(|this| match this.rng.u8(..20) {
            0 => Node::Empty,
            1 => this.exactly(kind),
            2 => this.escape().unwrap_or(Node::Empty),
            3..6 => this.assign(kind),
            6..8 => {
                let otherwise = this.rng.bool().then(|| this.branch());
                conditional(None, this.condition(), this.branch(), otherwise)
            }
            8..11 => this.block(result),
            11..14 => this.repetition(result),
            14..17 => this.call(None).unwrap_or_else(|| this.write()),
            _ => this.write(),
        })
    }

    /// A statement with a scope of its own.
    fn branch(&mut self) -> Node {
        if self.one_in(20) {
            let kind = self.any(&TYPES);
            return self.declaration(kind);
        }
        self.statement()
    }

    fn declaration(&mut self, kind: Type) -> Node {
        if self.one_in(3) {
            let number = self.any_number_type();
            let size = infix(self.small(number), "+", whole(VECTOR_SIZE as i64));
            return Node::DeclareVector(kind, self.any(&kind.vectors()), size.into());
        }
        let value = (!self.one_in(4)).then(|| self.assignable(kind).into());
        Node::Declare(kind, self.any(&kind.scalars()), value)
    }

    fn block(&mut self, kind: Option<Type>) -> Node {
        self.inside(Escape::Leave, kind, |this| {
            let mut statements = Vec::new();
            // One declaration of each type at most, so that no name is declared twice.
            for declared in TYPES {
                if this.rng.bool() {
                    statements.push(this.declaration(declared));
                }
                if this.rng.bool() {
                    statements.push(this.statement());
                }
            }
            match kind {
                Some(kind) if this.one_in(3) => {
                    statements.push(this.sometimes_escape(Escape::Leave, kind));
                    statements.push(this.no_wider_than(kind));
                }
                Some(kind) => statements.push(this.exactly(kind)),
                None => {}
            }
            if this.one_in(4) {
                statements.push(Node::Empty);
            }
            Node::Block(kind, statements)
        })
    }

    /// Leaves any one of the constructs round this point.
    fn escape(&mut self) -> Option<Node> {
        let (escape, _) = *self.rng.choice(&self.escapable)?;
        let (_, kind) = *self.escapable.iter().rfind(|(way, _)| *way == escape)?;
        let value = kind.filter(|_| !self.one_in(4)).map(|kind| match escape {
            Escape::Return => self.assignable(kind),
            _ if kind == Type::Real && self.rng.bool() => self.exactly(Type::Integer),
            _ => self.exactly(kind),
        });
        Some(Node::Escape(escape, value.map(Box::new)))
    }

    /// The escape that settles the type of the innermost construct that it can leave.
    fn sometimes_escape(&mut self, escape: Escape, kind: Type) -> Node {
        let leaves = Node::Escape(escape, Some(self.exactly(kind).into()));
        conditional(None, self.condition(), leaves, None)
    }

    fn repetition(&mut self, kind: Option<Type>) -> Node {
        self.inside(Escape::Exit, kind, |this| {
            let mut body = this.branch();
            if let Some(kind) = kind {
                let leaves = Node::Escape(Escape::Exit, Some(this.exactly(kind).into()));
                body = conditional(None, this.condition(), leaves, Some(body));
            }
            if this.one_in(3) {
                let condition = infix(this.condition(), "AND", has_fuel());
                return Node::While(kind, condition.into(), body.into());
            }
            let types =
                [2, 8, 2].map(|chances| (!this.one_in(chances)).then(|| this.any_number_type()));
            let [from, to, by] = types;
            let literal_type = if this.is_1976 {
                Type::Real
            } else {
                Type::Integer
            };
            let is_whole = from.unwrap_or(literal_type) == Type::Integer && by != Some(Type::Real);
            let counter = if is_whole { Type::Integer } else { Type::Real };
            if to.is_none() {
                body = conditional(
                    None,
                    has_fuel(),
                    body,
                    Some(Node::Escape(Escape::Exit, None)),
                );
            }
            let clauses = [
                from.map(|kind| this.small(kind)),
                to.map(|kind| infix(this.small(kind), "+", whole(this.rng.i64(0..3)))),
                by.map(|kind| this.step(kind)),
            ];
            Node::For {
                kind,
                counter: (counter, this.any(&counter.scalars())),
                clauses: clauses.into(),
                body: body.into(),
            }
        })
    }

    fn step(&mut self, kind: Type) -> Node {
        let least = i64::from(!self.one_in(20));
        let size = infix(self.small(kind), "+", whole(least));
        if self.one_in(3) {
            Node::Prefix("-", size.into())
        } else {
            size
        }
    }

    /// A call of a procedure with this result, or with `None` of any.
    fn call(&mut self, kind: Option<Type>) -> Option<Node> {
        let fits = |&number: &usize| kind.is_none() || self.procedures[number].result == kind;
        let fitting = Vec::from_iter((0..self.procedures.len()).filter(fits));
        let procedure = self.rng.choice(fitting)?;
        let mut arguments = Vec::new();
        for parameter in self.procedures[procedure].parameters.clone() {
            arguments.push(match parameter.kind {
                kind if parameter.is_vector => Node::Vector(self.any(&kind.vectors())),
                Type::Text if self.rng.bool() => Node::Read(self.place(Type::Text)),
                kind => self.assignable(kind),
            });
        }
        let call = Node::Call {
            procedure,
            arguments,
            prefers_command: self.rng.bool(),
        };
        let is_in_procedure = matches!(self.escapable.first(), Some((Escape::Return, _)));
        if is_in_procedure && procedure + 1 == self.procedures.len() {
            return Some(conditional(kind, has_fuel(), call, None));
        }
        Some(call)
    }
}
