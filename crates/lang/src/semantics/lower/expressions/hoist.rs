//! The parts of an expression that take steps of their own: calls, `trylock` and `choose`.
//!
//! They run before their command, from left to right, and each leaves its value in a hidden local.

use super::{Access, BOOLEAN, BuiltIn, INTEGER, LockOperation};
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::{NEXT, OPEN};
use crate::semantics::lower::names::{Binding, Known, Role};
use crate::semantics::program::{Expr, Op, Position, Slot};
use crate::syntax::ast::{self, BinaryOp, Binder, Callee, ExprKind, Quantifier};

impl<'a> Builder<'a> {
    fn is_a_step(&self, expr: &'a ast::Expr) -> bool {
        match &expr.kind {
            ExprKind::Call(call) if matches!(call.callee, Callee::Increment { .. }) => {
                self.increments_apart(call)
            }
            ExprKind::Choose(_) => true,
            ExprKind::Call(call) => self.built_in(call).is_none_or(|(built_in, _)| {
                matches!(built_in, BuiltIn::Lock(LockOperation::Try) | BuiltIn::Random)
            }),
            _ => false,
        }
    }

    fn takes_steps(&self, expr: &'a ast::Expr) -> bool {
        self.is_a_step(expr) || expr.operands().into_iter().any(|operand| self.takes_steps(operand))
    }

    /// Lays down the steps of an expression in the command that began at `start`. The caller drops the new locals.
    pub fn hoist(&mut self, expr: &'a ast::Expr, start: Position) {
        if !matches!(self.access, Access::Any) || !self.takes_steps(expr) || !self.descend(expr.span) {
            return;
        }
        let value = self.hoist_whole(expr, start);
        match value {
            Some(value) => _ = self.hoisted.insert(expr, value),
            None => expr.operands().into_iter().for_each(|operand| self.hoist(operand, start)),
        }
        self.depth -= 1;
    }

    /// `None` if it is enough to hoist its operands, because each of them is always evaluated, and only once.
    fn hoist_whole(&mut self, expr: &'a ast::Expr, start: Position) -> Option<(Slot, Known)> {
        let slot = self.slots();
        let ty = match &expr.kind {
            &ExprKind::Call(ref call @ ast::Call { callee: Callee::Increment { by, gives_new }, .. })
                if self.is_a_step(expr) =>
            {
                return Some((self.increment(call, by, gives_new, start), INTEGER));
            }
            ExprKind::Call(call) if self.is_a_step(expr) => match (self.built_in(call), &call.callee) {
                (None, Callee::Procedure(name)) => self.call(name, &call.arguments, expr.span, true),
                (Some((BuiltIn::Random, name)), _) => {
                    let has_form = self.has_form(call, name, &["low", "high"], expr.span);
                    has_form.then(|| self.choose(&call.arguments, start)).flatten()
                }
                _ => return Some((self.try_lock(call, expr.span), BOOLEAN)),
            },
            ExprKind::Choose(ends) => self.choose(&ends[..], start),
            ExprKind::Chain(first, rest)
                if matches!(rest[..], [(BinaryOp::And | BinaryOp::Or, _), ..])
                    && rest.iter().any(|(_, right)| self.takes_steps(right)) =>
            {
                return Some((self.hoist_short_circuit(first, rest, start), BOOLEAN));
            }
            ExprKind::Conditional(operands) if operands[1..].iter().any(|arm| self.takes_steps(arm)) => {
                return Some(self.hoist_conditional(operands, start));
            }
            ExprKind::Quantified(quantifier, binder, body) if self.takes_steps(body) => {
                return Some((self.hoist_quantified(*quantifier, binder, body, start), BOOLEAN));
            }
            _ => return None,
        };
        self.temporary(ty);
        Some((slot, ty))
    }

    /// Leaves the number in the next free slot.
    fn choose(&mut self, ends: &'a [ast::Expr], start: Position) -> Known {
        self.refuse_in_atomic(self.span, "choose");
        let (mark, slot) = (self.mark(), self.slots());
        let [low, high] = self.range_now(&ends[0], &ends[1], start);
        if [&low, &high].iter().any(|end| end.contains(&Expr::is_update)) {
            let message = "the ends of a choice may not write memory";
            self.error(
                "writes-memory",
                ends[0].span.to(ends[1].span),
                message,
                "do the write first, with `let`",
            );
        }
        self.step(Op::Choose { slot, low, high, next: NEXT }, start);
        self.leave(mark);
        INTEGER
    }

    /// The ends of a range that a command evaluates.
    pub fn range_now(&mut self, low: &'a ast::Expr, high: &'a ast::Expr, start: Position) -> [Expr; 2] {
        [low, high].into_iter().for_each(|end| self.hoist(end, start));
        [low, high].map(|end| self.integer(end, "the end of a range"))
    }

