//! Noticing that a run is back in an earlier state, and what repeating that cycle would mean.

use std::collections::BTreeSet;

use super::history::Run;
use super::moves::Record;
use crate::semantics::{CycleKind, Fairness, Outcome, Program, Scheduler, State, ThreadId};
use crate::syntax::ast::Formula;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    /// How many moves come before it. It ends at the cursor.
    pub start: usize,
    pub fairness: Fairness,
    /// The threads that are trying to enter a critical section all through it.
    pub kept_out: Vec<ThreadId>,
}

/// A thread, or with `true` its store buffer. In a fair cycle each takes a step.
type Actor = (ThreadId, bool);

fn actors(state: &State) -> BTreeSet<Actor> {
    let buffers =
        state.pool.iter().filter(|(_, thread)| !thread.buffer.is_empty()).map(|(&id, _)| (id, true));
    state.pool.keys().map(|&id| (id, false)).chain(buffers).collect()
}

fn actor(record: &Record) -> Option<Actor> {
    Some((record.taken.turn()?.thread, record.taken.is_flush()))
}

/// Whether the program is meant to run for ever, so that a fair cycle in itself is nothing bad.
pub fn may_run_for_ever(program: &Program) -> bool {
    let has_leads_to =
        program.annotations.properties.iter().any(|it| matches!(it.formula, Formula::LeadsTo(..)));
    !program.code.has_progress && (program.annotations.has_noncritical || has_leads_to)
}

impl Run {
    /// Of the earlier visits to this state, the latest among those whose cycle starves the fewest threads.
    pub fn cycle(&self) -> Option<Cycle> {
        let cycle = self.fairest_cycle(0, usize::MAX)?;
        if cycle.fairness.overtaken.is_empty() {
            return Some(cycle);
        }
        // A longer cycle may let the overtaken thread pass.
        let first = (0..cycle.start).find(|&start| self.is_visit(start)).map(|start| self.cycle_from(start));
        first.filter(|longest| longest.fairness.is_fair()).or(Some(cycle))
    }

    /// The cycle that the run is repeating now. Fair steps from before a thread began to starve do not count.
    pub fn present_cycle(&self, scheduler: Scheduler) -> Option<Cycle> {
        match scheduler {
            Scheduler::RoundRobin => self.fairest_cycle(0, 1),
            // It may repeat itself many times by chance, but it lets no thread wait longer than this.
            Scheduler::Random { .. } => self.fairest_cycle(0, 8 + 8 * self.now().state.pool.len()),
            Scheduler::Starve(thread) => {
                let last = self.past().iter().rposition(|record| record.taken.thread() == thread);
                self.fairest_cycle(last.map_or(0, |index| index + 1), 1)
            }
        }
    }

    /// Whether the run was in its present state after that many moves.
    fn is_visit(&self, moves: usize) -> bool {
        moves.checked_sub(1).map_or(0, |index| self.past()[index].fingerprint) == self.now().fingerprint
    }

    /// Looks back as far as move `earliest`, or until `patience` visits in a row have made the cycle no fairer.
    fn fairest_cycle(&self, earliest: usize, patience: usize) -> Option<Cycle> {
        let (now, past) = (self.now(), self.past());
        if now.state.outcome != Outcome::Running || now.last_step.is_none() {
            return None;
        }
        let mut idle = actors(&now.state);
        let (mut best, mut no_fairer) = (None::<(usize, usize)>, 0);
        for (start, record) in past.iter().enumerate().skip(earliest).rev() {
            let Some(actor) = actor(record) else { continue };
            idle.remove(&actor);
            if !self.is_visit(start) {
                continue;
            }
            if best.is_none_or(|(_, fewest)| idle.len() < fewest) {
                (best, no_fairer) = (Some((start, idle.len())), 0);
            } else {
                no_fairer += 1;
            }
            if idle.is_empty() || no_fairer >= patience {
                break;
            }
        }
        best.map(|(start, _)| self.cycle_from(start))
    }

    /// Judges the moves from `start` to the cursor, which must lead back to the state in which they began.
    pub(super) fn cycle_from(&self, start: usize) -> Cycle {
        let (program, moves, state) = (self.program(), &self.past()[start..], &self.now().state);
        let turns: Vec<_> = moves.iter().filter_map(|record| record.taken.turn()).collect();
        let (fairness, _) =
            Fairness::of_steps(program, state, &turns).expect("a cycle can be taken again from its end");
        let entered: BTreeSet<_> = moves.iter().filter(|it| it.entered).map(|it| it.taken.thread()).collect();
        let trying =
            state.pool.iter().filter(|(_, thread)| program.code.is_trying(thread)).map(|(&id, _)| id);
        Cycle { start, fairness, kept_out: trying.filter(|id| !entered.contains(id)).collect() }
    }
}

impl Cycle {
    /// Whether repeating it shows that the program is wrong. A `leadsto` is left to the explorer.
    pub fn is_bad(&self, program: &Program) -> bool {
        self.fairness.is_fair()
            && (!self.kept_out.is_empty() || !(self.fairness.progress || may_run_for_ever(program)))
    }

    /// Whether repeating it is fair, and what follows from that. The run must stand at its end.
    pub fn describe(&self, run: &Run) -> String {
        let who = |threads: &[ThreadId], one: &str, many: &str| {
            format!("{} {}", run.now().names.list(threads), if threads.len() == 1 { one } else { many })
        };
        let kind = match self.fairness.kind {
            CycleKind::Starvation => "starvation".into(),
            kind => format!("a {}", kind.name()),
        };
        let unfair = |why: String| format!("Repeating it for ever is unfair: {why}. Only fair runs count.");
        if !self.fairness.starved.is_empty() {
            unfair(who(&self.fairness.starved, "starves", "starve"))
        } else if !self.fairness.unflushed.is_empty() {
            unfair(who(
                &self.fairness.unflushed,
                "never flushes its store buffer",
                "never flush their store buffers",
            ))
        } else if !self.fairness.overtaken.is_empty() {
            unfair(who(
                &self.fairness.overtaken,
                "could go on again and again, but never does",
                "could go on again and again, but never do",
            ))
        } else if !self.kept_out.is_empty() {
            let kept_out =
                who(&self.kept_out, "keeps trying and never enters", "keep trying and never enter");
            format!("Repeating it for ever is fair, and {kept_out}. That is {kind}.")
        } else if self.fairness.progress {
            "Repeating it for ever is fair, and makes progress in each round.".into()
        } else if may_run_for_ever(run.program()) {
            "Repeating it for ever is fair, because every thread steps in it.".into()
        } else {
            format!(
                "Repeating it for ever is fair, because every thread steps in it. So this program can run for ever. That is {kind}."
            )
        }
    }
}
