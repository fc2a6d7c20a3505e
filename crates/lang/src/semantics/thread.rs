//! One thread's step: the paper's ST rules, and those of memory programs. It knows nothing of the pool.

use super::evaluate::Evaluator;
use super::memory::{Memory, Trial};
use super::program::{Cell, Code, Node, Op, Position, VariableKind};
use super::rule::Rule;
use super::stop::{Fault, FaultKind, Limit, Stop};
use crate::limits;
use crate::syntax::ast::MemoryModel;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Thread {
    pub position: Position,
    pub locals: Vec<i64>,
    /// Under `tso`, the writes that have not reached memory yet, oldest first.
    pub buffer: Vec<(Cell, i64)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ThreadStep {
    pub effect: PoolChange,
    /// Whether it ran a `progress`.
    pub progress: bool,
    /// Whether it arrived in a critical section.
    pub entered: bool,
    /// Whether it got past a [wait](super::program::Wait).
    pub passed: bool,
    /// Whether it was an attempt at an `await`, a lock or a join that failed, or it stalled.
    pub failed: bool,
    pub stalled: Option<Stall>,
    /// The first fault of its ghost code. That breaks a proof, but never stops the program.
    pub ghost_fault: Option<Fault>,
    /// The operations that it took, by which a search can bound its time.
    pub work: usize,
}

/// What a step asks of the pool.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum PoolChange {
    #[default]
    None,
    Fork(Thread),
    Exit,
    /// The thread was `done`.
    End,
}

/// Why a step has to wait for the thread's store buffer. Such a step changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stall {
    /// It needs an empty buffer.
    Drain,
    /// It writes, and the buffer has no room.
    Full,
}

impl Thread {
    pub fn new(position: Position, locals: Vec<i64>) -> Self {
        Self { position, locals, buffer: vec![] }
    }

    /// The step of its store buffer, which must not be empty: the oldest write reaches memory.
    pub fn flush(&mut self, memory: &mut impl Memory) -> ThreadStep {
        let (cell, value) = self.buffer.remove(0);
        memory.write(cell, value);
        ThreadStep { work: 1, ..ThreadStep::default() }
    }

    pub fn stall(&self, code: &Code) -> Option<Stall> {
        let (MemoryModel::Tso { buffer: room }, false) = (code.model, self.buffer.is_empty()) else {
            return None;
        };
        let node = code.node(self.position);
        let is_buffered = |variable: u32| code.variables[variable as usize].kind == VariableKind::Shared;
        match &node.op {
            _ if node.fenced => Some(Stall::Drain),
            Op::Write { place, .. } if is_buffered(place.variable) && self.buffer.len() >= room as usize => {
                Some(Stall::Full)
            }
            _ => None,
        }
    }
}

/// How many branches the thread's next step chooses from, if it has a choice.
pub fn branches(code: &Code, thread: &Thread, memory: &mut impl Memory) -> Option<u32> {
    match &code.node(thread.position).op {
        Op::Either { branches } => Some(branches.len() as u32),
        Op::Choose { low, high, .. } if thread.stall(code).is_none() => {
            let Thread { mut locals, mut buffer, .. } = thread.clone();
            let (_, count) =
                Evaluator::new(code, &mut locals, &mut buffer, memory).choices(low, high).ok()?;
            (count > 1).then_some(count)
        }
        _ => None,
    }
}

/// Whether the thread is in a wait, and a whole attempt at it would pass if nobody else moved. It writes nothing.
pub fn could_pass(code: &Code, thread: &Thread, memory: &mut impl Memory) -> bool {
    let Some(wait) = code.wait_at(thread.position) else { return false };
    let mut trial = Thread { position: wait.head, ..thread.clone() };
    trial.locals.truncate(code.node(wait.head).slots as usize);
    let mut memory = Trial { memory, writes: Default::default() };
    for _ in 0..limits::ATTEMPT_STEPS {
        match step_thread(code, &mut trial, &mut memory, 0) {
            Ok(ThreadStep { stalled: Some(_), .. }) => _ = trial.flush(&mut memory),
            Ok(step) if step.passed => return true,
            Ok(step) if !step.failed && trial.position != wait.head && step.effect == PoolChange::None => {}
            _ => return false,
        }
    }
    false
}

