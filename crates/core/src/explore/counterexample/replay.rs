//! From what a search found to its result. Every run goes through the ordinary stepper here first.

use super::words::{self, Wording};
use crate::explore::search::budget::Cutoff;
use crate::explore::{Exploration, Finals, Truth};
use crate::semantics::{Lasso, Outcome, Program, State, Step, Turn};

/// A run is an error if it is known to exist but cannot be written down.
#[derive(Default)]
pub struct Findings {
    pub states: usize,
    pub limit: Option<Cutoff>,
    pub fault: Option<Result<Vec<Turn>, Cutoff>>,
    pub cycle: Option<Result<Lasso, Cutoff>>,
    pub finals: Option<Finals>,
}

/// Panics if a run does not show what it should, since no verdict is better than a wrong one.
pub fn report(program: &Program, findings: &Findings) -> Exploration {
    let Findings { states, mut limit, .. } = *findings;
    let mut lasso = Lasso::default();
    let (result, Wording { summary, places }) = match (&findings.fault, &findings.cycle) {
        (Some(Ok(run)), _) => {
            let (_, last) = replay(program, run);
            lasso.stem.clone_from(run);
            (Truth::Faults, words::fault(program, &last.expect("a fault takes a step"), run.len()))
        }
        (None, Some(Ok(found))) => {
            let fairness = found.replay(program).expect("a counterexample is a cycle");
            assert!(
                fairness.is_fair() && !fairness.progress,
                "a counterexample is fair and makes no progress"
            );
            lasso.clone_from(found);
            (Truth::Diverges, words::divergence(program, found, limit))
        }
        (Some(Err(reason)), _) | (None, Some(Err(reason))) => {
            limit = Some(*reason);
            (Truth::Unknown, words::not_shown(*reason, findings.fault.is_some()))
        }
        (None, None) => match limit {
            Some(limit) => (Truth::Unknown, words::unknown(limit, states)),
            None if program.code.has_progress => (Truth::Live, words::live()),
            None => (Truth::Terminates, words::terminates(program)),
        },
    };
    for end in findings.finals.iter().flat_map(|finals| &finals.listed) {
        let (state, _) = replay(program, &end.schedule);
        let ended = matches!(state.outcome, Outcome::Exited | Outcome::Finished);
        assert!(ended && state.memory == end.memory, "a final memory's run ends with it");
    }
    let Lasso { stem, cycle } = lasso;
    Exploration { result, states, stem, cycle, limit, summary, places, finals: findings.finals.clone() }
}

/// The state after a schedule, and its last step.
fn replay(program: &Program, schedule: &[Turn]) -> (State, Option<Step>) {
    let (mut state, mut last) = (State::new(program), None);
    for &turn in schedule {
        last = Some(state.step(program, turn).expect("a run that was found can be replayed"));
    }
    (state, last)
}
