//! Lowering and the stepper.

mod errors;
mod ghosts;
mod interpreter;
mod locks;
mod memory;
mod models;
mod threads;

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use busywait_lang::semantics::{Outcome, Program, State, Step, Turn, compile};

fn program(source: &str) -> Rc<Program> {
    Rc::new(compile(source).unwrap_or_else(|errors| panic!("{source}\n{errors:#?}")))
}

fn turns(schedule: &str) -> Vec<Turn> {
    schedule.split_terminator(',').map(|turn| turn.parse().unwrap()).collect()
}

fn follow(program: &Program, schedule: &str) -> (State, Vec<Step>) {
    let mut state = State::new(program);
    let steps = turns(schedule).into_iter().map(|turn| state.step(program, turn).unwrap()).collect();
    (state, steps)
}

/// Every state that some schedule reaches.
fn reachable(program: &Program) -> HashSet<State> {
    let mut unvisited = vec![State::new(program)];
    let mut seen: HashSet<_> = unvisited.iter().cloned().collect();
    while let Some(state) = unvisited.pop() {
        for turn in state.turns(program) {
            let mut next = state.clone();
            next.step(program, turn).unwrap();
            if seen.insert(next.clone()) {
                unvisited.push(next);
            }
        }
        assert!(seen.len() < 200_000);
    }
    seen
}

/// The values of the shared variables, and of the ghosts if they are kept, as digits or words.
fn shown(program: &Program, state: &State) -> String {
    let variables = program.code.variables.iter().filter(|it| it.kind.is_shown() && !it.kind.is_lock());
    let values = variables.flat_map(|it| it.cells().map(|cell| program.code.show(it.ty, state.memory[cell])));
    values.collect::<Vec<_>>().join(" ")
}

/// How the program can end: with these memories, by a `fault`, or `stuck` with every thread blocked.
fn endings(source: &str) -> Vec<String> {
    let program = program(source);
    let is_idle = |state: &State, turn| {
        let mut next = state.clone();
        next.step(&program, turn).is_ok() && next == *state
    };
    let ending = |state: State| match state.outcome {
        Outcome::Running => {
            state.turns(&program).into_iter().all(|turn| is_idle(&state, turn)).then(|| "stuck".into())
        }
        Outcome::Faulted => Some("fault".into()),
        Outcome::Exited | Outcome::Finished => Some(shown(&program, &state)),
    };
    reachable(&program).into_iter().filter_map(ending).collect::<BTreeSet<_>>().into_iter().collect()
}
