//! Who waits for whom in one state of a run.

use std::collections::{BTreeMap, BTreeSet};

use super::owners::{Owners, WORK};
use crate::semantics::program::{Cell, Mentions, Position, Type, VariableId};
use crate::semantics::{Code, Outcome, PoolChange, Program, State, Thread, ThreadId, branches, step_thread};
use crate::signals::explain::probe::{Probe, cells_of};
use crate::signals::explain::words::name;
use crate::signals::views::budget::Budget;
use crate::signals::views::meaning::{Level, Member, Signals};

/// A thread that has not come back to its state after this many steps on its own is taken to be working.
const ROUND_STEPS: usize = 48;

/// A thread that would go round and round if no other moved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    pub thread: ThreadId,
    /// The unset signal that stands for what it waits for, if there is one.
    pub signal: Option<String>,
    /// Who owes that signal: it may be the thread itself, or nobody. Without a signal, a thread that can end the wait.
    pub owner: Option<ThreadId>,
    /// Whether the signal is below all that the thread owes.
    pub descends: bool,
    /// If it is not, a lower signal that lets the thread spin for now, although it does not wait for that one.
    pub excuse: Option<String>,
}

struct Spin {
    reads: BTreeSet<Cell>,
    /// Whether memory is the same all the way round.
    is_still: bool,
}

struct Unset {
    level: Option<Level>,
    member: Member,
    cells: BTreeSet<Cell>,
    owners: Vec<ThreadId>,
}

struct Waiting<'a> {
    owners: &'a Owners,
    state: &'a State,
    signals: Signals,
    spins: BTreeMap<ThreadId, Spin>,
    /// The lowest first.
    unset: Vec<Unset>,
    /// The variables that a thread at some position, or a thread that it forks, may still write.
    writes: BTreeMap<Position, BTreeSet<VariableId>>,
}

impl Owners {
    /// The waiting threads, in order of ID.
    pub fn waits(&self, program: &Program, state: &State) -> Vec<Wait> {
        crate::needs::memory();
        let (signals, code) = (Signals::new(program, WORK), &program.code);
        let pool = state.pool.iter().filter(|_| state.outcome == Outcome::Running);
        let spins: BTreeMap<_, _> = pool
            .filter_map(|(&id, it)| Some((id, spin(code, it, &state.memory, &signals.budget)?)))
            .collect();
        if spins.is_empty() {
            return vec![];
        }
        let mut owners = self.by_signal();
        let unset = self.counts.members().take_while(|_| !signals.budget.is_spent()).map(|member| Unset {
            level: self.level(&signals, member, state),
            member,
            cells: cells_of(&signals, member, &state.memory),
            owners: owners.remove(&member).unwrap_or_default().into_iter().map(|(owner, _)| owner).collect(),
        });
        let mut unset: Vec<Unset> = unset.collect();
        unset.sort_by_key(|it| it.level);
        let positions: BTreeSet<Position> = state.pool.values().map(|thread| thread.position).collect();
        let writes = positions.into_iter().map(|at| (at, written_from(code, at, &signals.budget))).collect();
        let waiting = Waiting { owners: self, state, signals, spins, unset, writes };
        waiting.spins.iter().filter_map(|(&thread, spin)| waiting.wait(thread, spin)).collect()
    }
}

