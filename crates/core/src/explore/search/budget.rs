//! The limits of a search.

use std::fmt;

use crate::words::{large_count, thousands};

/// Why a search left part of the space out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cutoff {
    States(usize),
    /// The search's own cap, in bytes.
    Memory(usize),
    /// The system would give no more memory.
    SystemMemory,
    Work,
    /// One state has more successors than fit.
    Successors,
    /// Forks in loops have made too many threads that all differ.
    DistinctThreads,
    /// Threads pile up without bound, so no search could end.
    Infinite,
    /// There is a fair infinite run, but thread IDs grow along it, so no state comes round again.
    GrowingIds,
    /// A counterexample exists, but has too many steps to give.
    RunLength,
    /// The stepper refused a step.
    Step(crate::semantics::Limit),
}

/// The most threads in different local states at one time, in a program that forks in a loop.
pub const DISTINCT_THREADS: usize = 500;
/// The most steps in a counterexample.
pub const RUN_LENGTH: usize = 4_000_000;

impl fmt::Display for Cutoff {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::States(states) => {
                write!(f, "the limit of {} was reached", large_count(*states, "state"))
            }
            Self::Memory(bytes) => write!(f, "the limit of {} MB of memory was reached", bytes / 1_000_000),
            Self::SystemMemory => write!(f, "the system has no more memory to give"),
            Self::Work => write!(f, "the limit on the work of one search was reached"),
            Self::Successors => write!(f, "the limit on the size of one state's successors was reached"),
            Self::DistinctThreads => {
                write!(f, "the limit of {DISTINCT_THREADS} different threads forked in loops was reached")
            }
            Self::Infinite => write!(f, "threads can pile up without limit, so the states never run out"),
            Self::GrowingIds => write!(f, "thread IDs grow without limit"),
            Self::RunLength => {
                write!(f, "the limit of {} steps in a run was reached", thousands(RUN_LENGTH))
            }
            Self::Step(limit) => write!(f, "{limit}"),
        }
    }
}

/// What one walk may spend.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub states: usize,
    pub bytes: usize,
    pub work: u64,
    /// From so many states on, and before it gives up, it sends scouts ahead and asks whether the space is infinite.
    pub large: Option<usize>,
}

/// Keeps a walk within its memory. Any table may double at the next step, so it always asks for twice what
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
            return Err(Cutoff::Memory(self.limit));
        }
        // The system may allow less than the limit, and running into that would abort the process. Memory
        // that is never touched costs nothing to try for, except in wasm, which cannot give it back.
        if used > self.granted + SLICE && !cfg!(target_family = "wasm") {
            let mut trial = Vec::<u8>::new();
            trial.try_reserve_exact(used + 8 * SLICE).map_err(|_| Cutoff::SystemMemory)?;
            std::hint::black_box(&trial);
            self.granted = used;
        }
        Ok(())
    }
}
