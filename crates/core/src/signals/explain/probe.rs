//! Trial steps, which note what they read. That ties a wait to the signals that concern it.

use std::collections::{BTreeMap, BTreeSet};

use crate::semantics::program::Cell;
use crate::semantics::{Memory, evaluate};
use crate::signals::views::meaning::{Member, Signals};

pub struct Probe<'a> {
    memory: &'a [i64],
    /// The cells that now differ from `memory`.
    pub changes: BTreeMap<Cell, i64>,
    pub reads: BTreeSet<Cell>,
}

impl<'a> Probe<'a> {
    pub fn new(memory: &'a [i64]) -> Self {
        Self { memory, changes: BTreeMap::new(), reads: BTreeSet::new() }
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
pub fn cells_of(signals: &Signals, member: Member, memory: &[i64]) -> BTreeSet<Cell> {
    let (signal, mut probe) = (signals.signal(member), Probe::new(memory));
    // A meaning comes before a level.
    if let Some(expr) = signal.expressions().find(|expr| expr.uses_memory()) {
        let mut work = 0;
        // What it read before a fault is just as useful.
        _ = evaluate(
            &signals.program.code,
            expr,
            &mut signals.indices(member).to_vec(),
            &mut probe,
            &mut work,
        );
        // Callers stop once the budget is spent.
        _ = signals.budget.spend(work);
    }
    probe.reads
}