/// Takes one step. `branch` is read only where the thread has [`branches`], and must be one of them.
///
/// After an error the thread's locals and the memory hold what the step had done so far.
pub fn step_thread(
    code: &Code,
    thread: &mut Thread,
    memory: &mut impl Memory,
    branch: u32,
) -> Result<ThreadStep, Stop> {
    let mut step = ThreadStep { stalled: thread.stall(code), ..ThreadStep::default() };
    if step.stalled.is_some() {
        return Ok(ThreadStep { failed: true, work: 1, ..step });
    }
    let mut position = thread.position;
    let mut node = code.node(position);
    let mut evaluator = Evaluator::new(code, &mut thread.locals, &mut thread.buffer, memory);
    evaluator.buffers = matches!(code.model, MemoryModel::Tso { .. }) && !node.fenced;
    loop {
        let next = run_node(node, &mut evaluator, branch, &mut step);
        step.work = evaluator.work + 1;
        position = match next {
            Ok(Some(next)) => next,
            Ok(None) => return Ok(step),
            Err(Stop::Fault(fault)) => {
                let fault = Fault { position: Some(position), work: step.work, ..fault };
                step.ghost_fault.get_or_insert(fault);
                node.ghost.ok_or(Stop::Fault(fault))?
            }
            Err(limit) => return Err(limit),
        };
        node = code.node(position);
        evaluator.locals.resize(node.slots as usize, 0);
        if !node.silent {
            thread.position = position;
            return Ok(step);
        }
        evaluator.count_work()?;
    }
}

/// Where the thread goes next, unless it ends here.
fn run_node(
    node: &Node,
    evaluator: &mut Evaluator<impl Memory>,
    branch: u32,
    step: &mut ThreadStep,
) -> Result<Option<Position>, Stop> {
    let next = match &node.op {
        Op::Seq { next } | Op::Loop { next } | Op::Atomic { next } | Op::Jump { next } => next,
        Op::Fork(fork) => {
            let mut locals = evaluator.locals.clone();
            locals.resize(evaluator.code.node(fork.child).slots as usize, 0);
            step.effect = PoolChange::Fork(Thread::new(fork.child, locals));
            &fork.next
        }
        Op::Exit => {
            step.effect = PoolChange::Exit;
            return Ok(None);
        }
        Op::Done { .. } => {
            step.effect = PoolChange::End;
            return Ok(None);
        }
        Op::Write { place, operator, value, next } => {
            evaluator.write(place, *operator, value)?;
            step.entered |= node.rule == Some(Rule::Enter);
            next
        }
        Op::Bind { values, next } => {
            for (slot, value) in values {
                let value = evaluator.value(value)?;
                evaluator.bind(*slot, value);
            }
            next
        }
        Op::Evaluate { value, next } => {
            evaluator.value(value)?;
            next
        }
        Op::Branch { condition, then, otherwise } => {
            if evaluator.holds(condition)? {
                then
            } else {
                step.passed |= node.decides;
                otherwise
            }
        }
        Op::Await { condition, next, retry } => {
            step.failed = !evaluator.holds(condition)?;
            step.passed |= node.decides && !step.failed;
            if step.failed && node.rule == Some(Rule::Number) {
                return Err(Stop::Limit(Limit::Numbers));
            }
            if step.failed { retry } else { next }
        }
        Op::Assert { condition, next } => {
            if !evaluator.holds(condition)? {
                let unlocks = node.rule == Some(Rule::Unlock);
                return Err(if unlocks { FaultKind::NotHolder } else { FaultKind::Assertion }.into());
            }
            next
        }
        Op::Either { branches } => &branches[branch as usize],
        Op::Choose { slot, low, high, next } => {
            let (low, _) = evaluator.choices(low, high)?;
            evaluator.bind(*slot, low + i64::from(branch));
            next
        }
        Op::Progress { next } => {
            step.progress = true;
            next
        }
        Op::ForStart { slot, low, high, body, after } => {
            let (low, high) = (evaluator.value(low)?, evaluator.value(high)?);
            evaluator.bind(*slot, low);
            evaluator.bind(slot + 1, high);
            if low <= high { body } else { after }
        }
        Op::ForNext { slot, body, after } => {
            let (index, high) = (evaluator.locals[*slot as usize], evaluator.locals[*slot as usize + 1]);
            if index < high {
                evaluator.bind(*slot, index + 1);
                body
            } else {
                after
            }
        }
    };
    Ok(Some(*next))
}
