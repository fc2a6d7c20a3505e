//! Shared memory, with what the last step read and wrote, and who holds or waits for each lock.

use std::collections::BTreeMap;

use serde::Serialize;

use super::ShownPart;
use crate::run::{Run, values};
use crate::semantics::ThreadId;
use crate::semantics::program::{Cell, Variable, VariableKind};

const VARIABLES: usize = 64;
const ELEMENTS: u32 = 64;

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct VariableView {
    pub name: String,
    #[cfg_attr(
        feature = "typescript",
        tsify(type = r#""shared" | "ghost" | "mutex" | "semaphore" | "condition""#)
    )]
    pub kind: &'static str,
    /// Whether it is a lock that keeps a queue. For any other, the waiters are just the threads that are blocked.
    pub has_queue: bool,
    /// Absent unless it is an array.
    pub length: Option<u32>,
    /// The index of the first cell shown. A long array shows the page that was asked for, or that the last step touched.
    pub first: u32,
    pub cells: Vec<CellView>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct CellView {
    pub value: String,
    pub read: bool,
    /// Its value before the last step, if that wrote it.
    pub was: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holder: Option<ThreadLabel>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waiting: Vec<ThreadLabel>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ThreadLabel {
    pub id: u32,
    pub name: String,
}

/// The threads that have to do with each lock.
#[derive(Default)]
struct Locks {
    holders: BTreeMap<Cell, ThreadId>,
    blocked: BTreeMap<Cell, Vec<ThreadId>>,
}

impl Locks {
    fn of(run: &Run) -> Self {
        crate::needs::memory();
        let (program, state, mut locks) = (run.program(), &run.now().state, Self::default());
        for (&id, thread) in &state.pool {
            locks.holders.extend(program.held_by(thread).into_iter().map(|mutex| (mutex, id)));
            let Some(lock) = program.awaited_lock(thread) else { continue };
            if !state.could_pass(program, thread) {
                locks.blocked.entry(lock).or_default().push(id);
            } else if program.code.variable_of(lock).kind == VariableKind::Mutex
                && state.memory[lock as usize] != 0
            {
                // A release has handed it to this waiter, which has not noticed yet.
                locks.holders.entry(lock).or_insert(id);
            }
        }
        locks
    }
}

/// The variables that there is room for, and how many are left out.
pub(super) fn variables(run: &Run, part: &ShownPart) -> (Vec<VariableView>, usize) {
    let variables: Vec<_> = run.program().code.variables.iter().filter(|it| it.kind.is_shown()).collect();
    let locks = if variables.iter().any(|it| it.kind.is_lock()) { Locks::of(run) } else { Locks::default() };
    let room = if part.all_variables { variables.len() } else { variables.len().min(VARIABLES) };
    let touched =
        variables[room..].iter().filter(|variable| touched(run, variable).is_some()).take(VARIABLES);
    let shown: Vec<_> =
        variables[..room].iter().chain(touched).map(|it| view(run, it, part, &locks)).collect();
    let left_out = variables.len() - shown.len();
    (shown, left_out)
}

/// The index of an element that the last step wrote, or else read.
fn touched(run: &Run, variable: &Variable) -> Option<u32> {
    let (step, first) = (run.now().last_step.as_ref()?, variable.first_cell);
    let written =
        step.writes.get(step.writes.partition_point(|write| write.cell < first)).map(|write| write.cell);
    let read = step.reads.get(step.reads.partition_point(|&cell| cell < first)).copied();
    let cell = written.into_iter().chain(read).find(|&cell| variable.cells().contains(&(cell as usize)))?;
    Some(cell - first)
}

fn view(run: &Run, variable: &Variable, part: &ShownPart, locks: &Locks) -> VariableView {
    crate::needs::memory();
    let (program, now, length) = (run.program(), run.now(), variable.length.unwrap_or(1));
    let (reads, writes) =
        now.last_step.as_ref().map_or((&[][..], &[][..]), |step| (&step.reads, &step.writes));
    let chosen = part.arrays.iter().find(|(name, _)| *name == variable.name).map(|&(_, index)| index);
    let index = chosen.or_else(|| touched(run, variable)).unwrap_or(0);
    let first = index.min(length.saturating_sub(1)) / ELEMENTS * ELEMENTS;
    let is_this = |lock: u32| program.code.variables[lock as usize].first_cell == variable.first_cell;
    let has_queue = program.code.queues.iter().any(|queue| is_this(queue.lock));
    let label = |id| ThreadLabel { id, name: now.names.of(id) };
    let cell = |cell: Cell| {
        let written = writes.binary_search_by_key(&cell, |write| write.cell).ok();
        let waiting = match has_queue {
            true => program.queue_of(cell, &now.state),
            false => locks.blocked.get(&cell).cloned().unwrap_or_default(),
        };
        CellView {
            value: values::cell_value(program, cell, now.state.memory[cell as usize]),
            read: reads.binary_search(&cell).is_ok(),
            was: written.map(|at| values::cell_value(program, cell, writes[at].old)),
            holder: locks.holders.get(&cell).copied().map(label),
            waiting: waiting.into_iter().take(ELEMENTS as usize).map(label).collect(),
        }
    };
    let kind = match variable.kind {
        VariableKind::Mutex => "mutex",
        VariableKind::Semaphore => "semaphore",
        VariableKind::Condition => "condition",
        VariableKind::Ghost => "ghost",
        _ => "shared",
    };
    let cells =
        (first..length.min(first + ELEMENTS)).map(|index| cell(variable.first_cell + index)).collect();
    VariableView { name: variable.name.clone(), kind, has_queue, length: variable.length, first, cells }
}
