//! Instructions for variables, arithmetic and calls.
//!
//! Each function here generates one kind of node for a [`Destination`]. It may leave temporary
//! registers allocated, since `evaluate` gives them back. A local variable is read from its own
//! register without a copy, unless a later operand might assign to it first. The arguments of a
//! call go in consecutive registers, and its value comes back in the first.

use std::rc::Rc;

use super::{Destination, Generator, may_assign};
use crate::glide::code::{Instruction, Register};
use crate::glide::library::Primitive;
use crate::glide::tree::{Expression, Node, Operator, Step, Unary, Variable};
use crate::glide::types::{Link, REAL, Type};
use crate::language::Span;
use crate::model::DataType;

fn data_of(kind: Type) -> DataType {
    kind.data().expect("only scalars are loaded and stored")
}

impl Generator<'_> {
    pub(super) fn text(&mut self, text: &Rc<str>, to: Destination, span: Span) {
        let literal = self.program.literals.len() as u32;
        self.program.literals.push(text.clone());
        self.produce(to, span, |to| Instruction::Text { to, literal });
    }

    /// Gives what a link resolves to: a global's slot, a vector or an Attribute.
    pub(super) fn linked(&mut self, link: &Rc<Link>, to: Destination, span: Span) {
        let link = self.program.link_index(link);
        self.produce(to, span, |to| Instruction::Linked { to, link });
    }

    pub(super) fn load(&mut self, variable: &Variable, kind: Type, to: Destination, span: Span) {
        match variable {
            Variable::Local(local) => self.deliver(self.locals[local.0], to, span),
            Variable::Through(local) => {
                let (slot, data) = (self.locals[local.0], data_of(kind));
                self.produce(to, span, |to| Instruction::LoadThrough { to, slot, data });
            }
            Variable::Global(link) => {
                let (link, data) = (self.program.link_index(link), data_of(kind));
                self.produce(to, span, |to| Instruction::LoadGlobal { to, link, data });
            }
            Variable::Element(parts) => {
                let (vector, subscript) = (self.operand(&parts[0]), self.operand(&parts[1]));
                let data = data_of(kind);
                self.produce(to, span, |to| Instruction::LoadElement {
                    to,
                    vector,
                    subscript,
                    data,
                });
            }
        }
    }

    pub(super) fn store(
        &mut self,
        variable: &Variable,
        value: &Expression,
        to: Destination,
        span: Span,
    ) {
        let data = data_of(value.kind);
        let from = match variable {
            Variable::Local(local) => {
                let register = self.locals[local.0];
                self.evaluate(value, Destination::Register(register));
                register
            }
            Variable::Through(local) => {
                let (slot, from) = (self.locals[local.0], self.operand(value));
                self.emit(Instruction::StoreThrough { from, slot, data }, span);
                from
            }
            Variable::Global(link) => {
                let (link, from) = (self.program.link_index(link), self.operand(value));
                self.emit(Instruction::StoreGlobal { from, link, data }, span);
                from
            }
            Variable::Element(parts) => {
                let vector = self.operand(&parts[0]);
                let subscript = self.operand_before(&parts[1], value);
                let from = self.operand(value);
                let span = parts[0].span.to(parts[1].span);
                self.emit(
                    Instruction::StoreElement {
                        from,
                        vector,
                        subscript,
                        data,
                    },
                    span,
                );
                from
            }
        };
        self.deliver(from, to, span);
    }

    /// Gives a variable's slot, for a parameter that is passed by reference.
    pub(super) fn reference(&mut self, variable: &Variable, to: Destination, span: Span) {
        match variable {
            Variable::Local(local) => {
                let of = self.locals[local.0];
                self.produce(to, span, |to| Instruction::RegisterSlot { to, of });
            }
            Variable::Through(local) => self.deliver(self.locals[local.0], to, span),
            Variable::Global(link) => self.linked(link, to, span),
            Variable::Element(parts) => {
                let (vector, subscript) = (self.operand(&parts[0]), self.operand(&parts[1]));
                self.produce(to, span, |to| Instruction::ElementSlot {
                    to,
                    vector,
                    subscript,
                });
            }
        }
    }

    pub(super) fn attribute(
        &mut self,
        item: &Expression,
        link: &Rc<Link>,
        kind: Type,
        to: Destination,
        span: Span,
    ) {
        let item = self.operand(item);
        let link = self.program.link_index(link);
        let data = data_of(kind);
        self.produce(to, span, |to| Instruction::LoadAttribute {
            to,
            item,
            link,
            data,
        });
    }

    pub(super) fn unary(
        &mut self,
        operation: Unary,
        operand: &Expression,
        to: Destination,
        span: Span,
    ) {
        if to == Destination::Discard {
            return self.evaluate(operand, to);
        }
        let from = self.operand(operand);
        self.produce(to, span, |to| Instruction::Unary {
            to,
            from,
            operation,
        });
    }

    /// Generates a chain of operations, from left to right. The running value is floated at the
    /// first REAL operand.
    ///
    /// A constant first operand of `+` or `*` changes places with the second, because only the
    /// second can be part of the instruction.
    pub(super) fn arithmetic(&mut self, first: &Expression, steps: &[Step], to: Destination) {
        let (mut first, mut operand) = (first, &steps[0].operand);
        let commutes = matches!(steps[0].operator, Operator::Add | Operator::Multiply);
        if commutes && matches!(first.node, Node::Constant(_)) && first.kind == operand.kind {
            (first, operand) = (operand, first);
        }
        let (base, is_assigned) = (self.stack, may_assign(operand));
        let mut so_far = if is_assigned {
            self.push(first)
        } else {
            self.operand(first)
        };
        let mut is_real = first.kind == REAL;
        for (index, step) in steps.iter().enumerate() {
            let operand = if index == 0 { operand } else { &step.operand };
            if operand.kind == REAL && !std::mem::replace(&mut is_real, true) {
                self.stack = base;
                so_far = self.float(so_far, step.span);
            }
            let make = self.step(step.operator, so_far, operand);
            self.stack = base;
            if index + 1 == steps.len() {
                self.produce(to, step.span, make);
            } else {
                so_far = self.allocate(step.span);
                self.emit(make(so_far), step.span);
            }
        }
    }

    /// Evaluates the operand, and returns the instruction for one step, lacking only its
    /// destination.
    fn step(
        &mut self,
        operator: Operator,
        a: Register,
        operand: &Expression,
    ) -> impl FnOnce(Register) -> Instruction + use<> {
        use {Instruction::*, Operator as Op};
        let is_real = operand.kind == REAL;
        let constant = match (&operand.node, operator) {
            (&Node::Constant(value), Op::Add | Op::Subtract) => Some(value),
            (&Node::Constant(value), Op::Multiply) if is_real => Some(value),
            _ => None,
        };
        let b = if constant.is_some() {
            a
        } else {
            self.operand(operand)
        };
        move |to| match (operator, is_real, constant) {
            (Op::Add, false, Some(b)) => AddIntegerConstant {
                to,
                a,
                b: b.integer(),
            },
            (Op::Subtract, false, Some(b)) => AddIntegerConstant {
                to,
                a,
                b: -b.integer(),
            },
            (Op::Add, true, Some(b)) => AddRealConstant { to, a, b: b.real() },
            (Op::Subtract, true, Some(b)) => AddRealConstant {
                to,
                a,
                b: -b.real(),
            },
            (Op::Multiply, _, Some(b)) => MultiplyRealConstant { to, a, b: b.real() },
            (Op::Add, false, None) => AddInteger { to, a, b },
            (Op::Subtract, false, None) => SubtractInteger { to, a, b },
            (Op::Multiply, false, None) => MultiplyInteger { to, a, b },
            (Op::Add, true, None) => AddReal { to, a, b },
            (Op::Subtract, true, None) => SubtractReal { to, a, b },
            (Op::Multiply, true, None) => MultiplyReal { to, a, b },
            (Op::Divide, ..) => DivideReal { to, a, b },
            (Op::Power, ..) => Power { to, a, b },
        }
    }

    /// Puts the arguments in consecutive registers, which become the callee's first.
    pub(super) fn call(
        &mut self,
        link: &Rc<Link>,
        arguments: &[Expression],
        to: Destination,
        span: Span,
    ) {
        // An argument that is passed by reference but is no variable is given one, below the call.
        let mut temporaries = Vec::new();
        for argument in arguments {
            if let Node::Temporary(value) = &argument.node {
                temporaries.push(self.push(&Expression::constant(0_i64, value.kind, span)));
            }
        }
        let (base, mut temporaries) = (self.stack.top, temporaries.into_iter());
        for argument in arguments {
            if let Node::Temporary(value) = &argument.node {
                let (of, to) = (temporaries.next().unwrap_or(base), self.allocate(span));
                self.evaluate(value, Destination::Register(of));
                self.emit(Instruction::RegisterSlot { to, of }, span);
            } else {
                self.push(argument);
            }
        }
        let link = self.program.link_index(link);
        self.emit(Instruction::Call { base, link }, span);
        self.deliver(base, to, span);
    }

    /// Puts the arguments in consecutive registers, and calls the primitive on them.
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        arguments: &[Expression],
        to: Destination,
        span: Span,
    ) {
        let base = self.stack.top;
        for argument in arguments {
            self.push(argument);
        }
        let count = self.stack.top - base;
        self.emit(
            Instruction::Primitive {
                base,
                count,
                primitive,
            },
            span,
        );
        self.deliver(base, to, span);
    }
}
