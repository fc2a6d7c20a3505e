//! Signals on the page: the ladder of a run, and the views behind a rejection.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::run::Run;
use crate::semantics::ThreadId;
use crate::signals::{Level, Rejection, Rung, ViewLine, Wait};
use crate::wire::diagnostic::{Locator, Range};

/// What a ladder shows at most.
const LANES: usize = 6;
const SIGNALS: usize = 12;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Ladder {
    /// The threads that have a column.
    pub lanes: Vec<ThreadId>,
    /// The highest level first.
    pub levels: Vec<LadderLevel>,
    /// How many signals are left out.
    pub hidden: usize,
    /// Of the threads that have a column.
    pub waits: Vec<LadderWait>,
    /// Threads of which each waits for the next, and the last for the first.
    pub ring: Vec<ThreadId>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct LadderLevel {
    /// A number, `top` for `signal exit`, or `none` where the level has no value.
    pub label: String,
    pub signals: Vec<LadderSignal>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct LadderSignal {
    pub name: String,
    pub set: bool,
    pub owner: Option<ThreadId>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct LadderWait {
    pub thread: ThreadId,
    /// The lowest signal that the thread owes, where its arrow starts.
    pub owes: Option<String>,
    pub signal: Option<String>,
    pub owner: Option<ThreadId>,
    pub descends: bool,
}

impl Ladder {
    pub fn of(run: &Run) -> Option<Self> {
        let (program, now) = (run.program(), run.now());
        let owners = now.owners.as_ref()?;
        let (rungs, waits) = (owners.ladder(program, &now.state), owners.waits(program, &now.state));
        let ring = ring(&waits);

        // Where there are many threads, those at the ends of arrows come first.
        let ends = waits.iter().flat_map(|wait| [Some(wait.thread), wait.owner]).flatten();
        let owning = rungs.iter().rev().filter_map(|rung| rung.owner);
        let lanes = first(
            LANES,
            ring.iter().copied().chain(ends).chain(owning).chain(now.state.pool.keys().copied()),
        );
        let lowest_owed = |thread| rungs.iter().rfind(|rung| rung.owner == Some(thread));
        let waits = waits.into_iter().filter(|wait| lanes.contains(&wait.thread));
        let waits: Vec<LadderWait> = waits
            .map(|Wait { thread, signal, owner, descends }| LadderWait {
                thread,
                owes: lowest_owed(thread).map(|rung| rung.name.clone()),
                signal,
                owner,
                descends,
            })
            .collect();

        let shown = shown(&rungs, &lanes, &waits);
        let mut levels: Vec<LadderLevel> = vec![];
        for Rung { name, is_set, level, owner } in shown.iter().map(|&number| &rungs[number]) {
            let label = match level {
                Some(Level::At(level)) => level.to_string(),
                Some(Level::Exit) => "top".into(),
                None => "none".into(),
            };
            let signal = LadderSignal { name: name.clone(), set: *is_set, owner: *owner };
            match levels.last_mut() {
                Some(last) if last.label == label => last.signals.push(signal),
                _ => levels.push(LadderLevel { label, signals: vec![signal] }),
            }
        }
        Some(Self {
            lanes: lanes.into_iter().collect(),
            levels,
            hidden: rungs.len() - shown.len(),
            waits,
            ring,
        })
    }
}

/// The first `count` different items.
fn first<T: Ord>(count: usize, mut items: impl Iterator<Item = T>) -> BTreeSet<T> {
    let mut chosen = BTreeSet::new();
    while let Some(item) = items.next().filter(|_| chosen.len() < count) {
        chosen.insert(item);
    }
    chosen
}

/// The rungs to show: the ends of arrows, then the last two that were set, then the lowest that are unset.
fn shown(rungs: &[Rung], lanes: &BTreeSet<ThreadId>, waits: &[LadderWait]) -> BTreeSet<usize> {
    let fitting = (0..rungs.len()).filter(|&at| rungs[at].owner.is_none_or(|owner| lanes.contains(&owner)));
    let is_end = |&at: &usize| {
        waits.iter().flat_map(|wait| [&wait.owes, &wait.signal]).flatten().any(|name| *name == rungs[at].name)
    };
    let set = fitting.clone().filter(|&at| rungs[at].is_set);
    let unset = fitting.clone().rev().filter(|&at| !rungs[at].is_set);
    first(SIGNALS, fitting.filter(is_end).chain(set.clone().take(2)).chain(unset).chain(set))
}

/// Some ring of waiting threads, from its lowest ID. A thread that waits for itself is a ring of one.
fn ring(waits: &[Wait]) -> Vec<ThreadId> {
    let mut arrows = BTreeMap::new();
    for wait in waits {
        arrows.insert(wait.thread, wait.owner);
    }
    while let Some(&start) = arrows.keys().next() {
        let (mut path, mut at) = (vec![], Some(start));
        while let Some((thread, owner)) = at.and_then(|thread| arrows.remove_entry(&thread)) {
            path.push(thread);
            at = owner;
        }
        if let Some(entry) = path.iter().position(|&thread| Some(thread) == at) {
            let mut ring = path.split_off(entry);
            let lowest = (0..ring.len()).min_by_key(|&at| ring[at]).unwrap_or(0);
            ring.rotate_left(lowest);
            return ring;
        }
    }
    vec![]
}

/// The views of one thread that lead to an error. See [`Rejection`].
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct SignalViews {
    pub thread: String,
    pub earlier: usize,
    pub leading: Vec<SignalView>,
    pub cycle: Vec<SignalView>,
    pub later: usize,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct SignalView {
    pub event: String,
    pub range: Option<Range>,
    /// Whether another thread's step led to it.
    pub interference: bool,
    pub values: String,
    pub owes: Vec<String>,
}

impl SignalViews {
    pub fn new(rejection: &Rejection, locator: &Locator) -> Self {
        let view = |line: &ViewLine| SignalView {
            event: line.event.clone(),
            range: line.span.map(|span| locator.range(span)),
            interference: line.is_interference,
            values: line.values.clone(),
            owes: line.owes.clone(),
        };
        Self {
            thread: rejection.thread.clone(),
            earlier: rejection.earlier,
            leading: rejection.leading.iter().map(view).collect(),
            cycle: rejection.cycle.iter().map(view).collect(),
            later: rejection.later,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring_of(arrows: &[(ThreadId, ThreadId)]) -> Vec<ThreadId> {
        let wait = |&(thread, owner)| Wait { thread, signal: None, owner: Some(owner), descends: false };
        ring(&arrows.iter().map(wait).collect::<Vec<_>>())
    }

    #[test]
    fn a_ring_leaves_out_the_threads_that_only_lead_into_it() {
        assert_eq!(ring_of(&[(0, 3), (1, 2), (2, 3), (3, 1)]), [1, 2, 3]);
        assert_eq!(ring_of(&[(0, 1), (2, 2)]), [2]);
        assert!(ring_of(&[(0, 1), (1, 3), (2, 1)]).is_empty());
    }
}
