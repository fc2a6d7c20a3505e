//! Lowering of blocks, and of the commands that have no body.

mod assertions;
mod assignments;
mod calls;
mod control;
mod ghosts;
mod regions;

pub use calls::Activation;
pub use control::Round;
pub use regions::{Label, Region};

use super::builder::Builder;
use super::emit::NEXT;
use super::expressions::BuiltIn;
use crate::limits;
use crate::semantics::Rule;
use crate::semantics::program::continuation::{Frame, Work};
use crate::semantics::program::{Expr, Op};
use crate::syntax::Span;
use crate::syntax::ast::{self, Block, Callee, Item, ItemKind};

impl<'a> Builder<'a> {
    /// Goes one level deeper, unless that passes the limit.
    pub fn descend(&mut self, span: Span) -> bool {
        if self.depth >= limits::INLINED_NESTING {
            let message = format!(
                "with its calls inlined, the program passes the limit of {} levels of nesting",
                limits::INLINED_NESTING
            );
            self.give_up(
                span,
                message,
                "a call counts as a level: use fewer procedures that call each other",
            );
        }
        self.depth += usize::from(!self.given_up);
        !self.given_up
    }

    /// `rest` is what the thread has left to do after the block.
    pub fn block(&mut self, block: &'a Block, rest: Option<u32>) {
        let mark = self.mark();
        self.commands(block, rest);
        self.leave(mark);
    }

    /// The same, but the locals that it declares stay in scope.
    fn commands(&mut self, block: &'a Block, rest: Option<u32>) {
        if !self.descend(block.span) {
            return;
        }
        let (outer, span, first) = (self.frame, self.span, self.frames.len() as u32);
        let slots = self.slots();
        let items =
            || block.items.iter().filter(|item| !matches!(item.kind, ItemKind::Skip) && !item.is_assertion());
        let last = first + items().count() as u32;
        for (item, next) in items().zip(first + 1..) {
            let rest = if next == last { rest } else { Some(next) };
            self.frames.push(Frame { work: Work::Command { span: item.span, head: self.head(item) }, rest });
        }
        self.count(block.span);
        let (mut frames, mut waiting) = (first.., vec![]);
        for item in block.items.iter().filter(|item| !matches!(item.kind, ItemKind::Skip)) {
            let start = self.here();
            if !self.count(item.span) {
                break;
            } else if item.is_assertion() {
                waiting.extend(self.assertion(item));
            } else {
                self.frame = frames.next();
                self.item(item);
                self.place_before(item, start, &mut waiting);
            }
        }
        self.depth -= 1;
        self.place_at_end(block, outer.is_none().then_some(slots), &waiting);
        (self.frame, self.span) = (outer, span);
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
        let word = || item.span.keyword(self.source);
        Some(match &item.kind {
            ItemKind::If { arms, .. } => item.span.to(arms.first()?.condition.span),
            ItemKind::While { condition, .. } => item.span.to(condition.span),
            ItemKind::For { binder, .. } => item.span.to(binder.high.span),
            ItemKind::Fork { name: Some(name), .. } => item.span.to(name.span),
            ItemKind::Fork { owing, .. } => owing.last().map_or_else(word, |last| item.span.to(last.span)),
            ItemKind::Co(_) | ItemKind::DoWhile { .. } | ItemKind::Critical(Some(_)) | ItemKind::Ghost(_) => {
                word()
            }
            ItemKind::Loop(_) | ItemKind::Atomic(_) | ItemKind::Either(_) | ItemKind::Group(_) => word(),
            _ => return None,
        })
    }

