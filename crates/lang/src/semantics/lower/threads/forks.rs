//! `fork` and `co`.

use super::numbers::Numbering;
use crate::limits;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::{NEXT, OPEN};
use crate::semantics::lower::names::{Binding, Global, Meaning};
use crate::semantics::program::{Argument, BodyId, Expr, Fork, Op, Origin, Place, ThreadName, VariableKind};
use crate::syntax::ast::{self, Block, Callee, ExprKind, Item, ItemKind, Name};
use crate::syntax::{Diagnostic, Span};

/// What tells one kind of child from another.
struct Child<'a> {
    name: ThreadName,
    numbering: Numbering,
    owing: &'a [ast::Owing],
    /// The cell that counts it for its parent, if the parent waits for several children at once.
    counted_in: Option<Place>,
}

impl<'a> Builder<'a> {
    pub fn fork(&mut self, name: Option<&'a Name>, owing: &'a [ast::Owing], body: &'a Block, head: Span) {
        self.refuse_in_atomic(head, "fork");
        if let (Some(name), Some(around)) = (name, self.context.in_loop) {
            let message = format!("`{}` would name a new thread in each round of this loop", name.text);
            let diagnostic =
                Diagnostic::error("fork-in-loop", name.span, message).label(around, "inside this loop");
            self.report(diagnostic.hint("write `fork …` with no name, and `join` to wait for all children"));
        }
        let shown = name.map_or_else(|| self.name_from_call(body), |name| ThreadName::Given(name.span));
        let counted_in = self.body().children.clone();
        let (mark, id) = (self.mark(), self.code.bodies.len() as BodyId);
        let running = self.spawn(Child { name: shown, numbering: self.numbering(), owing, counted_in }, body);
        match name {
            // The child's number stays in scope, for `join`.
            Some(name) => self.bindings.push((&name.text, Binding::Thread(running, id, self.body().id))),
            None => self.leave(mark),
        }
    }

    pub fn co(&mut self, arms: &'a [Block]) {
        self.refuse_in_atomic(self.span, "co");
        let (number, count) = (self.own_number(), Expr::from(arms.len() as i64));
        let name = format!("arms{}", self.code.bodies.len());
        let running = number.cell(self.hidden(name, VariableKind::Running, number.length(), count, 0.into()));
        let whole = self.span;
        for arm in arms {
            // An arm's children can outlive it, so an arm that counts them needs a number of its own.
            let counts = self.needs.of(self.code.bodies.len() as BodyId).joins;
            let numbering = if counts { self.numbering() } else { Numbering::Parent };
            let (mark, name) = (self.mark(), self.name_from_call(arm));
            self.span = arm.span;
            self.spawn(Child { name, numbering, owing: &[], counted_in: Some(running.clone()) }, arm);
            self.leave(mark);
        }
        self.span = whole;
        self.wait_for(vec![running.read()], self.here());
    }

    /// Gives the cell that is 1 while the child runs, if its parent waits for it by name.
    fn spawn(&mut self, child: Child<'a>, body: &'a Block) -> Option<Place> {
        let Child { name, mut numbering, owing, counted_in } = child;
        let id = self.code.bodies.len() as BodyId;
        let needs = self.needs.of(id);
        let (mut children, mut number_in_use) = (None, None);
        if let Numbering::Taken(slot) = &mut numbering
            && (needs.is_numbered || needs.joins)
        {
            let count = (limits::NUMBERED_THREADS as i64).into();
            children = needs.joins.then(|| self.children_counters(id, Some(count), 0.into()));
            let (taken, in_use) = self.take_number(id, children);
            // A name can be joined long after its thread has ended, so that number is never given back.
            (*slot, number_in_use) = (Some(taken), Some(in_use).filter(|_| !needs.is_joined));
        }
        let owing: Vec<_> = owing.iter().filter_map(|owing| self.owing(owing)).collect();
        let for_slots = self.context.fors.iter().map(|repetition| repetition.slot).collect();
        let fork = self.emit(Op::Fork(Box::new(Fork {
            child: NEXT,
            next: OPEN,
            for_slots,
            in_loop: self.context.in_loop,
        })));
        if !owing.is_empty() {
            self.annotations.handovers.insert(id, owing);
        }
        let is_repeated =
            self.body().is_reused || self.context.in_loop.is_some() || !self.context.fors.is_empty();
        let is_reused =
            matches!(numbering, Numbering::Taken(_)) || matches!(numbering, Numbering::Parent) && is_repeated;
        self.open_body(Origin::Fork(fork), name, numbering);
        let running = needs.is_joined.then(|| {
            let number = self.own_number();
            number.cell(self.hidden(
                format!("running{id}"),
                VariableKind::Running,
                number.length(),
                1.into(),
                0.into(),
            ))
        });
        let counted_in: Vec<_> = counted_in.into_iter().chain(running.clone()).collect();
        self.own_body().counted_in.clone_from(&counted_in);
        match children {
            Some(children) => self.set_children(children),
            None => self.count_children(0.into()),
        }
        let open = self.bodies.last_mut().expect("opened above");
        (open.is_reused, open.number_in_use) = (is_reused, number_in_use);
        self.close_body(body);
        self.close([fork]);
        self.silently(|builder| counted_in.iter().for_each(|cell| _ = builder.add(cell, 1)));
        running
    }

    /// A thread that only makes one call goes by that call.
    fn name_from_call(&mut self, body: &'a Block) -> ThreadName {
        let [Item { kind: ItemKind::Call(call), .. }] = &body.items[..] else { return ThreadName::None };
        let (Callee::Procedure(name), None) = (&call.callee, self.built_in(call)) else {
            return ThreadName::None;
        };
        let arguments = call.arguments.iter().map(|argument| match self.is_plain_value(argument) {
            true => match self.expression(argument, None) {
                (value, Some(ty)) => Argument::Value(value, ty),
                _ => Argument::Text(argument.span),
            },
            false => Argument::Text(argument.span),
        });
        ThreadName::Call(name.span, arguments.collect())
    }

    /// Whether it is made of locals and constants, which a call cannot change.
    fn is_plain_value(&self, expr: &ast::Expr) -> bool {
        match &expr.kind {
            ExprKind::Integer(_) | ExprKind::Boolean(_) => true,
            ExprKind::Read(ast::Target { name, index: None, field: None, .. }) => matches!(
                self.find(&name.text),
                Some(
                    Meaning::Bound(Binding::Local { .. })
                        | Meaning::Global(Global::Constant(_) | Global::EnumValue(..))
                )
            ),
            ExprKind::Not(operand) | ExprKind::Negate(operand) => self.is_plain_value(operand),
            ExprKind::Chain(first, rest) => {
                self.is_plain_value(first) && rest.iter().all(|(_, right)| self.is_plain_value(right))
            }
            _ => false,
        }
    }
}
