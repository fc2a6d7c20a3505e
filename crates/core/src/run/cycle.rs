//! Noticing that a run is back in an earlier state, and what repeating that cycle would mean.

use std::collections::BTreeSet;

use super::history::Run;
use super::moves::Record;
use crate::semantics::{Outcome, Program, Scheduler, State, ThreadId};
use crate::syntax::ast::Formula;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    /// How many moves come before it. It ends at the cursor.
    pub start: usize,
    /// The threads that take no step in it.
    pub starved: Vec<ThreadId>,
    /// The threads whose store buffer holds a write that it never flushes.
    pub unflushed: Vec<ThreadId>,
    /// Under strong fairness, the threads that could get past a wait at some moment of it, and never do.
    pub overtaken: Vec<ThreadId>,
    /// The threads that are trying to enter a critical section all through it.
    pub kept_out: Vec<ThreadId>,
    pub progress: bool,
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
        self.fairest_cycle(0, usize::MAX)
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
            if start.checked_sub(1).map_or(0, |index| past[index].fingerprint) != now.fingerprint {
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
    pub fn cycle_from(&self, start: usize) -> Cycle {
        let (moves, state) = (&self.past()[start..], &self.now().state);
        let mut idle = actors(state);
        moves.iter().filter_map(actor).for_each(|actor| _ = idle.remove(&actor));
        let idle =
            |is_buffer| idle.iter().filter(|actor| actor.1 == is_buffer).map(|actor| actor.0).collect();
        let entered = threads_of(moves, |record| record.entered);
        let trying =
            state.pool.iter().filter(|(_, thread)| self.program().code.is_trying(thread)).map(|(&id, _)| id);
        Cycle {
            start,
            starved: idle(false),
            unflushed: idle(true),
            overtaken: if self.program().annotations.strong_fairness {
                self.overtaken(start)
            } else {
                vec![]
            },
            kept_out: trying.filter(|id| !entered.contains(id)).collect(),
            progress: moves.iter().any(|record| record.progress),
        }
    }

    fn overtaken(&self, start: usize) -> Vec<ThreadId> {
        let (program, moves, mut state) = (self.program(), &self.past()[start..], self.now().state.clone());
        let (passed, mut overtaken) = (threads_of(moves, |record| record.passed), BTreeSet::new());
        for turn in moves.iter().filter_map(|record| record.taken.turn()) {
            let waiting = state.pool.iter().filter(|(id, _)| !passed.contains(id));
            overtaken
                .extend(waiting.filter(|(_, thread)| state.could_pass(program, thread)).map(|(&id, _)| id));
            state.step(program, turn).expect("a cycle can be taken again from its end");
        }
        overtaken.into_iter().collect()
    }
}

fn threads_of(moves: &[Record], counts: impl Fn(&Record) -> bool) -> BTreeSet<ThreadId> {
    moves.iter().filter(|record| counts(record)).map(|record| record.taken.thread()).collect()
}

impl Cycle {
    pub fn is_fair(&self) -> bool {
        self.starved.is_empty() && self.unflushed.is_empty() && self.overtaken.is_empty()
    }

    /// Whether repeating it shows that the program is wrong. A `leadsto` is left to the explorer.
    pub fn is_bad(&self, program: &Program) -> bool {
        self.is_fair() && (!self.kept_out.is_empty() || !(self.progress || may_run_for_ever(program)))
    }

    /// Whether repeating it is fair, and what follows from that. The run must stand at its end.
    pub fn describe(&self, run: &Run) -> String {
        let who = |threads: &[ThreadId], one: &str, many: &str| {
            format!("{} {}", run.now().names.list(threads), if threads.len() == 1 { one } else { many })
        };
        let unfair = |why: String| format!("Repeating it for ever is unfair: {why}. Only fair runs count.");
        if !self.starved.is_empty() {
            unfair(who(&self.starved, "starves", "starve"))
        } else if !self.unflushed.is_empty() {
            unfair(who(&self.unflushed, "never flushes its store buffer", "never flush their store buffers"))
        } else if !self.overtaken.is_empty() {
            unfair(who(
                &self.overtaken,
                "could go on again and again, but never does",
                "could go on again and again, but never do",
            ))
        } else if !self.kept_out.is_empty() {
            let kept_out =
                who(&self.kept_out, "keeps trying and never enters", "keep trying and never enter");
            format!("Repeating it for ever is fair, and {kept_out}.")
        } else if self.progress {
            "Repeating it for ever is fair, and makes progress in each round.".into()
        } else if may_run_for_ever(run.program()) {
            "Repeating it for ever is fair, because every thread steps in it.".into()
        } else {
            "Repeating it for ever is fair, because every thread steps in it. So this program can run for ever.".into()
        }
    }
}
