//! The thread pool and shared memory, and the paper's TP rules on them.

use std::collections::{BTreeMap, BTreeSet};

use super::memory::Memory;
use super::program::{Cell, Op, Position, Program};
use super::stop::{Fault, Limit, Stop};
use super::thread::{Effect, Thread, ThreadStep, step_thread};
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
    pub progress: bool,
    pub fault: Option<Fault>,
    /// As [`ThreadStep::work`].
    pub work: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Write {
    pub cell: Cell,
    pub old: i64,
    pub new: i64,
}

/// The first five are the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Seq,
    Fork,
    Loop,
    Exit,
    ThreadTerm,
    Assign,
    Local,
    Branch,
    Await,
    /// An attempt at an `await` that failed.
    Retry,
    Assert,
    Atomic,
    Either,
    Progress,
    For,
}

/// A turn that cannot be taken. The state is as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StepError {
    #[error("thread {0} is not in the pool, because the program has ended")]
    Ended(ThreadId),
    #[error("thread {0} is not in the pool")]
    NoSuchThread(ThreadId),
    #[error("thread {thread} is at an `either`: name its branch, from `{thread}:0` to `{thread}:{}`", branches - 1)]
    NeedsBranch { thread: ThreadId, branches: u32 },
    #[error("thread {0} is not at an `either`, so it has no branch to take")]
    NoChoice(ThreadId),
    #[error("thread {0} has no write in its store buffer, so there is nothing to flush")]
    EmptyBuffer(ThreadId),
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl State {
    pub fn new(program: &Program) -> Self {
        let pool = BTreeMap::from([(0, Thread::main(&program.code))]);
        Self { pool, memory: program.code.initial_memory.clone(), outcome: Outcome::Running }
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
            return Err(StepError::EmptyBuffer(id));
        }
        match (program.branches(thread.position), action.branch()) {
            (None, None) => Ok(thread),
            (None, Some(_)) => Err(StepError::NoChoice(id)),
            (Some(branches), Some(branch)) if branch < branches => Ok(thread),
            (Some(branches), _) => Err(StepError::NeedsBranch { thread: id, branches }),
        }
    }

    pub fn step(&mut self, program: &Program, turn: Turn) -> Result<Step, StepError> {
        let mut thread = self.scheduled(program, turn)?.clone();
        let position = thread.position;
        let mut draft = Draft::new(&self.memory);
        let result = step_thread(&program.code, &mut thread, &mut draft, turn.branch().unwrap_or(0));
        let (reads, writes) = draft.finish();
        let rule = Rule::of(&program.node(position).op, result.as_ref().ok());
        let mut step =
            Step { turn, rule, position, forked: None, reads, writes, progress: false, fault: None, work: 0 };
        match result {
            Ok(ThreadStep { effect, progress, work, .. }) => {
                (step.progress, step.work) = (progress, work);
                step.forked = self.update_pool(program, turn.thread, thread, effect)?;
            }
            Err(Stop::Fault(fault)) => {
                step.fault = Some(fault);
                self.outcome = Outcome::Faulted;
            }
            Err(Stop::Limit(limit)) => return Err(limit.into()),
        }
        for write in &step.writes {
            self.memory[write.cell as usize] = write.new;
        }
        Ok(step)
    }

    /// TP-Lift, TP-Exit and TP-ThreadTerm. Gives the child's ID after a fork.
    fn update_pool(
        &mut self,
        program: &Program,
        id: ThreadId,
        thread: Thread,
        effect: Effect,
    ) -> Result<Option<ThreadId>, Limit> {
        match effect {
            Effect::None => {
                self.pool.insert(id, thread);
            }
            Effect::Fork(child) => {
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
            Effect::Exit => {
                self.pool.clear();
                self.outcome = Outcome::Exited;
            }
            Effect::End => {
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
        (reads, step.is_ok_and(|step| step.failed || (idle && step.effect == Effect::None && !step.progress)))
    }
}

/// Holds a step's writes back, so that a step that hits a limit leaves no trace.
struct Draft<'a> {
    memory: &'a [i64],
    reads: BTreeSet<Cell>,
    writes: BTreeMap<Cell, i64>,
}

impl<'a> Draft<'a> {
    fn new(memory: &'a [i64]) -> Self {
        Self { memory, reads: BTreeSet::new(), writes: BTreeMap::new() }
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
}

impl Rule {
    fn of(op: &Op, step: Option<&ThreadStep>) -> Self {
        match op {
            _ if step.is_some_and(|step| step.failed) => Self::Retry,
            _ if step.is_some_and(|step| step.effect == Effect::Exit) => Self::Exit,
            Op::Seq { .. } | Op::Jump { .. } => Self::Seq,
            Op::Fork(_) => Self::Fork,
            Op::Loop { .. } => Self::Loop,
            Op::Exit => Self::Exit,
            Op::Done { .. } => Self::ThreadTerm,
            Op::Write { .. } | Op::Evaluate { .. } => Self::Assign,
            Op::Bind { .. } => Self::Local,
            Op::Branch { .. } => Self::Branch,
            Op::Await { .. } => Self::Await,
            Op::Assert { .. } => Self::Assert,
            Op::Atomic { .. } => Self::Atomic,
            Op::Either { .. } => Self::Either,
            Op::Progress { .. } => Self::Progress,
            Op::ForStart { .. } | Op::ForNext { .. } => Self::For,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Seq => "ST-Seq",
            Self::Fork => "ST-Fork",
            Self::Loop => "ST-Loop",
            Self::Exit => "TP-Exit",
            Self::ThreadTerm => "TP-ThreadTerm",
            Self::Assign => "ST-Assign",
            Self::Local => "ST-Local",
            Self::Branch => "ST-Branch",
            Self::Await => "ST-Await",
            Self::Retry => "ST-Retry",
            Self::Assert => "ST-Assert",
            Self::Atomic => "ST-Atomic",
            Self::Either => "ST-Either",
            Self::Progress => "ST-Progress",
            Self::For => "ST-For",
        }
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
