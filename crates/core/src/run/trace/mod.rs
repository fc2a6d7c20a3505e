//! A run as a textbook's table: a row for each step, a column for each thread, and the variables that changed.

mod formats;
mod row;

use std::ops::Range;
use std::rc::Rc;

pub use formats::{TextLine, TraceFormat};
pub use row::TraceRow;
use serde::Serialize;

use super::history::Run;
use super::moves::{Mode, MoveError};
use super::values::{self, Named};
use crate::semantics::{Program, ThreadId, Turn};
use crate::syntax::LineIndex;

/// With more threads than this, all share one column, and each row names its thread.
const MOST_COLUMNS: usize = 5;
/// How many variables the first row lists, and how many elements of each.
const LISTED: usize = 12;

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Trace {
    /// In order of ID. Threads that have one ID at different times share a column if they also share a name.
    pub threads: Vec<TraceThread>,
    pub has_columns: bool,
    /// The memory at the start.
    pub initial: Vec<Named>,
    /// Where their step numbers jump, steps are left out.
    pub rows: Vec<TraceRow>,
    /// The steps from this one on repeat for ever.
    pub cycle_start: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct TraceThread {
    pub id: ThreadId,
    pub name: String,
}

impl Trace {
    /// The table of the moves in these ranges, which must be in order. Those beyond the cursor count too.
    pub fn new(run: &Run, parts: impl IntoIterator<Item = Range<usize>>, cycle_start: Option<usize>) -> Self {
        let (program, lines) = (run.program(), LineIndex::new(&run.program().source.text));
        let (mut threads, mut rows, mut owners) = (vec![], vec![], vec![]);
        for part in parts {
            let mut snapshot = run.snapshot_at(part.start);
            // A thread that never gets a step is often the point of the run, so it has a column too.
            let present = snapshot.state.pool.keys().take(MOST_COLUMNS + 1);
            threads.extend(present.map(|&id| TraceThread { id, name: snapshot.names.title(id) }));
            for (step, record) in part.clone().zip(&run.records()[part]) {
                snapshot.take(program, record.taken).expect("a move that was taken once can be taken again");
                let thread = |id| TraceThread { id, name: snapshot.names.title(id) };
                threads.extend(record.forked.map(thread));
                owners.push(thread(record.taken.thread()));
                rows.push(TraceRow::new(program, &lines, step, record, &snapshot));
            }
        }
        threads.extend(owners.iter().cloned());
        threads.sort_unstable();
        threads.dedup();
        for (row, owner) in rows.iter_mut().zip(&owners) {
            row.thread = threads.partition_point(|thread| thread < owner);
        }
        let initial = values::memory(program, &program.code.initial_memory, LISTED).take(LISTED).collect();
        Self { has_columns: threads.len() <= MOST_COLUMNS, threads, initial, rows, cycle_start }
    }

    /// The first `length` moves. Past `most` rows it keeps the start, the end and the start of the cycle.
    pub fn shortened(run: &Run, length: usize, cycle_start: Option<usize>, most: usize) -> Self {
        if length <= most {
            return Self::new(run, Some(0..length), cycle_start);
        }
        let (head, tail) = (most / 4, length - most / 2);
        let cycle = cycle_start.map(|start| start.max(head)..(start + most / 4).min(tail));
        let parts = [Some(0..head), cycle.filter(|part| !part.is_empty()), Some(tail..length)];
        Self::new(run, parts.into_iter().flatten(), cycle_start)
    }

    /// The table of a counterexample. Its cycle may be empty.
    pub fn of_schedule(
        program: &Program,
        stem: &[Turn],
        cycle: &[Turn],
        most: usize,
    ) -> Result<Self, MoveError> {
        let mut run = Run::new(Rc::new(program.clone()), Mode::Plain).expect("a plain run is never refused");
        stem.iter().chain(cycle).try_for_each(|&turn| run.take(turn.into()))?;
        Ok(Self::shortened(&run, run.past().len(), (!cycle.is_empty()).then_some(stem.len()), most))
    }
}
