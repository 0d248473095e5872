//! From a typed tree to instructions.
//!
//! Registers are used as a stack. An expression writes to its destination only as its last act,
//! so that the destination may be a variable that the expression reads.

mod control;
mod values;

use super::code::{Holder, Holding, Instruction, Program, Register, Site, Target, Unit};
use super::library::{self, Primitive};
use super::tree::{Escape, Expression, Local, Node, Routine, Variable};
use super::types::Type;
use super::value::Value;
use crate::diagnostic::{Diagnostic, Result};
use crate::language::Span;

/// Leaves room above the last for the registers that go with a loop's.
const REGISTER_LIMIT: Register = Register::MAX - 8;

/// Adds a routine to the program. `unit.start` is to be the program's length.
pub fn generate(program: &mut Program, routine: &Routine, unit: Unit) -> Result {
    let (source, span) = (unit.source.clone(), routine.body.span);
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
    generator.escapable(
        Escape::Return,
        routine.body.kind,
        Destination::Return,
        |generator| {
            generator.evaluate(&routine.body, Destination::Return);
        },
    );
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
    locals: Vec<Register>,
    exits: Vec<Exit>,
    overflowed_at: Option<Span>,
}

/// The registers in use at one point.
#[derive(Clone, Copy, Default)]
struct Stack {
    top: Register,
    holder: Option<u32>,
    last_vector: Option<Register>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Discard,
    Register(Register),
    Return,
}

/// What an escape may pass on its way out.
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
    fn emit(&mut self, instruction: Instruction, span: Span) -> usize {
        let holder = self.stack.holder;
        self.program.sites.push(Site { span, holder });
        self.program.instructions.push(instruction);
        self.program.instructions.len() - 1
    }

    fn here(&self) -> Target {
        self.program.instructions.len() as Target
    }

    fn aim(&mut self, jumps: impl IntoIterator<Item = usize>, at: Target) {
        for jump in jumps {
            if let Some(target) = self.program.instructions[jump].target_mut() {
                *target = at;
            }
        }
    }

    fn land(&mut self, jumps: impl IntoIterator<Item = usize>) {
        self.aim(jumps, self.here());
    }

    fn allocate(&mut self, span: Span) -> Register {
        let register = self.stack.top;
        if register == REGISTER_LIMIT {
            self.overflowed_at.get_or_insert(span);
        } else {
            self.stack.top += 1;
        }
        register
    }

    fn hold(&mut self, register: Register, holds: Holding) {
        let outer = self.stack.holder.replace(self.program.holders.len() as u32);
        self.program.holders.push(Holder {
            register,
            holds,
            outer,
        });
    }

    fn bind(&mut self, local: Local, register: Register) {
        self.locals.resize(self.locals.len().max(local.0 + 1), 0);
        self.locals[local.0] = register;
    }

    /// Frees the registers that `work` allocates.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.stack;
        let result = work(self);
        self.stack = before;
        result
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
            self.hold(register, Holding::Reference);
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

    fn deliver(&mut self, from: Register, to: Destination, span: Span) {
        match to {
            Destination::Register(to) if to != from => {
                self.emit(Instruction::Move { to, from }, span)
            }
            Destination::Return => self.emit(Instruction::Return { value: from }, span),
            _ => return,
        };
    }

    fn constant(&mut self, value: Value, to: Destination, span: Span) {
        if to != Destination::Discard {
            self.produce(to, span, |to| Instruction::Constant { to, value });
        }
    }

    fn evaluate(&mut self, expression: &Expression, to: Destination) {
        let (kind, span) = (expression.kind, expression.span);
        match &expression.node {
            Node::Declare {
                local,
                value,
                is_name,
            } => {
                let register = self.push(value);
                if *is_name {
                    self.hold(register, Holding::Name);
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
            node => {
                self.scoped(|generator| generator.evaluate_in_scope(expression, node, kind, to))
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

    fn evaluate_in_scope(
        &mut self,
        expression: &Expression,
        node: &Node,
        kind: Type,
        to: Destination,
    ) {
        let span = expression.span;
        match node {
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
            Node::Block(statements) => self.block(statements, kind, to, span),
            Node::Guard(body, cleanup) => {
                self.exits.push(Exit::Guard(*cleanup));
                self.evaluate(body, to);
                self.exits.pop();
            }
            Node::If(arms, otherwise) => self.conditional(arms, otherwise.as_deref(), to, span),
            Node::While(parts) => self.repetition(kind, to, span, |g| g.while_loop(parts)),
            Node::For(counter, parts) => {
                self.repetition(kind, to, span, |g| g.for_loop(*counter, parts))
            }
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
