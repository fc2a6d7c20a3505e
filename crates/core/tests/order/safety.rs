//! Safety as a game, played out in full, against `needs` and against what the logic proves.

use std::collections::HashMap;
use std::rc::Rc;

use busywait_core::logic::{self, Bundle, Provability, check, needs};
use busywait_core::run::{Mode, Run};
use busywait_core::semantics::program::Op;
use busywait_core::semantics::{Position, Program};
use fastrand::Rng;

use crate::generate::{assertion, command, next_move, source};
use crate::{bundle, program};

/// More obligations than a program of this size can put to use.
const MOST: u64 = 6;
const SIZE: usize = 6;

/// The thread chooses ghost steps and shares, and wins if neither it nor a descendant is ever refused a step.
pub struct Game {
    program: Rc<Program>,
    known: HashMap<(Position, Bundle), bool>,
}

impl Game {
    pub fn new(program: Rc<Program>) -> Self {
        Self { program, known: HashMap::new() }
    }

    pub fn wins(&mut self, position: Position, held: Bundle) -> bool {
        if let Some(&known) = self.known.get(&(position, held)) {
            return known;
        }
        let wins = (0..=MOST.max(held.obligations)).any(|obligations| {
            let credits = (held.credits + obligations).checked_sub(held.obligations);
            credits.is_some_and(|credits| self.wins_with_real_step(position, obligations, credits))
        });
        self.known.insert((position, held), wins);
        wins
    }

    fn wins_with_real_step(&mut self, position: Position, n: u64, k: u64) -> bool {
        match &self.program.clone().node(position).op {
            Op::Exit => true,
            Op::Loop { .. } => n == 0 && k >= 1,
            Op::Done { .. } => n == 0,
            Op::Seq { next } => self.wins(*next, bundle(n, k)),
            Op::Fork(fork) => {
                (0..=n).flat_map(|given| (0..=k).map(move |lent| (given, lent))).any(|(given, lent)| {
                    self.wins(fork.child, bundle(given, lent))
                        && self.wins(fork.next, bundle(n - given, k - lent))
                })
            }
            _ => unreachable!(),
        }
    }

    fn wins_from_start(source: &str, held: Bundle) -> bool {
        let program = program(source);
        Self::new(program.clone()).wins(program.code.entry, held)
    }
}

#[test]
fn needs_says_who_wins_the_game_at_every_position() {
    let mut rng = Rng::with_seed(4);
    let mut outcomes = [0, 0];
    for _ in 0..400 {
        let source = source(&mut rng, SIZE);
        let program = program(&source);
        let (needs, mut game) = (needs(&program), Game::new(program.clone()));
        for position in 0..program.code.nodes.len() as Position {
            for held in (0..3).flat_map(|n| (0..5).map(move |k| bundle(n, k))) {
                let wins = game.wins(position, held);
                assert_eq!(needs.is_safe(position, held), wins, "{source}: {held:?} at {position}");
                outcomes[usize::from(wins)] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 5000), "{outcomes:?}");
}

/// `⊢ {A} c {B}` implies `⊨ {A} c {B}`, for frames of credits and random continuations.
#[test]
fn a_provable_triple_holds_in_the_model() {
    let mut rng = Rng::with_seed(5);
    let (mut held, mut refuted) = (0, 0);
    for _ in 0..2500 {
        let mut small = || bundle(rng.u64(..3), rng.u64(..3));
        let (pre, post, frame) = (small(), small(), small().credits);
        let sizes = (rng.usize(1..=4), rng.usize(1..=3));
        let (body, rest) = (command(&mut rng, sizes.0), command(&mut rng, sizes.1));
        let framed = |least: Bundle| bundle(least.obligations, least.credits + frame);
        if !Game::wins_from_start(&rest, framed(post)) {
            continue;
        }
        let triple = format!("{} {body} {}", assertion(pre), assertion(post));
        let provable = check(&program(&triple), logic::Mode::Default).result != Provability::Rejected;
        let safe = Game::wins_from_start(&format!("{body}; {rest}"), framed(pre));
        assert!(safe || !provable, "{triple} before {rest}, with a frame of {frame}");
        held += usize::from(provable);
        refuted += usize::from(!safe);
    }
    assert!(held > 500 && refuted > 50, "{held} held, {refuted} refuted");
}

#[test]
fn provable_implies_safe_at_every_step_of_every_schedule() {
    let mut rng = Rng::with_seed(6);
    let mut rounds = 0;
    for _ in 0..1200 {
        let source = source(&mut rng, SIZE);
        let program = program(&source);
        if !check(&program, logic::Mode::Default).result.is_proved() {
            continue;
        }
        let (mut game, mut run) = (Game::new(program.clone()), Run::new(program, Mode::Guided).unwrap());
        while let Some(next) = next_move(&mut rng, &run) {
            for (&id, thread) in &run.now().state.pool {
                assert!(game.wins(thread.position, run.now().held(id).unwrap()), "{source}: thread {id}");
            }
            run.take(next).unwrap_or_else(|error| panic!("{source}: {error}"));
            assert!(run.past().len() < 10_000, "{source} does not end");
        }
        rounds += run.past().iter().filter(|record| record.spins).count();
    }
    assert!(rounds > 200, "{rounds}");
}
