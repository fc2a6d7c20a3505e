//! An infinite run as a stem and a cycle: whether it is fair, and what it is called.

use std::collections::BTreeSet;

use super::program::Program;
use super::rule::Rule;
use super::state::{Outcome, State, StepError};
use super::turn::{Action, ThreadId, Turn};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lasso {
    pub stem: Vec<Turn>,
    pub cycle: Vec<Turn>,
}

/// What happens when a cycle is repeated for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fairness {
    /// The threads at the cycle's start that take no step in it.
    pub starved: Vec<ThreadId>,
    /// The threads whose store buffer holds a write that is never flushed.
    pub unflushed: Vec<ThreadId>,
    /// Under strong fairness, the threads that could get past their wait again and again, but never do.
    pub overtaken: Vec<ThreadId>,
    /// Whether the cycle holds a `progress` step.
    pub progress: bool,
    /// What the cycle is called if it is fair.
    pub kind: CycleKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CycleKind {
    /// Threads keep entering or making progress, or one stays blocked while another keeps getting past its waits.
    Starvation,
    /// Otherwise, if no step changes shared memory.
    Deadlock,
    Livelock,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LassoError {
    #[error(transparent)]
    Step(#[from] StepError),
    #[error("the cycle does not come back to the state in which it began")]
    Open,
}

impl CycleKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Starvation => "starvation",
            Self::Deadlock => "deadlock",
            Self::Livelock => "livelock",
        }
    }
}

impl Fairness {
    pub fn is_fair(&self) -> bool {
        self.starved.is_empty() && self.unflushed.is_empty() && self.overtaken.is_empty()
    }

    /// Runs a cycle once from the state in which it begins.
    pub fn of_cycle(program: &Program, start: &State, cycle: &[Turn]) -> Result<Self, LassoError> {
        let (fairness, end) = Self::of_steps(program, start, cycle)?;
        let is_closed = !cycle.is_empty() && end == *start && end.outcome == Outcome::Running;
        if is_closed { Ok(fairness) } else { Err(LassoError::Open) }
    }

    /// The same for steps that may change ghosts. It also gives the state after them.
    pub fn of_steps(program: &Program, start: &State, cycle: &[Turn]) -> Result<(Self, State), StepError> {
        let mut starved: BTreeSet<ThreadId> = start.pool.keys().copied().collect();
        let mut unflushed = starved.clone();
        unflushed.retain(|id| !start.pool[id].buffer.is_empty());
        let mut blocked = starved.clone();
        blocked.retain(|id| program.node(start.pool[id].position).wait.is_some());
        let (mut state, mut could_pass) = (start.clone(), BTreeSet::new());
        let (mut progress, mut entered, mut passed, mut changed) = (false, false, false, false);
        for &turn in cycle {
            if program.annotations.strong_fairness {
                could_pass.extend(blocked.iter().filter(|id| state.could_pass(program, &state.pool[id])));
            }
            let step = state.step(program, turn)?;
            let after = state.pool.get(&turn.thread);
            (if turn.action == Action::Flush { &mut unflushed } else { &mut starved }).remove(&turn.thread);
            if step.passed || after.is_none() {
                blocked.remove(&turn.thread);
            }
            // Taking a free lock that has a queue needs no wait, but it counts as getting past one.
            let writes_a_lock = step.writes.iter().any(|it| program.code.variable_of(it.cell).kind.is_lock());
            passed |= step.rule == Rule::Lock && writes_a_lock;
            let mut changes = step.writes.iter().filter(|write| write.old != write.new);
            changed |= changes.any(|write| !program.code.variable_of(write.cell).kind.is_ghost());
            (progress, entered, passed) =
                (progress | step.progress, entered | step.entered, passed | step.passed);
        }
        let kind = match changed {
            _ if progress || entered || passed && !blocked.is_empty() => CycleKind::Starvation,
            false => CycleKind::Deadlock,
            true => CycleKind::Livelock,
        };
        let overtaken = blocked.intersection(&could_pass).copied().collect();
        let [starved, unflushed] = [starved, unflushed].map(Vec::from_iter);
        Ok((Self { starved, unflushed, overtaken, progress, kind }, state))
    }
}

impl Lasso {
    /// Runs the stem and the cycle once through the ordinary stepper.
    pub fn replay(&self, program: &Program) -> Result<Fairness, LassoError> {
        let mut state = State::new(program);
        for &turn in &self.stem {
            state.step(program, turn)?;
        }
        Fairness::of_cycle(program, &state, &self.cycle)
    }
}
