//! Variables, locals and locks, as people read them.

use std::collections::BTreeMap;

use crate::semantics::program::{Cell, VariableKind};
use crate::semantics::{Memory, Outcome, Program, Rule, State, Step, Thread, ThreadId, evaluate};
use crate::syntax::ast::Formula;

/// How many members of a family of properties are looked at in one state.
const MOST_MEMBERS: usize = 1_000;

/// A name with its value. Values are text, which keeps all 64 bits on the way to the page.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Named {
    pub name: String,
    pub value: String,
}

impl std::fmt::Display for Named {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} = {}", self.name, self.value)
    }
}

impl Named {
    /// Nothing for a cell that the user did not declare.
    pub fn cell(program: &Program, cell: Cell, value: i64) -> Option<Self> {
        crate::needs::memory();
        let (variable, name) = (program.code.variable_of(cell), program.code.cell_name(cell));
        let name = if variable.kind == VariableKind::Condition { format!("waiting({name})") } else { name };
        variable.kind.is_shown().then(|| Self { name, value: cell_value(program, cell, value) })
    }
}

/// A memory for trying something out, whose writes do not reach the real one.
pub struct Overlay<'a> {
    memory: &'a [i64],
    pub writes: BTreeMap<Cell, i64>,
}

impl<'a> Overlay<'a> {
    pub fn new(memory: &'a [i64], writes: impl IntoIterator<Item = (Cell, i64)>) -> Self {
        crate::needs::memory();
        Self { memory, writes: writes.into_iter().collect() }
    }
}

impl Memory for Overlay<'_> {
    fn read(&mut self, cell: Cell) -> i64 {
        self.writes.get(&cell).copied().unwrap_or(self.memory[cell as usize])
    }

    fn write(&mut self, cell: Cell, value: i64) {
        self.writes.insert(cell, value);
    }
}

pub fn cell_value(program: &Program, cell: Cell, value: i64) -> String {
    let variable = program.code.variable_of(cell);
    match variable.kind {
        VariableKind::Mutex => if value == 0 { "free" } else { "locked" }.into(),
        _ => program.code.show(variable.ty, value),
    }
}

/// Each variable that the user declared. An array is a list, which ends in `…` after `most` elements.
pub fn memory<'a>(program: &'a Program, cells: &'a [i64], most: usize) -> impl Iterator<Item = Named> + 'a {
    program.code.variables.iter().filter(|variable| variable.kind.is_shown()).map(move |variable| {
        let values = variable.cells().take(most).map(|cell| cell_value(program, cell as Cell, cells[cell]));
        let values = values.collect::<Vec<_>>().join(", ");
        let value = match variable.length {
            Some(length) => format!("[{values}{}]", if length as usize > most { ", …" } else { "" }),
            None => values,
        };
        let name = &variable.name;
        let is_condition = variable.kind == VariableKind::Condition;
        Named { name: if is_condition { format!("waiting({name})") } else { name.clone() }, value }
    })
}

/// A thread's locals, each once. One that a later local hides gets a prime, unless both have the same value.
pub fn locals(program: &Program, thread: &Thread) -> Vec<Named> {
    let mut shown: Vec<Named> = vec![];
    for local in program.locals_at(thread.position).into_iter().rev() {
        let Some(mut name) = local.name.clone() else { continue };
        let value = program.code.show(local.ty, thread.locals[local.slot as usize]);
        while shown.iter().any(|other| other.name == name && other.value != value) {
            name.push('\'');
        }
        if !shown.iter().any(|other| other.name == name) {
            shown.push(Named { name, value });
        }
    }
    shown.reverse();
    shown
}

/// What a thread has read for the command that it is in the middle of, where each access is a step.
pub fn read_so_far(program: &Program, thread: &Thread) -> Vec<Named> {
    let read = program.locals_at(thread.position).into_iter().filter_map(|local| {
        let value = program.code.show(local.ty, thread.locals[local.slot as usize]);
        Some(Named { name: program.one_line(local.read?), value })
    });
    read.collect()
}

/// The writes in a thread's store buffer, oldest first.
pub fn buffer(program: &Program, thread: &Thread) -> Vec<Named> {
    thread.buffer.iter().filter_map(|&(cell, value)| Named::cell(program, cell, value)).collect()
}

