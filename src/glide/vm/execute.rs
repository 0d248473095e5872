//! The inner loop, where nearly all of a program's time is spent.
//!
//! It keeps the VM's state in locals, and writes them back when it stops. `window` is the
//! current call's registers, as an array that no register number can overrun. The helpers are
//! macros because they must break out of the loop or renew that borrow.

use super::{Frame, MAX_CALL_DEPTH, Trap, Vm, WINDOW};
use crate::diagnostic::{Diagnostic, Result};
use crate::glide::code::Instruction::*;
use crate::glide::library::{self, outside_vector};
use crate::glide::tree::Unary as Operation;
use crate::glide::value::{Slot, Value, Vector};
use crate::model::Model;
use crate::pdp10::float::overflow;
use crate::pdp10::{MAX_INTEGER, MIN_INTEGER, float};

#[inline]
fn window(registers: &mut [Value], base: usize) -> &mut [Value; WINDOW] {
    registers[base..]
        .first_chunk_mut()
        .expect("a call makes sure of its window")
}

/// An INTEGER result, or an error if it does not fit in 36 bits.
#[inline]
fn whole(number: i64) -> Result<Value> {
    if (MIN_INTEGER..=MAX_INTEGER).contains(&number) {
        Ok(number.into())
    } else {
        Err(library::integer_overflow())
    }
}

#[inline]
fn real(number: Option<f64>) -> Result<Value> {
    number.map(Value::from).ok_or_else(overflow)
}

#[inline]
fn unary(operation: Operation, value: Value) -> Result<Value> {
    let fixed = |number: Option<i64>| {
        number
            .map(Value::from)
            .ok_or_else(library::integer_overflow)
    };
    match operation {
        Operation::NegateInteger => whole(-value.integer()),
        Operation::NegateReal => Ok((0.0 - value.real()).into()),
        Operation::Float => Ok(float::from_integer(value.integer()).into()),
        Operation::Truncate => fixed(float::fix(value.real())),
        Operation::Round => fixed(float::fix_rounded(value.real())),
    }
}

#[cold]
fn division_error(divisor: f64) -> Diagnostic {
    if divisor == 0.0 {
        Diagnostic::error("division by zero")
    } else {
        overflow()
    }
}

