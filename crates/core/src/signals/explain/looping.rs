//! A loop that no wait justifies.

use std::collections::BTreeSet;

use busywait_kernel::certificate::Bag;

use super::cycle::Cycle;
use super::probe::{Probe, cells_of};
use super::source::{declaration_span, owing_place, starts_a_loop};
use super::words::{code_list, name, ranked};
use super::{Explainer, Rejection};
use crate::semantics::program::{Cell, Meaning, Op, Position};
use crate::semantics::{Rule, step_thread};
use crate::signals::views::closure::ViewId;
use crate::signals::views::decide::Loops;
use crate::signals::views::loops::ranks::{Levels, Unjustified};
use crate::signals::views::meaning::{Level, Member};
use crate::syntax::{Diagnostic, Span};

/// Loops reported at once, and components looked at to find them.
const REPORTED: usize = 4;
const EXAMINED: usize = 24;
/// Views of a cycle in which signals are compared.
pub const COMPARED: usize = 32;

pub const CO: &str = "A thread may spin only while it waits for a signal that another thread owes. The arms of `co` cannot be \
                  handed a signal, so to prove this program, write them as threads or forks.";

/// The signal that a thread seems to be waiting for.
enum Awaited {
    /// The loop reads what it means, but the thread owes it itself.
    Own(Member),
    /// The loop reads what it means, but its level is too high.
    TooHigh(Level, Member),
    /// The loop has nothing to do with any signal. This is the lowest that other threads owe.
    Unrelated(Option<(Level, Member)>),
}