/// The variables that a step changed, with their new values.
pub fn changes<'a>(program: &'a Program, step: &'a Step) -> impl Iterator<Item = Named> + 'a {
    let changed = step.writes.iter().filter(|write| write.old != write.new);
    changed.filter_map(|write| Named::cell(program, write.cell, write.new))
}

/// The lock whose queue a cell is a part of.
pub fn lock_of_queue(program: &Program, cell: Cell) -> Option<Cell> {
    let variable = |id: u32| &program.code.variables[id as usize];
    let queue =
        program.code.queues.iter().find(|queue| variable(queue.places).cells().contains(&(cell as usize)))?;
    Some(variable(queue.lock).first_cell + (cell - variable(queue.places).first_cell) / queue.seats)
}

/// Whether a step that tried to take a lock has put its thread into that lock's queue.
pub fn joins_queue(program: &Program, step: &Step) -> bool {
    let mut taken_seats = step.writes.iter().filter(|write| write.old == 0 && write.new > 0);
    step.rule == Rule::Lock && taken_seats.any(|write| lock_of_queue(program, write.cell).is_some())
}

/// The lock that a thread waits for, if its command does not name it plainly: the `m` of `wait(c, m)`, or `stick[1]`.
pub fn unnamed_lock(program: &Program, thread: &Thread) -> Option<Cell> {
    let command = program.command(thread.position);
    let is_named =
        |name: String| command.contains(&format!("({name})")) || command.starts_with(&format!("{name}."));
    let lock = program.awaited_lock(thread)?;
    let is_condition = program.code.variable_of(lock).kind == VariableKind::Condition;
    (!is_condition && !is_named(program.code.cell_name(lock))).then_some(lock)
}

/// The other threads that a step took out of a lock's queue, given the state after it.
pub fn woken(program: &Program, step: &Step, state: &State) -> Vec<ThreadId> {
    let left = step.writes.iter().filter(|write| write.old > 0 && write.new == 0);
    let mut locks: Vec<Cell> = left.filter_map(|write| lock_of_queue(program, write.cell)).collect();
    locks.dedup();
    if locks.is_empty() {
        return vec![];
    }
    let mut before = state.clone();
    step.writes.iter().for_each(|write| before.memory[write.cell as usize] = write.old);
    let woken = locks.into_iter().flat_map(|lock| {
        let still_waiting = program.queue_of(lock, state);
        program.queue_of(lock, &before).into_iter().filter(move |id| !still_waiting.contains(id))
    });
    woken.filter(|&id| id != step.turn.thread).collect()
}

/// The properties that this state breaks by itself: mutual exclusion, invariants, and at the end each `finally`.
pub fn broken_properties(program: &Program, state: &State) -> Vec<String> {
    let annotations = &program.annotations;
    let is_crowded = annotations.critical.is_some_and(|cell| state.memory[cell as usize] > 1);
    let mut broken: Vec<String> = is_crowded.then(|| "mutual exclusion".into()).into_iter().collect();
    let has_ended = matches!(state.outcome, Outcome::Exited | Outcome::Finished);
    for property in &annotations.properties {
        let condition = match &property.formula {
            Formula::Invariant(condition) => condition,
            Formula::Finally(condition) if has_ended => condition,
            _ => continue,
        };
        let members = property.family.as_ref().map_or(0..=0, |family| family.low..=family.high);
        let mut memory = Overlay::new(&state.memory, []);
        let mut is_false =
            |index| evaluate(&program.code, condition, &mut vec![index], &mut memory, &mut 0) == Ok(0);
        if members.take(MOST_MEMBERS).any(&mut is_false) {
            broken.push(property.name.clone());
        }
    }
    broken
}

/// Those of them that held before the step that led to this state.
pub fn newly_broken(program: &Program, step: &Step, state: &State) -> Vec<String> {
    let mut broken = broken_properties(program, state);
    if !broken.is_empty() {
        let mut before =
            State { pool: Default::default(), memory: state.memory.clone(), outcome: Outcome::Running };
        step.writes.iter().for_each(|write| before.memory[write.cell as usize] = write.old);
        let already = broken_properties(program, &before);
        broken.retain(|name| !already.contains(name));
    }
    broken
}
