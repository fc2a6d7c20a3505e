//! Noticing that a state has come round again.

use std::collections::BTreeSet;

use super::history::Run;
use crate::semantics::{Fairness, Outcome};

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
        let threads = &now.state.pool;
        let (mut stepped, mut progress) = (BTreeSet::new(), false);
        let mut best: Option<(usize, usize, bool)> = None;
        for (start, record) in past.iter().enumerate().rev() {
            let Some(turn) = record.taken.turn() else { continue };
            if threads.contains_key(&turn.thread) {
                stepped.insert(turn.thread);
            }
            progress |= record.progress;
            let before = start.checked_sub(1).map_or(0, |index| past[index].fingerprint);
            if before == now.fingerprint && best.is_none_or(|(_, most, _)| stepped.len() > most) {
                best = Some((start, stepped.len(), progress));
                if stepped.len() == threads.len() {
                    break;
                }
            }
        }
        let (start, _, progress) = best?;
        let stepped: BTreeSet<_> =
            past[start..].iter().filter_map(|record| Some(record.taken.turn()?.thread)).collect();
        let starved = threads.keys().copied().filter(|id| !stepped.contains(id)).collect();
        Some(Cycle { start, fairness: Fairness { starved, progress } })
    }
}
