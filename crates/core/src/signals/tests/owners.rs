//! The annotated run.

use super::{NEVER_RESTART, case, generate, is_proved, program};
use crate::semantics::{Options, Outcome, Program, State, Turn};
use crate::signals::{Level, Owners, Wait};

struct Run {
    program: Program,
    state: State,
    owners: Owners,
}

impl Run {
    fn new(source: &str) -> Self {
        let program = program(source).lowered(Options { ghosts: true, ..Options::default() }).unwrap();
        Self { state: State::new(&program), owners: Owners::new(&program), program }
    }

    fn step(&mut self, turn: Turn) {
        let step = self.state.step(&self.program, turn).unwrap();
        self.owners = self.owners.after(&self.program, &step, &self.state);
    }

    fn after(mut self, threads: &[u32]) -> Self {
        threads.iter().for_each(|&thread| self.step(thread.into()));
        self
    }

    fn owes(&self, thread: u32) -> String {
        self.owners.owes(&self.program, thread).join(" ")
    }

    fn arrows(&self) -> Vec<String> {
        let text = |Wait { thread, signal, owner, descends, .. }| {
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
    assert!(run.owners.ladder(&run.program, &run.state)[0].count == 0);
}

#[test]
fn the_ladder_follows_levels_that_depend_on_memory() {
    let run = Run::new(&case("peterson")).after(&[0, 0, 0, 1, 2, 1]);
    let ladder = |run: &Run| {
        let rungs = run.owners.ladder(&run.program, &run.state);
        rungs.into_iter().map(|rung| (rung.name, rung.level, rung.owners)).collect::<Vec<_>>()
    };
    let rung = |name: &str, level, owner| (name.to_string(), Some(Level::At(level, 0)), vec![(owner, 1)]);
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
fn in_a_proved_program_every_unset_signal_is_owed_and_every_wait_has_a_lower_signal() {
    let (mut rng, mut arrows) = (fastrand::Rng::with_seed(5), 0);
    for seed in 2_000_000..2_001_500 {
        let mut run = Run::new(&generate::source(seed));
        if !is_proved(&run.program, NEVER_RESTART) {
            continue;
        }
        for _ in 0..40 {
            let Some(turn) = rng.choice(run.state.turns(&run.program)) else { break };
            run.step(turn);
            assert_eq!(run.broken(), None, "seed {seed}");
            for rung in run
                .owners
                .ladder(&run.program, &run.state)
                .iter()
                .filter(|_| run.state.outcome == Outcome::Running)
            {
                let live = rung.owners.iter().filter(|(owner, _)| run.state.pool.contains_key(owner));
                assert_eq!(live.map(|(_, count)| count).sum::<u64>(), rung.count, "seed {seed}");
            }
            for wait in run.owners.waits(&run.program, &run.state) {
                assert!(wait.descends || wait.excuse.is_some(), "seed {seed}: {wait:?}");
                assert_ne!(wait.owner.filter(|_| wait.descends), Some(wait.thread), "seed {seed}");
                arrows += usize::from(wait.descends);
            }
        }
    }
    assert!(arrows > 1_000, "{arrows}");
}

#[test]
fn a_deadlocked_thread_waits_for_what_it_reads_and_not_for_any_lower_signal() {
    let run = Run::new(&case("ring-beside-a-worker")).after(&[0, 0, 1, 2]);
    assert_eq!(run.arrows(), ["1 down bf Some(2)", "2 up af Some(1)"]);
    assert_eq!(run.owners.waits(&run.program, &run.state)[1].excuse.as_deref(), Some("w"));
}

#[test]
fn a_thread_that_is_about_to_unlock_is_not_waiting() {
    let run = Run::new(&case("spin-lock-starves")).after(&[0, 1]);
    assert_eq!(run.arrows(), ["0 down free Some(1)"]);
}

#[test]
fn a_deadlock_is_a_ring_without_any_signal() {
    let bare = |name| Run::new(&generate::without_annotations(&case(name)));
    let philosophers = bare("lock-order-broken").after(&[0, 0, 0, 0, 0, 1, 1, 2, 2, 3, 3]);
    assert_eq!(philosophers.arrows(), ["1 up  Some(2)", "2 up  Some(3)", "3 up  Some(1)"]);
    assert_eq!(bare("wait-cycle").after(&[0]).arrows(), ["0 up  Some(1)", "1 up  Some(0)"]);
    let mutexes = Run::new(&case("built-in-ring")).after(&[0, 1]);
    let owners = mutexes
        .owners
        .waits(&mutexes.program, &mutexes.state)
        .into_iter()
        .map(|wait| (wait.signal.unwrap(), wait.owner));
    assert_eq!(owners.collect::<Vec<_>>(), [("b".into(), Some(1)), ("a".into(), Some(0))]);
}

#[test]
fn each_obligation_of_a_count_is_a_token() {
    let run = Run::new(&case("join-counter"));
    assert_eq!(run.owes(0), "working working working");
    let run = run.after(&[0, 0]);
    assert_eq!((run.owes(0).as_str(), run.owes(1).as_str()), ("working working", "working"));
    assert_eq!(Run::new(&case("join-counter").replace("N = 3", "N = 30")).owes(0), "30 * working");
}

#[test]
fn a_lock_that_is_handed_to_a_waiting_thread_takes_its_obligation_along() {
    let run = Run::new("fifo mutex m\nsignal s means true\nthread P[i in 0..1] { lock(m); unlock(m) }")
        .after(&[0, 1, 0]);
    assert_eq!((run.owes(0).as_str(), run.owes(1).as_str(), run.broken()), ("", "m", None));
}
