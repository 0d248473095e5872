//! From a typed tree to instructions, in one pass.
//!
//! Registers are used as a stack: a local or a temporary takes the next one, and gives it back at
//! the end of its scope. An expression is generated for a [`Destination`], and writes there only as
//! its last act, so that the destination may be a variable that the expression reads.
//!
//! A forward jump is emitted with no target. Its index is kept until `patch_here` gives it one.

mod control;
mod values;

use super::code::{Instruction, Program, Register, Root, RootKind, Site, Target, Unit};
use super::library::{self, Primitive};
use super::tree::{Escape, Expression, Local, Node, Routine, Unary, Variable};
use super::types::Type;
use super::value::Value;
use crate::diagnostic::{Diagnostic, Result};
use crate::language::Span;

/// How many registers a routine may use. It stops short of the greatest, so that the registers
/// which follow a loop's first can always be numbered.
const REGISTER_LIMIT: Register = Register::MAX - 8;

/// Adds a routine to the program. `unit.start` is to be the program's length.
pub fn generate(program: &mut Program, routine: &Routine, unit: Unit) -> Result {
    let (source, span) = (unit.source.clone(), routine.body.span);
    debug_assert_eq!(unit.start as usize, program.instructions.len());
    program.units.push(unit);
    let mut generator = Generator {
        program,
        stack: Stack::default(),
        locals: Vec::new(),
        exits: Vec::new(),
        overflowed_at: None,
    };
    for parameter in 0..routine.parameter_count {
        let register = generator.allocate(span);
        generator.bind(Local(parameter), register);
    }
    let (body, to) = (&routine.body, Destination::Return);
    generator.escapable(Escape::Return, body.kind, to, |g| g.evaluate(body, to));
    match generator.overflowed_at {
        None => Ok(()),
        Some(span) => Err(Diagnostic::error(format!(
            "a procedure or statement may have at most {REGISTER_LIMIT} local values at once"
        ))
        .at(source.place(span))),
    }
}

struct Generator<'a> {
    program: &'a mut Program,
    stack: Stack,
    /// The register of each [`Local`].
    locals: Vec<Register>,
    /// The constructs round this point, innermost last.
    exits: Vec<Exit>,
    /// Where the registers first ran out. Generation goes on, but its code is never run.
    overflowed_at: Option<Span>,
}

/// The registers in use at one point.
#[derive(Clone, Copy, Default)]
struct Stack {
    /// The first free register.
    top: Register,
    /// The newest entry of the stack map, as an index in [`Program::roots`].
    root: Option<u32>,
    /// The newest local vector in scope, after which the next one is placed.
    last_vector: Option<Register>,
}

/// Where an expression's value is to go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Discard,
    Register(Register),
    Return,
}

/// A construct that an escape may leave, or must clean up after on its way out.
enum Exit {
    Guard(Primitive),
    Construct {
        escape: Escape,
        kind: Type,
        destination: Destination,
        jumps: Vec<usize>,
    },
}

