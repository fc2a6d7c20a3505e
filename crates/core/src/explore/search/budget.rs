//! The limits of a search.

use crate::semantics::program::Slot;
use crate::semantics::{Limit, Position};

/// Why a search left part of the space out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cutoff {
    States(usize),
    /// It held `used` bytes, and its tables could not grow within `limit`. That is `None` if the system refused.
    Memory {
        used: usize,
        limit: Option<usize>,
    },
    Work,
    /// One state has more successors than fit.
    Successors,
    /// Forks in loops have made too many threads that all differ.
    DistinctThreads,
    /// The number of threads grows without bound, so no search could end.
    Infinite,
    /// A local grows without bound.
    Counter(Counter),
    /// There is a fair infinite run, but thread IDs grow along it, so no state occurs twice.
    GrowingIds,
    /// There is a cycle that is fair if alike threads can take turns, but no way to take turns was found.
    AlikeThreads,
    /// A counterexample exists, but has too many steps to give.
    RunLength,
    /// The stepper refused a step.
    Step(Limit),
    /// It had found a fault, and the work allowed after that was used up.
    Faulted,
    /// It had found a run that breaks each property, and only faults were left to look for in a large space.
    Answered,
    /// It is still going on.
    Unfinished,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counter {
    /// A place in the loop that counts.
    pub position: Position,
    pub slot: Slot,
}

/// The most threads in different local states at one time, in a program that forks in a loop.
pub const DISTINCT_THREADS: usize = 500;
/// The most steps in a counterexample.
pub const RUN_LENGTH: usize = 4_000_000;

/// What one search may spend.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub states: usize,
    pub bytes: usize,
    pub work: u64,
    /// The work allowed for the other goals once a fault has been found.
    pub after_fault: u64,
    /// After this much work it first tries random runs, and asks whether the space is infinite.
    pub first_look: Option<u64>,
    /// From this look on, counted from 1, it may stop with [`Cutoff::Answered`].
    pub answers_at_look: Option<u32>,
}

impl Budget {
    /// A search that ends after so much work and for no other reason, except memory.
    pub fn of_work(work: u64, bytes: usize) -> Self {
        Self {
            states: usize::MAX,
            bytes,
            work,
            after_fault: u64::MAX,
            first_look: None,
            answers_at_look: None,
        }
    }
}

/// Keeps a search within its memory. Any table may double at the next step, so it always asks for twice what
/// is in use.
pub struct Room {
    limit: usize,
    granted: usize,
}

impl Room {
    pub fn new(limit: usize) -> Self {
        Self { limit, granted: 0 }
    }

    /// `parts` are the sizes of things that grow by themselves.
    pub fn admit(&mut self, parts: &[usize]) -> Result<(), Cutoff> {
        const SLICE: usize = 16 << 20;
        let used: usize = parts.iter().sum();
        // Wasm also keeps the holes that outgrown tables leave, and those of the largest stay empty.
        let leaves_holes = used > self.limit / 3 || parts.iter().any(|&part| part > self.limit / 4);
        if used > self.limit / 2 || cfg!(target_family = "wasm") && leaves_holes {
            return Err(Cutoff::Memory { used, limit: Some(self.limit) });
        }
        // The system may allow less than the limit, and running into that would abort the process. Memory
        // that is never touched costs nothing to try for, except in wasm, which cannot give it back.
        if used > self.granted + SLICE && !cfg!(target_family = "wasm") {
            let mut trial = Vec::<u8>::new();
            trial.try_reserve_exact(used + 8 * SLICE).map_err(|_| Cutoff::Memory { used, limit: None })?;
            std::hint::black_box(&trial);
            self.granted = used;
        }
        Ok(())
    }
}
