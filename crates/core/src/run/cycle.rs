//! Noticing that a state has come round again.

use rustc_hash::FxHashSet;

use super::history::Run;
use crate::semantics::{Fairness, Outcome, ThreadId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    /// How many moves come before it. It ends at the cursor.
    pub start: usize,
    pub fairness: Fairness,
}

impl Run {
    /// Of the earlier visits to this pool and memory, the latest among those whose cycle starves the fewest threads.
    pub fn cycle(&self) -> Option<Cycle> {
        let (now, past) = (self.now(), self.past());
        if now.state.outcome != Outcome::Running || now.last_step.is_none() {
            return None;
        }
        let mut idle: FxHashSet<ThreadId> = now.state.pool.keys().copied().collect();
        let (mut progress, mut best) = (false, None::<(usize, usize, bool)>);
        for (start, record) in past.iter().enumerate().rev() {
            let Some(turn) = record.taken.turn() else { continue };
            idle.remove(&turn.thread);
            progress |= record.progress;
            let before = start.checked_sub(1).map_or(0, |index| past[index].fingerprint);
            if before == now.fingerprint && best.is_none_or(|(_, fewest, _)| idle.len() < fewest) {
                best = Some((start, idle.len(), progress));
                if idle.is_empty() {
                    break;
                }
            }
        }
        let (start, _, progress) = best?;
        let stepped: FxHashSet<_> =
            past[start..].iter().filter_map(|record| Some(record.taken.turn()?.thread)).collect();
        let starved = now.state.pool.keys().copied().filter(|id| !stepped.contains(id)).collect();
        Some(Cycle { start, fairness: Fairness { starved, progress } })
    }
}
