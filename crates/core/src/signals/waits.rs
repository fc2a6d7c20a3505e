//! Who waits for whom in one state of a run.

use super::explain::words::name;
use super::owners::{Owners, budget};
use super::probe::{Probe, cells_of};
use super::trusted::budget::Budget;
use super::trusted::meaning::{Level, Member, Signals};
use super::trusted::set::Set;
use crate::semantics::{Effect, Outcome, Program, State, Thread, ThreadId, step_thread};

/// A thread that has not come round after this many steps on its own is taken to be working.
const ROUND_STEPS: usize = 48;

/// A thread that would go round and round if no other moved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    pub thread: ThreadId,
    /// The unset signal that it counts on, if there is one.
    pub signal: Option<String>,
    /// Who owes that signal: it may be the thread itself, or nobody.
    pub owner: Option<ThreadId>,
    /// Whether the signal is below all that the thread owes, as it always is in a proved program.
    pub descends: bool,
}

struct Spin {
    reads: Set,
    /// Whether memory is the same all the way round.
    is_still: bool,
}

struct Candidate {
    level: Level,
    member: Member,
    cells: Set,
}

impl Owners {
    /// The waiting threads, in order of ID.
    pub fn waits(&self, program: &Program, state: &State) -> Vec<Wait> {
        let budget = budget();
        let pool = state.pool.iter().filter(|_| state.outcome == Outcome::Running);
        let spins: Vec<_> =
            pool.filter_map(|(&id, it)| Some((id, spin(program, it, &state.memory, &budget)?))).collect();
        if spins.is_empty() {
            return vec![];
        }
        let signals = Signals::new(program, &budget);
        let candidates = self.unset().iter().take_while(|_| !budget.is_spent()).filter_map(|member| {
            let level = signals.level(member, &state.memory).ok()?;
            Some(Candidate { level, member, cells: cells_of(&signals, member, &state.memory) })
        });
        let mut candidates: Vec<Candidate> = candidates.collect();
        candidates.sort_by_key(|candidate| candidate.level);
        let (owners, is_deadlock) = (self.by_signal(), spins.len() == state.pool.len());
        let wait = |(thread, spin): (ThreadId, Spin)| {
            budget.spend(candidates.len()).ok()?;
            let owed = self.owed_by(thread);
            let low = candidates.iter().find(|candidate| owed.contains(candidate.member)).map(|it| it.level);
            let descends = |candidate: &Candidate| low.is_none_or(|low| candidate.level < low);
            // While someone can move, any lower signal is a reason to wait. In a deadlock, show what it reads.
            let preference = |candidate: &&Candidate| {
                let (is_high, is_unrelated) = (!descends(candidate), !candidate.cells.meets(&spin.reads));
                (is_high && !is_deadlock, is_unrelated, is_high, owed.contains(candidate.member))
            };
            let is_plausible = |it: &&Candidate| !owed.contains(it.member) || it.cells.meets(&spin.reads);
            let best = candidates.iter().filter(is_plausible).min_by_key(preference);
            let descends = best.is_some_and(descends);
            // A round that changes memory may do its waiting at another point.
            (descends || spin.is_still || is_deadlock).then(|| Wait {
                thread,
                signal: best.map(|best| name(&signals, best.member)),
                owner: best.and_then(|best| owners.get(&best.member).copied()),
                descends,
            })
        };
        spins.into_iter().filter_map(wait).collect()
    }
}

/// Runs a thread alone, to see whether it falls into a cycle through its present command and memory.
fn spin(program: &Program, thread: &Thread, memory: &[i64], budget: &Budget) -> Option<Spin> {
    let (start, mut thread, mut probe) = (thread.position, thread.clone(), Probe::new(memory));
    let (mut returns, mut is_still) = (vec![thread.locals.clone()], true);
    for _ in 0..ROUND_STEPS {
        budget.spend(thread.locals.len()).ok()?;
        if program.branches(thread.position).is_some() {
            return None;
        }
        let step = step_thread(&program.code, &mut thread, &mut probe, 0).ok()?;
        budget.spend(step.work).ok()?;
        if step.effect != Effect::None || step.progress {
            return None;
        }
        is_still &= probe.changes.is_empty();
        if thread.position == start && probe.changes.is_empty() {
            if returns.contains(&thread.locals) {
                return Some(Spin { reads: probe.reads, is_still });
            }
            returns.push(thread.locals.clone());
        }
    }
    None
}
