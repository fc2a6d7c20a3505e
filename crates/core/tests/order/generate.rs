//! Random programs and random annotated runs of them.

use busywait_core::logic::Bundle;
use busywait_core::run::{Mode, Move, MoveError, Run};
use busywait_core::semantics::program::Op;
use fastrand::Rng;

use crate::{bundle, fork, program, step};

/// A command with this many of `exit`, `loop skip`, `skip` and `fork`.
pub fn command(rng: &mut Rng, size: usize) -> String {
    if size == 1 {
        return ["exit", "loop skip", "loop skip", "skip"][rng.usize(..4)].into();
    }
    let first = rng.usize(1..size);
    match rng.u8(..6) {
        0 => format!("fork {{ {} }}", command(rng, size - 1)),
        1 => format!("{{ {} }}; {}", command(rng, first), command(rng, size - first)),
        _ => format!("fork {{ {} }}; {}", command(rng, first), command(rng, size - first)),
    }
}

pub fn assertion(Bundle { obligations, credits }: Bundle) -> String {
    format!("{{obs({obligations}) * credit({credits})}}")
}

/// Most start with nothing, and the others with any small bundle.
pub fn source(rng: &mut Rng, largest: usize) -> String {
    let start = if rng.u8(..3) == 0 { bundle(rng.u64(..3), rng.u64(..3)) } else { Bundle::default() };
    let size = rng.usize(1..=largest);
    format!("{} {}", assertion(start), command(rng, size))
}

/// Tries up to this many moves. Those that the rules refuse are left out.
pub fn run(rng: &mut Rng, source: &str, mode: Mode, tries: usize) -> Run {
    let mut run = Run::new(program(source), mode).unwrap();
    for _ in 0..rng.usize(..=tries) {
        let Some(next) = next_move(rng, &run) else { break };
        assert!(matches!(run.take(next), Ok(()) | Err(MoveError::Stuck(..))), "{source}: {next:?}");
    }
    run
}

pub fn next_move(rng: &mut Rng, run: &Run) -> Option<Move> {
    let (&thread, state) = rng.choice(&run.now().state.pool)?;
    if run.mode() == Mode::Guided {
        return Some(run.propose(thread.into()));
    }
    let held = run.now().held(thread)?;
    Some(match (rng.u8(..6), &run.program().node(state.position).op) {
        (0, _) => Move::Intro { thread },
        (1, _) => Move::Cancel { thread },
        (2, Op::Fork(_)) => Move::Intro { thread },
        (_, Op::Fork(_)) => fork(thread, bundle(rng.u64(..=held.obligations), rng.u64(..=held.credits))),
        _ => step(thread),
    })
}

/// Runs of random programs, guided and by hand in turn, each with its source.
pub fn runs(seed: u64, count: usize, largest: usize, tries: usize) -> impl Iterator<Item = (String, Run)> {
    let mut rng = Rng::with_seed(seed);
    [Mode::Guided, Mode::ByHand].into_iter().cycle().take(count).map(move |mode| {
        let source = source(&mut rng, largest);
        let run = run(&mut rng, &source, mode, tries);
        (source, run)
    })
}
