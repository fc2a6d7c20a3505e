//! The annotated semantics by hand.

use busywait_core::annotated::{GhostStep, Premise, Refusal};
use busywait_core::logic::Bundle;
use busywait_core::run::{Mode, Move, MoveError, Player, Run};
use busywait_core::semantics::program::Op;

use crate::paper::Command;
use crate::program;

const INTRO: Move = Move::Intro { thread: 0 };

fn step(thread: u32) -> Move {
    Move::Step { turn: thread.into(), share: None }
}

fn fork(obligations: u64, credits: u64) -> Move {
    Move::Step { turn: 0.into(), share: Some(Bundle { obligations, credits }) }
}

fn by_hand(source: &str, moves: &[Move]) -> Player {
    let mut player = Player::new(program(source), Mode::ByHand);
    player.load(moves.iter().copied(), None).unwrap();
    player
}

#[test]
fn each_rule_refuses_a_step_whose_premise_fails() {
    let too_much = Premise::Share(Bundle { obligations: 2, credits: 0 });
    for (source, moves, refused, rule, premise) in [
        ("loop skip", &[][..], step(0), "RA-ST-Loop", Premise::Credit),
        ("loop skip", &[INTRO], step(0), "RA-ST-Loop", Premise::NoObligation),
        ("skip", &[INTRO], step(0), "RA-TP-ThreadTerm", Premise::NoObligation),
        ("fork exit", &[INTRO], fork(2, 0), "RA-ST-Fork", too_much),
        ("exit", &[], Move::Cancel { thread: 0 }, "GS-ObCredCancel", Premise::Obligation),
        ("fork exit", &[INTRO, fork(0, 1)], Move::Cancel { thread: 0 }, "GS-ObCredCancel", Premise::Credit),
    ] {
        let mut player = by_hand(source, moves);
        let before = player.run().now().clone();
        let Err(MoveError::Stuck(0, refusal)) = player.take(refused) else { panic!("{source} is not stuck") };
        assert_eq!((refusal.rule, refusal.premise), (rule, premise));
        assert_eq!((&player.run().now().state, &player.run().now().ledger), (&before.state, &before.ledger));
    }
}

#[test]
fn a_loop_keeps_its_credit_and_an_exit_takes_any_bundle() {
    let mut player = by_hand("fork exit; loop skip", &[step(0), INTRO, fork(1, 0), step(0), step(0)]);
    assert_eq!(player.run().now().held(0), Some(Bundle { obligations: 0, credits: 1 }));
    player.take(step(1)).unwrap();
    assert_eq!(player.run().past().last().unwrap().rule, "RA-TP-Exit");
}

#[test]
fn a_thread_is_stuck_for_good_only_where_no_ghost_steps_free_it() {
    for op in [Op::Loop { next: 0 }, Op::Done { fork: None }] {
        for (obligations, credits) in (0..16).map(|both| (both / 4, both % 4)) {
            let held = Bundle { obligations, credits };
            let others = [GhostStep::Intro, GhostStep::Cancel]
                .map(|ghost| std::iter::successors(Some(held), move |&held| ghost.apply(held).ok()).take(6));
            let frees =
                others.into_iter().flatten().any(|held| Refusal::of_real_step(&op, held, held).is_none());
            assert_eq!(Refusal::way_out(&op, held).is_some(), frees, "{op:?} with {held:?}");
        }
    }
}

#[test]
fn the_fork_that_loses_a_run_is_found() {
    let source = "fork exit; loop skip";
    assert_eq!(by_hand(source, &[step(0), INTRO, fork(1, 0), step(0)]).lost_after(), None);
    let lost = by_hand(source, &[step(0), INTRO, fork(1, 1), INTRO]);
    assert_eq!((lost.lost_after(), lost.is_safe(0), lost.is_safe(1)), (Some(3), Some(false), Some(true)));
    assert_eq!(by_hand("loop skip", &[]).lost_after(), Some(0));
}

#[test]
fn obligations_equal_credits_once_dropped_ones_are_counted() {
    let random = &mut fastrand::Rng::with_seed(3);
    let mut dropped = 0;
    for _ in 0..500 {
        let mut run = Run::new(program(&Command::random(random, 10).text()), Mode::ByHand).unwrap();
        for _ in 0..60 {
            let Some(thread) = random.choice(run.now().state.pool.keys().copied()) else { break };
            let share = Some(Bundle { obligations: random.u64(..2), credits: random.u64(..3) });
            let moves = [
                Move::Intro { thread },
                Move::Cancel { thread },
                step(thread),
                Move::Step { turn: thread.into(), share },
            ];
            let _refused = run.take(random.choice(moves).unwrap());
            let ledger = run.now().ledger.as_ref().unwrap();
            let total = ledger.at_exit.unwrap_or(ledger.total());
            assert_eq!(total.obligations, total.credits + ledger.dropped);
            dropped += ledger.dropped;
        }
    }
    assert!(dropped > 0);
}
