//! The stretch of the run around the cursor, with a lane for each thread.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::Serialize;

use crate::run::{Record, Run};
use crate::semantics::{Rule, ThreadId};

/// The part that is shown is three blocks long. It moves by a whole block, so that it does not shift at each step.
const BLOCK: usize = 40;
/// Threads that make no move in the stretch get lanes only up to this number.
const LANES: usize = 120;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Timeline {
    /// The number of moves before the stretch.
    pub first: usize,
    pub ticks: Vec<Tick>,
    pub lanes: Vec<Lane>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Tick {
    pub thread: u32,
    #[cfg_attr(feature = "typescript", tsify(type = "string"))]
    pub rule: &'static str,
    pub shape: TickShape,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub forked: Option<u32>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum TickShape {
    Step,
    Spin,
    Ghost,
    Flush,
    Progress,
    End,
    Exit,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Lane {
    pub thread: u32,
    pub name: String,
    /// When a thread with this ID is in the pool: after the first number of moves, up to the second.
    pub lives: Vec<(usize, usize)>,
}

/// The moves to show of a run of this length, with the cursor at `at`.
pub(super) fn stretch(at: usize, length: usize) -> Range<usize> {
    let first = (at / BLOCK).saturating_sub(2) * BLOCK;
    first..length.min(first + 3 * BLOCK)
}

impl Timeline {
    pub(super) fn of(run: &Run) -> Self {
        let records = run.records();
        let Range { start: first, end } = stretch(run.past().len(), records.len());
        let stretch = &records[first..end];
        let mut born: BTreeMap<_, _> =
            (0..run.program().code.threads.len() as ThreadId).map(|id| (id, 0)).collect();
        let mut lives: BTreeMap<ThreadId, Vec<_>> = BTreeMap::new();
        for (index, record) in records[..end].iter().enumerate() {
            if let Some(child) = record.forked {
                born.insert(child, index + 1);
            }
            let thread = record.taken.thread();
            if let Some(since) =
                record.ends.then(|| born.remove(&thread)).flatten().filter(|_| index >= first)
            {
                lives.entry(thread).or_default().push((since, index + 1));
            }
        }
        let mut shown: BTreeSet<_> = stretch
            .iter()
            .flat_map(|record| [Some(record.taken.thread()), record.forked])
            .flatten()
            .collect();
        let idle: Vec<_> = born
            .keys()
            .filter(|id| !shown.contains(id))
            .take(LANES.saturating_sub(shown.len()))
            .copied()
            .collect();
        shown.extend(idle);
        let lane = |thread| {
            let mut lives = lives.remove(&thread).unwrap_or_default();
            lives.extend(born.get(&thread).map(|&since| (since, end)));
            let mut names = lives.iter().map(|&(born, _)| run.name_of(thread, born));
            // Where threads with different names had this ID, the lane goes by the ID.
            let name = names.next().flatten().filter(|&first| names.all(|other| other == Some(first)));
            Lane { thread, name: name.map_or_else(|| format!("Thread {thread}"), Into::into), lives }
        };
        let tick = |record: &Record| Tick {
            thread: record.taken.thread(),
            rule: record.rule,
            shape: shape(run, record),
            forked: record.forked,
        };
        Self {
            first,
            ticks: stretch.iter().map(tick).collect(),
            lanes: shown.into_iter().map(lane).collect(),
        }
    }
}

fn shape(run: &Run, record: &Record) -> TickShape {
    match record.taken.turn() {
        None => TickShape::Ghost,
        _ if record.taken.is_flush() => TickShape::Flush,
        _ if record.ends && run.program().node(record.position).rule() == Rule::ThreadTerm => TickShape::End,
        _ if record.ends => TickShape::Exit,
        _ if record.progress => TickShape::Progress,
        _ if record.spins => TickShape::Spin,
        _ => TickShape::Step,
    }
}
