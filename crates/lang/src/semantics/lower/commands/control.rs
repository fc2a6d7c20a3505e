//! Lowering of the commands that have a body, and of the jumps out of loops.

use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::{NEXT, OPEN};
use crate::semantics::lower::names::Role;
use crate::semantics::lower::threads::Repetition;
use crate::semantics::program::continuation::Work;
use crate::semantics::program::{Expr, Op, Position, Type};
use crate::syntax::ast::{self, Arm, Binder, Block};
use crate::syntax::{Diagnostic, Span};

const ATOMIC_HOLDS: &str = "an `atomic` block may hold assignments, `let`, `if`, `for`, `assert`, `progress`, `exit` \
                            and jumps, and one `await` as its first command";

/// A loop that is being lowered, with the jumps that wait for its ends.
pub struct Round {
    /// How many calls and regions are around it.
    calls: usize,
    regions: usize,
    breaks: Vec<Position>,
    continues: Vec<Position>,
    /// Whether control can come to one of the `breaks`.
    left: bool,
}

impl<'a> Builder<'a> {
    pub fn refuse_in_atomic(&mut self, span: Span, word: &str) {
        let Some(atomic) = self.context.atomic else { return };
        let message = match word {
            "await" => "`await` can stand in `atomic` only as its first command".into(),
            _ => format!("`{word}` cannot stand in `atomic`, which is one single step"),
        };
        let head = self.code.node(atomic.head).span;
        let diagnostic = Diagnostic::error("not-atomic", span, message).hint(ATOMIC_HOLDS);
        self.report(diagnostic.label(head.keyword(self.source), "inside this `atomic`"));
    }

    /// Where a failed attempt of the `await` about to be laid down goes.
    pub fn retry_of_await(&mut self) -> Position {
        let Some(atomic) = self.context.atomic else { return self.here() };
        if atomic.start != self.here() {
            self.refuse_in_atomic(self.span, "await");
        }
        atomic.head
    }

    pub fn atomic(&mut self, body: &'a Block) {
        let head =
            if self.context.atomic.is_none() { self.emit(Op::Atomic { next: NEXT }) } else { self.here() };
        self.within_step(head, |builder| builder.block(body, builder.rest()));
    }

    pub fn branch(&mut self, arms: &'a [Arm], otherwise: Option<&'a Block>, whole: Span) {
        let (entered, rest) = (self.reachable, self.rest());
        let (mut ends, mut passes) = (vec![], false);
        for (index, Arm { keyword, condition, body }) in arms.iter().enumerate() {
            if index > 0 {
                self.span = condition.span;
                self.replace_frame(Work::Command {
                    span: keyword.to(whole),
                    head: Some(keyword.to(self.span)),
                });
            }
            let test = self.test_now(condition, self.here());
            self.block(body, rest);
            ends.push(self.jump());
            passes |= std::mem::replace(&mut self.reachable, entered);
            self.close([test]);
        }
        if let Some(body) = otherwise {
            self.block(body, rest);
        }
        self.reachable |= passes;
        self.close(ends);
    }

    pub fn either(&mut self, bodies: &'a [Block]) {
        self.refuse_in_atomic(self.span, "either");
        let choice = self.emit(Op::Either { branches: vec![] });
        let entered = self.reachable;
        let (mut branches, mut ends, mut passes) = (vec![], vec![], false);
        for body in bodies {
            branches.push(self.here());
            self.block(body, self.rest());
            ends.push(self.jump());
            passes |= std::mem::replace(&mut self.reachable, entered);
        }
        self.node(choice).op = Op::Either { branches };
        self.reachable = passes;
        self.close(ends);
    }

