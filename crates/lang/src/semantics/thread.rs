//! One thread's step: the paper's ST rules, and those of memory programs. It knows nothing of the pool.

use super::evaluate::Evaluator;
use super::memory::Memory;
use super::program::{Code, Op, Position};
use super::stop::{Fault, FaultKind, Stop};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Thread {
    pub position: Position,
    pub locals: Vec<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ThreadStep {
    pub effect: Effect,
    /// Whether it ran a `progress`.
    pub progress: bool,
    /// Whether it was an attempt at an `await` that failed.
    pub failed: bool,
    /// The operations that it took, by which a search can bound its time.
    pub work: usize,
}

/// What a step asks of the pool.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    None,
    Fork(Thread),
    Exit,
    /// The thread was `done`.
    End,
}

impl Thread {
    pub fn new(position: Position, locals: Vec<i64>) -> Self {
        Self { position, locals }
    }

    pub fn main(code: &Code) -> Self {
        Self::new(code.entry, vec![])
    }
}

/// Takes one step. `branch` is read only at an `either`, where it must be one of its branches.
///
/// After an error the thread's locals and the memory hold what the step had done so far.
pub fn step_thread(
    code: &Code,
    thread: &mut Thread,
    memory: &mut impl Memory,
    branch: u32,
) -> Result<ThreadStep, Stop> {
    let mut step = ThreadStep { effect: Effect::None, progress: false, failed: false, work: 0 };
    let mut evaluator = Evaluator::new(code, &mut thread.locals, memory);
    let mut position = thread.position;
    loop {
        let next = run_node(&code.node(position).op, &mut evaluator, branch, &mut step);
        step.work = evaluator.work + 1;
        let Some(next) = next.map_err(|stop| located(stop, position, step.work))? else { return Ok(step) };
        position = next;
        let node = code.node(position);
        evaluator.locals.truncate(node.slots as usize);
        if !node.silent {
            thread.position = position;
            return Ok(step);
        }
        evaluator.count_work()?;
    }
}

fn located(stop: Stop, position: Position, work: usize) -> Stop {
    match stop {
        Stop::Fault(fault) => Stop::Fault(Fault { position: Some(position), work, ..fault }),
        Stop::Limit(_) => stop,
    }
}

/// Where the thread goes next, unless it ends here.
fn run_node(
    op: &Op,
    evaluator: &mut Evaluator<impl Memory>,
    branch: u32,
    step: &mut ThreadStep,
) -> Result<Option<Position>, Stop> {
    let next = match op {
        Op::Seq { next } | Op::Loop { next } | Op::Atomic { next } | Op::Jump { next } => next,
        Op::Fork(fork) => {
            step.effect = Effect::Fork(Thread { position: fork.child, locals: evaluator.locals.clone() });
            &fork.next
        }
        Op::Exit => {
            step.effect = Effect::Exit;
            return Ok(None);
        }
        Op::Done { .. } => {
            step.effect = Effect::End;
            return Ok(None);
        }
        Op::Write { place, operator, value, next } => {
            evaluator.write(place, *operator, value)?;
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
                otherwise
            }
        }
        Op::Await { condition, next, retry } => {
            step.failed = !evaluator.holds(condition)?;
            if step.failed { retry } else { next }
        }
        Op::Assert { condition, next } => {
            if !evaluator.holds(condition)? {
                return Err(FaultKind::Assertion.into());
            }
            next
        }
        Op::Either { branches } => &branches[branch as usize],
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
