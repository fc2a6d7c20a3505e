//! What the argument concludes about a run must be so.

use std::collections::HashMap;
use std::mem::discriminant;

use busywait_core::annotated::order::{Argument, Conclusion, Place};
use busywait_core::logic::{self, check};
use busywait_core::run::{Mode, Move, Run};
use busywait_core::semantics::{Outcome, Scheduler};

use crate::generate::runs;
use crate::safety::Game;
use crate::{EXAMPLE, bundle, by_hand, fork, guided, step};

/// How the plain program ends if the run goes on round-robin.
fn fair_outcome(run: &Run) -> Outcome {
    let mut plain = Run::new(run.program().clone(), Mode::Plain).unwrap();
    for turn in run.past().iter().filter_map(|record| record.taken.turn()) {
        plain.take_turn(turn).unwrap();
    }
    for _ in 0..200 {
        let Some(turn) = plain.scheduled(Scheduler::RoundRobin) else { break };
        plain.take_turn(turn).unwrap();
    }
    plain.now().state.outcome
}

#[test]
fn with_no_credit_at_the_start_a_waiting_thread_means_an_exit_or_a_stuck_thread() {
    let mut seen = HashMap::new();
    for (source, run) in runs(7, 6000, 6, 30) {
        let graph = run.order_graph().unwrap();
        let Argument { conclusion, waiting, .. } = Argument::on(&graph);
        let (outcome, spun) = (run.now().state.outcome, run.past().iter().any(|record| record.spins));
        assert!(!spun || !waiting.is_empty(), "{source}");
        let is_so = match conclusion {
            Conclusion::NobodyWaited => outcome != Outcome::Running && !spun,
            Conclusion::NobodyWaitsYet => outcome == Outcome::Running && !spun,
            Conclusion::Assumed => graph.initial().balance() > 0,
            Conclusion::Exited(exit) => {
                outcome == Outcome::Exited && graph.node(exit).step == Some(run.past().len() - 1)
            }
            Conclusion::WillExit(_) => outcome == Outcome::Running && fair_outcome(&run) == Outcome::Exited,
            Conclusion::Sticks(leaf) => {
                let proved = check(run.program(), logic::Mode::Default).result.is_proved();
                let wins =
                    Game::new(run.program().clone()).wins(graph.node(leaf).position, graph.node(leaf).held);
                !wins && (!proved || run.mode() == Mode::ByHand)
            }
        };
        assert!(is_so, "{source}: {conclusion:?} after {:?}", run.past());
        *seen.entry(discriminant(&conclusion)).or_insert(0) += 1;
    }
    assert!(seen.len() == 6 && seen.values().all(|&count| count > 40), "{seen:?}");
}

fn conclusion(run: &Run) -> Conclusion {
    Argument::on(&run.order_graph().unwrap()).conclusion
}

#[test]
fn the_papers_example_counts_on_its_child() {
    let child = Place { lane: 1, index: 0 };
    assert_eq!(conclusion(&guided(EXAMPLE, [0])), Conclusion::NobodyWaitsYet);
    assert_eq!(conclusion(&guided(EXAMPLE, [0, 0, 0, 0])), Conclusion::WillExit(child));
    assert_eq!(conclusion(&guided(EXAMPLE, [0, 0, 0, 1])), Conclusion::Exited(child));
}

#[test]
fn a_start_that_owes_is_covered_and_one_with_a_credit_is_not() {
    let owing = guided("{obs(2)} fork exit; loop skip", [0, 0, 0]);
    assert!(matches!(conclusion(&owing), Conclusion::WillExit(_)));
    assert_eq!(conclusion(&guided("{obs(0) * credit} loop skip", [0, 0])), Conclusion::Assumed);
}

#[test]
fn a_thread_that_owes_and_cannot_exit_sticks() {
    let moves = [step(0), Move::Intro { thread: 0 }, fork(0, bundle(1, 0)), step(0)];
    let run = by_hand("fork skip; loop skip", &moves);
    assert_eq!(conclusion(&run), Conclusion::Sticks(Place { lane: 1, index: 0 }));
}
