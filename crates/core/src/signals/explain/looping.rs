//! A loop that no wait justifies.

use super::words::{code_list, declaration_span, name, ranked};
use super::{Cycle, Explainer, Rejection};
use crate::semantics::program::{Op, Position};
use crate::semantics::step_thread;
use crate::signals::probe::{Probe, cells_of};
use crate::signals::trusted::loops::Unjustified;
use crate::signals::trusted::meaning::{Member, Ranked};
use crate::signals::trusted::set::Set;
use crate::signals::trusted::views::ViewId;
use crate::syntax::{Diagnostic, Span};
use crate::words::capital;

/// Loops reported at once, and components looked at to find them.
const REPORTED: usize = 4;
const EXAMINED: usize = 24;
/// Views of a cycle in which signals are compared.
const COMPARED: usize = 32;

/// The signal that a thread seems to be waiting for.
enum Awaited {
    /// The loop reads what it means, but the thread is its owner.
    Own(Member),
    /// The loop reads what it means, but its level is too high.
    TooHigh(Ranked),
    /// The loop has nothing to do with any. This is the lowest that other threads owe.
    Unrelated(Option<Ranked>),
}

impl Explainer<'_> {
    /// One error for each loop of the source, in the order in which the views reached them.
    pub fn loops(&self, loops: &[Unjustified]) -> Vec<(Diagnostic, Rejection)> {
        let mut errors: Vec<(Diagnostic, Rejection)> = vec![];
        for unjustified in loops.iter().take(EXAMINED) {
            let cycle = Cycle::of(self.views, unjustified);
            let span = self.loop_span(&cycle);
            if errors.len() < REPORTED && errors.iter().all(|(error, _)| error.span != span) {
                let who = self.who(self.views.private(cycle.start()).identity);
                let error = self.unjustified(unjustified, &cycle, &who, span);
                errors.push((error, self.rejection(who, Some(cycle.start()), &cycle.0)));
            }
        }
        errors
    }

    fn unjustified(&self, unjustified: &Unjustified, cycle: &Cycle, who: &str, span: Span) -> Diagnostic {
        let signals = self.signals();
        let without = if self.program.code.has_progress { " without `progress`" } else { "" };
        let opening = format!("{} can go round this loop for ever{without}", capital(who));
        let error = |message| Diagnostic::error("unjustified-loop", span, message);
        let Some(((level, member), at)) = unjustified.low else {
            let rule =
                "A thread may spin only while it waits for an unset signal, which another thread owes.";
            return if self.program.annotations.signals.is_empty() {
                error(format!(
                    "No signal says what {who} waits for here, so nothing shows that this loop ends."
                ))
                .hint(rule)
            } else {
                error(format!("{opening} while every signal is set, so that no thread owes anything.")).hint(
                    format!("{rule} It needs one whose meaning is false whenever this loop goes round."),
                )
            };
        };
        let awaited = self.awaited(cycle);
        let owed = ranked(&signals, level, member);
        let others = self.views.private(at).owed.minus(&(member..member + 1).into());
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(" It also owes {}.", code_list(&signals, &others))
        };
        let contrast = match awaited {
            Awaited::Own(own) => format!("it waits for `{}`, which it owes itself", name(&signals, own)),
            Awaited::TooHigh((level, high)) => format!("it waits for {}", ranked(&signals, level, high)),
            Awaited::Unrelated(Some((level, lowest))) => {
                format!("the lowest that another thread owes is {}", ranked(&signals, level, lowest))
            }
            Awaited::Unrelated(None) => "no other thread owes any".into(),
        };
        let mut error = error(format!(
            "{opening} while it owes {owed}. It may do so only to wait for an unset signal of a lower level, but {contrast}.{others}"
        ));
        let declaration = |member| declaration_span(self.program, signals.describe(member).0);
        error.labels.push((declaration(member), format!("it owes {owed}")));
        if let Awaited::TooHigh((level, high)) = awaited
            && declaration(high) != declaration(member)
        {
            error.labels.push((declaration(high), format!("it waits for {}", ranked(&signals, level, high))));
        }
        error.labels.extend(self.taken_on(at, member).filter(|(taken, _)| *taken != span));
        error.hints.extend(self.way_out(&awaited, member, cycle));
        error
    }

    /// Where a level is too high, the search for an order gives the hint.
    fn way_out(&self, awaited: &Awaited, owed: Member, cycle: &Cycle) -> Option<String> {
        let signals = self.signals();
        let signal = name(&signals, owed);
        let blinks = cycle.steps().any(|view| !self.views.private(view).owed.contains(owed));
        Some(match awaited {
            _ if blinks => format!(
                "It sets `{signal}` in each round, but unsets it again, and a fair scheduler can make a waiter miss it \
                 every time. So the loop needs a reason of its own to end."
            ),
            Awaited::TooHigh(_) => return None,
            Awaited::Own(own) => format!(
                "A thread cannot count on itself. If another thread is to set `{0}`, fork that thread before this loop, with `owing {0}`.",
                name(&signals, *own)
            ),
            Awaited::Unrelated(_) if signals.describe(owed).0.means.is_some() => format!(
                "If the loop waits for another thread, declare a signal for that, with a lower level. Otherwise set \
                 `{signal}` before the loop, or hand it to another thread."
            ),
            Awaited::Unrelated(_) => format!(
                "Whoever owes `{signal}` has to get on. If the loop waits for another thread, that thread must owe a \
                 lower signal all the while. Otherwise hand `{signal}` to a thread that does get on."
            ),
        })
    }

    fn awaited(&self, cycle: &Cycle) -> Awaited {
        let signals = self.signals();
        let (mut best, mut own) = (None, None);
        for view in cycle.steps().take(COMPARED) {
            let (memory, reads) = (self.views.memory(view), self.trial(view).0);
            for member in self.views.site(view).reading.unset.iter().take_while(|_| !self.budget.is_spent()) {
                let is_unrelated = !cells_of(&signals, member, memory).meets(&reads);
                if self.views.private(view).owed.contains(member) {
                    own = own
                        .or((!is_unrelated && signals.describe(member).0.means.is_some()).then_some(member));
                } else if let Ok(level) = signals.level(member, memory) {
                    best = best.into_iter().chain([(is_unrelated, (level, member))]).min();
                }
            }
        }
        match (best, own) {
            (Some((false, ranked)), _) => Awaited::TooHigh(ranked),
            (_, Some(own)) => Awaited::Own(own),
            (lowest, None) => Awaited::Unrelated(lowest.map(|(_, ranked)| ranked)),
        }
    }

    /// What a view's step reads, and whether it is a failed attempt.
    fn trial(&self, view: ViewId) -> (Set, bool) {
        let (mut thread, mut probe) =
            (self.views.private(view).thread.clone(), Probe::new(self.views.memory(view)));
        let fails = step_thread(&self.views.signals.program.code, &mut thread, &mut probe, 0)
            .is_ok_and(|step| step.failed);
        (probe.reads, fails)
    }

    /// The `await` that a cycle repeats, or else the head of the innermost loop around all its steps.
    fn loop_span(&self, cycle: &Cycle) -> Span {
        let positions = cycle.steps().map(|view| self.views.private(view).thread.position);
        let (first, last) =
            positions.fold((Position::MAX, 0), |(first, last), at| (first.min(at), last.max(at)));
        let node = self.program.node(first);
        let is_own_loop = matches!(node.op, Op::Loop { next } if next == first);
        if is_own_loop || (first == last && cycle.steps().take(COMPARED).all(|view| self.trial(view).1)) {
            return if matches!(node.op, Op::Atomic { .. }) { self.await_in(first) } else { node.span };
        }
        // Nodes lie in source order, and a loop ends in a jump back that has the span of its head.
        let is_head = |span| {
            let text = self.program.text(span).to_ascii_lowercase();
            text.starts_with("while") || text.starts_with("loop")
        };
        let mut after = self.program.code.nodes[last as usize..].iter();
        after
            .find(|it| matches!(it.op, Op::Jump { next } if next <= first) && is_head(it.span))
            .unwrap_or(node)
            .span
    }

    fn await_in(&self, atomic: Position) -> Span {
        let mut inside = self.program.code.nodes[atomic as usize..].iter();
        inside.find(|node| matches!(node.op, Op::Await { .. })).unwrap_or(self.program.node(atomic)).span
    }
}
