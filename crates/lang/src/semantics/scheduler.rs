//! Who goes next. A scheduler is a function of the run so far, so going back and on again repeats it.

use std::collections::{BTreeMap, BTreeSet};

use super::program::Program;
use super::state::{Outcome, State, Step};
use super::turn::{Action, ThreadId, Turn};

/// The random scheduler gives every `RESCUE`th step to the longest waiter, once that has waited `PATIENCE`
/// steps. So no wait is longer than `PATIENCE` plus `RESCUE` times the threads in the pool when it began.
const RESCUE: u64 = 4;
const PATIENCE: u64 = 8;
/// A store buffer gets its thread's turn at the latest when that thread has taken this many steps since a flush.
const BUFFER_PATIENCE: u32 = 4;
/// Above this many threads, counting along the pool at each step would make long runs quadratic.
const COUNTABLE: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheduler {
    RoundRobin,
    Random {
        seed: u64,
    },
    /// Round-robin among the others. It is unfair, and has no turn to give when that thread is alone.
    Starve(ThreadId),
}

/// How long each thread has gone without a step, and what else schedulers ask of the past.
#[derive(Clone, Debug)]
pub struct Waits {
    steps: u64,
    last: Option<ThreadId>,
    threads: BTreeMap<ThreadId, Waiter>,
    /// By the time at which the wait began.
    queue: BTreeSet<(u64, ThreadId)>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Waiter {
    since: u64,
    choices: u32,
    /// Its own steps since its store buffer was last empty or flushed.
    unflushed: u32,
}

impl Waits {
    pub fn new(state: &State) -> Self {
        let mut waits = Self { steps: 0, last: None, threads: BTreeMap::new(), queue: BTreeSet::new() };
        state.pool.keys().for_each(|&id| waits.begin(id, Waiter::default()));
        waits
    }

    /// Takes note of a step, given the state after it.
    pub fn record(&mut self, step: &Step, state: &State) {
        let id = step.turn.thread;
        self.steps += 1;
        self.last = Some(id);
        let before = self.threads.remove(&id).unwrap_or_default();
        self.queue.remove(&(before.since, id));
        if let Some(thread) = state.pool.get(&id) {
            let is_fresh = thread.buffer.is_empty() || step.turn.action == Action::Flush;
            let choices = before.choices + u32::from(step.turn.branch().is_some());
            self.begin(
                id,
                Waiter { choices, unflushed: if is_fresh { 0 } else { before.unflushed + 1 }, ..before },
            );
        }
        if let Some(child) = step.forked {
            self.begin(child, Waiter::default());
        }
    }

    fn begin(&mut self, id: ThreadId, waiter: Waiter) {
        self.threads.insert(id, Waiter { since: self.steps, ..waiter });
        self.queue.insert((self.steps, id));
    }

    /// The real steps taken so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The steps that others have taken since this thread's last one, or since it was forked.
    pub fn of(&self, id: ThreadId) -> u64 {
        self.threads.get(&id).map_or(0, |waiter| self.steps - waiter.since)
    }
}

impl Scheduler {
    pub fn next(self, program: &Program, state: &State, waits: &Waits) -> Option<Turn> {
        if state.outcome != Outcome::Running {
            return None;
        }
        let thread = match self {
            Self::RoundRobin => in_turn(state, waits).next()?,
            Self::Starve(victim) => in_turn(state, waits).find(|&id| id != victim)?,
            Self::Random { seed } => at_random(state, waits, draw(seed, 2 * waits.steps))?,
        };
        Some(self.turn_of(program, state, waits, thread))
    }

    /// The turn of a given thread or of its store buffer. Only the random scheduler does not take branches in order.
    fn turn_of(self, program: &Program, state: &State, waits: &Waits, id: ThreadId) -> Turn {
        let Some(thread) = state.pool.get(&id) else { return id.into() };
        let waiter = waits.threads.get(&id).copied().unwrap_or_default();
        let random = match self {
            Self::Random { seed } => Some(draw(seed, 2 * waits.steps + 1)),
            _ => None,
        };
        let is_due =
            waiter.unflushed >= BUFFER_PATIENCE || random.is_some_and(|number| mix(number).is_multiple_of(3));
        if thread.stall(&program.code).is_some() || (is_due && !thread.buffer.is_empty()) {
            return Turn::flush(id);
        }
        let number = random.unwrap_or(waiter.choices.into());
        Turn::step(id, state.branches(program, thread).map(|branches| (number % u64::from(branches)) as u32))
    }
}

/// The pool's IDs, going round from the one after the last to step.
fn in_turn(state: &State, waits: &Waits) -> impl Iterator<Item = ThreadId> {
    let first = waits.last.map_or(0, |last| last + 1);
    state.pool.range(first..).chain(state.pool.range(..first)).map(|(&id, _)| id)
}

fn at_random(state: &State, waits: &Waits, number: u64) -> Option<ThreadId> {
    let &(since, longest) = waits.queue.first()?;
    if waits.steps.is_multiple_of(RESCUE) && waits.steps - since >= PATIENCE {
        return Some(longest);
    }
    if state.pool.len() <= COUNTABLE {
        return state.pool.keys().nth((number % state.pool.len() as u64) as usize).copied();
    }
    let highest = *state.pool.last_key_value()?.0;
    let from = (number % (u64::from(highest) + 1)) as ThreadId;
    state.pool.range(from..).next().map(|(&id, _)| id)
}

fn draw(seed: u64, index: u64) -> u64 {
    mix(mix(seed).wrapping_add(index))
}

/// SplitMix64's output function. Ours, not a library's, because a seed must give the same run in every release.
pub fn mix(value: u64) -> u64 {
    let mut bits = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
