//! Lowering of blocks and of the commands that have no body.

use super::builder::Builder;
use super::names::{Binding, Global, Meaning, Role};
use super::paper::first_addition;
use crate::limits;
use crate::semantics::program::continuation::{Frame, Work};
use crate::semantics::program::{Expr, Op, Type};
use crate::syntax::ast::{self, BinaryOp, Block, Callee, ExprKind, Item, ItemKind, Name, Target};
use crate::syntax::{Diagnostic, Span};

impl<'a> Builder<'a> {
    /// `rest` is what the thread has left to do after the block.
    pub fn block(&mut self, block: &'a Block, rest: Option<u32>) {
        if self.depth >= limits::INLINED_NESTING {
            let message = format!(
                "with its calls inlined, the program passes the limit of {} levels of nesting",
                limits::INLINED_NESTING
            );
            self.give_up(
                block.span,
                message,
                "a call counts as a level: use fewer procedures that call each other",
            );
        }
        if self.given_up {
            return;
        }
        let (mark, outer, first) = (self.mark(), self.frame, self.frames.len() as u32);
        let items = || block.items.iter().filter(|item| !matches!(item.kind, ItemKind::Skip));
        let last = first + items().count() as u32;
        for (item, next) in items().zip(first + 1..) {
            let rest = if next == last { rest } else { Some(next) };
            self.frames.push(Frame { work: Work::Command { span: item.span, head: self.head(item) }, rest });
        }
        self.depth += 1;
        self.count(block.span);
        for (item, frame) in items().zip(first..) {
            self.frame = Some(frame);
            if self.count(item.span) {
                self.item(item);
            }
        }
        self.depth -= 1;
        self.leave(mark);
        self.frame = outer;
    }

    /// What is left to do after the command being lowered.
    pub fn rest(&self) -> Option<u32> {
        self.frames[self.frame? as usize].rest
    }

    /// Makes something other than a whole command the work in hand.
    pub fn replace_frame(&mut self, work: Work) {
        let rest = self.rest();
        self.frame = Some(self.frames.len() as u32);
        self.frames.push(Frame { work, rest });
    }

    /// The part of a compound command before its body.
    pub fn head(&self, item: &Item) -> Option<Span> {
        let word = || {
            let length = self.text(item.span).bytes().take_while(u8::is_ascii_alphabetic).count();
            Span { start: item.span.start, end: item.span.start + length as u32 }
        };
        Some(match &item.kind {
            ItemKind::If { arms, .. } => item.span.to(arms.first()?.0.span),
            ItemKind::While { condition, .. } => item.span.to(condition.span),
            ItemKind::For { binder, .. } => item.span.to(binder.high.span),
            ItemKind::Fork { owing, .. } => owing.last().map_or_else(word, |last| item.span.to(last.span)),
            ItemKind::Loop(_) | ItemKind::Atomic(_) | ItemKind::Either(_) | ItemKind::Group(_) => word(),
            _ => return None,
        })
    }

    fn item(&mut self, item: &'a Item) {
        let (span, head) = (item.span, self.head(item).unwrap_or(item.span));
        match &item.kind {
            ItemKind::Skip => {}
            ItemKind::Group(block) => self.block(block, self.rest()),
            ItemKind::Fork { owing, body, .. } => self.fork(owing, body, span, head),
            ItemKind::If { arms, otherwise } => self.branch(arms, otherwise.as_ref(), span, head),
            ItemKind::While { condition, body } => self.repeat(Some(condition), body, head),
            ItemKind::Loop(body) => self.repeat(None, body, head),
            ItemKind::For { binder, body } => self.count_through(binder, body, head),
            ItemKind::Atomic(body) => self.atomic(body, span),
            ItemKind::Either(branches) => self.either(branches, head),
            ItemKind::Call(ast::Call { callee: Callee::Procedure(name), arguments }) => {
                self.call(name, arguments, span, false);
            }
            ItemKind::Let { name, value } => self.let_local(name, value, span),
            _ => self.simple(item),
        }
    }

