//! Every thread's bundle, and what has left the pool.

use std::collections::BTreeMap;

use super::rules::{GhostStep, Refusal, kept};
use crate::logic::Bundle;
use crate::semantics::{Rule, Step, ThreadId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ledger {
    pub bundles: BTreeMap<ThreadId, Bundle>,
    pub initial: Bundle,
    /// Credits of threads that have ended.
    pub dropped: u64,
    /// All that the pool held when a thread exited.
    pub at_exit: Option<Bundle>,
}

impl Ledger {
    pub fn new(initial: Bundle) -> Self {
        Self { bundles: [(0, initial)].into(), initial, dropped: 0, at_exit: None }
    }

    /// The bundle of a thread in the pool.
    pub fn held(&self, thread: ThreadId) -> Bundle {
        self.bundles[&thread]
    }

    /// The sums over the live pool.
    pub fn total(&self) -> Bundle {
        let obligations = self.bundles.values().map(|bundle| bundle.obligations).sum();
        Bundle { obligations, credits: self.bundles.values().map(|bundle| bundle.credits).sum() }
    }

    pub fn ghost_step(&mut self, thread: ThreadId, step: GhostStep) -> Result<(), Refusal> {
        self.bundles.insert(thread, step.apply(self.held(thread))?);
        Ok(())
    }

    /// Follows a real step whose premises held.
    pub fn real_step(&mut self, step: &Step, share: Bundle) {
        let (thread, held) = (step.turn.thread, self.held(step.turn.thread));
        if let Some(child) = step.forked {
            self.bundles.extend([(thread, kept(held, share)), (child, share)]);
        } else if step.rule == Rule::ThreadTerm {
            self.dropped += held.credits;
            self.bundles.remove(&thread);
        } else if step.rule == Rule::Exit {
            self.at_exit = Some(self.total());
            self.bundles.clear();
        }
    }

    /// The threads that owe more than they can cancel. A waiting thread's credit counts on them to exit.
    pub fn debtors(&self) -> impl Iterator<Item = ThreadId> {
        self.bundles.iter().filter(|(_, bundle)| bundle.obligations > bundle.credits).map(|(&id, _)| id)
    }
}
