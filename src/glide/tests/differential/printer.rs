//! Writes a generated program as GLIDE, with no more brackets than its meaning needs.

use super::tree::*;

/// How tightly a node holds together, loosest first. A `Statement` runs on as far as it can.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Statement,
    Or,
    And,
    Not,
    Relation,
    Sum,
    Product,
    Sign,
    Power,
    Operand,
}

pub fn source(program: &Program) -> String {
    let printer = Printer(program);
    let year = if program.is_1976 { 1976 } else { 1977 };
    let mut text = format!("! dialect {year}; INTEGER {} ← {};\n", FUEL.0, FUEL.1);
    for kind in TYPES {
        let (word, scalars) = (type_word(kind), kind.scalars().join(","));
        let vectors = kind.vectors().map(|name| format!("{name}[{VECTOR_SIZE}]"));
        text += &format!("{word} {scalars}; {word} VECTOR {};\n", vectors.join(","));
    }
    for (number, procedure) in program.procedures.iter().enumerate() {
        // `BOOL PROCEDURE p = a = b` compares.
        let body = printer.bare(&procedure.body, procedure.result != Some(Type::Bool));
        text += &format!("{} = {body};\n", heading(number, procedure));
    }
    for statement in &program.statements {
        text += &format!("{};\n", printer.bare(statement, true));
    }
    text
}

fn type_word(kind: Type) -> &'static str {
    match kind {
        Type::Integer => "INTEGER",
        Type::Real => "REAL",
        Type::Bool => "BOOLEAN",
        Type::Text => "TEXT",
    }
}

fn heading(number: usize, procedure: &Procedure) -> String {
    let mut formals = String::new();
    for parameter in &procedure.parameters {
        match parameter.separator {
            Some(word) => formals += &format!(" :{word} "),
            None if !formals.is_empty() => formals += "; ",
            None => {}
        }
        let vector = if parameter.is_vector { " VECTOR" } else { "" };
        formals += &format!("{}{vector} {}", type_word(parameter.kind), parameter.name);
        if let Some(size) = parameter.size {
            formals += &format!("[{size}]");
        }
    }
    let result = procedure.result.map_or("", type_word);
    format!("{result} PROCEDURE p{number}({formals})")
}

/// The level of an operator, and that of its right operand.
fn levels(operator: &str) -> (Level, Level) {
    match operator {
        "OR" => (Level::Or, Level::And),
        "AND" => (Level::And, Level::Not),
        "+" | "-" => (Level::Sum, Level::Product),
        "*" | "/" => (Level::Product, Level::Sign),
        _ => (Level::Relation, Level::Sum),
    }
}

/// Whether an ELSE after this statement would be taken as a part of it.
fn would_take_else(node: &Node) -> bool {
    match node {
        Node::If { otherwise, .. } => otherwise.as_deref().is_none_or(would_take_else),
        Node::While(_, _, last)
        | Node::For { body: last, .. }
        | Node::Assign { value: last, .. }
        | Node::Escape(_, Some(last)) => would_take_else(last),
        _ => false,
    }
}

struct Printer<'a>(&'a Program);

