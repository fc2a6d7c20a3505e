//! Lowering of the commands that have a body, and of the jumps out of loops.

use super::builder::{Atomic, Builder, Context, OPEN};
use super::end_of;
use super::expressions::Access;
use super::names::Role;
use crate::semantics::program::continuation::Work;
use crate::semantics::program::{Expr, Fork, Op, Owing, Position, Type};
use crate::syntax::ast::{self, Binder, Block};
use crate::syntax::{Diagnostic, Span};

const ATOMIC_HOLDS: &str = "an `atomic` block may hold assignments, `let`, `if`, `for`, `assert`, `progress`, `exit` \
                            and jumps, and one `await` as its first command";

/// A loop that is being lowered, with the jumps that wait for its ends.
pub struct Round {
    /// How many calls are around it.
    calls: usize,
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
        self.report(diagnostic.label(Span { end: head.start + 6, ..head }, "inside this `atomic`"));
    }

    /// Where a failed attempt of the `await` about to be laid down goes.
    pub fn retry_of_await(&mut self, span: Span) -> Position {
        let Some(atomic) = self.context.atomic else { return self.here() };
        if atomic.start != self.here() {
            self.refuse_in_atomic(span, "await");
        }
        atomic.head
    }

    pub fn atomic(&mut self, body: &'a Block, span: Span) {
        let outer = self.context.atomic;
        if outer.is_none() {
            let head = self.emit(Op::Atomic { next: self.next() }, span);
            self.context.atomic = Some(Atomic { head, start: head + 1 });
        }
        self.block(body, self.rest());
        if outer.is_none() {
            self.context.atomic = None;
        }
    }

    pub fn fork(&mut self, owing: &'a [ast::Owing], body: &'a Block, span: Span, head: Span) {
        self.refuse_in_atomic(head, "fork");
        let owing: Vec<_> = owing.iter().filter_map(|owing| self.owing(owing)).collect();
        if !owing.is_empty() {
            self.annotations.handovers.insert(self.here(), owing);
        }
        let fork = Fork {
            child: self.next(),
            next: OPEN,
            for_slots: self.context.for_slots.clone(),
            in_loop: self.context.in_loop,
        };
        let fork = self.emit(Op::Fork(Box::new(fork)), span);
        let child = Context { calls_before_fork: Some(self.calls.len()), ..Context::default() };
        let (parent, frame, reachable) =
            (std::mem::replace(&mut self.context, child), self.frame, self.reachable);
        self.frame = None;
        self.block(body, None);
        self.emit(Op::Done { fork: Some(fork) }, end_of(body));
        (self.context, self.frame, self.reachable) = (parent, frame, reachable);
        self.close([fork]);
    }

    fn owing(&mut self, owing: &'a ast::Owing) -> Option<Owing> {
        let name = &owing.name;
        let Some(&signal) = self.signal_names.get(name.text.as_str()) else {
            let message = format!("there is no signal `{}`", name.text);
            let known = self.annotations.signals.iter().map(|signal| signal.name.as_str());
            let diagnostic =
                Diagnostic::error("undeclared", name.span, message).did_you_mean(&name.text, known);
            let means = if name.text == "exit" { "" } else { " means …" };
            self.report(diagnostic.hint(format!("declare it at the top: `signal {}{means}`", name.text)));
            return None;
        };
        if !owing.indices.is_empty() && self.annotations.signals[signal as usize].family.is_none() {
            let message = format!("`{}` is a single signal, so it takes no index", name.text);
            let hint = format!("write `{0}`, or declare a family: `signal {0}[i in 0..1]`", name.text);
            self.error("bad-name", owing.span, message, hint);
        }
        let index = self.with_access(Access::Read("an index after `owing`"), |builder| {
            let Some(ast::Indices::One(index)) = owing.indices.first() else { return None };
            Some(builder.integer(index, "an index"))
        });
        Some(Owing { signal, index, span: owing.span })
    }

    pub fn branch(
        &mut self,
        arms: &'a [(ast::Expr, Block)],
        otherwise: Option<&'a Block>,
        whole: Span,
        head: Span,
    ) {
        let (entered, rest) = (self.reachable, self.rest());
        let (mut ends, mut passes) = (vec![], false);
        for (index, (condition, body)) in arms.iter().enumerate() {
            let span = if index == 0 { head } else { condition.span };
            if index > 0 {
                let keyword = self.keyword_before(span);
                self.replace_frame(Work::Command { span: keyword.to(whole), head: Some(keyword.to(span)) });
            }
            let condition = self.condition(condition);
            let test = self.emit(Op::Branch { condition, then: self.next(), otherwise: OPEN }, span);
            self.block(body, rest);
            ends.push(self.emit(Op::Jump { next: OPEN }, span));
            passes |= std::mem::replace(&mut self.reachable, entered);
            self.close([test]);
        }
        if let Some(body) = otherwise {
            self.block(body, rest);
        }
        self.reachable |= passes;
        self.close(ends);
    }

    /// The word before a condition, which is the `if` of an `else if`.
    fn keyword_before(&self, condition: Span) -> Span {
        let before = self.source[..condition.start as usize].trim_end();
        Span::new(before.trim_end_matches(|letter: char| letter.is_ascii_alphabetic()).len(), before.len())
    }

    pub fn either(&mut self, bodies: &'a [Block], head: Span) {
        self.refuse_in_atomic(head, "either");
        let choice = self.emit(Op::Either { branches: vec![] }, head);
        let entered = self.reachable;
        let (mut branches, mut ends, mut passes) = (vec![], vec![], false);
        for body in bodies {
            branches.push(self.here());
            self.block(body, self.rest());
            ends.push(self.emit(Op::Jump { next: OPEN }, head));
            passes |= std::mem::replace(&mut self.reachable, entered);
        }
        *self.op(choice) = Op::Either { branches };
        self.reachable = passes;
        self.close(ends);
    }

    /// `while` with a condition, and `loop` without.
    pub fn repeat(&mut self, condition: Option<&'a ast::Expr>, body: &'a Block, head: Span) {
        self.refuse_in_atomic(head, if condition.is_some() { "while" } else { "loop" });
        let (start, entered) = (self.here(), self.reachable);
        let condition = condition.map(|condition| self.condition(condition));
        let endless = matches!(condition, None | Some(Expr::Constant(1)));
        let test = condition
            .map(|condition| self.emit(Op::Branch { condition, then: self.next(), otherwise: OPEN }, head));
        let outer = self.context.in_loop.replace(head);
        let round = self.round(body, head, test.is_some());
        self.context.in_loop = outer;
        self.emit(Op::Jump { next: start }, head);
        self.reachable = round.left || (entered && !endless);
        self.close(round.breaks.into_iter().chain(test));
    }

    /// `for`.
    pub fn count_through(&mut self, binder: &'a Binder, body: &'a Block, head: Span) {
        let [low, high] = [&binder.low, &binder.high].map(|end| self.integer(end, "the end of a range"));
        let (mark, slot, entered) = (self.mark(), self.slots(), self.reachable);
        let start = self.emit(Op::ForStart { slot, low, high, body: self.next(), after: OPEN }, head);
        self.declare(&binder.name, Some(Type::Integer), Role::Index);
        self.allocate(&binder.name, false, Some(Type::Integer));
        self.context.for_slots.push(slot);
        self.replace_frame(Work::Rounds(binder.name.span));
        let round = self.round(body, head, false);
        self.context.for_slots.pop();
        let again = self.emit(Op::ForNext { slot, body: start + 1, after: OPEN }, head);
        self.leave(mark);
        self.reachable = entered;
        self.close(round.breaks.into_iter().chain([start, again]));
    }

    /// A loop's body. `tested` says that its condition already gives each round a step.
    fn round(&mut self, body: &'a Block, head: Span, tested: bool) -> Round {
        let start = self.emit(Op::Jump { next: self.next() }, head);
        self.context.rounds.push(Round {
            calls: self.calls.len(),
            breaks: vec![],
            continues: vec![],
            left: false,
        });
        self.block(body, self.frame);
        let mut round = self.context.rounds.pop().expect("pushed above");
        let mut first = start;
        while let Some(Op::Jump { next }) = self.code.nodes.get(first as usize).map(|node| &node.op) {
            first = *next;
        }
        if !tested && first >= self.here() {
            let silent = self.context.atomic.is_some();
            let node = &mut self.code.nodes[start as usize];
            (node.op, node.silent) = (Op::Loop { next: start + 1 }, silent);
        }
        self.close(std::mem::take(&mut round.continues));
        round
    }

    pub fn leave_round(&mut self, span: Span, breaks: bool) {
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
                span,
                format!("this `{word}` has no loop around it in {place}"),
                hint,
            );
        }
        let jump = self.emit(Op::Jump { next: OPEN }, span);
        let round = self.context.rounds.last_mut().expect("checked above");
        if breaks { &mut round.breaks } else { &mut round.continues }.push(jump);
        round.left |= breaks && reachable;
        self.reachable = false;
    }
}
