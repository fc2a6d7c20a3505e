//! Assertions in memory programs. They add nodes only under `named_constants`, so they never change a run.

use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::NEXT;
use crate::semantics::lower::expressions::Access;
use crate::semantics::lower::names::Binding;
use crate::semantics::lower::paper::first_addition;
use crate::semantics::program::{Assertion, Command, Expr, Op, Owing, Position, Slot, Type, VariableKind};
use crate::syntax::ast::{Block, Conjunct, Item, ItemKind};
use crate::syntax::{Diagnostic, Span};

fn has_memory_assertion(block: &Block) -> bool {
    block.items.iter().any(|item| {
        matches!(item.kind, ItemKind::MemoryAssertion(_))
            || item.bodies().into_iter().any(has_memory_assertion)
    })
}

impl<'a> Builder<'a> {
    /// Lowers an assertion, and gives its number if it still needs its place.
    #[inline(never)]
    pub(super) fn assertion(&mut self, Item { kind, span }: &'a Item) -> Option<usize> {
        if self.context.atomic.is_some() {
            let message = "an assertion cannot stand inside one step, because no thread is ever seen there";
            self.error("not-atomic", *span, message, "put it before or after the `atomic` or `ghost` block");
            return None;
        }
        let mut assertion = Assertion { span: *span, position: self.here(), owed: None, facts: vec![] };
        match kind {
            ItemKind::Assertion(conjuncts) => self.paper_assertion(conjuncts, &mut assertion),
            ItemKind::MemoryAssertion(written) => {
                assertion.owed =
                    written.owed.as_ref().map(|owed| owed.iter().filter_map(|one| self.owing(one)).collect());
                for fact in &written.facts {
                    let lower = |builder: &mut Self| {
                        builder.typed(fact, Some(Type::Boolean), "a fact in an assertion")
                    };
                    assertion.facts.push((self.with_access(Access::Read("an assertion"), lower), fact.span));
                }
            }
            _ => unreachable!("only assertions come here"),
        }
        self.annotations.assertions.push(assertion);
        if !self.options.named_constants {
            return None;
        }
        self.span = *span;
        let marker = self.emit(Op::Jump { next: NEXT });
        // Ghost code at a thread's start would otherwise be merged with the next command, which would skip the assertion.
        let start = self.own_body().start;
        let is_ghost =
            |op: &Op| matches!(op, Op::Write { place, .. } if self.kind_of(place) == VariableKind::Ghost);
        if !self.takes_a_step(start)
            && self.code.nodes[start as usize..].iter().any(|node| is_ghost(&node.op))
        {
            self.keep_marker(marker);
        }
        Some(self.annotations.assertions.len() - 1)
    }

    /// `true`, `false` and `obs(0)` mean the same here as in the paper. Its other assertions mean nothing here.
    fn paper_assertion(&mut self, conjuncts: &[Conjunct], assertion: &mut Assertion) {
        for conjunct in conjuncts {
            match conjunct {
                Conjunct::True => {}
                Conjunct::False => assertion.facts.push((0.into(), assertion.span)),
                // With no sign of a proof with signals, it is more likely a leftover of a paper program.
                Conjunct::Obs(0)
                    if self.annotations.signals.is_empty()
                        && !self.ast.bodies().any(has_memory_assertion) =>
                {
                    self.refuse_counts(assertion.span)
                }
                Conjunct::Obs(0) => assertion.owed = Some(vec![]),
                Conjunct::Obs(_) | Conjunct::Credits(_) => self.refuse_counts(assertion.span),
            }
        }
    }