impl Vm {
    /// Runs until something needs more than registers and words. Afterwards `next` is the
    /// instruction that trapped or failed.
    pub(super) fn execute(&mut self, model: &mut Model) -> Result<Trap> {
        let Self {
            program,
            links,
            statement,
            registers,
            vectors,
            frames,
            ..
        } = self;
        let code = &program.instructions[..];
        let links = links.resolved();
        let texts = &mut statement.texts;
        let (mut next, mut base, mut fuel) = (self.next, self.base, self.fuel);
        debug_assert_eq!(links.len(), program.links.len());
        let call_limit = registers.len() - WINDOW;
        let mut window = window(registers, base);

        let stop = 'run: loop {
            macro_rules! r {
                ($register:expr) => {
                    window[usize::from($register)]
                };
            }
            macro_rules! attempt {
                ($result:expr) => {
                    match $result {
                        Ok(value) => value,
                        Err(error) => break 'run Err(error),
                    }
                };
            }
            // Every loop and every recursion passes through here, which is where time is shared.
            macro_rules! jump {
                ($target:expr) => {{
                    next = $target as usize;
                    fuel -= 1;
                    if fuel <= 0 {
                        break 'run Ok(Trap::OutOfFuel);
                    }
                    continue 'run;
                }};
            }
            macro_rules! jump_if {
                ($condition:expr, $target:expr) => {
                    if $condition {
                        jump!($target)
                    }
                };
            }
            macro_rules! linked {
                ($link:expr) => {
                    match links[$link as usize] {
                        Value::ZERO => break 'run Ok(Trap::Unlinked($link)),
                        resolved => resolved,
                    }
                };
            }
            macro_rules! element {
                ($vector:expr, $subscript:expr) => {{
                    let (vector, subscript) = (Vector(r!($vector)), r!($subscript).integer());
                    attempt!(
                        vector
                            .element(subscript)
                            .ok_or_else(|| outside_vector(subscript, vector.size()))
                    )
                }};
            }
            macro_rules! load {
                ($slot:expr, $data:expr) => {
                    match $slot {
                        Slot::Local(index) => vectors[index],
                        Slot::Stored(address) => attempt!(texts.load(model, address, $data)),
                        Slot::Register(index) => {
                            let value = registers[index];
                            window = self::window(registers, base);
                            value
                        }
                    }
                };
            }
            macro_rules! store {
                ($slot:expr, $data:expr, $value:expr) => {{
                    let value = $value;
                    match $slot {
                        Slot::Local(index) => vectors[index] = value,
                        Slot::Stored(address) => {
                            let slot = model.global_slot(address);
                            attempt!(texts.store(model, slot, $data, value));
                        }
                        Slot::Register(index) => {
                            registers[index] = value;
                            window = self::window(registers, base);
                        }
                    }
                }};
            }

            match code[next] {
                Constant { to, value } => r!(to) = value,
                Move { to, from } => r!(to) = r!(from),
                Text { to, literal } => r!(to) = texts.intern(&program.literals[literal as usize]),

                AddInteger { to, a, b } => {
                    r!(to) = attempt!(whole(r!(a).integer() + r!(b).integer()))
                }
                SubtractInteger { to, a, b } => {
                    r!(to) = attempt!(whole(r!(a).integer() - r!(b).integer()))
                }
                MultiplyInteger { to, a, b } => {
                    r!(to) = attempt!(whole(r!(a).integer().saturating_mul(r!(b).integer())))
                }
                AddIntegerConstant { to, a, b } => r!(to) = attempt!(whole(r!(a).integer() + b)),
                AddReal { to, a, b } => {
                    r!(to) = attempt!(real(float::add(r!(a).real(), r!(b).real())))
                }
                SubtractReal { to, a, b } => {
                    r!(to) = attempt!(real(float::subtract(r!(a).real(), r!(b).real())))
                }
                MultiplyReal { to, a, b } => {
                    r!(to) = attempt!(real(float::multiply(r!(a).real(), r!(b).real())))
                }
                DivideReal { to, a, b } => {
                    let (a, b) = (r!(a).real(), r!(b).real());
                    r!(to) = attempt!(float::divide(a, b).ok_or_else(|| division_error(b))).into();
                }
                Power { to, a, b } => r!(to) = attempt!(library::power(r!(a).real(), r!(b).real())),
                AddRealConstant { to, a, b } => {
                    r!(to) = attempt!(real(float::add(r!(a).real(), b)))
                }
                MultiplyRealConstant { to, a, b } => {
                    r!(to) = attempt!(real(float::multiply(r!(a).real(), b)))
                }
                Unary {
                    to,
                    from,
                    operation,
                } => r!(to) = attempt!(unary(operation, r!(from))),

                Jump { target } => jump!(target),
                JumpIfIntegers {
                    a,
                    b,
                    relation,
                    target,
                } => jump_if!(relation.holds(r!(a).integer(), r!(b).integer()), target),
                JumpIfReals {
                    a,
                    b,
                    relation,
                    target,
                } => jump_if!(relation.holds(r!(a).real(), r!(b).real()), target),
                JumpIfIntegerConstant {
                    a,
                    b,
                    relation,
                    target,
                } => jump_if!(relation.holds(r!(a).integer(), b), target),
                JumpIfRealConstant {
                    a,
                    b,
                    relation,
                    target,
                } => jump_if!(relation.holds(r!(a).real(), b), target),
                StartLoop {
                    counter,
                    real,
                    target,
                } => {
                    let number = |value: Value| {
                        if real {
                            value.real()
                        } else {
                            value.integer() as f64
                        }
                    };
                    let [from, to, by] =
                        [r!(counter), r!(counter + 1), r!(counter + 2)].map(number);
                    if by == 0.0 {
                        break Err(Diagnostic::error(
                            "the step of this loop is 0, so it would never end",
                        ));
                    }
                    jump_if!(if by > 0.0 { from > to } else { from < to }, target);
                }
                StepInteger { counter, target } => {
                    let (limit, by) = (r!(counter + 1).integer(), r!(counter + 2).integer());
                    let stepped = r!(counter).integer() + by;
                    r!(counter) = stepped.into();
                    jump_if!(
                        if by > 0 {
                            stepped <= limit
                        } else {
                            stepped >= limit
                        },
                        target
                    );
                }
                StepReal { counter, target } => {
                    let (limit, by) = (r!(counter + 1).real(), r!(counter + 2).real());
                    let stepped = attempt!(real(float::add(r!(counter).real(), by)));
                    if std::mem::replace(&mut r!(counter), stepped) == stepped {
                        break Err(Diagnostic::error(
                            "the step of this loop is too small to change its variable",
                        ));
                    }
                    jump_if!(
                        if by > 0.0 {
                            stepped.real() <= limit
                        } else {
                            stepped.real() >= limit
                        },
                        target
                    );
                }
                StepWalk { walk, target } => {
                    while let Some(Slot::Local(index)) =
                        Vector(r!(walk)).element(r!(walk + 1).integer() + 1)
                    {
                        r!(walk + 1).0 += 1;
                        r!(walk + 3) = vectors[index];
                        jump_if!(
                            attempt!(model.living(vectors[index].record())).is_some(),
                            target
                        );
                    }
                }

                Call { base: offset, link } => {
                    let (start, callee_base) = (linked!(link).0 - 1, base + usize::from(offset));
                    if frames.len() >= MAX_CALL_DEPTH || callee_base > call_limit {
                        break Ok(Trap::Slow);
                    }
                    frames.push(Frame {
                        resume_at: next as u32 + 1,
                        base: base as u32,
                        vectors: vectors.len() as u32,
                    });
                    base = callee_base;
                    window = self::window(registers, base);
                    jump!(start)
                }
                Return { value } => {
                    window[0] = r!(value);
                    let Some(frame) = frames.pop() else {
                        break Ok(Trap::Finished);
                    };
                    vectors.truncate(frame.vectors as usize);
                    next = frame.resume_at as usize;
                    base = frame.base as usize;
                    window = self::window(registers, base);
                    continue;
                }
                Primitive { .. } | NewVector { .. } | StartWalk { .. } => break Ok(Trap::Slow),

                Linked { to, link } => r!(to) = linked!(link),
                LoadGlobal { to, link, data } => r!(to) = load!(linked!(link).into(), data),
                StoreGlobal { from, link, data } => store!(linked!(link).into(), data, r!(from)),
                LoadAttribute {
                    to,
                    item,
                    link,
                    data,
                } => {
                    let attribute = linked!(link).attribute();
                    let owner = attempt!(library::item_in(model, r!(item)));
                    let word = attempt!(model.required_attribute(owner, attribute));
                    r!(to) = attempt!(texts.value_of(model, word, data));
                }
                RegisterSlot { to, of } => r!(to) = Slot::Register(base + usize::from(of)).into(),
                LoadThrough { to, slot, data } => r!(to) = load!(r!(slot).into(), data),
                StoreThrough { from, slot, data } => store!(r!(slot).into(), data, r!(from)),
                LoadElement {
                    to,
                    vector,
                    subscript,
                    data,
                } => r!(to) = load!(element!(vector, subscript), data),
                StoreElement {
                    from,
                    vector,
                    subscript,
                    data,
                } => store!(element!(vector, subscript), data, r!(from)),
                ElementSlot {
                    to,
                    vector,
                    subscript,
                } => r!(to) = element!(vector, subscript).into(),
            }
            next += 1;
        };
        self.next = next;
        self.base = base;
        self.fuel = fuel;
        stop
    }
}
