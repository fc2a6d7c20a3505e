//! Shared memory, as one thread's step sees it.

use std::collections::BTreeMap;

use super::program::Cell;
use super::stop::FaultKind;

/// Reading takes `&mut self` so that a caller can note what a step depends on.
pub trait Memory {
    fn read(&mut self, cell: Cell) -> i64;

    fn write(&mut self, cell: Cell, value: i64);

    /// Notes that a read was answered by the thread's own store buffer.
    fn forwarded(&mut self, _cell: Cell) {}

    /// A read-modify-write, which gives the old value. `change` gives the new one, or `None` to write nothing.
    fn update(
        &mut self,
        cell: Cell,
        change: impl FnOnce(i64) -> Result<Option<i64>, FaultKind>,
    ) -> Result<i64, FaultKind> {
        let old = self.read(cell);
        if let Some(new) = change(old)? {
            self.write(cell, new);
        }
        Ok(old)
    }
}

impl Memory for Vec<i64> {
    fn read(&mut self, cell: Cell) -> i64 {
        self[cell as usize]
    }

    fn write(&mut self, cell: Cell, value: i64) {
        self[cell as usize] = value;
    }
}

/// A memory for trying something out. Reads go through to the real one, and writes do not.
pub(super) struct Trial<'a, M> {
    pub memory: &'a mut M,
    pub writes: BTreeMap<Cell, i64>,
}

impl<M: Memory> Memory for Trial<'_, M> {
    fn read(&mut self, cell: Cell) -> i64 {
        self.writes.get(&cell).copied().unwrap_or_else(|| self.memory.read(cell))
    }

    fn write(&mut self, cell: Cell, value: i64) {
        self.writes.insert(cell, value);
    }
}

/// A memory that is copied only when a step changes it.
pub struct CopyOnWrite<'a> {
    original: &'a [i64],
    copy: Option<Vec<i64>>,
}

impl<'a> CopyOnWrite<'a> {
    pub fn new(original: &'a [i64]) -> Self {
        Self { original, copy: None }
    }

    /// The memory as it is now, unless that is as it was.
    pub fn changed(self) -> Option<Vec<i64>> {
        self.copy.filter(|copy| copy != self.original)
    }
}

impl Memory for CopyOnWrite<'_> {
    fn read(&mut self, cell: Cell) -> i64 {
        self.copy.as_deref().unwrap_or(self.original)[cell as usize]
    }

    fn write(&mut self, cell: Cell, value: i64) {
        if self.read(cell) != value {
            self.copy.get_or_insert_with(|| self.original.to_vec())[cell as usize] = value;
        }
    }
}
