//! `let` and assignments.

use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::NEXT;
use crate::semantics::lower::expressions::signature;
use crate::semantics::lower::names::{Binding, Global, Meaning, Role};
use crate::semantics::program::{Expr, Op, Type, VariableKind};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, BinaryOp, Callee, ExprKind, Name, Target};

impl<'a> Builder<'a> {
    pub(super) fn let_local(&mut self, name: &'a Name, value: &'a ast::Expr) {
        let ty = match &value.kind {
            ExprKind::Call(call @ ast::Call { callee: Callee::Procedure(callee), arguments })
                if self.built_in(call).is_none() && self.context.ghost.is_none() =>
            {
                self.call(callee, arguments, self.span, true)
            }
            _ => {
                let (mark, slot, start) = (self.mark(), self.slots(), self.here());
                self.hoist(value, start);
                let (value, ty) = self.expression(value, None);
                self.step(Op::Bind { values: vec![(slot, value)], next: NEXT }, start);
                self.leave(mark);
                ty
            }
        };
        self.warn_of_hiding(name);
        self.declare(name, ty, Role::Let);
    }

    fn warn_of_hiding(&mut self, name: &Name) {
        if let Some(Meaning::Global(Global::Variable(_))) = self.find(&name.text) {
            let message = format!("this local hides the shared variable `{}`", name.text);
            let hint =
                format!("other threads will not see it: to write the shared one, use `{} := …`", name.text);
            self.report(Diagnostic::warning("hides-variable", name.span, message).hint(hint));
        }
    }

    pub(super) fn assign(&mut self, target: &'a Target, operator: Option<BinaryOp>, value: &'a ast::Expr) {
        if self.context.ghost.is_none()
            && self.peek(target).is_some_and(|(kind, _)| kind == VariableKind::Ghost)
        {
            return self.ghost(|builder| builder.assign(target, operator, value));
        }
        let start = self.here();
        target.index.as_deref().into_iter().chain([value]).for_each(|part| self.hoist(part, start));
        if let Some(op) = self.assignment(target, operator, value) {
            self.step(op, start);
        }
    }

    fn assignment(
        &mut self,
        target: &'a Target,
        operator: Option<BinaryOp>,
        value: &'a ast::Expr,
    ) -> Option<Op> {
        let (name, next) = (&target.name.text, NEXT);
        let what = format!("a value of `{}`", self.quote(target.span));
        let (local, place, ty) = match (self.find(name), &target.index, &target.field) {
            (Some(Meaning::Bound(Binding::Local { slot, ty, role })), None, None) => {
                self.refuse_fixed(&target.name, role);
                if self.context.ghost.is_some_and(|own| slot < own) {
                    let message =
                        format!("ghost code may not change `{name}`, which is a local of the program");
                    self.error("writes-memory", target.span, message, "change it outside `ghost { … }`");
                }
                (Some(slot), None, ty)
            }
            (None, ..) => {
                let ty = self.expression(value, None).1;
                self.undeclared(&target.name, target.index.is_some(), ty);
                return None;
            }
            _ => {
                let place = self.place(target, None, "the target of an assignment");
                let place = place.filter(|place| self.may_write(place, target.span));
                let ty = place.as_ref().and_then(|place| self.type_of(place));
                (None, place, ty)
            }
        };
        if let (Some(operator), Some(found)) = (operator, ty)
            && signature(operator, ty).0 != ty
        {
            let (noun, example) =
                (self.noun(found), self.code.show(found, i64::from(found == Type::Boolean)));
            let message = format!("`{name}` is {noun}, so it cannot be counted up or down");
            self.error(
                "type",
                target.span,
                message,
                format!("write `{} := {example}`", self.quote(target.span)),
            );
            return None;
        }
        let value = self.typed(value, ty, &what);
        let Some(slot) = local else { return Some(Op::Write { place: place?, operator, value, next }) };
        let value = match operator {
            Some(operator) => Expr::Chain(Box::new(Expr::Local(slot)), vec![(operator, value)]),
            None => value,
        };
        Some(Op::Bind { values: vec![(slot, value)], next })
    }

    pub fn refuse_fixed(&mut self, name: &Name, role: Role) {
        let text = &name.text;
        let (message, other) = match role {
            Role::Let => return,
            Role::Parameter if self.globals.contains_key(text.as_str()) => {
                let message = format!("`{text}` is the parameter here, which hides the shared `{text}`");
                return self.error("fixed-local", name.span, message, "give one of the two another name");
            }
            Role::Parameter => (
                format!("`{text}` is passed by value, so it is unclear whether this should reach the caller"),
                format!("to change the caller's shared variable, declare the parameter as `ref {text}`"),
            ),
            Role::Index => (
                format!(
                    "`{text}` is the variable of a `for` or of a family of threads, so it is unclear whether this should change the rounds"
                ),
                "to change the rounds, use `while` with a local of your own".into(),
            ),
        };
        let diagnostic = Diagnostic::error("fixed-local", name.span, message).hint(other);
        self.report(diagnostic.hint(format!("to change only a copy, make one first: `let copy = {text}`")));
    }
}
