//! Runs that follow an outline, under random schedules.

use std::rc::Rc;

use busywait_core::logic::Provability::{Conditional, Proved, Rejected};
use busywait_core::logic::{Bundle, Ghosts, Guide, Mode, Provability, check, needs};
use busywait_core::run::{self, MoveError, Run};
use busywait_core::semantics::program::Op;
use busywait_core::semantics::{Program, State, ThreadId, Turn};
use fastrand::Rng;

use crate::{generate, program};

/// Runs with and without bundles side by side. Returns the thread that sticks, and the run up to then.
fn run_guided(program: &Rc<Program>, result: Provability, rng: &mut Rng) -> (Option<ThreadId>, Run) {
    let mut guided = Run::new(Rc::clone(program), run::Mode::Guided).unwrap();
    let (guide, needs) = (Guide::new(program).unwrap(), needs(program));
    let mut plain = State::new(program);
    for _ in 0..40 {
        let now = guided.now();
        for (&id, thread) in &now.state.pool {
            let held = now.held(id).unwrap();
            let claim = guide.assertion(thread.position, held).unwrap();
            assert!(
                result == Rejected || held.satisfies(&claim.assertion),
                "{held:?}: {}",
                program.source.text
            );
            assert!(!result.is_proved() || needs.is_safe(thread.position, held), "{}", program.source.text);
        }
        // An `exit` ends the run, so it is put off, or few runs would get far.
        let exits = |id: &ThreadId| matches!(program.node(now.state.pool[id].position).op, Op::Exit);
        let ids: Vec<_> =
            now.state.pool.keys().copied().filter(|id| !exits(id) || rng.u8(..8) == 0).collect();
        let Some(id) = rng.choice(ids) else { continue };
        match guided.take_turn(Turn::from(id)) {
            Ok(()) => plain.step(program, Turn::from(id)).map(drop).unwrap(),
            Err(MoveError::Stuck(id, _)) => return (Some(id), guided),
            Err(other) => panic!("the guide asked for an illegal move: {other}\n{}", program.source.text),
        }
        assert!(guided.now().state == plain, "{}", program.source.text);
    }
    (None, guided)
}

#[test]
fn only_a_rejected_outline_sticks_or_a_conditional_one_at_the_main_threads_end() {
    let mut rng = Rng::with_seed(8);
    let (mut proved, mut stuck_conditional, mut stuck_rejected) = (0, 0, 0);
    for round in 0..4000 {
        let source = match round % 2 {
            0 => generate::outline(&mut rng, 10, 10),
            _ => generate::near_proof(&mut rng, 10),
        };
        let program = Rc::new(program(&source));
        if Guide::new(&program).is_err() {
            continue;
        }
        let result = check(&program, Mode::Default).result;
        let (stuck, run) = run_guided(&program, result, &mut rng);
        match (result, stuck.map(|id| &program.node(run.now().state.pool[&id].position).op)) {
            (Proved(_), None) => proved += 1,
            (Conditional, Some(Op::Done { fork: None })) => stuck_conditional += 1,
            (Rejected, Some(Op::Done { .. } | Op::Loop { .. })) => stuck_rejected += 1,
            (Conditional | Rejected, None) => {}
            (_, at) => panic!("a {result:?} outline stuck at {at:?}:\n{source}"),
        }
    }
    assert!(
        proved > 1000 && stuck_conditional > 10 && stuck_rejected > 300,
        "{proved} {stuck_conditional} {stuck_rejected}"
    );
}

#[test]
fn a_run_is_refused_unless_the_precondition_has_one_chunk() {
    for precondition in ["false", "true", "credit", "obs(0) * obs(0)"] {
        let refusal = Guide::new(&program(&format!("{{{precondition}}} exit"))).unwrap_err();
        assert_eq!(refusal.code, "no-initial-bundle");
    }
    let guide = Guide::new(&program("{credit * obs(2)} exit")).unwrap();
    assert_eq!(guide.initial(), Bundle { obligations: 2, credits: 1 });
}

#[test]
fn ghost_steps_follow_each_written_shift_and_cancel_before_the_end() {
    let program = program("{obs(0)} {obs(3) * credit(3)} {obs(1) * credit} skip {obs(1) * credit}");
    let steps = Guide::new(&program).unwrap().ghost_steps(program.code.entry, Bundle::default());
    assert_eq!(steps, [Ghosts::Intro(3), Ghosts::Cancel(2), Ghosts::Cancel(1)]);
}
