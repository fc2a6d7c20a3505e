//! Trial steps, which note what they read. By that a wait is tied to the signals that concern it.

use std::collections::BTreeMap;

use super::trusted::meaning::{Member, Signals};
use super::trusted::set::Set;
use crate::semantics::program::Cell;
use crate::semantics::{Memory, evaluate};

pub struct Probe<'a> {
    memory: &'a [i64],
    /// The cells that now differ from `memory`.
    pub changes: BTreeMap<Cell, i64>,
    pub reads: Set,
}

impl<'a> Probe<'a> {
    pub fn new(memory: &'a [i64]) -> Self {
        Self { memory, changes: BTreeMap::new(), reads: Set::default() }
    }
}

impl Memory for Probe<'_> {
    fn read(&mut self, cell: Cell) -> i64 {
        self.reads.insert(cell);
        self.changes.get(&cell).copied().unwrap_or(self.memory[cell as usize])
    }

    fn write(&mut self, cell: Cell, value: i64) {
        if value == self.memory[cell as usize] {
            self.changes.remove(&cell);
        } else {
            self.changes.insert(cell, value);
        }
    }
}

/// The cells that decide whether a signal is set, or its level if it is never set.
pub fn cells_of(signals: &Signals, member: Member, memory: &[i64]) -> Set {
    let (signal, index) = signals.describe(member);
    let mut probe = Probe::new(memory);
    if let Some(expr) = signal.means.as_ref().or(signal.level.as_ref()) {
        let mut work = 0;
        // What it read before a fault is as good a guide.
        _ = evaluate(&signals.program.code, expr, &mut index.into_iter().collect(), &mut probe, &mut work);
        // Callers stop once the budget is spent.
        _ = signals.budget.spend(work);
    }
    probe.reads
}
