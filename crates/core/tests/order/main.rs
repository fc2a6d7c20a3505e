//! The three links of the soundness proof, on random programs and schedules.

mod argument;
mod generate;
mod lemma;
mod safety;
mod view;

use std::rc::Rc;

use busywait_core::logic::Bundle;
use busywait_core::run::{Mode, Move, Run};
use busywait_core::semantics::{Program, compile};

const EXAMPLE: &str = "fork exit; loop skip";

fn program(source: &str) -> Rc<Program> {
    Rc::new(compile(source).unwrap_or_else(|errors| panic!("{source}: {errors:?}")))
}

fn bundle(obligations: u64, credits: u64) -> Bundle {
    Bundle { obligations, credits }
}

/// A guided run along a schedule of real steps.
fn guided(source: &str, schedule: impl IntoIterator<Item = u32>) -> Run {
    let mut run = Run::new(program(source), Mode::Guided).unwrap();
    schedule.into_iter().for_each(|thread| run.take_turn(thread.into()).unwrap());
    run
}

fn by_hand(source: &str, moves: &[Move]) -> Run {
    let mut run = Run::new(program(source), Mode::ByHand).unwrap();
    moves.iter().for_each(|&next| run.take(next).unwrap());
    run
}

fn step(thread: u32) -> Move {
    Move::Step { turn: thread.into(), share: None }
}

fn fork(thread: u32, share: Bundle) -> Move {
    Move::Step { turn: thread.into(), share: Some(share) }
}
