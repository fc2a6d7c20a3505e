//! Laying down nodes, one at a time and in small patterns.

use super::builder::{Atomic, Builder};
use crate::semantics::Rule;
use crate::semantics::program::{Expr, Node, Op, Place, Position, Site, Slot, Type, Wait, WaitId};
use crate::syntax::ast::{BinaryOp, MemoryModel};

/// The target of a jump that is filled in later.
pub const OPEN: Position = Position::MAX;
/// Stands for the node after the one being laid down.
pub const NEXT: Position = Position::MAX - 1;

impl Builder<'_> {
    pub fn here(&self) -> Position {
        self.code.nodes.len() as Position
    }

    pub fn node(&mut self, position: Position) -> &mut Node {
        &mut self.code.nodes[position as usize]
    }

    pub fn emit(&mut self, mut op: Op) -> Position {
        let position = self.here();
        op.for_each_target(|target| *target = if *target == NEXT { position + 1 } else { *target });
        let silent = self.context.atomic.is_some() || matches!(op, Op::Jump { .. } | Op::ForNext { .. });
        let fenced = matches!(self.code.model, MemoryModel::Tso { .. })
            && (matches!(op, Op::Atomic { .. } | Op::Fork(_) | Op::Done { .. } | Op::Exit)
                || op.expressions().iter().any(|expr| expr.contains(&Expr::is_update)));
        let (scope, slots, body) = (self.scope, self.slots(), self.body().id);
        self.code.nodes.push(Node { silent, scope, slots, fenced, ..Node::new(op, self.span, body) });
        let critical = self.context.regions.iter().any(|region| region.is_critical());
        self.sites.push(Site { call: self.context.call, access: None, critical, frame: self.frame });
        position
    }

    pub fn emit_as(&mut self, rule: Rule, op: Op) -> Position {
        let position = self.emit(op);
        self.node(position).rule = Some(rule);
        position
    }

    pub fn jump(&mut self) -> Position {
        self.emit(Op::Jump { next: OPEN })
    }

    /// Makes the open targets of these nodes lead to the next node.
    pub fn close(&mut self, nodes: impl IntoIterator<Item = Position>) {
        let here = self.here();
        for node in nodes {
            self.node(node)
                .op
                .for_each_target(|target| *target = if *target == OPEN { here } else { *target });
        }
    }

    /// Makes what `inside` lays down a part of the step that began at `head`.
    pub fn within_step<T>(&mut self, head: Position, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.context.atomic;
        self.context.atomic = outer.or(Some(Atomic { head, start: head + 1 }));
        let result = inside(self);
        self.context.atomic = outer;
        result
    }

    /// Makes what `inside` lays down a part of whichever step comes to it.
    pub fn silently<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.within_step(self.here(), inside)
    }

    /// One step that begins with `first`, and waits for an empty store buffer. `inside` gets its position.
    pub fn locked_step<T>(
        &mut self,
        rule: Rule,
        first: Op,
        inside: impl FnOnce(&mut Self, Position) -> T,
    ) -> T {
        let head = self.emit_as(rule, first);
        self.node(head).fenced = matches!(self.code.model, MemoryModel::Tso { .. });
        self.within_step(head, |builder| inside(builder, head))
    }

    pub fn write(&mut self, place: &Place, value: impl Into<Expr>) -> Position {
        self.emit(Op::Write { place: place.clone(), operator: None, value: value.into(), next: NEXT })
    }

    pub fn add(&mut self, place: &Place, amount: i64) -> Position {
        let operator = Some(if amount < 0 { BinaryOp::Subtract } else { BinaryOp::Add });
        self.emit(Op::Write { place: place.clone(), operator, value: amount.abs().into(), next: NEXT })
    }

    pub fn bind(&mut self, slot: Slot, value: impl Into<Expr>) -> Position {
        self.emit(Op::Bind { values: vec![(slot, value.into())], next: NEXT })
    }

    /// A test that leads to the next node if it holds, and is otherwise left open.
    pub fn test(&mut self, condition: Expr) -> Position {
        self.emit(Op::Branch { condition, then: NEXT, otherwise: OPEN })
    }

    pub fn when(&mut self, condition: Expr, then: impl FnOnce(&mut Self)) {
        let test = self.test(condition);
        then(self);
        self.close([test]);
    }

    pub fn if_else(
        &mut self,
        condition: Expr,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let test = self.test(condition);
        then(self);
        let end = self.jump();
        self.close([test]);
        otherwise(self);
        self.close([end]);
    }

    /// Goes through a range with a hidden variable. `round` gives the nodes whose open targets leave the loop.
    pub fn for_each(
        &mut self,
        low: Expr,
        high: Expr,
        round: impl FnOnce(&mut Self, Slot) -> Vec<Position>,
    ) -> Position {
        let (mark, slot) = (self.mark(), self.slots());
        let start = self.emit(Op::ForStart { slot, low, high, body: NEXT, after: OPEN });
        self.reserve(slot + 2);
        let exits = round(self, slot);
        let again = self.emit(Op::ForNext { slot, body: start + 1, after: OPEN });
        self.leave(mark);
        self.close(exits.into_iter().chain([start, again]));
        start
    }

    /// Takes hidden locals until there are so many.
    pub fn reserve(&mut self, slots: Slot) {
        while self.slots() < slots {
            self.temporary(Some(Type::Integer));
        }
    }

    /// Makes the nodes from `head` to `test` a wait, which `test` decides.
    pub fn wait(&mut self, head: Position, test: Position, lock: Option<Place>) {
        let wait = self.code.waits.len() as WaitId;
        self.code.waits.push(Wait { head, span: self.span, lock });
        (head..=test).for_each(|position| _ = self.node(position).wait.get_or_insert(wait));
        self.node(test).decides = true;
    }

    /// Whether a thread that comes to this position takes a step before it leaves the nodes laid down so far.
    pub fn takes_a_step(&self, mut position: Position) -> bool {
        while let Some(node) = self.code.nodes.get(position as usize) {
            position = match (&node.op, node.ghost) {
                (_, Some(after)) => after,
                (Op::Jump { next }, _) => *next,
                (Op::Write { next, .. } | Op::Bind { next, .. }, _)
                    if node.silent && self.context.atomic.is_none() =>
                {
                    *next
                }
                _ => return true,
            };
        }
        false
    }
}
