//! Paper programs, whose truth one run settles: no thread can affect another except by `exit`.

use std::collections::VecDeque;

use super::budget::Limit;
use crate::semantics::program::Op;
use crate::semantics::{Lasso, Program, State, StepError, Turn};

pub enum Settled {
    /// A run that ends the program.
    Ends(Vec<Turn>),
    Diverges(Lasso),
}

/// Runs each thread in turn as far as its end or its `loop skip`. Those that are left then spin for ever.
pub fn settle(program: &Program) -> Result<Settled, Limit> {
    let (mut state, mut stem) = (State::new(program), vec![]);
    let mut waiting = VecDeque::from([0]);
    while let Some(id) = waiting.pop_front() {
        while state
            .pool
            .get(&id)
            .is_some_and(|thread| !matches!(program.node(thread.position).op, Op::Loop { .. }))
        {
            match state.step(program, id.into()) {
                Ok(step) => waiting.extend(step.forked),
                Err(StepError::Limit(limit)) => return Err(Limit::Step(limit)),
                Err(error) => unreachable!("the thread is in the pool: {error}"),
            }
            stem.push(id.into());
        }
    }
    let cycle: Vec<Turn> = state.pool.into_keys().map(Turn::from).collect();
    Ok(if cycle.is_empty() { Settled::Ends(stem) } else { Settled::Diverges(Lasso { stem, cycle }) })
}
