//! A few real runs under random schedules. They show who changes what, far more cheaply than views do.

use crate::semantics::{Code, CopyOnWrite, PoolChange, Thread, branches, mix, step_thread};
use crate::signals::views::budget::Budget;
use crate::signals::views::table::Table;

/// There are at least two runs, and more until one of these is reached.
const RUNS: u64 = 64;
const WORK: u64 = 150_000;
const MOST_EVENTS: usize = 5_000;
/// A run is cut after this many steps for each thread that lead to no new memory and no new thread.
const IDLE_STEPS: usize = 60;

pub struct Samples {
    /// The first is the initial memory.
    pub memories: Table<Vec<i64>>,
    pub runs: Vec<Run>,
}

pub struct Run {
    /// Each thread as it began, in order of birth.
    pub threads: Vec<Thread>,
    pub events: Vec<Event>,
    /// Whether every thread came to its end.
    pub is_finished: bool,
}

/// A step that changes memory or the pool.
pub struct Event {
    pub thread: usize,
    pub before: u32,
    pub after: u32,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Write,
    Fork(usize),
    End,
    Exit,
}

impl Samples {
    /// `None` if not even one run fits the budget.
    pub fn of(code: &Code, budget: &Budget) -> Option<Self> {
        let mut samples = Self { memories: Table::default(), runs: vec![] };
        let start = budget.work();
        samples.memories.add(code.initial_memory.clone());
        for seed in 0..RUNS {
            let run = samples.run(code, seed, budget)?;
            samples.runs.push(run);
            if budget.work() > start + WORK && seed > 0 {
                break;
            }
        }
        Some(samples)
    }

    /// The least and the greatest value that a cell was seen to hold.
    pub fn extremes(&self, cell: u32) -> (i64, i64) {
        let values = self.memories.values().iter().map(|memory| memory[cell as usize]);
        values.fold((i64::MAX, i64::MIN), |(least, most), value| (least.min(value), most.max(value)))
    }

    fn run(&mut self, code: &Code, seed: u64, budget: &Budget) -> Option<Run> {
        let mut run = Run { threads: code.threads.clone(), events: vec![], is_finished: false };
        let mut pool: Vec<(usize, Thread)> = code.threads.iter().cloned().enumerate().collect();
        let (mut seen, mut before, mut idle, mut turn) = (vec![true], 0, 0, 0);
        for count in seed << 32.. {
            if pool.is_empty() || idle > IDLE_STEPS * (pool.len() + 2) || run.events.len() > MOST_EVENTS {
                break;
            }
            // Some runs switch threads at every step, and others seldom.
            let random = mix(count) as usize;
            if random.is_multiple_of(1 + seed as usize % 4 * 2) || turn >= pool.len() {
                turn = (random >> 8) % pool.len();
            }
            let ((id, thread), mut memory) = (&mut pool[turn], CopyOnWrite::new(&self.memories[before]));
            let branch = branches(code, thread, &mut memory)
                .map_or(0, |count| (mix(random as u64) % u64::from(count)) as u32);
            let Ok(step) = step_thread(code, thread, &mut memory, branch) else { break };
            let (id, changed) = (*id, memory.changed());
            budget.spend(20 + step.work + changed.as_ref().map_or(0, Vec::len)).ok()?;
            let after = changed.map_or(before, |memory| self.memories.add(memory).0);
            seen.resize(self.memories.count() as usize, false);
            idle = if std::mem::replace(&mut seen[after as usize], true) { idle + 1 } else { 0 };
            let kind = match step.effect {
                PoolChange::None if after == before => continue,
                PoolChange::None => Kind::Write,
                PoolChange::Exit => Kind::Exit,
                PoolChange::End => {
                    pool.swap_remove(turn);
                    Kind::End
                }
                PoolChange::Fork(child) => {
                    pool.push((run.threads.len(), child.clone()));
                    run.threads.push(child);
                    Kind::Fork(run.threads.len() - 1)
                }
            };
            run.events.push(Event { thread: id, before, after, kind });
            before = after;
            match kind {
                Kind::Exit => break,
                Kind::Write => {}
                Kind::End | Kind::Fork(_) => idle = 0,
            }
        }
        run.is_finished = pool.is_empty();
        Some(run)
    }
}
