//! The virtual machine's instructions, and the program that holds them.
//!
//! Instructions are typed and work on the registers of the current call. They are our own: the
//! papers do not describe what their translator made.
//!
//! Registers carry no tags, so the program also has a stack map: for each instruction, the
//! registers that point to records there. The collector takes those as its roots.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::library::Primitive;
use super::syntax::Name;
use super::tree::{Relation, Unary};
use super::types::Link;
use super::value::Value;
use crate::language::{SourceFile, Span};
use crate::model::DataType;

pub type Register = u16;
/// The index of an instruction.
pub type Target = u32;
/// An index in [`Program::links`].
pub type LinkIndex = u32;

/// `to` is the register for the result, and `a` and `b` are the operands.
#[derive(Clone, Copy)]
#[rustfmt::skip]
pub enum Instruction {
    Constant { to: Register, value: Value },
    Move { to: Register, from: Register },
    Text { to: Register, literal: u32 },

    AddInteger { to: Register, a: Register, b: Register },
    SubtractInteger { to: Register, a: Register, b: Register },
    MultiplyInteger { to: Register, a: Register, b: Register },
    AddIntegerConstant { to: Register, a: Register, b: i64 },
    AddReal { to: Register, a: Register, b: Register },
    SubtractReal { to: Register, a: Register, b: Register },
    MultiplyReal { to: Register, a: Register, b: Register },
    DivideReal { to: Register, a: Register, b: Register },
    Power { to: Register, a: Register, b: Register },
    AddRealConstant { to: Register, a: Register, b: f64 },
    MultiplyRealConstant { to: Register, a: Register, b: f64 },
    Unary { to: Register, from: Register, operation: Unary },

    Jump { target: Target },
    JumpIfIntegers { a: Register, b: Register, relation: Relation, target: Target },
    JumpIfReals { a: Register, b: Register, relation: Relation, target: Target },
    JumpIfIntegerConstant { a: Register, b: i64, relation: Relation, target: Target },
    JumpIfRealConstant { a: Register, b: f64, relation: Relation, target: Target },
    /// The limit and the step are in the two registers after the counter.
    /// Jumps to the end of a loop that is not to run at all.
    StartLoop { counter: Register, real: bool, target: Target },
    /// Steps the counter, and jumps back to the body unless it has passed the limit.
    StepInteger { counter: Register, target: Target },
    StepReal { counter: Register, target: Target },
    /// Lists a Set's members as a local vector that starts where `after` ends. The three
    /// registers after `walk` get a count of those visited, a serial number, and each member.
    StartWalk { walk: Register, deep: bool, after: Option<Register> },
    /// Jumps back to the body while there is a member that has not been deleted.
    StepWalk { walk: Register, target: Target },

    /// The registers from `base` on become the callee's, and its value is left in the first.
    Call { base: Register, link: LinkIndex },
    Return { value: Register },
    /// The value replaces the first argument.
    Primitive { base: Register, count: u16, primitive: Primitive },

    /// What a link resolved to: a global's slot, a vector or an Attribute.
    Linked { to: Register, link: LinkIndex },
    LoadGlobal { to: Register, link: LinkIndex, data: DataType },
    StoreGlobal { from: Register, link: LinkIndex, data: DataType },
    LoadAttribute { to: Register, item: Register, link: LinkIndex, data: DataType },
    RegisterSlot { to: Register, of: Register },
    LoadThrough { to: Register, slot: Register, data: DataType },
    StoreThrough { from: Register, slot: Register, data: DataType },
    /// Replaces a size with a local vector of that size, which starts where `after` ends.
    NewVector { vector: Register, after: Option<Register> },
    LoadElement { to: Register, vector: Register, subscript: Register, data: DataType },
    StoreElement { from: Register, vector: Register, subscript: Register, data: DataType },
    ElementSlot { to: Register, vector: Register, subscript: Register },
}

impl Instruction {
    /// The target of a jump that is emitted before its target is known.
    pub fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Self::Jump { target }
            | Self::JumpIfIntegers { target, .. }
            | Self::JumpIfReals { target, .. }
            | Self::JumpIfIntegerConstant { target, .. }
            | Self::JumpIfRealConstant { target, .. }
            | Self::StartLoop { target, .. } => Some(target),
            _ => None,
        }
    }
}

/// What error reports and the collector need to know about an instruction.
#[derive(Clone, Copy)]
pub struct Site {
    pub span: Span,
    /// The last of the registers that hold records there, as an index in [`Program::roots`].
    pub root: Option<u32>,
}

/// A register that the collector must know of. Registers are used as a stack, so those in use at
/// any instruction are a chain through `outer`.
#[derive(Clone, Copy)]
pub struct Root {
    pub register: Register,
    pub kind: RootKind,
    pub outer: Option<u32>,
}

/// What a register in the stack map means to the collector.
#[derive(Clone, Copy)]
pub enum RootKind {
    /// A record, which must not be collected.
    Reference,
    /// A record that a local name is bound to, which keeps that record's Copies too.
    Name,
    /// The serial number at which a walk began.
    Walk,
}

/// The instructions of one procedure or statement.
pub struct Unit {
    pub start: Target,
    pub source: Arc<SourceFile>,
    pub procedure: Option<Name>,
    pub in_catalogue: bool,
}

/// The code of recent statements, and of every procedure that they have called.
#[derive(Default)]
pub struct Program {
    pub instructions: Vec<Instruction>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub roots: Vec<Root>,
    /// In order of their starts.
    pub units: Vec<Unit>,
    pub literals: Vec<Rc<str>>,
    pub links: Vec<Rc<Link>>,
    link_indexes: FxHashMap<Rc<Link>, LinkIndex>,
}

impl Program {
    /// The index of a link, which all uses of the same link share.
    pub fn link_index(&mut self, link: &Rc<Link>) -> LinkIndex {
        *self.link_indexes.entry(link.clone()).or_insert_with(|| {
            self.links.push(link.clone());
            self.links.len() as LinkIndex - 1
        })
    }

    /// The procedure or statement that an instruction belongs to.
    pub fn unit_at(&self, instruction: usize) -> &Unit {
        let after = self
            .units
            .partition_point(|unit| unit.start as usize <= instruction);
        &self.units[after - 1]
    }
}