impl Explainer<'_> {
    /// One error for each loop of the source, in the order in which the views reached them.
    pub fn loops(&self, loops: &Loops) -> Vec<(Diagnostic, Rejection)> {
        let mut errors: Vec<(Diagnostic, Rejection)> = vec![];
        for unjustified in loops.ranks.unjustified.iter().take(EXAMINED) {
            let cycle = Cycle::of(self.views, unjustified);
            let span = self.loop_span(&cycle);
            if cycle.steps().any(|view| self.node(view).rule() == Rule::Noncritical) {
                return vec![(self.noncritical(&cycle), self.rejection(None, &[]))];
            }
            if errors.len() < REPORTED && errors.iter().all(|(error, _)| error.span != span) {
                let error = self.unjustified(unjustified, &loops.levels, &cycle, span);
                errors.push((error, self.rejection(Some(cycle.start()), &cycle.0)));
            }
        }
        if let Some((first, _)) = errors.first_mut() {
            self.advise_on_order(loops, first);
        }
        errors
    }

    fn noncritical(&self, cycle: &Cycle) -> Diagnostic {
        let mut nodes = cycle.steps().map(|view| self.node(view));
        let span =
            nodes.find(|node| node.rule() == Rule::Noncritical).map_or(Span::default(), |node| node.span);
        let message = "A thread may stay at `noncritical` for ever, so this program does not terminate. A proof with signals \
                       shows only termination, or `progress`.";
        Diagnostic::error("unjustified-loop", span, message)
            .hint("The explorer answers mutual exclusion, deadlock freedom and starvation freedom.")
    }

    fn unjustified(
        &self,
        unjustified: &Unjustified,
        levels: &Levels,
        cycle: &Cycle,
        span: Span,
    ) -> Diagnostic {
        let (signals, who) = (&self.signals, self.who(cycle.start()));
        let without = if self.program.code.has_progress { " without `progress`" } else { "" };
        let opening = format!("The signals allow {who} to spin here for ever{without}");
        let error = |message| Diagnostic::error("unjustified-loop", span, message);
        let rule = "A thread may spin only while it waits for an unset signal, which another thread owes.";
        let awaited = self.awaited(cycle, levels);
        if !self.program.annotations.has_written_signals() && matches!(awaited, Awaited::Unrelated(_)) {
            return error(format!(
                "No signal says what {who} waits for here, so nothing shows that it stops spinning."
            ))
            .hint(if self.is_in_co(cycle.start()) { CO } else { rule });
        }
        let Some((member, at)) = unjustified.low else {
            return error(format!("{opening} while every signal is set, so that no thread owes anything."))
                .hint(format!(
                    "{rule} It needs one whose meaning is false whenever the thread has to try again."
                ));
        };
        let owed = ranked(signals, levels.level(self.views.site(at), member), member);
        let others = self.views.private(at).owed.minus(&Bag::of(member..member + 1, u64::MAX));
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(" It also owes {}.", code_list(signals, &others))
        };
        let contrast = match awaited {
            Awaited::Own(own) => format!("it waits for `{}`, which it owes itself", name(signals, own)),
            Awaited::TooHigh(level, high) => format!("it waits for {}", ranked(signals, level, high)),
            Awaited::Unrelated(Some((level, lowest))) => {
                format!("the lowest that another thread owes is {}", ranked(signals, level, lowest))
            }
            Awaited::Unrelated(None) => "no other thread owes any".into(),
        };
        let mut error = error(format!(
            "{opening} while it owes {owed}. It may do so only to wait for an unset signal of a lower level, but {contrast}.{others}"
        ));
        let declaration = |member| {
            Some(signals.signal(member))
                .filter(|it| !it.has_found_level())
                .map(|it| declaration_span(self.program, it))
        };
        error.labels.extend(declaration(member).map(|span| (span, format!("it owes {owed}"))));
        if let Awaited::TooHigh(level, high) = awaited
            && let Some(span) = declaration(high).filter(|&span| Some(span) != declaration(member))
        {
            error.labels.push((span, format!("it waits for {}", ranked(signals, level, high))));
        }
        error.labels.extend(self.taken_on(at, member).filter(|(taken, _)| *taken != span));
        error.hints.extend(self.way_out(&awaited, member, cycle));
        error
    }

    /// Where a level is too high, the search for an order gives the hint.
    fn way_out(&self, awaited: &Awaited, owed: Member, cycle: &Cycle) -> Option<String> {
        let (text, signal) = (name(&self.signals, owed), self.signals.signal(owed));
        let blinks = cycle.steps().any(|view| !self.views.private(view).owed.contains(owed));
        Some(match *awaited {
            _ if blinks => format!(
                "It sets `{text}` in each round, but unsets it again, and a fair scheduler can make a waiting thread miss \
                 it every time. So the loop needs a reason of its own to end."
            ),
            Awaited::TooHigh(..) => return None,
            Awaited::Own(own) if self.signals.signal(own).built_in.is_none() && self.is_counted(own) => {
                format!(
                    "The count of `{}` cannot reach 0 while this thread keeps an obligation. Hand each one to the thread that \
                 lowers the count, and compare the count with the number of those threads.",
                    name(&self.signals, own)
                )
            }
            Awaited::Own(own) if self.is_counted(own) => "A thread cannot join itself.".into(),
            Awaited::Own(own) if self.signals.signal(own).built_in.is_some() => {
                "A thread cannot wait for itself: it has to let go of a mutex before it takes it again."
                    .into()
            }
            Awaited::Own(own) => format!(
                "A thread cannot wait for itself. If another thread is to set `{0}`, start that thread before this loop, with `owing {0}`.",
                name(&self.signals, own)
            ),
            Awaited::Unrelated(_) if signal.built_in.is_some() => {
                "If the loop waits for another thread, declare a signal for that, and let that thread owe it."
                    .into()
            }
            Awaited::Unrelated(_) if signal.meaning == Meaning::Never => format!(
                "The thread that owes `{text}` must make progress. If this loop waits for another thread, that thread must \
                 owe a lower signal the whole time. Otherwise hand `{text}` to a thread that does make progress."
            ),
            Awaited::Unrelated(_) => format!(
                "If the loop waits for another thread, declare a signal for that, with a lower level. Otherwise set \
                 `{text}` before the loop, or hand it to another thread."
            ),
        })
    }

    fn is_in_co(&self, view: ViewId) -> bool {
        let position = self.views.private(view).thread.position;
        self.program.code.fork_of(position).is_some()
            && owing_place(self.program, self.node(view).body).is_none()
    }

    fn is_counted(&self, member: Member) -> bool {
        matches!(self.signals.signal(member).meaning, Meaning::Counts(_))
    }

    fn awaited(&self, cycle: &Cycle, levels: &Levels) -> Awaited {
        let (mut best, mut own) = (None, None);
        for view in cycle.steps().take(COMPARED) {
            let (site, owed, related) =
                (self.views.site(view), &self.views.private(view).owed, self.related(view));
            let ranked = site
                .counts
                .members()
                .filter(|&it| !owed.contains(it))
                .map(|member| (!related.contains(&member), levels.level(site, member), member));
            best = best.into_iter().chain(ranked).min();
            own = own.or(related
                .into_iter()
                .find(|&it| owed.contains(it) && self.signals.signal(it).meaning != Meaning::Never));
        }
        match (best, own) {
            (Some((false, level, member)), _) => Awaited::TooHigh(level, member),
            (_, Some(own)) => Awaited::Own(own),
            (lowest, None) => Awaited::Unrelated(lowest.map(|(_, level, member)| (level, member))),
        }
    }

    /// The unset signals that depend on what a view's step reads.
    pub(super) fn related(&self, view: ViewId) -> Vec<Member> {
        let (memory, (reads, fails)) = (self.views.memory(view), self.trial(view));
        let unset = self.views.site(view).counts.members().take_while(|_| !self.signals.budget.is_spent());
        // Every use of a mutex reads it, and only an attempt that fails waits for it.
        unset
            .filter(|&member| fails || self.signals.signal(member).built_in.is_none())
            .filter(|&member| !cells_of(&self.signals, member, memory).is_disjoint(&reads))
            .collect()
    }

    /// What a view's step reads, and whether it is a failed attempt.
    fn trial(&self, view: ViewId) -> (BTreeSet<Cell>, bool) {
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
        let (nodes, node) = (&self.program.code.nodes, self.program.node(first));
        let is_one_wait = first == last || (node.wait.is_some() && node.wait == self.program.node(last).wait);
        if is_one_wait && cycle.steps().take(COMPARED).any(|view| self.trial(view).1) {
            let inside = nodes[first as usize..].iter().find(|it| matches!(it.op, Op::Await { .. }));
            return inside.unwrap_or(node).span;
        }
        if matches!(node.op, Op::Loop { next } if next == first) {
            return node.span;
        }
        // Nodes lie in source order, and a loop ends in a jump back that has the span of its head.
        let mut jumps_back =
            nodes[last as usize..].iter().filter(|it| matches!(it.op, Op::Jump { next } if next <= first));
        jumps_back.find(|jump| starts_a_loop(self.program, jump.span.start)).unwrap_or(node).span
    }
}