impl Waiting<'_> {
    fn wait(&self, thread: ThreadId, spin: &Spin) -> Option<Wait> {
        self.signals.budget.spend(self.unset.iter().map(|it| 1 + it.owners.len()).sum()).ok()?;
        let owed = self.owners.owed_by(thread);
        let low = self.unset.iter().filter(|it| owed.contains(it.member)).find_map(|it| it.level);
        // A level that has not been found yet gets the benefit of the doubt.
        let descends = |it: &Unset| {
            !owed.contains(it.member) && low.zip(it.level).is_none_or(|(low, level)| level < low)
        };
        // How close a signal is to the wait: it depends on what the wait reads, or its owner can write that, or it is `exit`.
        let distance = |it: &Unset| match () {
            _ if !it.cells.is_disjoint(&spin.reads) => Some(if it.owners == [thread] { 2 } else { 0 }),
            _ if it.owners.iter().any(|&owner| owner != thread && self.can_end(owner, spin)) => Some(1),
            _ => (!owed.contains(it.member) && (it.level == Some(Level::Exit) || spin.reads.is_empty()))
                .then_some(3),
        };
        let near = self.unset.iter().filter_map(|it| Some((distance(it)?, it)));
        // A signal that only its owner ties to the wait is no news unless it is a lower one.
        let best = near
            .filter(|(distance, it)| *distance != 1 || descends(it))
            .min_by_key(|(distance, it)| (*distance, !descends(it)));
        let best = best.map(|(_, best)| best);
        let is_lower = best.is_some_and(descends);
        // A round that changes memory may do its waiting at another point.
        (spin.is_still || is_lower).then(|| Wait {
            thread,
            signal: best.map(|best| name(&self.signals, best.member)),
            owner: match best {
                // Any of several owners will do, so the thread is not stuck while one of them can move.
                Some(best) => {
                    best.owners.iter().copied().min_by_key(|it| (self.spins.contains_key(it), *it == thread))
                }
                None => self.writer(thread, spin),
            },
            descends: is_lower,
            excuse: self
                .unset
                .iter()
                .find(|it| !is_lower && descends(it))
                .map(|it| name(&self.signals, it.member)),
        })
    }

    fn can_end(&self, other: ThreadId, spin: &Spin) -> bool {
        let code = &self.signals.program.code;
        let is_read = |&id: &VariableId| {
            let cells = code.variables[id as usize].cells();
            spin.reads.range(cells.start as Cell..cells.end as Cell).next().is_some()
        };
        let Some(other) = self.state.pool.get(&other) else { return false };
        other.buffer.iter().any(|(cell, _)| spin.reads.contains(cell))
            || self.writes[&other.position].iter().any(is_read)
    }

    /// Of the threads that may still write what a wait reads: the one that raised a flag, or else one that can move.
    fn writer(&self, thread: ThreadId, spin: &Spin) -> Option<ThreadId> {
        self.signals.budget.spend(self.state.pool.len()).ok()?;
        let flags = spin
            .reads
            .iter()
            .filter(|&&cell| self.signals.program.code.variable_of(cell).ty == Type::Boolean);
        let last: Vec<ThreadId> = flags.filter_map(|cell| self.owners.writers.get(cell).copied()).collect();
        let others =
            self.state.pool.keys().copied().filter(|&other| other != thread && self.can_end(other, spin));
        others.min_by_key(|other| (!last.contains(other), self.spins.contains_key(other)))
    }
}

fn written_from(code: &Code, start: Position, budget: &Budget) -> BTreeSet<VariableId> {
    let (mut written, mut seen, mut stack) = (BTreeSet::new(), BTreeSet::from([start]), vec![start]);
    while let Some(at) = stack.pop().filter(|_| budget.spend(20).is_ok() && budget.left() > WORK / 2) {
        written.extend(Mentions::of_op(&code.node(at).op).written);
        stack.extend(code.node(at).op.targets().into_iter().filter(|&next| seen.insert(next)));
    }
    written
}

/// Runs a thread alone, to see whether it comes back to its present command and memory.
fn spin(code: &Code, thread: &Thread, memory: &[i64], budget: &Budget) -> Option<Spin> {
    let (start, mut thread, mut probe) = (thread.position, thread.clone(), Probe::new(memory));
    let (mut returns, mut is_still) = (vec![thread.locals.clone()], true);
    for _ in 0..ROUND_STEPS {
        budget.spend(thread.locals.len()).ok()?;
        if branches(code, &thread, &mut probe).is_some() {
            return None;
        }
        let step = step_thread(code, &mut thread, &mut probe, 0).ok()?;
        budget.spend(step.work).ok()?;
        // A thread with a write in its store buffer can still change memory.
        if step.effect != PoolChange::None || step.progress || !thread.buffer.is_empty() {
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
