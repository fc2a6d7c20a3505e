//! The state space with no reduction: thread IDs, every local, and each step by itself through [`State::step`].

use super::layout::Layout;
use super::search::budget::Cutoff;
use super::search::scc::Actor;
use super::search::space::{Arc, Batch, Choice, Space, Target};
use crate::limits;
use crate::semantics::{Outcome, Program, State, StepError, Thread, Turn};

/// A state is the packed memory and then, for each thread, a head word and its locals.
pub struct Exact {
    pub layout: Layout,
}

/// What [`State::step`] costs, in the search's units of work.
const STEP_COST: usize = 12;

/// A head word holds these from the top: the ID, the position, and the number of locals.
const POSITION_BITS: u32 = 24;
const COUNT_BITS: u32 = 12;

impl Exact {
    pub fn new(program: &Program) -> Self {
        Self { layout: Layout::new(program, |_| true) }
    }

    fn pack(&self, state: &State, words: &mut Vec<u64>) {
        self.layout.pack(&state.memory, words);
        for (&id, thread) in &state.pool {
            let head = u64::from(id) << POSITION_BITS | u64::from(thread.position);
            words.push(head << COUNT_BITS | thread.locals.len() as u64);
            words.extend(thread.locals.iter().map(|&value| value as u64));
        }
    }

    /// It does not know how a program with no threads left has ended, and says that it finished.
    pub fn unpack(&self, words: &[u64]) -> State {
        let (memory, mut rest) = words.split_at(self.layout.words);
        let mut state =
            State { pool: [].into(), memory: self.layout.unpack(memory), outcome: Outcome::Finished };
        while let Some((&head, tail)) = rest.split_first() {
            let locals;
            (locals, rest) = tail.split_at(head as usize % (1 << COUNT_BITS));
            let position = (head >> COUNT_BITS) as u32 % (1 << POSITION_BITS);
            let thread = Thread::new(position, locals.iter().map(|&value| value as i64).collect());
            state.pool.insert((head >> (COUNT_BITS + POSITION_BITS)) as u32, thread);
            state.outcome = Outcome::Running;
        }
        state
    }
}

/// The turn that a choice in this space stands for.
pub fn turn(program: &Program, state: &State, Choice { actor, branch }: Choice) -> Turn {
    Turn::step(actor, program.branches(state.pool[&actor].position).map(|_| branch))
}

impl Space for Exact {
    type Model = Program;

    fn initial(&mut self, program: &Program) -> Vec<u64> {
        let mut words = vec![];
        self.pack(&State::new(program), &mut words);
        words
    }

    fn expand(&mut self, program: &Program, words: &[u64], batch: &mut Batch) {
        let state = self.unpack(words);
        for (&actor, thread) in &state.pool {
            for branch in 0..program.branches(thread.position).unwrap_or(1) {
                let (choice, mut next) = (Choice { actor, branch }, state.clone());
                let result = next.step(program, turn(program, &state, choice));
                let operations = result
                    .as_ref()
                    .map_or(limits::STEP_WORK, |step| step.fault.map_or(step.work, |fault| fault.work));
                batch.extra_work += STEP_COST + state.pool.len() + (state.memory.len() + operations) / 4;
                let (recurs, target) = match result {
                    Ok(step) if step.fault.is_some() => (false, Target::Fault),
                    Ok(step) if next == state => (!step.progress, Target::Same),
                    Ok(step) => {
                        let start = batch.words.len();
                        self.pack(&next, &mut batch.words);
                        (!step.progress, batch.seal(start))
                    }
                    Err(StepError::Limit(limit)) => (false, batch.refuse(Cutoff::Step(limit))),
                    Err(error) => unreachable!("the turn was made for this state: {error}"),
                };
                batch.arcs.push(Arc { choice, recurs, target });
                if batch.is_full() {
                    return;
                }
            }
        }
    }

    fn actors(&self, words: &[u64]) -> Vec<Actor> {
        self.unpack(words).pool.into_keys().collect()
    }
}

const _: () = assert!(limits::LOCALS < 1 << COUNT_BITS && limits::INLINED_SIZE < 1 << (POSITION_BITS - 2));
