//! The thread pool and shared memory, and the paper's TP rules on them.

use std::collections::{BTreeMap, BTreeSet};

use super::memory::Memory;
use super::program::{Cell, Position, Program};
use super::rule::Rule;
use super::stop::{Fault, Limit, Stop};
use super::thread::{PoolChange, Stall, Thread, ThreadStep, branches, could_pass, step_thread};
use super::turn::{Action, ThreadId, Turn};
use crate::limits;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub pool: BTreeMap<ThreadId, Thread>,
    pub memory: Vec<i64>,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    Running,
    Exited,
    /// Every thread reached `done`.
    Finished,
    /// The pool stays as it was, so that the fault can be looked at.
    Faulted,
}

/// What a step did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub turn: Turn,
    pub rule: Rule,
    /// Where the thread stood before it.
    pub position: Position,
    pub forked: Option<ThreadId>,
    /// The cells that it read, in order of address.
    pub reads: Vec<Cell>,
    /// The cells that it wrote, in order of address.
    pub writes: Vec<Write>,
    /// The cells that it read from the thread's own store buffer, in order of address.
    pub forwarded: Vec<Cell>,
    /// The write that it put into the thread's store buffer.
    pub buffered: Option<(Cell, i64)>,
    pub progress: bool,
    /// As [`ThreadStep::entered`].
    pub entered: bool,
    /// As [`ThreadStep::passed`].
    pub passed: bool,
    pub stalled: Option<Stall>,
    pub fault: Option<Fault>,
    /// As [`ThreadStep::ghost_fault`].
    pub ghost_fault: Option<Fault>,
    /// As [`ThreadStep::work`].
    pub work: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write {
    pub cell: Cell,
    pub old: i64,
    pub new: i64,
}

