//! Paper programs, whose truth one run settles: no thread can affect another except by `exit`.

use super::search::budget::Cutoff;
use crate::semantics::program::Op;
use crate::semantics::{Lasso, Program, State, StepError, Turn};

pub enum Settled {
    /// A run that ends the program.
    Ends(Vec<Turn>),
    Diverges(Lasso),
}

/// Runs each thread as far as its end or its `loop skip`. Those that are left then spin for ever. A child
/// goes before its parent, so that the pool holds few threads that are yet to end.
pub fn settle(program: &Program) -> Result<Settled, Cutoff> {
    let (mut state, mut stem, mut running) = (State::new(program), vec![], vec![0]);
    while let Some(&id) = running.last() {
        if state
            .pool
            .get(&id)
            .is_none_or(|thread| matches!(program.node(thread.position).op, Op::Loop { .. }))
        {
            running.pop();
            continue;
        }
        match state.step(program, id.into()) {
            Ok(step) => running.extend(step.forked),
            Err(StepError::Limit(limit)) => return Err(Cutoff::Step(limit)),
            Err(error) => unreachable!("the thread is in the pool: {error}"),
        }
        stem.push(id.into());
    }
    let cycle: Vec<Turn> = state.pool.into_keys().map(Turn::from).collect();
    Ok(if cycle.is_empty() { Settled::Ends(stem) } else { Settled::Diverges(Lasso { stem, cycle }) })
}
