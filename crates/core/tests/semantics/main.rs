//! The paper's semantics, schedulers and runs.

mod annotated;
mod paper;
mod runs;
mod schedulers;
mod trace;

use std::rc::Rc;

use busywait_core::semantics::{Program, State, Step, Turn, compile};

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