/// A turn that cannot be taken. The state is as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StepError {
    #[error("thread {0} is not in the pool, because the program has ended")]
    Ended(ThreadId),
    #[error("thread {0} is not in the pool")]
    NoSuchThread(ThreadId),
    #[error("thread {thread} has a choice to make: name its branch, from `{thread}:0` to `{thread}:{}`", branches - 1)]
    NeedsBranch { thread: ThreadId, branches: u32 },
    #[error("thread {0} has no choice to make here, so it has no branch to take")]
    NoChoice(ThreadId),
    #[error("thread {0} has no write in its store buffer, so there is nothing to flush")]
    EmptyBuffer(ThreadId),
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl State {
    pub fn new(program: &Program) -> Self {
        let pool: BTreeMap<_, _> = (0..).zip(program.code.threads.iter().cloned()).collect();
        let outcome = if pool.is_empty() { Outcome::Finished } else { Outcome::Running };
        Self { pool, memory: program.code.initial_memory.clone(), outcome }
    }

    /// How many branches the thread's next step chooses from, if it has a choice.
    pub fn branches(&self, program: &Program, thread: &Thread) -> Option<u32> {
        branches(&program.code, thread, &mut Draft::new(&self.memory))
    }

    /// Whether the thread is in a wait that it could get past in this memory.
    pub fn could_pass(&self, program: &Program, thread: &Thread) -> bool {
        could_pass(&program.code, thread, &mut Draft::new(&self.memory))
    }

    /// Every turn that can be taken next.
    pub fn turns(&self, program: &Program) -> Vec<Turn> {
        let mut turns = vec![];
        for (&id, thread) in self.pool.iter().filter(|_| self.outcome == Outcome::Running) {
            match self.branches(program, thread) {
                Some(count) => turns.extend((0..count).map(|branch| Turn::step(id, Some(branch)))),
                None => turns.push(id.into()),
            }
            turns.extend(thread.buffer.first().map(|_| Turn::flush(id)));
        }
        turns
    }

    /// The thread whose turn it is, if it can take that turn.
    pub fn scheduled(
        &self,
        program: &Program,
        Turn { thread: id, action }: Turn,
    ) -> Result<&Thread, StepError> {
        if self.outcome != Outcome::Running {
            return Err(StepError::Ended(id));
        }
        let thread = self.pool.get(&id).ok_or(StepError::NoSuchThread(id))?;
        if action == Action::Flush {
            return if thread.buffer.is_empty() { Err(StepError::EmptyBuffer(id)) } else { Ok(thread) };
        }
        match (self.branches(program, thread), action.branch()) {
            (None, None) => Ok(thread),
            (None, Some(_)) => Err(StepError::NoChoice(id)),
            (Some(branches), Some(branch)) if branch < branches => Ok(thread),
            (Some(branches), _) => Err(StepError::NeedsBranch { thread: id, branches }),
        }
    }

    pub fn step(&mut self, program: &Program, turn: Turn) -> Result<Step, StepError> {
        let mut thread = self.scheduled(program, turn)?.clone();
        let (position, pending) = (thread.position, thread.buffer.len());
        let mut draft = Draft::new(&self.memory);
        let result = match turn.action {
            Action::Flush => Ok(thread.flush(&mut draft)),
            action => step_thread(&program.code, &mut thread, &mut draft, action.branch().unwrap_or(0)),
        };
        let (done, fault) = match result {
            Ok(done) => (done, None),
            Err(Stop::Fault(fault)) => (ThreadStep::default(), Some(fault)),
            Err(Stop::Limit(limit)) => return Err(limit.into()),
        };
        let rule = match &done {
            _ if turn.action == Action::Flush => Rule::Flush,
            ThreadStep { stalled: Some(_), .. } => Rule::Stall,
            ThreadStep { failed: true, .. } => Rule::Retry,
            ThreadStep { effect: PoolChange::Exit, .. } => Rule::Exit,
            _ => program.node(position).rule(),
        };
        let ThreadStep { effect, progress, entered, passed, stalled, ghost_fault, work, .. } = done;
        let (buffered, forwarded) =
            (thread.buffer.get(pending).copied(), draft.forwarded.iter().copied().collect());
        let (reads, writes) = draft.finish();
        let forked = match fault {
            None => self.update_pool(program, turn.thread, thread, effect)?,
            Some(_) => {
                self.outcome = Outcome::Faulted;
                None
            }
        };
        for write in &writes {
            self.memory[write.cell as usize] = write.new;
        }
        Ok(Step {
            turn,
            rule,
            position,
            forked,
            reads,
            writes,
            forwarded,
            buffered,
            progress,
            entered,
            passed,
            stalled,
            fault,
            ghost_fault,
            work,
        })
    }

    /// TP-Lift, TP-Exit and TP-ThreadTerm. Gives the child's ID after a fork.
    fn update_pool(
        &mut self,
        program: &Program,
        id: ThreadId,
        thread: Thread,
        effect: PoolChange,
    ) -> Result<Option<ThreadId>, Limit> {
        match effect {
            PoolChange::None => {
                self.pool.insert(id, thread);
            }
            PoolChange::Fork(child) => {
                if self.pool.len() >= limits::THREADS {
                    return Err(Limit::Threads);
                }
                if (self.pool.len() + 1) * program.code.most_slots as usize > limits::POOL_LOCALS {
                    return Err(Limit::PoolLocals);
                }
                let child_id = self.pool.last_key_value().map_or(0, |(highest, _)| highest + 1);
                self.pool.extend([(id, thread), (child_id, child)]);
                return Ok(Some(child_id));
            }
            PoolChange::Exit => {
                self.pool.clear();
                self.outcome = Outcome::Exited;
            }
            PoolChange::End => {
                self.pool.remove(&id);
                if self.pool.is_empty() {
                    self.outcome = Outcome::Finished;
                }
            }
        }
        Ok(None)
    }

    /// The cells that the thread's next step would read, and whether that step would leave it where it is.
    pub fn preview(&self, program: &Program, thread: &Thread) -> (Vec<Cell>, bool) {
        let mut draft = Draft::new(&self.memory);
        let mut after = thread.clone();
        let step = step_thread(&program.code, &mut after, &mut draft, 0);
        let (reads, writes) = draft.finish();
        let idle = after == *thread && writes.iter().all(|write| write.old == write.new);
        (
            reads,
            step.is_ok_and(|step| step.failed || (idle && step.effect == PoolChange::None && !step.progress)),
        )
    }
}

/// Holds a step's writes back, so that a step that hits a limit leaves no trace.
struct Draft<'a> {
    memory: &'a [i64],
    reads: BTreeSet<Cell>,
    forwarded: BTreeSet<Cell>,
    writes: BTreeMap<Cell, i64>,
}

impl<'a> Draft<'a> {
    fn new(memory: &'a [i64]) -> Self {
        Self { memory, reads: BTreeSet::new(), forwarded: BTreeSet::new(), writes: BTreeMap::new() }
    }

    fn finish(self) -> (Vec<Cell>, Vec<Write>) {
        let write = |(cell, new)| Write { cell, old: self.memory[cell as usize], new };
        (self.reads.into_iter().collect(), self.writes.into_iter().map(write).collect())
    }
}

impl Memory for Draft<'_> {
    fn read(&mut self, cell: Cell) -> i64 {
        self.reads.insert(cell);
        self.writes.get(&cell).copied().unwrap_or(self.memory[cell as usize])
    }

    fn write(&mut self, cell: Cell, value: i64) {
        self.writes.insert(cell, value);
    }

    fn forwarded(&mut self, cell: Cell) {
        self.forwarded.insert(cell);
    }
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Exited => "exited",
            Self::Finished => "finished",
            Self::Faulted => "faulted",
        }
    }
}
