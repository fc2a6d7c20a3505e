//! Noticing that a run is back in an earlier state.

use rustc_hash::FxHashSet;

use super::history::Run;
use crate::semantics::{Fairness, Outcome, Scheduler, ThreadId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    /// How many moves come before it. It ends at the cursor.
    pub start: usize,
    pub fairness: Fairness,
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
        let mut idle: FxHashSet<ThreadId> = now.state.pool.keys().copied().collect();
        let (mut best, mut no_fairer) = (None::<(usize, usize)>, 0);
        for (start, record) in past.iter().enumerate().skip(earliest).rev() {
            let Some(turn) = record.taken.turn() else { continue };
            idle.remove(&turn.thread);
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

    /// The moves from `start` to the cursor, which must lead back to the state in which they began.
    pub(super) fn cycle_from(&self, start: usize) -> Cycle {
        let moves = &self.past()[start..];
        let stepped: FxHashSet<_> =
            moves.iter().filter_map(|record| Some(record.taken.turn()?.thread)).collect();
        let starved = self.now().state.pool.keys().copied().filter(|id| !stepped.contains(id)).collect();
        Cycle { start, fairness: Fairness { starved, progress: moves.iter().any(|record| record.progress) } }
    }
}
