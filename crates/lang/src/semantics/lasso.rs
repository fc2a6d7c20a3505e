//! An infinite run as a stem and a cycle, and whether it is fair.

use std::collections::BTreeSet;

use super::program::Program;
use super::state::{Outcome, State, StepError};
use super::turn::{ThreadId, Turn};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lasso {
    pub stem: Vec<Turn>,
    pub cycle: Vec<Turn>,
}

/// What repeating a cycle for ever amounts to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fairness {
    /// The threads at the cycle's start that take no step in it.
    pub starved: Vec<ThreadId>,
    /// Whether the cycle holds a `progress` step.
    pub progress: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LassoError {
    #[error(transparent)]
    Step(#[from] StepError),
    #[error("the cycle does not come back to the state in which it began")]
    Open,
}

impl Fairness {
    pub fn is_fair(&self) -> bool {
        self.starved.is_empty()
    }
}

impl Lasso {
    /// Runs the stem and the cycle once through the ordinary stepper.
    pub fn replay(&self, program: &Program) -> Result<Fairness, LassoError> {
        let mut state = State::new(program);
        for &turn in &self.stem {
            state.step(program, turn)?;
        }
        let start = state.clone();
        let mut starved: BTreeSet<ThreadId> = start.pool.keys().copied().collect();
        let mut progress = false;
        for &turn in &self.cycle {
            progress |= state.step(program, turn)?.progress;
            starved.remove(&turn.thread);
        }
        if self.cycle.is_empty() || state != start || state.outcome != Outcome::Running {
            return Err(LassoError::Open);
        }
        Ok(Fairness { starved: starved.into_iter().collect(), progress })
    }
}