    fn hoist_short_circuit(
        &mut self,
        first: &'a ast::Expr,
        rest: &'a [(BinaryOp, ast::Expr)],
        start: Position,
    ) -> Slot {
        let (operator, result) = (rest[0].0, self.temporary(None));
        let what = format!("each side of `{}`", operator.symbol());
        let operands: Vec<_> = [first].into_iter().chain(rest.iter().map(|(_, right)| right)).collect();
        // The operands between two that take steps are evaluated together.
        let groups: Vec<_> = operands.chunk_by(|_, next| !self.takes_steps(next)).collect();
        let mut settled = vec![];
        for (index, group) in groups.into_iter().enumerate() {
            if index > 0 {
                settled.push(self.go_on_unless_settled(operator, result, start));
            }
            let mark = self.mark();
            self.hoist(group[0], start);
            let mut values: Vec<_> =
                group.iter().map(|operand| (operator, self.typed(operand, BOOLEAN, &what))).collect();
            let (_, left) = values.remove(0);
            let value = if values.is_empty() { left } else { Expr::Chain(Box::new(left), values) };
            self.step(Op::Bind { values: vec![(result, value)], next: NEXT }, start);
            self.leave(mark);
        }
        self.close(settled);
        result
    }

    /// A test whose open target is taken once the value so far decides `&&` or `||`.
    pub(super) fn go_on_unless_settled(
        &mut self,
        operator: BinaryOp,
        so_far: Slot,
        start: Position,
    ) -> Position {
        let condition = if operator == BinaryOp::And { Expr::Local(so_far) } else { !Expr::Local(so_far) };
        self.emit_part(Op::Branch { condition, then: NEXT, otherwise: OPEN }, start)
    }

    fn hoist_conditional(
        &mut self,
        [condition, then, otherwise]: &'a [ast::Expr; 3],
        start: Position,
    ) -> (Slot, Known) {
        let (result, mark) = (self.temporary(None), self.mark());
        let test = self.test_now(condition, start);
        self.hoist(then, start);
        let (value, ty) = self.expression(then, None);
        let end = self.step(Op::Bind { values: vec![(result, value)], next: OPEN }, start);
        self.leave(mark);
        self.close([test]);
        self.hoist(otherwise, start);
        let value = self.typed(otherwise, ty, "like the value before `:`, the value after it");
        self.step(Op::Bind { values: vec![(result, value)], next: NEXT }, start);
        self.leave(mark);
        self.close([end]);
        (result, ty)
    }

    /// The test of a condition that a command evaluates. It is left open where the condition does not hold.
    pub fn test_now(&mut self, condition: &'a ast::Expr, start: Position) -> Position {
        let mark = self.mark();
        self.hoist(condition, start);
        let condition = self.condition(condition);
        let test = self.step(Op::Branch { condition, then: NEXT, otherwise: OPEN }, start);
        self.leave(mark);
        test
    }

    fn hoist_quantified(
        &mut self,
        quantifier: Quantifier,
        binder: &'a Binder,
        body: &'a ast::Expr,
        start: Position,
    ) -> Slot {
        let (result, mark) = (self.temporary(None), self.mark());
        let ends = self.range_now(&binder.low, &binder.high, start);
        let ends = ends.map(|end| {
            let slot = self.temporary(INTEGER);
            self.step(Op::Bind { values: vec![(slot, end)], next: NEXT }, start);
            Expr::Local(slot)
        });
        self.quantifier_loop(quantifier, result, ends, start, |builder, slot| {
            builder
                .bindings
                .push((&binder.name.text, Binding::Local { slot, ty: INTEGER, role: Role::Index }));
            builder.repeated(|builder| builder.hoist(body, start));
            let value = builder.condition(body);
            builder.step(Op::Bind { values: vec![(result, value)], next: NEXT }, start);
        });
        self.leave(mark);
        result
    }

    /// `all` or `any` as a loop. The ends read no memory, and `round` puts the body's value in `result`.
    pub(super) fn quantifier_loop(
        &mut self,
        quantifier: Quantifier,
        result: Slot,
        [low, high]: [Expr; 2],
        start: Position,
        round: impl FnOnce(&mut Self, Slot),
    ) {
        let operator = if quantifier == Quantifier::All { BinaryOp::And } else { BinaryOp::Or };
        let if_empty = Expr::from(i64::from(quantifier == Quantifier::All));
        self.emit_part(Op::Bind { values: vec![(result, if_empty)], next: NEXT }, start);
        let first = self.for_each(low, high, |builder, slot| {
            let mark = builder.mark();
            round(builder, slot);
            builder.leave(mark);
            vec![builder.go_on_unless_settled(operator, result, start)]
        });
        self.node(first).silent = true;
    }
}
