//! Signals on the page: the ladder of a run, and the views behind a rejection.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::run::Run;
use crate::semantics::ThreadId;
use crate::signals::{Owners, Rejection, Rung, ViewLine, Wait};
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
    /// How many threads have no column.
    pub others: usize,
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
    /// How many of its obligations the owner has. It is 0 for a signal that is set.
    pub count: f64,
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
    /// A lower signal that lets the thread spin for now, although it waits for another.
    pub excuse: Option<String>,
}

impl Ladder {
    /// A plain run has no signals, and still has waits.
    pub fn of(run: &Run) -> Self {
        let (program, now, plain) = (run.program(), run.now(), Owners::default());
        let rungs = now.owners.as_ref().map_or(vec![], |owners| owners.ladder(program, &now.state));
        let waits = now.owners.as_ref().unwrap_or(&plain).waits(program, &now.state);
        let ring = ring(&waits);

        // Where there are many threads, those at the ends of arrows come first.
        let ends = waits.iter().flat_map(|wait| [Some(wait.thread), wait.owner]).flatten();
        let owning = rungs.iter().rev().flat_map(|rung| &rung.owners).map(|&(owner, _)| owner);
        let lanes = first(
            LANES,
            ring.iter().copied().chain(ends).chain(owning).chain(now.state.pool.keys().copied()),
        );
        let lowest_owed = |thread| rungs.iter().rfind(|rung| rung.owners.iter().any(|it| it.0 == thread));
        let waits = waits.into_iter().filter(|wait| lanes.contains(&wait.thread));
        let waits: Vec<LadderWait> = waits
            .map(|Wait { thread, signal, owner, descends, excuse }| {
                let owes = lowest_owed(thread).map(|rung| rung.name.clone());
                LadderWait { thread, owes, signal, owner, descends, excuse }
            })
            .collect();

        let shown = shown(&rungs, &lanes, &waits);
        let mut levels: Vec<LadderLevel> = vec![];
        for rung in shown.iter().map(|&number| &rungs[number]) {
            let label = rung.level.map_or("none".into(), |level| level.to_string());
            match levels.last_mut() {
                Some(last) if last.label == label => last.signals.extend(shares(rung, &lanes)),
                _ => levels.push(LadderLevel { label, signals: shares(rung, &lanes) }),
            }
        }
        let (hidden, others) = (rungs.len() - shown.len(), now.state.pool.len().saturating_sub(lanes.len()));
        Self { lanes: lanes.into_iter().collect(), levels, hidden, others, waits, ring }
    }
}

/// One entry for each owner that has a column, and one for a signal that is set or for what nobody owes.
fn shares(rung: &Rung, lanes: &BTreeSet<ThreadId>) -> Vec<LadderSignal> {
    let share = |owner, count: u64| LadderSignal { name: rung.name.clone(), count: count as f64, owner };
    let unowed = rung.owners.iter().fold(rung.count, |rest, &(_, count)| rest.saturating_sub(count));
    let owed = rung
        .owners
        .iter()
        .filter(|(owner, _)| lanes.contains(owner))
        .map(|&(owner, count)| share(Some(owner), count));
    owed.chain((unowed > 0 || rung.count == 0).then(|| share(None, unowed))).collect()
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
    let fitting = (0..rungs.len()).filter(|&at| !shares(&rungs[at], lanes).is_empty());
    let is_end = |&at: &usize| {
        waits.iter().flat_map(|wait| [&wait.owes, &wait.signal]).flatten().any(|name| *name == rungs[at].name)
    };
    let set = fitting.clone().filter(|&at| rungs[at].count == 0);
    let unset = fitting.clone().rev().filter(|&at| rungs[at].count > 0);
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
        let wait = |&(thread, owner)| Wait {
            thread,
            signal: None,
            owner: Some(owner),
            descends: false,
            excuse: None,
        };
        ring(&arrows.iter().map(wait).collect::<Vec<_>>())
    }

    #[test]
    fn a_ring_leaves_out_the_threads_that_only_lead_into_it() {
        assert_eq!(ring_of(&[(0, 3), (1, 2), (2, 3), (3, 1)]), [1, 2, 3]);
        assert_eq!(ring_of(&[(0, 1), (2, 2)]), [2]);
        assert!(ring_of(&[(0, 1), (1, 3), (2, 1)]).is_empty());
    }
}
