//! Shared memory, as one thread's step sees it.

use super::program::Cell;
use super::stop::FaultKind;

/// Reading takes `&mut self` so that a caller can note what a step depends on.
pub trait Memory {
    fn read(&mut self, cell: Cell) -> i64;

    fn write(&mut self, cell: Cell, value: i64);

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