    fn item(&mut self, item: &'a Item) {
        let (span, head) = (item.span, self.head(item).unwrap_or(item.span));
        self.span =
            if matches!(item.kind, ItemKind::Fork { .. } | ItemKind::Atomic(_)) { span } else { head };
        self.places.clear();
        if self.context.ghost.is_some() && !self.may_be_ghost(item, head) {
            return;
        }
        match &item.kind {
            ItemKind::Skip => {}
            ItemKind::Group(block) => self.block(block, self.rest()),
            ItemKind::Fork { name, owing, body } => self.fork(name.as_ref(), owing, body, head),
            ItemKind::Co(arms) => self.co(arms),
            ItemKind::If { arms, otherwise } => self.branch(arms, otherwise.as_ref(), span),
            ItemKind::While { condition, body } => self.repeat(Some(condition), body),
            ItemKind::DoWhile { body, condition } => self.repeat_then_test(body, condition),
            ItemKind::Loop(body) => self.repeat(None, body),
            ItemKind::For { binder, body } => self.count_through(binder, body),
            ItemKind::Atomic(body) => self.atomic(body),
            ItemKind::Either(branches) => self.either(branches),
            ItemKind::Labelled { label, body } => self.labelled(label, body),
            ItemKind::Critical(body) => self.critical(body.as_ref()),
            ItemKind::Ghost(body) => self.ghost(|builder| builder.block(body, builder.rest())),
            ItemKind::Call(call @ ast::Call { callee: Callee::Procedure(name), arguments })
                if self.built_in(call).is_none() =>
            {
                self.call(name, arguments, span, false);
            }
            ItemKind::Let { name, value } => self.let_local(name, value),
            _ => {
                let mark = self.mark();
                self.simple(item);
                self.leave(mark);
            }
        }
    }

    /// Apart from `item`, so that its large frame is not on the stack once for each level of nesting.
    #[inline(never)]
    fn simple(&mut self, Item { kind, span }: &'a Item) {
        let (span, start) = (*span, self.here());
        let op = match kind {
            ItemKind::Break => return self.leave_round(true),
            ItemKind::Continue => return self.leave_round(false),
            ItemKind::Return(value) => return self.leave_call(value.as_ref()),
            ItemKind::Assign { target, operator, value } => return self.assign(target, *operator, value),
            ItemKind::Await(condition) => return self.await_condition(condition),
            ItemKind::Join(threads) => return self.join(threads),
            ItemKind::Noncritical => return self.noncritical(),
            ItemKind::Fence => return self.locked_step(Rule::Fence, Op::Atomic { next: NEXT }, |_, _| ()),
            ItemKind::LoopSkip => {
                self.refuse_in_atomic(span, "loop");
                Op::Loop { next: start }
            }
            ItemKind::Assert(condition) => {
                self.hoist(condition, start);
                Op::Assert { condition: self.condition(condition), next: NEXT }
            }
            ItemKind::Call(call) => {
                if let Some((BuiltIn::Lock(operation), name)) = self.built_in(call) {
                    return self.lock_command(operation, name, call);
                }
                if self.built_in(call).is_some_and(|(built_in, _)| built_in == BuiltIn::Random) {
                    return self.error(
                        "no-value",
                        span,
                        "this number is thrown away",
                        "keep it: `let n = random(…)`",
                    );
                }
                call.arguments.iter().for_each(|argument| self.hoist(argument, start));
                Op::Evaluate { value: self.built_in_value(call, span).0, next: NEXT }
            }
            ItemKind::Progress => Op::Progress { next: NEXT },
            ItemKind::Exit => Op::Exit,
            _ => unreachable!("`item` lowers the commands that have a body"),
        };
        if matches!(op, Op::Exit | Op::Loop { .. } | Op::Assert { condition: Expr::Constant(0), .. }) {
            self.reachable = false;
        }
        self.step(op, start);
    }

    fn await_condition(&mut self, condition: &'a ast::Expr) {
        let (start, retry) = (self.here(), self.retry_of_await());
        self.repeated(|builder| builder.hoist(condition, start));
        let condition = self.condition(condition);
        let test = self.step(Op::Await { condition, next: NEXT, retry }, start);
        self.wait(retry, test, None);
    }
}
