//! The state space with no reduction: thread IDs, every local, and each step by itself through [`State::step`].

use super::layout::{Layout, Packed};
use super::properties::Questions;
use super::properties::conditions::Conditions;
use super::search::budget::Cutoff;
use super::search::space::{Actor, Arc, Batch, Choice, FLUSH, Label, Labels, Member, Space, Target};
use crate::limits;
use crate::semantics::{
    Action, Outcome, Program, Stall, State, Step, StepError, Thread, ThreadId, Turn, could_pass,
};
use crate::syntax::ast::MemoryModel;

/// A state is the packed memory and then, for each thread, a head word, its locals and any store buffer.
pub struct Exact {
    pub program: Program,
    pub layout: Layout,
    /// Whether a write had to wait for room in a store buffer.
    pub filled_a_buffer: bool,
    conditions: Conditions,
    labels: Labels,
}

/// What [`State::step`] costs, in the search's units of work.
const STEP_COST: usize = 12;

/// A head word holds these from the top: the ID, the position, and the number of locals.
const POSITION_BITS: u32 = 24;
const COUNT_BITS: u32 = 12;

impl Exact {
    pub fn new(program: &Program, questions: &Questions) -> Self {
        let layout = Layout::new(program, |_| true);
        let conditions = Conditions::new(&program.code, &layout, questions);
        Self {
            program: program.clone(),
            layout,
            filled_a_buffer: false,
            conditions,
            labels: Labels::default(),
        }
    }

    fn has_buffers(&self) -> bool {
        matches!(self.program.code.model, MemoryModel::Tso { .. })
    }

    fn pack(&self, state: &State, words: &mut Vec<u64>) {
        self.layout.pack(&state.memory, words);
        for (&id, thread) in &state.pool {
            let head = u64::from(id) << POSITION_BITS | u64::from(thread.position);
            words.push(head << COUNT_BITS | thread.locals.len() as u64);
            words.extend(thread.locals.iter().map(|&value| value as u64));
            if self.has_buffers() {
                words.push(thread.buffer.len() as u64);
                words.extend(thread.buffer.iter().flat_map(|&(cell, value)| [u64::from(cell), value as u64]));
            }
        }
    }

    fn threads(&self, state: &[u64]) -> impl Iterator<Item = (ThreadId, Thread)> {
        let mut rest = state[self.layout.words..].iter().copied();
        std::iter::from_fn(move || {
            let head = rest.next()?;
            let locals =
                rest.by_ref().take(head as usize % (1 << COUNT_BITS)).map(|value| value as i64).collect();
            let mut thread = Thread::new((head >> COUNT_BITS) as u32 % (1 << POSITION_BITS), locals);
            for _ in 0..if self.has_buffers() { rest.next()? } else { 0 } {
                thread.buffer.push((rest.next()? as u32, rest.next()? as i64));
            }
            Some(((head >> (COUNT_BITS + POSITION_BITS)) as ThreadId, thread))
        })
    }
}

pub fn member(program: &Program, actor: Actor, thread: &Thread) -> Member {
    Member {
        actor,
        count: 1,
        buffered: !thread.buffer.is_empty(),
        waiting: program.annotations.strong_fairness && program.node(thread.position).wait.is_some(),
        trying: program.code.is_trying(thread),
    }
}

/// The label of a step between two states, in which each thread is an actor.
pub fn label(program: &Program, before: &State, step: &Step, after: &State) -> Label {
    let actor = step.turn.thread;
    Label {
        actor,
        next: after.pool.contains_key(&actor).then_some(actor),
        flush: step.turn.action == Action::Flush,
        progress: step.progress,
        passed: step.passed,
        entered: step.entered,
        trying: program.code.is_trying(&before.pool[&actor]),
    }
}

impl Space for Exact {
    fn initial(&mut self) -> Vec<u64> {
        let mut words = vec![];
        self.pack(&State::new(&self.program), &mut words);
        words
    }

    fn expand(&mut self, words: &[u64], batch: &mut Batch) {
        batch.extra_work += self.conditions.take_work();
        let (pool, memory) = (self.threads(words).collect(), self.layout.unpack(words));
        let state = State { pool, memory, outcome: Outcome::Running };
        for turn @ Turn { thread: actor, action } in state.turns(&self.program) {
            let branch = if action == Action::Flush { FLUSH } else { action.branch().unwrap_or(0) };
            let mut next = state.clone();
            let result = next.step(&self.program, turn);
            let operations = result
                .as_ref()
                .map_or(limits::STEP_WORK, |step| step.fault.map_or(step.work, |fault| fault.work));
            batch.extra_work += STEP_COST + state.pool.len() + (state.memory.len() + operations) / 4;
            match result {
                Ok(step) => {
                    self.filled_a_buffer |= step.stalled == Some(Stall::Full);
                    let target = match step.fault {
                        Some(_) => Target::Fault,
                        None if next == state => Target::Same,
                        None => {
                            let start = batch.words.len();
                            self.pack(&next, &mut batch.words);
                            batch.seal(start)
                        }
                    };
                    let label = self.labels.number(label(&self.program, &state, &step, &next));
                    let recurs = !step.progress && step.fault.is_none();
                    batch.arcs.push(Arc { choice: Choice { actor, branch }, label, recurs, target });
                }
                Err(StepError::Limit(limit)) => batch.leave_out(actor, Cutoff::Step(limit)),
                Err(error) => unreachable!("the turn was made for this state: {error}"),
            }
            if batch.is_full() {
                return;
            }
        }
    }

    fn labels(&self) -> &Labels {
        &self.labels
    }

    fn members(&self, state: &[u64]) -> Vec<Member> {
        self.threads(state).map(|(id, thread)| member(&self.program, id, &thread)).collect()
    }

    fn is_end(&self, state: &[u64]) -> bool {
        state.len() == self.layout.words
    }

    fn holds(&mut self, state: &[u64], condition: usize) -> Option<bool> {
        self.conditions.holds(&self.program.code, &self.layout, state, condition)
    }

    fn could_pass(&mut self, state: &[u64], actor: Actor) -> bool {
        let memory = &mut Packed { layout: &self.layout, words: state };
        self.threads(state).any(|(id, thread)| id == actor && could_pass(&self.program.code, &thread, memory))
    }

    fn bytes(&self) -> usize {
        self.conditions.bytes() + self.labels.bytes()
    }
}

const _: () = assert!(limits::LOCALS < 1 << COUNT_BITS && limits::INLINED_SIZE < 1 << (POSITION_BITS - 2));