impl Printer<'_> {
    /// A node in a place that takes nothing looser than `least`.
    fn at(&self, node: &Node, least: Level) -> String {
        let (text, level) = self.with_level(node, false);
        if level < least {
            format!("({text})")
        } else {
            text
        }
    }

    /// A node in a place that takes any statement.
    fn bare(&self, node: &Node, equals_assigns: bool) -> String {
        self.with_level(node, equals_assigns).0
    }

    fn place(&self, place: &Place) -> String {
        match place.subscript.as_deref() {
            Some(assignment @ Node::Assign { value, .. })
                if matches!(**value, Node::Literal(_)) =>
            {
                format!("{}[{}]", place.name, self.bare(assignment, false))
            }
            Some(subscript) => format!("{}[{}]", place.name, self.at(subscript, Level::Or)),
            None => place.name.into(),
        }
    }

    fn literal(&self, value: Value) -> String {
        match value {
            // Every literal of 1976 is a REAL.
            Value::Integer(whole) if self.0.is_1976 => format!("FLOOR({whole})"),
            Value::Integer(whole) => whole.to_string(),
            Value::Real(real) if self.0.is_1976 => real.to_string(),
            Value::Real(real) => format!("{real:?}"),
            Value::Bool(truth) => truth.to_string(),
            Value::Text(text) => format!("'{text}'"),
            Value::Nothing => unreachable!("there is no such literal"),
        }
    }

    fn with_level(&self, node: &Node, equals_assigns: bool) -> (String, Level) {
        let operand = |text| (text, Level::Operand);
        match node {
            Node::Literal(value) => operand(self.literal(*value)),
            Node::Read(place) => operand(self.place(place)),
            Node::Vector(name) => operand(name.to_string()),
            Node::Bracketed(inside) => operand(format!("({})", self.bare(inside, false))),
            Node::Modulo(a, b) => {
                let [a, b] = [a, b].map(|argument| self.at(argument, Level::Or));
                operand(format!("MOD({a},{b})"))
            }
            Node::Block(_, statements) => {
                let statements = statements.iter().map(|each| self.bare(each, true));
                operand(format!(
                    "BEGIN {} END",
                    Vec::from_iter(statements).join("; ")
                ))
            }
            Node::Square(base) => (self.at(base, Level::Operand) + "↑2", Level::Power),
            Node::Prefix(operator, inside) => {
                let level = if *operator == "-" {
                    Level::Sign
                } else {
                    Level::Not
                };
                (format!("{operator} {}", self.at(inside, level)), level)
            }
            Node::Infix(left, operator, right) => {
                let (level, tighter) = levels(operator);
                let left = self.at(
                    left,
                    if level == Level::Relation {
                        tighter
                    } else {
                        level
                    },
                );
                let text = format!("{left} {operator} {}", self.at(right, tighter));
                if *operator == "=" {
                    return operand(format!("({text})"));
                }
                (text, level)
            }
            Node::Call {
                procedure,
                arguments,
                prefers_command,
            } => self.call(*procedure, arguments, *prefers_command),
            _ => (self.statement(node, equals_assigns), Level::Statement),
        }
    }

    fn statement(&self, node: &Node, equals_assigns: bool) -> String {
        match node {
            Node::Empty => String::new(),
            Node::Assign {
                place,
                value,
                prefers_equals,
            } => {
                let sign = if *prefers_equals && equals_assigns {
                    "="
                } else {
                    "←"
                };
                let value = self.bare(value, place.kind != Type::Bool);
                format!("{} {sign} {value}", self.place(place))
            }
            Node::Write(values) => {
                let values = values.iter().map(|value| self.at(value, Level::Or));
                format!("WRITE {}", Vec::from_iter(values).join(","))
            }
            Node::Declare(kind, name, None) => format!("{} {name}", type_word(*kind)),
            Node::Declare(kind, name, Some(value)) => {
                format!(
                    "{} {name} ← {}",
                    type_word(*kind),
                    self.at(value, Level::Or)
                )
            }
            Node::DeclareVector(kind, name, size) => {
                format!(
                    "{} VECTOR {name}[{}]",
                    type_word(*kind),
                    self.at(size, Level::Or)
                )
            }
            Node::If {
                condition,
                then,
                otherwise,
                ..
            } => {
                let mut text = format!("IF {} THEN ", self.at(condition, Level::Or));
                if otherwise.is_some() && would_take_else(then) {
                    text += &self.at(then, Level::Or);
                } else {
                    text += &self.bare(then, true);
                }
                if let Some(otherwise) = otherwise {
                    text += &format!(" ELSE {}", self.bare(otherwise, true));
                }
                text
            }
            Node::While(_, condition, body) => {
                format!(
                    "WHILE {} DO {}",
                    self.at(condition, Level::Or),
                    self.bare(body, true)
                )
            }
            Node::For {
                counter,
                clauses,
                body,
                ..
            } => {
                let mut text = format!("FOR {}", counter.1);
                for (word, clause) in ["FROM", "TO", "BY"].iter().zip(&**clauses) {
                    if let Some(clause) = clause {
                        text += &format!(" {word} {}", self.at(clause, Level::Sum));
                    }
                }
                format!("{text} DO {}", self.bare(body, true))
            }
            Node::Escape(escape, value) => {
                let word = match escape {
                    Escape::Exit => "EXIT",
                    Escape::Leave => "LEAVE",
                    Escape::Return => "RETURN",
                };
                let value = value.as_ref().map(|value| self.bare(value, false));
                format!("{word} {}", value.unwrap_or_default())
            }
            _ => unreachable!("this is an operand or an operation"),
        }
    }

    fn call(&self, number: usize, arguments: &[Node], prefers_command: bool) -> (String, Level) {
        let procedure = &self.0.procedures[number];
        let mut list = String::new();
        for (parameter, argument) in procedure.parameters.iter().zip(arguments) {
            match parameter.separator {
                Some(word) => list += &format!(" {word} "),
                None if !list.is_empty() => list += ", ",
                None => {}
            }
            // Without brackets, an argument runs only as far as an expression of its type can.
            let least = match parameter.kind {
                _ if !prefers_command => Level::Or,
                Type::Bool => Level::Or,
                Type::Integer | Type::Real => Level::Sum,
                Type::Text => Level::Operand,
            };
            list += &self.at(argument, least);
        }
        // `f (a)+1` adds to the function's value, and `p (t)` passes the variable.
        let is_misread = list.starts_with('(')
            && (procedure.result.is_some() && arguments.len() == 1
                || procedure.parameters[0].kind == Type::Text);
        if prefers_command && !is_misread {
            (format!("p{number} {list}"), Level::Statement)
        } else {
            (format!("p{number}({list})"), Level::Operand)
        }
    }
}
