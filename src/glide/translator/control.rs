//! Conditionals, loops and escapes (1976 report, section 6).
//!
//! These are expressions. An IF has the type that its branches share, and a loop has that of the
//! values with which EXIT leaves it. `Body::escapable` lists the loops and blocks round the current
//! point, so that each EXIT or LEAVE can be checked against its target. A loop's clauses count as
//! inside it: an EXIT among them leaves that loop.

use super::Translator;
use super::scopes::Access;
use super::suggestions::HOW_TO_LEAVE;
use crate::diagnostic::Result;
use crate::glide::Dialect;
use crate::glide::library;
use crate::glide::syntax::{Keyword, Lexeme, Sign};
use crate::glide::tree::{Escape, Expression, Node, Relation};
use crate::glide::types::{BOOL, ELEM, INTEGER, ITEM, REAL, Type};
use crate::language::Span;

impl Translator<'_, '_> {
    /// conditional ::= IF b THEN statement [ELSE statement]
    pub(super) fn conditional(&mut self, want: Type) -> Result<Expression> {
        let start = self.reader.current().span;
        let (mut arms, mut otherwise) = (Vec::new(), None);
        // ELSE IF adds an arm rather than a level of nesting.
        while self.reader.eat(Keyword::If) {
            let condition = self.value(BOOL)?;
            self.reader.expect(Keyword::Then, "THEN")?;
            arms.push([condition, self.branch(want)?]);
            if !self.reader.eat(Keyword::Else) {
                self.may_take_else = true;
                break;
            } else if !self.reader.is(Keyword::If) {
                otherwise = Some(self.branch(want)?);
                break;
            }
        }
        let branches = || arms.iter().map(|[_, branch]| branch).chain(&otherwise);
        let kind = branches().fold(Type::Zero, |kind, branch| kind.joined(branch.kind));
        let is_action = branches().all(|branch| branch.is_action);
        let arms = arms
            .into_iter()
            .map(|[condition, branch]| Ok([condition, self.coerce(branch, kind)?]));
        let arms = arms.collect::<Result<_>>()?;
        let otherwise = otherwise
            .map(|branch| self.coerce(branch, kind).map(Box::new))
            .transpose()?;
        let (node, span) = (Node::If(arms, otherwise), self.reader.since(start));
        Ok(Expression {
            node,
            kind,
            span,
            is_action,
        })
    }

    /// branch ::= [statement]
    pub(super) fn branch(&mut self, want: Type) -> Result<Expression> {
        if self.reader.is_statement_end() && !self.reader.is(Lexeme::End) {
            return Ok(Expression::nothing(self.reader.previous().span));
        }
        self.scoped_statement(want)
    }

    /// Reads the parts of a loop that EXIT can leave.
    fn repetition(
        &mut self,
        start: Span,
        parts: impl FnOnce(&mut Self) -> Result<Node>,
    ) -> Result<Expression> {
        let (node, kind) = self.escapable(Escape::Exit, parts)?;
        Ok(self.node_since(start, node, kind))
    }

    /// loop-body ::= DO branch
    fn loop_body(&mut self) -> Result<Expression> {
        self.reader.expect(Keyword::Do, "DO")?;
        self.branch(Type::Nothing)
    }

    /// while-loop ::= WHILE b DO statement
    pub(super) fn while_loop(&mut self) -> Result<Expression> {
        let start = self.reader.advance().span;
        self.repetition(start, |this| {
            let condition = this.value(BOOL)?;
            Ok(Node::While(Box::new([condition, this.loop_body()?])))
        })
    }

    /// forall-loop ::= (FORALL | FORMEM) name IN set DO statement
    ///
    /// FORALL is `deep`: it visits the Elements of nested Sets. FORMEM visits only the Set's own
    /// members.
    pub(super) fn walk(&mut self, deep: bool) -> Result<Expression> {
        let start = self.reader.advance().span;
        let (name, _) = self.reader.expect_name()?;
        if !self.reader.eat_word(&["IN"]) {
            return Err(self.reader.unexpected("IN"));
        }
        self.repetition(start, |this| {
            let set = this.value(ITEM)?;
            let member =
                this.introduce_local(name, if deep { ELEM } else { ITEM }, Access::Variable);
            Ok(Node::Walk {
                member,
                deep,
                parts: Box::new([set, this.loop_body()?]),
            })
        })
    }

    /// for-loop ::= FOR name [FROM n] [TO n] [BY n] DO statement
    pub(super) fn for_loop(&mut self) -> Result<Expression> {
        let start = self.reader.advance().span;
        let (name, _) = self.reader.expect_name()?;
        if self.reader.is(Sign::Arrow) || self.reader.is(Sign::Equals) {
            let hint = format!("write  FOR {name} FROM 1 TO 10 DO …");
            return Err(self.reader.unexpected("FROM, TO, BY or DO").hint(hint));
        } else if self.reader.word_ahead(0).is_some_and(|word| word == "IN") {
            let hint = format!("to go through a Set, write  FORALL {name} IN set DO …");
            return Err(self.reader.unexpected("FROM, TO, BY or DO").hint(hint));
        }
        self.repetition(start, |this| {
            let mut clauses = [None, None, None];
            let words = [Keyword::From, Keyword::To, Keyword::By];
            while let Some(index) =
                (0..3).find(|&index| clauses[index].is_none() && this.reader.eat(words[index]))
            {
                let value = this.sum(REAL)?;
                clauses[index] = Some(this.number(value)?);
            }
            if this.reader.word_ahead(0).is_some_and(|word| word == "STEP") {
                return Err(this.reader.unexpected("DO").hint("GLIDE's word is BY"));
            }
            let (setup, [from, to, by]) = this.loop_range(clauses)?;
            let counter = this.introduce_local(name, from.kind, Access::Variable);
            Ok(Node::For {
                setup,
                counter,
                parts: Box::new([from, to, by, this.loop_body()?]),
            })
        })
    }

