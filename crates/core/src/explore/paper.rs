//! Paper programs, for which one run gives the answer: no thread can affect another except by `exit`.

use super::counterexample::report::{Findings, report};
use super::properties::Questions;
use super::search::budget::Cutoff;
use super::{Exploration, Final, Finals};
use crate::semantics::program::Op;
use crate::semantics::{Lasso, Program, State, StepError, Turn};

/// The result for a paper program. Its `states` are only those of the one run.
pub fn explore_paper(program: &Program) -> Exploration {
    let questions = Questions::new(program);
    report(program, &questions, &findings(program, &questions, 0, false))
}

/// `counted` has all the states of a small program. For a large one, those of the run count if they are more.
pub fn findings(program: &Program, questions: &Questions, counted: usize, wants_finals: bool) -> Findings {
    let mut findings = Findings::new(questions);
    let (mut listed, mut steps) = (vec![], 0);
    match one_run(program) {
        Ok(OneRun::Ends(schedule)) => {
            steps = schedule.len();
            listed.push(Final { memory: vec![], schedule });
        }
        Ok(OneRun::Diverges(lasso)) => {
            steps = lasso.stem.len();
            *findings.runs.last_mut().expect("termination is asked") = Some(Ok(lasso));
        }
        Err(cutoff) => findings.cutoff = Some(cutoff),
    }
    findings.states = counted.max(steps + 1);
    findings.finals = wants_finals.then_some(Finals { count: listed.len(), listed });
    findings
}

enum OneRun {
    /// A run that ends the program.
    Ends(Vec<Turn>),
    Diverges(Lasso),
}

/// Runs each thread as far as its end or its `loop skip`. Those that are left then spin for ever. A child
/// goes before its parent, so that the pool holds few threads that are yet to end.
fn one_run(program: &Program) -> Result<OneRun, Cutoff> {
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
    Ok(if cycle.is_empty() { OneRun::Ends(stem) } else { OneRun::Diverges(Lasso { stem, cycle }) })
}