impl Generator<'_> {
    /// Appends an instruction, and returns its index.
    fn emit(&mut self, instruction: Instruction, span: Span) -> usize {
        let root = self.stack.root;
        self.program.sites.push(Site { span, root });
        self.program.instructions.push(instruction);
        self.program.instructions.len() - 1
    }

    fn here(&self) -> Target {
        self.program.instructions.len() as Target
    }

    /// Gives these jumps their target.
    fn patch(&mut self, jumps: impl IntoIterator<Item = usize>, at: Target) {
        for jump in jumps {
            if let Some(target) = self.program.instructions[jump].target_mut() {
                *target = at;
            }
        }
    }

    /// Makes these jumps go to the next instruction to be emitted.
    fn patch_here(&mut self, jumps: impl IntoIterator<Item = usize>) {
        self.patch(jumps, self.here());
    }

    /// Takes the next free register. If there is none, it notes that in `overflowed_at`.
    fn allocate(&mut self, span: Span) -> Register {
        let register = self.stack.top;
        if register == REGISTER_LIMIT {
            self.overflowed_at.get_or_insert(span);
        } else {
            self.stack.top += 1;
        }
        register
    }

    /// Enters a register in the stack map, until the end of the current scope.
    fn add_root(&mut self, register: Register, kind: RootKind) {
        let outer = self.stack.root.replace(self.program.roots.len() as u32);
        self.program.roots.push(Root {
            register,
            kind,
            outer,
        });
    }

    fn bind(&mut self, local: Local, register: Register) {
        self.locals.resize(self.locals.len().max(local.0 + 1), 0);
        self.locals[local.0] = register;
    }

    /// Evaluates into a new register on top of the stack.
    fn push(&mut self, expression: &Expression) -> Register {
        let register = self.allocate(expression.span);
        match &expression.node {
            // These can leave their value where it is wanted, with no move.
            Node::Call(..) | Node::Primitive(..) => {
                self.stack.top = register;
                self.evaluate(expression, Destination::Register(register));
                self.allocate(expression.span);
            }
            _ => self.evaluate(expression, Destination::Register(register)),
        }
        if expression.kind.is_record() {
            self.add_root(register, RootKind::Reference);
        }
        register
    }

    /// A register that holds the value, which for a local variable is its own.
    fn operand(&mut self, expression: &Expression) -> Register {
        match expression.node {
            Node::Load(Variable::Local(local)) => self.locals[local.0],
            _ => self.push(expression),
        }
    }

    /// An operand that must keep its value while `later` is evaluated.
    fn operand_before(&mut self, expression: &Expression, later: &Expression) -> Register {
        if may_assign(later) {
            self.push(expression)
        } else {
            self.operand(expression)
        }
    }

    /// Emits an instruction that is given the register for its result.
    fn produce(&mut self, to: Destination, span: Span, make: impl FnOnce(Register) -> Instruction) {
        let register = match to {
            Destination::Register(register) => register,
            _ => self.stack.top,
        };
        self.emit(make(register), span);
        self.deliver(register, to, span);
    }

    /// Moves or returns a value that is in a register, as its destination requires.
    fn deliver(&mut self, from: Register, to: Destination, span: Span) {
        match to {
            Destination::Register(to) if to != from => {
                self.emit(Instruction::Move { to, from }, span)
            }
            Destination::Return => self.emit(Instruction::Return { value: from }, span),
            _ => return,
        };
    }

    /// Converts a whole number to a REAL in a new register.
    fn float(&mut self, from: Register, span: Span) -> Register {
        let (to, operation) = (self.allocate(span), Unary::Float);
        self.emit(
            Instruction::Unary {
                to,
                from,
                operation,
            },
            span,
        );
        to
    }

    fn constant(&mut self, value: Value, to: Destination, span: Span) {
        if to != Destination::Discard {
            self.produce(to, span, |to| Instruction::Constant { to, value });
        }
    }

    /// Generates any expression. Only a declaration leaves registers allocated afterwards.
    fn evaluate(&mut self, expression: &Expression, to: Destination) {
        let span = expression.span;
        match &expression.node {
            Node::Declare {
                local,
                value,
                is_name,
            } => {
                let register = self.push(value);
                if *is_name {
                    self.add_root(register, RootKind::Name);
                }
                self.bind(*local, register);
                self.constant(Value::ZERO, to, span);
            }
            Node::DeclareVector { local, size } => {
                let vector = self.push(size);
                let after = self.stack.last_vector.replace(vector);
                self.emit(Instruction::NewVector { vector, after }, size.span);
                self.bind(*local, vector);
                self.constant(Value::ZERO, to, span);
            }
            Node::Sequence(statements) => self.sequence(statements, to, span),
            _ => {
                let before = self.stack;
                self.evaluate_in_scope(expression, to);
                self.stack = before;
            }
        }
    }

    fn sequence(&mut self, statements: &[Expression], to: Destination, span: Span) {
        let Some((last, earlier)) = statements.split_last() else {
            return self.constant(Value::ZERO, to, span);
        };
        for statement in earlier {
            self.evaluate(statement, Destination::Discard);
        }
        self.evaluate(last, to);
    }

    /// Generates a node whose registers are all given back afterwards.
    fn evaluate_in_scope(&mut self, expression: &Expression, to: Destination) {
        let (kind, span) = (expression.kind, expression.span);
        match &expression.node {
            Node::Constant(value) => self.constant(*value, to, span),
            Node::Text(text) => self.text(text, to, span),
            Node::Load(variable) => self.load(variable, kind, to, span),
            Node::Store(variable, value) => self.store(variable, value, to, span),
            Node::Linked(link) => self.linked(link, to, span),
            Node::Attribute(item, link) => self.attribute(item, link, kind, to, span),
            Node::Arithmetic(first, steps) => self.arithmetic(first, steps, to),
            Node::Unary(operation, operand) => self.unary(*operation, operand, to, span),
            Node::Compare(..) | Node::Not(_) | Node::All(_) | Node::Any(_) => {
                self.truth(expression, to)
            }
            Node::Call(link, arguments) => self.call(link, arguments, to, span),
            Node::Primitive(primitive, arguments) => {
                self.primitive(*primitive, arguments, to, span)
            }
            Node::NumberedCopy(parts) => {
                self.primitive(library::numbered_copy, &parts[..], to, span)
            }
            Node::CopyList(arguments) => self.primitive(library::put_copies, arguments, to, span),
            Node::Scope(statements) => self.sequence(statements, to, span),
            Node::Block(statements) => self.escapable(Escape::Leave, kind, to, |g| {
                g.sequence(statements, to, span)
            }),
            Node::Guard(body, cleanup) => {
                self.exits.push(Exit::Guard(*cleanup));
                self.evaluate(body, to);
                self.exits.pop();
            }
            Node::If(arms, otherwise) => self.conditional(arms, otherwise.as_deref(), to, span),
            Node::While(parts) => self.repetition(kind, to, span, |g| g.while_loop(parts)),
            Node::For {
                setup,
                counter,
                parts,
            } => self.repetition(kind, to, span, |g| {
                g.sequence(setup, Destination::Discard, span);
                g.for_loop(*counter, parts);
            }),
            Node::Walk {
                member,
                deep,
                parts,
            } => {
                self.repetition(kind, to, span, |g| g.walk(*member, *deep, parts));
            }
            Node::Escape(escape, value) => self.escape(*escape, value.as_deref(), span),
            Node::Reference(variable) => self.reference(variable, to, span),
            Node::Temporary(_)
            | Node::Declare { .. }
            | Node::DeclareVector { .. }
            | Node::Sequence(_) => {
                unreachable!("these outlast their own evaluation, so their users see to them")
            }
        }
    }
}

/// Whether evaluating this might assign to a local variable.
fn may_assign(expression: &Expression) -> bool {
    match &expression.node {
        Node::Load(Variable::Element(parts)) | Node::Compare(_, parts) => {
            parts.iter().any(may_assign)
        }
        Node::Constant(_) | Node::Text(_) | Node::Load(_) | Node::Linked(_) => false,
        Node::Unary(_, operand) | Node::Attribute(operand, _) => may_assign(operand),
        Node::Arithmetic(first, steps) => {
            may_assign(first) || steps.iter().any(|step| may_assign(&step.operand))
        }
        Node::Call(_, arguments) | Node::Primitive(_, arguments) => {
            arguments.iter().any(may_assign)
        }
        _ => true,
    }
}
