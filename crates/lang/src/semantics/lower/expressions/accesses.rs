//! The step of a command. With one access a step, each read becomes a node of its own, which keeps the value in a
//! hidden local. What needs no memory is a part of the step before it.

use super::BOOLEAN;
use crate::semantics::Rule;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::{NEXT, OPEN};
use crate::semantics::program::{Expr, Op, Place, Position, Slot};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, MemoryModel};

/// How many accesses it can make, where any number above 1 counts as 2. So does a read-modify-write that may not be
/// reached: it needs a node of its own, since that node waits for an empty store buffer.
fn accesses(expr: &Expr) -> usize {
    let repeats = matches!(expr, Expr::Quantified(_, _, operands) if operands[2].uses_memory());
    let is_guarded = matches!(expr, Expr::Conditional(_))
        || matches!(expr, Expr::Chain(_, rest) if matches!(rest[..], [(BinaryOp::And | BinaryOp::Or, _), ..]));
    let may_update =
        is_guarded && expr.operands().into_iter().skip(1).any(|later| later.contains(&Expr::is_update));
    let own = if repeats || may_update { 2 } else { usize::from(expr.accessed().is_some()) };
    (own + expr.operands().into_iter().map(accesses).sum::<usize>()).min(2)
}

/// The first slot that the op neither sets nor gives to a quantifier.
fn first_free_slot(op: &Op) -> Slot {
    let mut free = match op {
        Op::Bind { values, .. } => values.iter().map(|(slot, _)| slot + 1).max().unwrap_or(0),
        _ => 0,
    };
    for expr in op.expressions() {
        expr.walk(&mut |part| {
            free = free.max(if let Expr::Quantified(_, slot, _) = part { slot + 1 } else { 0 })
        });
    }
    free
}

fn rename(expr: &mut Expr, old: Slot, new: Slot) {
    match expr {
        Expr::Local(slot) if *slot == old => *slot = new,
        _ => expr.operands_mut().into_iter().for_each(|operand| rename(operand, old, new)),
    }
}

fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, 0.into())
}

impl Builder<'_> {
    /// Lays down the last node of the command that began at `start`, after a node for each access that must be apart.
    pub fn step(&mut self, mut op: Op, start: Position) -> Position {
        let is_whole = self.code.model == MemoryModel::Statements || self.context.atomic.is_some();
        if is_whole || matches!(op, Op::Assert { .. }) {
            self.places.clear();
            return self.emit_part(op, start);
        }
        let (mark, mut only) = (self.mark(), None);
        let (written, own) = match &op {
            Op::Write { place, operator, .. } => (self.span_of(place), 1 + usize::from(operator.is_some())),
            _ => (None, 0),
        };
        if own + op.expressions().into_iter().map(accesses).sum::<usize>() > 1 {
            self.reserve(first_free_slot(&op));
            self.split_op(&mut op, written, start);
        } else {
            only = self.places.last().map(|(_, span)| *span);
        }
        self.places.clear();
        let position = self.emit_part(op, start);
        self.sites[position as usize].access = written.or(only);
        self.leave(mark);
        position
    }

    /// One node of the command that began at `start`.
    pub(super) fn emit_part(&mut self, op: Op, start: Position) -> Position {
        let is_local = !matches!(op, Op::Write { .. } | Op::Choose { .. })
            && !op.expressions().into_iter().any(Expr::uses_memory);
        let position = self.emit(op);
        self.node(position).silent |= is_local && position > start;
        position
    }

    fn split_op(&mut self, op: &mut Op, written: Option<Span>, start: Position) {
        let Op::Write { place, operator, value, .. } = op else {
            return op.expressions_mut().into_iter().for_each(|expr| self.split(expr, start));
        };
        place.index.iter_mut().for_each(|index| self.split(index, start));
        let old = operator.take().map(|operator| (self.access(place.read(), written, start), operator));
        self.split(value, start);
        if let Some((old, operator)) = old {
            *value = old.with(operator, take(value));
        }
    }

    /// Leaves an expression that reads no memory.
    fn split(&mut self, expr: &mut Expr, start: Position) {
        match expr {
            Expr::Chain(first, rest) if matches!(rest[0].0, BinaryOp::And | BinaryOp::Or) => {
                if rest.iter().any(|(_, right)| right.uses_memory()) {
                    *expr = self.split_short_circuit(take(first), std::mem::take(rest), start);
                } else {
                    self.split(first, start);
                }
            }
            Expr::Conditional(operands) if operands[1..].iter().any(Expr::uses_memory) => {
                let (result, [mut condition, then, otherwise]) =
                    (self.temporary(None), operands.each_mut().map(take));
                self.split(&mut condition, start);
                let test = self.emit_part(Op::Branch { condition, then: NEXT, otherwise: OPEN }, start);
                self.split_into(result, then, start);
                let end = self.jump();
                self.close([test]);
                self.split_into(result, otherwise, start);
                self.close([end]);
                *expr = Expr::Local(result);
            }
            Expr::Quantified(quantifier, old, operands) if operands[2].uses_memory() => {
                let (result, [mut low, mut high, mut body]) =
                    (self.temporary(None), operands.each_mut().map(take));
                [&mut low, &mut high].into_iter().for_each(|end| self.split(end, start));
                self.quantifier_loop(*quantifier, result, [low, high], start, |builder, slot| {
                    rename(&mut body, *old, slot);
                    builder
                        .places
                        .iter_mut()
                        .flat_map(|(place, _)| &mut place.index)
                        .for_each(|it| rename(it, *old, slot));
                    builder.split_into(result, body, start);
                });
                *expr = Expr::Local(result);
            }
            _ => {
                let span = expr.accessed().and_then(|place| self.span_of(place));
                expr.operands_mut().into_iter().for_each(|operand| self.split(operand, start));
                if expr.accessed().is_some() {
                    *expr = self.access(take(expr), span, start);
                }
            }
        }
    }

    fn split_short_circuit(&mut self, first: Expr, rest: Vec<(BinaryOp, Expr)>, start: Position) -> Expr {
        let result = self.temporary(None);
        self.split_into(result, first, start);
        let mut settled = vec![];
        for (operator, right) in rest {
            settled.push(self.go_on_unless_settled(operator, result, start));
            self.split_into(result, right, start);
        }
        self.close(settled);
        Expr::Local(result)
    }

    fn split_into(&mut self, result: Slot, mut value: Expr, start: Position) {
        let mark = self.mark();
        self.split(&mut value, start);
        self.emit_part(Op::Bind { values: vec![(result, value)], next: NEXT }, start);
        self.leave(mark);
    }

    /// The step of one read or read-modify-write.
    fn access(&mut self, access: Expr, span: Option<Span>, start: Position) -> Expr {
        let slot = self.slots();
        let ty = if matches!(access, Expr::Cas(..)) {
            BOOLEAN
        } else {
            access.accessed().and_then(|it| self.type_of(it))
        };
        let rule = if access.is_update() { Rule::Assign } else { Rule::Read };
        let position = self.emit_part(Op::Bind { values: vec![(slot, access)], next: NEXT }, start);
        (self.node(position).rule, self.sites[position as usize].access) = (Some(rule), span);
        self.temporary(ty);
        self.locals.last_mut().expect("taken above").read = span;
        Expr::Local(slot)
    }

    /// Where the command names a place, the first time that has not been asked for yet.
    fn span_of(&mut self, place: &Place) -> Option<Span> {
        let index = self.places.iter().position(|(named, _)| named == place)?;
        Some(self.places.remove(index).1)
    }
}