    fn refuse_counts(&mut self, span: Span) {
        const CODE: &str = "assertion-with-memory";
        if self.has_reported(CODE) {
            return;
        }
        let message = "a program with memory is proved with signals, so its assertions name signals, and do not count obligations or credits";
        let mut diagnostic = Diagnostic::error(CODE, span, message)
            .hint("declare a signal for each thing that is waited for: `signal ready means flag`")
            .hint("then name the signals that a thread owes, as in `{obs(ready)}` or `{obs()}`, or leave the assertions out");
        if let Some(addition) = first_addition(self.ast) {
            diagnostic = diagnostic.label(addition, "this goes beyond the paper's language");
        }
        self.report(diagnostic);
    }

    /// Makes an assertion's jump a node that stays.
    fn keep_marker(&mut self, marker: Position) {
        self.node(marker).op = Op::Bind { values: vec![], next: marker + 1 };
    }

    /// Where a thread rests before the command that begins at a position, unless ghost code or a jump comes first.
    fn resting_place(&self, start: Position) -> Option<Position> {
        let is_bookkeeping = |position: Position| match &self.code.node(position).op {
            Op::Jump { next } | Op::Bind { next, .. } => {
                *next == position + 1 && self.code.node(position).ghost.is_none()
            }
            Op::Write { place, .. } => {
                matches!(self.kind_of(place), VariableKind::Label | VariableKind::Critical)
            }
            _ => false,
        };
        let first = (start..self.here()).find(|&at| !self.code.node(at).silent || !is_bookkeeping(at))?;
        let is_real_binding = |at: Position| matches!(&self.code.node(at).op, Op::Bind { values, .. } if values.iter().any(|value| value.1 != 0.into()));
        (!self.code.node(first).silent && !(start..first).any(is_real_binding)).then_some(first)
    }

    fn note(&mut self, span: Span, offset: u32, position: Position, is_end: bool) {
        let in_procedure = self.calls.last().map(|call| {
            let slot = |(_, binding): &(_, Binding)| {
                if let Binding::Local { slot, .. } = binding { Some(*slot) } else { None }
            };
            self.bindings[call.first_binding..].iter().filter_map(slot).collect()
        });
        self.annotations.commands.push(Command { span, offset, position, is_end, in_procedure });
    }

    /// Gives the assertions before a command, which was lowered from `start` on, their place.
    #[inline(never)]
    pub(super) fn place_before(&mut self, item: &Item, start: Position, waiting: &mut Vec<usize>) {
        if !self.options.named_constants || start == self.here() {
            return;
        }
        let place = self.resting_place(start);
        for number in waiting.drain(..) {
            match place {
                Some(place) => self.annotations.assertions[number].position = place,
                None => self.keep_marker(self.annotations.assertions[number].position),
            }
        }
        if let Some(place) = place {
            if matches!(item.kind, ItemKind::Labelled { .. }) {
                self.annotations.commands.retain(|inner| inner.position != place);
            }
            self.note(item.span, item.span.start, place, false);
        }
    }

    /// The same at the end of a block. A thread rests there only if it is the thread's own, and then without its locals.
    /// For such a block, `thread_slots` says how many locals are left.
    #[inline(never)]
    pub(super) fn place_at_end(&mut self, block: &Block, thread_slots: Option<Slot>, waiting: &[usize]) {
        let (end, is_thread, slots) = (self.here(), thread_slots.is_some(), thread_slots.unwrap_or(0));
        if is_thread && self.options.named_constants {
            self.note(
                block.span,
                block.items.last().map_or(block.span.start, |last| last.span.end),
                end,
                true,
            );
        }
        for &number in waiting {
            let Assertion { position, owed, facts, .. } = self.annotations.assertions[number].clone();
            let own = slots..self.code.node(position).slots;
            let mut exprs =
                owed.iter().flatten().flat_map(Owing::expressions).chain(facts.iter().map(|fact| &fact.0));
            if !is_thread
                || exprs.any(|expr| {
                    expr.contains(&|part| matches!(part, Expr::Local(slot) if own.contains(slot)))
                })
            {
                self.keep_marker(position);
            } else {
                self.annotations.assertions[number].position = end;
            }
        }
    }
}
