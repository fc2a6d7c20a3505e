//! Limits on time and memory. Both are counted, not measured, so every machine gives the same verdict.

use std::cell::Cell;

/// What one set of views may store. There are at most two at a time.
pub const BYTES: u64 = 300 << 20;

/// What ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Work,
    Bytes,
    /// One step or one annotation passed a limit of the stepper.
    Step,
}

pub struct Budget {
    /// In units of about one operation of the stepper.
    most_work: u64,
    work: Cell<u64>,
    bytes: Cell<u64>,
}

impl Budget {
    pub fn new(most_work: u64) -> Self {
        Self { most_work, work: Cell::new(0), bytes: Cell::new(0) }
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    pub fn left(&self) -> u64 {
        self.most_work.saturating_sub(self.work.get())
    }

    pub fn is_spent(&self) -> bool {
        self.work.get() > self.most_work
    }

    pub fn spend(&self, work: usize) -> Result<(), Exhausted> {
        self.work.set(self.work.get() + work as u64);
        if self.is_spent() { Err(Exhausted::Work) } else { Ok(()) }
    }

    pub fn store(&self, bytes: usize) -> Result<(), Exhausted> {
        self.bytes.set(self.bytes.get() + bytes as u64);
        if self.bytes.get() <= BYTES { self.spend(bytes / 4) } else { Err(Exhausted::Bytes) }
    }
}
