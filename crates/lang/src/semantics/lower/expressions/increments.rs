//! `x++` and `++x` inside an expression. Like the command `x++`, it is a read and a write where each access is a step.

use super::INTEGER;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::NEXT;
use crate::semantics::lower::names::{Binding, Meaning};
use crate::semantics::program::{Expr, Op, Place, Position, Slot};
use crate::syntax::ast::{self, BinaryOp, ExprKind, MemoryModel, Target};

const WHAT: &str = "what `++` or `--` changes";

fn target_of(call: &ast::Call) -> &Target {
    let ExprKind::Read(target) = &call.arguments[0].kind else {
        unreachable!("the parser puts a target here")
    };
    target
}

impl<'a> Builder<'a> {
    /// Whether it cannot be a read-modify-write in the step of its command.
    pub(super) fn increments_apart(&self, call: &ast::Call) -> bool {
        let is_local =
            matches!(self.find(&target_of(call).name.text), Some(Meaning::Bound(Binding::Local { .. })));
        is_local || self.code.model != MemoryModel::Statements && self.context.atomic.is_none()
    }

    /// As a part of its command's step.
    pub(super) fn increment_value(&mut self, call: &'a ast::Call, by: i64, gives_new: bool) -> Option<Expr> {
        let old = Expr::Fetch(BinaryOp::Add, self.counter(target_of(call))?, Box::new(by.into()));
        Some(if gives_new { old.with(BinaryOp::Add, by) } else { old })
    }

    /// As steps before its command, which leave its value in a new local.
    pub(super) fn increment(
        &mut self,
        call: &'a ast::Call,
        by: i64,
        gives_new: bool,
        start: Position,
    ) -> Slot {
        let (target, result) = (target_of(call), self.temporary(INTEGER));
        let (before, after) = if gives_new { (by, 0) } else { (0, by) };
        let new = Expr::Local(result).with(BinaryOp::Add, after);
        if let (Some(Meaning::Bound(Binding::Local { slot, ty, role })), None, None) =
            (self.find(&target.name.text), &target.index, &target.field)
        {
            self.refuse_fixed(&target.name, role);
            self.expect(target.span, ty, INTEGER, WHAT);
            let values = vec![(result, Expr::Local(slot).with(BinaryOp::Add, before)), (slot, new)];
            self.step(Op::Bind { values, next: NEXT }, start);
            return result;
        }
        let mark = self.mark();
        target.index.iter().for_each(|index| self.hoist(index, start));
        if let Some(mut place) = self.counter(target) {
            let mut values = vec![];
            if target.index.is_some() {
                let slot = self.temporary(INTEGER);
                let element = Place::element(place.variable, Expr::Local(slot));
                values.push((slot, Expr::IndexOf(std::mem::replace(&mut place, element))));
                self.step(Op::Bind { values, next: NEXT }, start);
                self.places.push((place.clone(), target.span));
            }
            self.step(
                Op::Bind { values: vec![(result, place.read().with(BinaryOp::Add, before))], next: NEXT },
                start,
            );
            self.places.push((place.clone(), target.span));
            self.step(Op::Write { place, operator: None, value: new, next: NEXT }, start);
        }
        self.leave(mark);
        result
    }

    fn counter(&mut self, target: &'a Target) -> Option<Place> {
        let place = self.place(target, INTEGER, WHAT).filter(|place| self.may_write(place, target.span))?;
        self.expect(target.span, self.type_of(&place), INTEGER, WHAT);
        Some(place)
    }
}