    /// Completes a FOR loop's clauses. Returns any statements that must run first, and then the
    /// first value, the limit and the step in the counter's type.
    ///
    /// The counter is an INTEGER if the first value and the step are whole. In 1976, a loop with no
    /// BY counts down if its limit is below its first value.
    fn loop_range(
        &mut self,
        [from, to, by]: [Option<Expression>; 3],
    ) -> Result<(Vec<Expression>, [Expression; 3])> {
        let from = from.unwrap_or_else(|| self.literal(1));
        let is_whole = from.kind.is_whole() && by.as_ref().is_none_or(|by| by.kind.is_whole());
        let kind = if is_whole { INTEGER } else { REAL };
        let span = self.reader.previous().span;
        let step =
            |this: &Self, step: i64| this.coerce(Expression::constant(step, INTEGER, span), kind);
        let may_count_down = by.is_none() && self.dialect() == Dialect::Y1976;
        let from = self.coerce(from, kind)?;
        let by = by.map_or_else(|| step(self, 1), |by| self.coerce(by, kind))?;
        let to = match to {
            Some(to) if !may_count_down && (!is_whole || to.kind.is_whole()) => {
                return Ok((Vec::new(), [from, self.coerce(to, kind)?, by]));
            }
            other => other,
        };

        // The limit and the step depend on each other, so each is worked out once and kept.
        let mut statements = Vec::new();
        let mut keep = |this: &mut Self, value: Expression| {
            let (local, kind, span) = (this.new_local(), value.kind, value.span);
            statements.push(Expression::declare(local, value));
            move || Expression::local(local, kind, span)
        };
        let from = keep(self, from);
        let to = to.map(|to| keep(self, to));
        let by = match &to {
            Some(to) if may_count_down => {
                let arm = [self.compare(Relation::LSS, to(), from())?, step(self, -1)?];
                let node = Node::If(vec![arm], Some(Box::new(by)));
                keep(self, Expression::new(node, kind, span))
            }
            _ => keep(self, by),
        };
        let direction = || self.coerce(by(), REAL);
        let limit = match to {
            Some(to) => to(),
            None => Expression::primitive(library::no_limit, vec![direction()?], REAL, span),
        };
        let limit = if is_whole && limit.kind == REAL {
            let arguments = vec![limit, direction()?];
            Expression::primitive(library::whole_limit, arguments, INTEGER, span)
        } else {
            self.coerce(limit, kind)?
        };
        Ok((statements, [from(), limit, by()]))
    }

    /// escape ::= (EXIT | LEAVE | RETURN) [expression]
    pub(super) fn escape(&mut self, escape: Escape) -> Result<Expression> {
        let target = self
            .body
            .escapable
            .iter()
            .rposition(|&(way, _)| way == escape);
        let refusal = match (escape, target, self.body.result) {
            (Escape::Exit, None, _) => Some("EXIT leaves a loop, and this is not in one"),
            (Escape::Leave, None, _) => {
                Some("LEAVE leaves a BEGIN … END block, and this is not in one")
            }
            (Escape::Return, _, None) => Some("RETURN leaves a procedure, and this is not in one"),
            _ => None,
        };
        if let Some(refusal) = refusal {
            let error = self.reader.error_here(refusal);
            return Err(if escape == Escape::Exit && self.is_top_level() {
                error.hint(HOW_TO_LEAVE)
            } else {
                error
            });
        }
        let start = self.reader.advance().span;
        let value = match (self.reader.is_statement_end(), target, self.body.result) {
            (true, ..) => None,
            (_, Some(target), _) => Some(self.escaping_value(target)?),
            (_, _, Some(Type::Nothing) | None) => {
                let message = "this procedure has no type, so RETURN takes no value";
                let hint = "put the type of its value before PROCEDURE";
                return Err(self.reader.error_here(message).hint(hint));
            }
            (_, _, Some(result)) => Some(self.value(result)?),
        };
        self.body.has_return |= escape == Escape::Return;
        let node = Node::Escape(escape, value.map(Box::new));
        Ok(self.node_since(start, node, Type::Zero).into_action())
    }

    /// The value of an EXIT or a LEAVE, which must agree with the others that leave the same
    /// construct. `target` is that construct's index in `escapable`.
    fn escaping_value(&mut self, target: usize) -> Result<Expression> {
        let value = self.expression(Type::Nothing)?;
        let so_far = self.body.escapable[target].1;
        match so_far.joined(value.kind) {
            Type::Nothing if so_far == Type::Zero => return Err(self.mismatch(&value, "a value")),
            Type::Nothing => return Err(self.mismatch(&value, &so_far.with_article())),
            kind => self.body.escapable[target].1 = kind,
        }
        Ok(value)
    }
}
