//! The annotated run.

use super::{NEVER_RESTART, case, generate, is_proved, oracle, program};
use crate::semantics::{Outcome, Program, State, Turn};
use crate::signals::{Level, Owners, Wait};

struct Run {
    program: Program,
    state: State,
    owners: Owners,
}

impl Run {
    fn new(source: &str) -> Self {
        let program = program(source);
        Self { state: State::new(&program), owners: Owners::new(&program), program }
    }

    fn step(&mut self, turn: Turn) {
        let thread = self.state.pool[&turn.thread].clone();
        let step = self.state.step(&self.program, turn).unwrap();
        self.owners = self.owners.after(&self.program, &thread, &step, &self.state);
    }

    fn after(mut self, threads: &[u32]) -> Self {
        threads.iter().for_each(|&thread| self.step(thread.into()));
        self
    }

    fn owes(&self, thread: u32) -> String {
        self.owners.owes(&self.program, thread).join(" ")
    }

    fn arrows(&self) -> Vec<String> {
        let text = |Wait { thread, signal, owner, descends }| {
            format!(
                "{thread} {} {} {owner:?}",
                if descends { "down" } else { "up" },
                signal.unwrap_or_default()
            )
        };
        self.owners.waits(&self.program, &self.state).into_iter().map(text).collect()
    }

    fn broken(&self) -> Option<&str> {
        self.owners.breach().map(|diagnostic| diagnostic.code)
    }
}

#[test]
fn an_obligation_moves_at_the_fork_and_goes_when_the_signal_is_set() {
    let run = Run::new(&case("flag"));
    assert_eq!(run.owes(0), "ready");
    let run = run.after(&[0]);
    assert_eq!((run.owes(0), run.owes(1)), ("".into(), "ready".into()));
    assert_eq!(run.arrows(), ["0 down ready Some(1)"]);
    let run = run.after(&[1]);
    assert!(run.owes(1).is_empty() && run.arrows().is_empty());
    assert!(run.owners.ladder(&run.program, &run.state)[0].is_set);
}

#[test]
fn the_ladder_follows_levels_that_depend_on_memory() {
    let run = Run::new(&case("peterson")).after(&[0, 0, 0, 1, 2, 1]);
    let ladder = |run: &Run| {
        let rungs = run.owners.ladder(&run.program, &run.state);
        rungs.into_iter().map(|rung| (rung.name, rung.level, rung.owner)).collect::<Vec<_>>()
    };
    let rung = |name: &str, level, owner| (name.to_string(), Some(Level::At(level)), Some(owner));
    assert_eq!(ladder(&run), [rung("left[0]", 1, 1), rung("left[1]", 0, 2)]);
    assert_eq!(ladder(&run.after(&[2])), [rung("left[1]", 1, 2), rung("left[0]", 0, 1)]);
}

#[test]
fn a_deadlock_is_a_ring_with_one_arrow_up() {
    let run = Run::new(&case("lock-order-broken")).after(&[0, 0, 0, 0, 0, 1, 1, 2, 2, 3, 3]);
    assert_eq!(run.arrows(), ["1 down free[1] Some(2)", "2 down free[2] Some(3)", "3 up free[0] Some(1)"]);
}

#[test]
fn a_broken_rule_is_named_and_the_run_goes_on() {
    let run = Run::new(&case("flag-not-passed")).after(&[0]);
    assert_eq!(run.arrows(), ["0 up ready Some(0)"]);
    let run = run.after(&[1]);
    assert_eq!((run.broken(), run.owes(0).as_str()), (Some("sets-unowed"), ""));
    assert_eq!(run.after(&[1]).broken(), None);

    let run = Run::new(&case("flag-forgotten")).after(&[0, 1]);
    assert_eq!(run.broken(), Some("ends-owing"));
    assert_eq!(run.arrows(), ["0 down ready None"]);
    assert_eq!(Run::new(&case("owing-index-faults")).after(&[0]).broken(), Some("signal-faults"));
    assert_eq!(Run::new("var z = 0\nsignal s level 1 / z\nexit").broken(), Some("signal-faults"));
    assert_eq!(
        Run::new("signal s\nfork owing s exit; fork owing s exit").after(&[0, 0]).broken(),
        Some("gives-unowed")
    );
    assert_eq!(Run::new("signal s\nloop { fork exit }").after(&[0]).broken(), Some("fork-in-loop"));
}

#[test]
fn in_a_proved_program_every_unset_signal_is_owed_and_every_arrow_leads_down() {
    let (mut rng, mut arrows) = (fastrand::Rng::with_seed(5), 0);
    for seed in 2_000_000..2_001_500 {
        let mut run = Run::new(&generate::source(seed));
        if !is_proved(&run.program, NEVER_RESTART) {
            continue;
        }
        for _ in 0..40 {
            let Some(turn) = rng.choice(oracle::turns(&run.program, &run.state)) else { break };
            run.step(turn);
            assert_eq!(run.broken(), None, "seed {seed}");
            for rung in run
                .owners
                .ladder(&run.program, &run.state)
                .iter()
                .filter(|_| run.state.outcome == Outcome::Running)
            {
                assert_eq!(
                    rung.owner.is_some_and(|owner| run.state.pool.contains_key(&owner)),
                    !rung.is_set,
                    "seed {seed}"
                );
            }
            for wait in run.owners.waits(&run.program, &run.state) {
                assert!(
                    wait.descends && wait.owner.is_some_and(|owner| owner != wait.thread),
                    "seed {seed}: {wait:?}"
                );
                arrows += 1;
            }
        }
    }
    assert!(arrows > 1_000, "{arrows}");
}
