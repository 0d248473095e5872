//! Translates statements and types from the parser's tree.
//!
//! A `Translator` builds one `Code`. A function's body and a type's condition each get a translator
//! of their own, since they are run later and their text is stored. Names are not looked up here: a
//! type stays a `TypeExpression` until its statement runs. Each instruction carries the span at
//! which an error in it is reported.

use std::rc::Rc;
use std::sync::Arc;

use super::{Code, Declaration, Function, Instruction, Pair, Rule, TypeExpression, child, span};
use crate::diagnostic::{Diagnostic, Result};
use crate::language::{SourceFile, Span};

pub struct Translator<'a> {
    source: &'a Arc<SourceFile>,
    /// Where in the source the parsed text begins.
    offset: usize,
    pub instructions: Vec<(Instruction, Span)>,
    /// The span that the finished code will have.
    whole: Span,
}

/// The parts of a rule, less the punctuation that is a rule only so that an error can name it.
fn parts(pair: Pair) -> std::iter::Peekable<impl Iterator<Item = Pair>> {
    let is_meaningful = |part: &Pair| {
        !matches!(
            part.as_rule(),
            Rule::colon | Rule::equals | Rule::then | Rule::otherwise
        )
    };
    pair.into_inner().filter(is_meaningful).peekable()
}

impl<'a> Translator<'a> {
    pub fn new(source: &'a Arc<SourceFile>, offset: usize) -> Self {
        Self {
            source,
            offset,
            instructions: Vec::new(),
            whole: span(offset, offset),
        }
    }

    pub fn finish(self) -> Rc<Code> {
        Rc::new(Code {
            instructions: self.instructions,
            source: self.source.clone(),
            span: self.whole,
        })
    }

    pub fn span(&self, pair: &Pair) -> Span {
        let start = self.offset + pair.as_span().start();
        span(start, start + pair.as_str().trim_end().len())
    }

    pub fn error_at(&self, error: Diagnostic, at: Span) -> Diagnostic {
        error.at(self.source.place(at))
    }

    /// Adds an instruction and returns its index, by which a jump can be aimed later.
    pub fn emit(&mut self, instruction: Instruction, at: Span) -> usize {
        self.instructions.push((instruction, at));
        self.instructions.len() - 1
    }

    /// Aims a jump at whatever is emitted next.
    pub fn land(&mut self, jump: usize) {
        let here = self.instructions.len();
        if let Instruction::Jump(to) | Instruction::JumpUnless(to) | Instruction::Decide(_, to) =
            &mut self.instructions[jump].0
        {
            *to = here;
        }
    }

    pub fn statement(&mut self, pair: Pair) -> Result {
        let (rule, whole) = (pair.as_rule(), self.span(&pair));
        let (instruction, at) = match rule {
            Rule::block => {
                return pair
                    .into_inner()
                    .try_for_each(|statement| self.statement(statement));
            }
            Rule::conditional => return self.conditional(pair),
            Rule::function => {
                let name = self.span(&child(&mut parts(pair.clone())));
                (Instruction::DefineFunction(self.function(pair)?), name)
            }
            Rule::sort_definition => (
                Instruction::DefineSort(self.declaration(pair)?.into()),
                whole,
            ),
            Rule::type_definition => (
                Instruction::DefineType(self.declaration(pair)?.into()),
                whole,
            ),
            Rule::instance => {
                let mut parts = parts(pair);
                let declaration = self.declaration(child(&mut parts))?;
                let value = parts
                    .next()
                    .map(|value| self.expression(value))
                    .transpose()?;
                (
                    Instruction::Declare(declaration.into(), value.is_some()),
                    whole,
                )
            }
            Rule::default | Rule::assignment => {
                let mut parts = parts(pair);
                let name = child(&mut parts);
                self.expression(child(&mut parts))?;
                let set = if rule == Rule::default {
                    Instruction::SetDefault
                } else {
                    Instruction::Assign
                };
                (set(name.as_str().into()), self.span(&name))
            }
            Rule::evaluation => {
                self.expression(child(&mut pair.into_inner()))?;
                (Instruction::MakeCurrent, whole)
            }
            _ => return Ok(()),
        };
        self.emit(instruction, at);
        Ok(())
    }

    fn conditional(&mut self, pair: Pair) -> Result {
        let mut parts = parts(pair);
        let mut test = child(&mut parts);
        if test.as_rule() == Rule::condition {
            test = child(&mut test.into_inner());
        }
        let at = self.span(&test);
        self.expression(test)?;
        let mut past = self.emit(Instruction::JumpUnless(0), at);
        self.statement(child(&mut parts))?;
        if let Some(otherwise) = parts.next() {
            let to_end = self.emit(Instruction::Jump(0), at);
            self.land(std::mem::replace(&mut past, to_end));
            self.statement(otherwise)?;
        }
        self.land(past);
        Ok(())
    }

    /// A new translator for a function or a condition, whose text is this pair.
    fn apart(&self, pair: &Pair) -> Self {
        Self {
            whole: self.span(pair),
            ..Self::new(self.source, self.offset)
        }
    }

    fn function(&self, pair: Pair) -> Result<Rc<Function>> {
        let mut body = self.apart(&pair);
        let mut parts = parts(pair);
        let name = child(&mut parts).as_str().into();
        let parameters = child(&mut parts)
            .into_inner()
            .map(|group| self.declaration(group));
        let parameters = parameters.collect::<Result<_>>()?;
        let result = parts.next_if(|part| part.as_rule() == Rule::sum);
        let result = result
            .map(|result| self.type_expression(result))
            .transpose()?;
        body.statement(child(&mut parts))?;
        let body = body.finish();
        Ok(Rc::new(Function {
            name,
            parameters,
            result,
            body,
        }))
    }

    /// Translates `names : type`, and the condition after it if there is one.
    fn declaration(&self, pair: Pair) -> Result<Declaration> {
        let mut parts = parts(pair);
        let names = std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::name));
        let names = names.map(|name| name.as_str().into()).collect();
        let of = self.type_expression(child(&mut parts))?;
        let condition = |pair: Pair| {
            let mut condition = self.apart(&pair);
            condition.expression(child(&mut pair.into_inner()))?;
            Ok::<_, Diagnostic>(condition.finish())
        };
        let condition = parts.next().map(condition).transpose()?;
        Ok(Declaration {
            names,
            of,
            condition,
        })
    }

    pub fn type_expression(&self, pair: Pair) -> Result<TypeExpression> {
        Ok(match pair.as_rule() {
            rule @ (Rule::sum | Rule::product) => {
                let terms = pair.into_inner().map(|term| self.type_expression(term));
                match <[_; 1]>::try_from(terms.collect::<Result<Vec<_>>>()?) {
                    Ok([only]) => only,
                    Err(terms) if rule == Rule::sum => TypeExpression::Sum(terms),
                    Err(factors) => TypeExpression::Product(factors),
                }
            }
            Rule::factor => {
                let mut parts = pair.into_inner();
                let element = self.type_expression(child(&mut parts))?;
                let size = |digits: Pair| digits.as_str().parse().unwrap_or(u64::MAX);
                let sizes: Vec<_> = parts
                    .map(|dimension| dimension.into_inner().next().map(size))
                    .collect();
                if sizes.is_empty() {
                    element
                } else {
                    TypeExpression::List(element.into(), sizes)
                }
            }
            Rule::named => TypeExpression::Named(self.declaration(pair)?.into()),
            Rule::sort_of => {
                TypeExpression::Sort(self.type_expression(child(&mut pair.into_inner()))?.into())
            }
            _ => TypeExpression::Name(pair.as_str().into()),
        })
    }
}
