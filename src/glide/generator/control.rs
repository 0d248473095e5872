//! Instructions for conditions, loops and escapes. A loop is tested at its foot.
//!
//! A condition becomes jumps rather than a value, so AND and OR stop at the first part that settles
//! them. `Generator::exits` lists the constructs round the current point. An EXIT, LEAVE or RETURN
//! finds its target there, puts its value in that construct's destination, and leaves a jump for
//! the construct to patch at its end.

use super::{Destination, Exit, Generator};
use crate::glide::code::{Instruction, RootKind};
use crate::glide::tree::{Escape, Expression, Local, Node, Relation};
use crate::glide::types::{REAL, Type};
use crate::glide::value::Value;
use crate::language::Span;

impl Generator<'_> {
    /// Emits a jump with no target yet, and returns its index.
    fn jump(&mut self, span: Span) -> usize {
        self.emit(Instruction::Jump { target: 0 }, span)
    }

    /// Emits jumps that are taken if the condition has the value `when`, and returns them for the
    /// caller to give a target.
    fn branch(&mut self, condition: &Expression, when: bool) -> Vec<usize> {
        let (span, target) = (condition.span, 0);
        let before = self.stack;
        let instruction = match &condition.node {
            Node::Not(opposite) => return self.branch(opposite, !when),
            Node::All(parts) => return self.branch_on_list(parts, false, when),
            Node::Any(parts) => return self.branch_on_list(parts, true, when),
            Node::Compare(relation, parts) => {
                let relation = if when { *relation } else { relation.negated() };
                let a = self.operand_before(&parts[0], &parts[1]);
                let is_real = parts[0].kind == REAL;
                match (&parts[1].node, is_real) {
                    (Node::Constant(b), true) => Instruction::JumpIfRealConstant {
                        a,
                        b: b.real(),
                        relation,
                        target,
                    },
                    (Node::Constant(b), false) => Instruction::JumpIfIntegerConstant {
                        a,
                        b: b.integer(),
                        relation,
                        target,
                    },
                    (_, true) => Instruction::JumpIfReals {
                        a,
                        b: self.operand(&parts[1]),
                        relation,
                        target,
                    },
                    (_, false) => Instruction::JumpIfIntegers {
                        a,
                        b: self.operand(&parts[1]),
                        relation,
                        target,
                    },
                }
            }
            _ => {
                let relation = if when { Relation::NEQ } else { Relation::EQL };
                Instruction::JumpIfIntegerConstant {
                    a: self.operand(condition),
                    b: 0,
                    relation,
                    target,
                }
            }
        };
        self.stack = before;
        vec![self.emit(instruction, span)]
    }

    /// Like `branch`, for the parts of an AND or an OR. The first part that has the value
    /// `decisive`, which is false for AND and true for OR, settles the whole.
    fn branch_on_list(&mut self, parts: &[Expression], decisive: bool, when: bool) -> Vec<usize> {
        let (last, earlier) = parts.split_last().expect("a list has two parts or more");
        let mut settled: Vec<usize> = earlier
            .iter()
            .flat_map(|part| self.branch(part, decisive))
            .collect();
        let jumps = self.branch(last, when);
        if when != decisive {
            self.patch_here(std::mem::take(&mut settled));
        }
        settled.extend(jumps);
        settled
    }

    /// Generates a condition whose value is wanted, rather than a jump.
    pub(super) fn truth(&mut self, condition: &Expression, to: Destination) {
        let if_false = self.branch(condition, false);
        self.constant(true.into(), to, condition.span);
        let done = self.jump(condition.span);
        self.patch_here(if_false);
        self.constant(false.into(), to, condition.span);
        self.patch_here([done]);
    }

    pub(super) fn conditional(
        &mut self,
        arms: &[[Expression; 2]],
        otherwise: Option<&Expression>,
        to: Destination,
        span: Span,
    ) {
        let mut done = Vec::new();
        for (index, [condition, consequence]) in arms.iter().enumerate() {
            let if_false = self.branch(condition, false);
            self.evaluate(consequence, to);
            let nothing_follows =
                index + 1 == arms.len() && otherwise.is_none() && to == Destination::Discard;
            if to != Destination::Return && !nothing_follows {
                done.push(self.jump(span));
            }
            self.patch_here(if_false);
        }
        match otherwise {
            Some(otherwise) => self.evaluate(otherwise, to),
            None => self.constant(Value::ZERO, to, span),
        }
        self.patch_here(done);
    }

    /// Generates a construct that `escape` can leave, with a value of this type for `destination`.
    pub(super) fn escapable(
        &mut self,
        escape: Escape,
        kind: Type,
        destination: Destination,
        inside: impl FnOnce(&mut Self),
    ) {
        let jumps = Vec::new();
        self.exits.push(Exit::Construct {
            escape,
            kind,
            destination,
            jumps,
        });
        inside(self);
        if let Some(Exit::Construct { jumps, .. }) = self.exits.pop() {
            self.patch_here(jumps);
        }
    }

    /// A loop, which has the value zero if it runs out.
    pub(super) fn repetition(
        &mut self,
        kind: Type,
        to: Destination,
        span: Span,
        inside: impl FnOnce(&mut Self),
    ) {
        self.escapable(Escape::Exit, kind, to, |generator| {
            inside(generator);
            generator.constant(Value::ZERO, to, span);
        });
    }

    pub(super) fn while_loop(&mut self, [condition, body]: &[Expression; 2]) {
        let (to_test, top) = (self.jump(condition.span), self.here());
        self.evaluate(body, Destination::Discard);
        self.patch_here([to_test]);
        let again = self.branch(condition, true);
        self.patch(again, top);
    }

    /// The counter, the limit and the step take three consecutive registers, as
    /// [`Instruction::StartLoop`] requires.
    pub(super) fn for_loop(&mut self, variable: Local, [from, to, by, body]: &[Expression; 4]) {
        let (counter, real) = (self.push(from), from.kind == REAL);
        self.push(to);
        self.push(by);
        self.bind(variable, counter);
        let never = self.emit(
            Instruction::StartLoop {
                counter,
                real,
                target: 0,
            },
            by.span,
        );
        let target = self.here();
        self.evaluate(body, Destination::Discard);
        let step = if real {
            Instruction::StepReal { counter, target }
        } else {
            Instruction::StepInteger { counter, target }
        };
        self.emit(step, by.span);
        self.patch_here([never]);
    }

    /// FORALL or FORMEM. Its four registers are those that [`Instruction::StartWalk`] describes.
    pub(super) fn walk(&mut self, variable: Local, deep: bool, [set, body]: &[Expression; 2]) {
        let (outside, walk) = (self.stack.root, self.push(set));
        let after = self.stack.last_vector.replace(walk);
        self.emit(Instruction::StartWalk { walk, deep, after }, set.span);
        let [_, serial, member] = [(); 3].map(|()| self.allocate(set.span));
        self.stack.root = outside;
        self.add_root(serial, RootKind::Walk);
        self.add_root(member, RootKind::Reference);
        self.bind(variable, member);
        let (to_test, target) = (self.jump(set.span), self.here());
        self.evaluate(body, Destination::Discard);
        self.patch_here([to_test]);
        self.emit(Instruction::StepWalk { walk, target }, set.span);
    }

    /// Works out the value, runs the clean-up of each guard that is passed, and leaves.
    pub(super) fn escape(&mut self, escape: Escape, value: Option<&Expression>, span: Span) {
        let mut exits = self.exits.iter().enumerate().rev();
        let found = exits.find_map(|(index, exit)| match *exit {
            Exit::Construct {
                escape: way,
                kind,
                destination,
                ..
            } if way == escape => Some((index, kind, destination)),
            _ => None,
        });
        let (index, kind, destination) =
            found.expect("the translator checks that there is a way out");
        let zero = Expression::constant(Value::ZERO, kind, span);
        let value = value.unwrap_or(&zero);
        let mut register = self.operand(value);
        if kind == REAL && value.kind.is_whole() {
            register = self.float(register, span);
        }
        for passed in (index..self.exits.len()).rev() {
            if let Exit::Guard(cleanup) = self.exits[passed] {
                self.primitive(cleanup, &[], Destination::Discard, span);
            }
        }
        self.deliver(register, destination, span);
        if destination != Destination::Return {
            let jump = self.jump(span);
            if let Exit::Construct { jumps, .. } = &mut self.exits[index] {
                jumps.push(jump);
            }
        }
    }
}