    /// Notes that what `inside` lays down can run any number of times, which matters if it forks.
    pub fn repeated<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.context.in_loop.replace(self.span);
        let result = inside(self);
        self.context.in_loop = outer;
        result
    }

    /// `while` with a condition, and `loop` without.
    pub fn repeat(&mut self, condition: Option<&'a ast::Expr>, body: &'a Block) {
        self.refuse_in_atomic(self.span, if condition.is_some() { "while" } else { "loop" });
        let (start, entered) = (self.here(), self.reachable);
        let test = condition.map(|condition| self.repeated(|builder| builder.test_now(condition, start)));
        let round = self.repeated(|builder| builder.round(body, test.is_some()));
        if let Some(test) = test.filter(|&test| round.breaks.is_empty() && !self.takes_a_step(test + 1)) {
            self.wait(start, test, None);
        }
        self.emit(Op::Jump { next: start });
        self.reachable = round.left || (entered && test.is_some_and(|test| !self.always_holds(test)));
        self.close(round.breaks.into_iter().chain(test));
    }

    /// `do … while`.
    pub fn repeat_then_test(&mut self, body: &'a Block, condition: &'a ast::Expr) {
        self.refuse_in_atomic(self.span, "do");
        let (start, entered) = (self.here(), self.reachable);
        let round = self.repeated(|builder| builder.round(body, true));
        let (is_empty, head) = (round.breaks.is_empty() && !self.takes_a_step(start), self.here());
        self.span = condition.span;
        let test = self.repeated(|builder| builder.test_now(condition, head));
        if is_empty {
            self.wait(head, test, None);
        }
        self.emit(Op::Jump { next: start });
        self.reachable = round.left || (entered && !self.always_holds(test));
        self.close(round.breaks.into_iter().chain([test]));
    }

    fn always_holds(&self, test: Position) -> bool {
        matches!(self.code.node(test).op, Op::Branch { condition: Expr::Constant(1), .. })
    }

    /// `for`.
    pub fn count_through(&mut self, binder: &'a Binder, body: &'a Block) {
        let (mark, slot, first, entered) = (self.mark(), self.slots(), self.here(), self.reachable);
        let [low, high] = self.range_now(&binder.low, &binder.high, first);
        let repetition = Repetition::new(slot, &low, &high);
        let start = self.step(Op::ForStart { slot, low, high, body: NEXT, after: OPEN }, first);
        self.leave(mark);
        self.declare(&binder.name, Some(Type::Integer), Role::Index);
        self.temporary(Some(Type::Integer));
        self.context.fors.push(repetition);
        self.replace_frame(Work::Rounds(binder.name.span));
        let round = self.round(body, false);
        self.context.fors.pop();
        let again = self.emit(Op::ForNext { slot, body: start + 1, after: OPEN });
        self.leave(mark);
        self.reachable = entered;
        self.close(round.breaks.into_iter().chain([start, again]));
    }

    /// A loop's body. `tested` says that its condition already gives each round a step.
    fn round(&mut self, body: &'a Block, tested: bool) -> Round {
        let start = self.emit(Op::Jump { next: NEXT });
        let (calls, regions) = (self.calls.len(), self.context.regions.len());
        self.context.rounds.push(Round { calls, regions, breaks: vec![], continues: vec![], left: false });
        self.block(body, self.frame);
        let mut round = self.context.rounds.pop().expect("pushed above");
        if !tested && !self.takes_a_step(start) {
            let silent = self.context.atomic.is_some();
            let node = self.node(start);
            (node.op, node.silent) = (Op::Loop { next: start + 1 }, silent);
        }
        self.close(std::mem::take(&mut round.continues));
        round
    }

    pub fn leave_round(&mut self, breaks: bool) {
        let (calls, reachable) = (self.calls.len(), self.reachable);
        if self.context.rounds.last().is_none_or(|round| round.calls != calls) {
            let word = if breaks { "break" } else { "continue" };
            let (place, hint) = if self.context.calls_before_fork == Some(calls) {
                (
                    "its forked body",
                    "no jump may leave a forked body: let the thread run to its end, or use `exit`",
                )
            } else if calls > 0 {
                ("its procedure", "to leave the procedure, write `return`")
            } else {
                ("the program", "to end the whole program, write `exit`")
            };
            return self.error(
                "bad-jump",
                self.span,
                format!("this `{word}` has no loop around it in {place}"),
                hint,
            );
        }
        self.leave_regions(self.context.rounds.last().expect("checked above").regions);
        let jump = self.jump();
        let round = self.context.rounds.last_mut().expect("checked above");
        if breaks { &mut round.breaks } else { &mut round.continues }.push(jump);
        round.left |= breaks && reachable;
        self.reachable = false;
    }
}