    /// Apart from `item`, so that its large frame is not on the stack once for each level of nesting.
    #[inline(never)]
    fn simple(&mut self, Item { kind, span }: &'a Item) {
        let (span, next) = (*span, self.next());
        let op = match kind {
            ItemKind::Assertion(_) => return self.misplaced_assertion(span),
            ItemKind::Break => return self.leave_round(span, true),
            ItemKind::Continue => return self.leave_round(span, false),
            ItemKind::Return(value) => return self.leave_call(value.as_ref(), span),
            ItemKind::Assign { target, operator, value } => match self.assign(target, *operator, value) {
                Some(op) => op,
                None => return,
            },
            ItemKind::LoopSkip => {
                self.refuse_in_atomic(span, "loop");
                Op::Loop { next: self.here() }
            }
            ItemKind::Await(condition) => {
                Op::Await { retry: self.retry_of_await(span), condition: self.condition(condition), next }
            }
            ItemKind::Assert(condition) => Op::Assert { condition: self.condition(condition), next },
            ItemKind::Call(call) => Op::Evaluate { value: self.read_modify_write(call, span).0, next },
            ItemKind::Progress => Op::Progress { next },
            ItemKind::Exit => Op::Exit,
            _ => unreachable!("`item` lowers the commands that have a body"),
        };
        if matches!(op, Op::Exit | Op::Loop { .. } | Op::Assert { condition: Expr::Constant(0), .. }) {
            self.reachable = false;
        }
        self.emit(op, span);
    }

    fn misplaced_assertion(&mut self, span: Span) {
        const CODE: &str = "assertion-with-memory";
        if self.has_reported(CODE) {
            return;
        }
        let message = "a program with memory is proved with signals, so it cannot hold assertions";
        let mut diagnostic = Diagnostic::error(CODE, span, message)
            .hint("delete the assertions, and for each thing waited for declare a signal: `signal ready means flag`")
            .hint("assertions are for programs with only `exit`, `loop skip` and `fork`");
        if let Some(addition) = first_addition(self.ast) {
            diagnostic = diagnostic.label(addition, "this goes beyond the paper's language");
        }
        self.report(diagnostic);
    }

    fn let_local(&mut self, name: &'a Name, value: &'a ast::Expr, span: Span) {
        let ty =
            if let ExprKind::Call(ast::Call { callee: Callee::Procedure(callee), arguments }) = &value.kind {
                self.call(callee, arguments, span, true)
            } else {
                let (value, ty) = self.expression(value, None);
                self.emit(Op::Bind { values: vec![(self.slots(), value)], next: self.next() }, span);
                ty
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

    fn assign(&mut self, target: &'a Target, operator: Option<BinaryOp>, value: &'a ast::Expr) -> Option<Op> {
        let (name, next) = (&target.name.text, self.next());
        let what = format!("a value of `{}`", self.quote(target.span));
        let (local, place, ty) = match (self.find(name), &target.index) {
            (Some(Meaning::Bound(Binding::Local { slot, ty, role })), None) => {
                self.refuse_fixed(&target.name, role);
                (Some(slot), None, ty)
            }
            (None, _) => {
                let ty = self.expression(value, None).1;
                self.undeclared(&target.name, target.index.is_some(), ty);
                return None;
            }
            _ => {
                let place = self.place(target, None, "the target of an assignment");
                let ty = place.as_ref().and_then(|place| self.type_of(place));
                (None, place, ty)
            }
        };
        if operator.is_some() && ty == Some(Type::Boolean) {
            let message = format!("`{name}` is a Boolean, so it cannot be counted up or down");
            self.error("type", target.span, message, format!("write `{} := true`", self.quote(target.span)));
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

    fn refuse_fixed(&mut self, name: &Name, role: Role) {
        let text = &name.text;
        let (message, other) = match role {
            Role::Let => return,
            Role::Parameter => (
                format!("`{text}` is passed by value, so it is unclear whether this should reach the caller"),
                format!("to change the caller's shared variable, declare the parameter as `ref {text}`"),
            ),
            Role::Index => (
                format!(
                    "`{text}` is the variable of a `for`, so it is unclear whether this should change the rounds"
                ),
                "to change the rounds, use `while` with a local of your own".into(),
            ),
        };
        let diagnostic = Diagnostic::error("fixed-local", name.span, message).hint(other);
        self.report(diagnostic.hint(format!("to change only a copy, make one first: `let copy = {text}`")));
    }
}
