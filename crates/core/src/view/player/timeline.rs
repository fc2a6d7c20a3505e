//! The stretch of the run around the cursor, with a lane for each thread.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::run::{Record, Run};
use crate::semantics::ThreadId;
use crate::semantics::program::Op;

/// The stretch is three of these long, and moves by one at a time, so that it does not creep at each step.
const STRIDE: usize = 40;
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
    Answer,
    End,
    Exit,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Lane {
    pub thread: u32,
    /// When a thread with this ID is in the pool: after the first number of moves, up to the second.
    pub lives: Vec<(usize, usize)>,
}

impl Timeline {
    pub(super) fn of(run: &Run) -> Self {
        let records = run.records();
        let first = (run.past().len() / STRIDE).saturating_sub(2) * STRIDE;
        let stretch = &records[first..records.len().min(first + 3 * STRIDE)];
        let end = first + stretch.len();
        let mut born = BTreeMap::from([(0, 0)]);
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
            Lane { thread, lives }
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
    match run.program().node(record.position).op {
        _ if record.taken.ghost_step().is_some() => TickShape::Ghost,
        Op::Done { .. } => TickShape::End,
        _ if record.ends => TickShape::Exit,
        _ if record.progress => TickShape::Answer,
        _ if record.spins => TickShape::Spin,
        _ => TickShape::Step,
    }
}
