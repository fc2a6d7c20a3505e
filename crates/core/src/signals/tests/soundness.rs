//! No program that is proved has a fair cycle, and that depends on every rule.

use busywait_kernel::certificate;

use super::{NEVER_RESTART, RESTART_AT_ONCE, generate, is_proved, oracle, program};
use crate::semantics::{Options, Program, State};
use crate::signals::views::decide::decide;
use crate::signals::views::rules::{Premise, SWITCHED_OFF};
use crate::signals::{certificate_of, for_proof};

/// A program that is not proved cannot fail the test, so it is not worth a long search.
const STATES: usize = 20_000;
const STATES_UNPROVED: usize = 500;

/// What programs must be seen among those proved with a wait that spins, and the text that shows it.
const FEATURES: [(&str, &str); 19] = [
    ("families", "[i in"),
    ("levels that read memory", " ? "),
    ("`signal exit`", "signal exit"),
    ("`progress`", "progress"),
    ("choices", "either"),
    ("nested forks", "{\nfork"),
    ("forks in a `for`", "{ fork owing"),
    ("locks taken in procedures", "\nacquire("),
    ("ticket locks", "ticket"),
    ("counts", " counts "),
    ("two indices", ", j in"),
    ("ghosts", "ghost var"),
    ("declared threads", "thread T"),
    ("mutexes", "mutex"),
    ("semaphores", "semaphore"),
    ("locks with queues", "fifo"),
    ("conditions", "condition"),
    ("joins", "; join"),
    ("one access a step", "memory accesses"),
];

#[derive(Debug, Default)]
struct Tally {
    searched_in_full: usize,
    diverging: usize,
    proved: usize,
    proved_and_spinning: usize,
    /// Not counted above.
    too_large: usize,
    too_large_and_proved: usize,
}

fn hold_sound(programs: usize) -> Tally {
    let (mut tally, mut features) = (Tally::default(), [0; FEATURES.len()]);
    for seed in 0.. {
        if tally.searched_in_full == programs {
            break;
        }
        let source = generate::source(seed);
        let program = program(&source);
        let (proved, proved_reduced) =
            (is_proved(&program, NEVER_RESTART), is_proved(&program, RESTART_AT_ONCE));
        let truth = oracle::search(&program, if proved || proved_reduced { STATES } else { STATES_UNPROVED });
        assert!(!(truth.diverges && proved), "seed {seed} is proved and diverges:\n{source}");
        let is_wrong = truth.diverges && proved_reduced;
        assert!(!is_wrong, "seed {seed} is proved without some variables, and diverges:\n{source}");
        if !truth.is_complete {
            tally.too_large += 1;
            tally.too_large_and_proved += usize::from(proved);
            continue;
        }
        tally.searched_in_full += 1;
        tally.diverging += usize::from(truth.diverges);
        tally.proved += usize::from(proved);
        if proved && truth.spins {
            tally.proved_and_spinning += 1;
            features
                .iter_mut()
                .zip(FEATURES)
                .for_each(|(count, (_, text))| *count += usize::from(source.contains(text)));
        }
    }
    println!("{tally:#?}");
    for (count, (name, _)) in features.into_iter().zip(FEATURES) {
        println!("proved and spinning, with {name}: {count}");
        assert!(count >= programs / 500, "too few programs with {name}");
    }
    assert!(tally.diverging >= programs / 10 && tally.proved_and_spinning >= programs / 5);
    tally
}

#[test]
fn no_proved_program_diverges() {
    hold_sound(1_500);
}

#[test]
#[ignore = "takes minutes: `./x soundness`"]
fn no_proved_program_diverges_among_100_000() {
    assert!(hold_sound(100_000).proved_and_spinning >= 10_000);
}

#[test]
fn without_any_one_premise_the_search_accepts_a_diverging_program_and_the_kernel_does_not() {
    use Premise::*;
    let mut uncaught = vec![
        OnlyOwnerSets,
        DischargesOnlyItsShare,
        GivesOnlyOwed,
        EndsOwingNothing,
        EveryObligationHasAnOwner,
        NoForkInLoop,
        AnnotationsEvaluate,
        GhostFaultsEndNothing,
        CountsAreNotNegative,
        UnsettingTakesOn,
        OthersInterfere,
        SharesOfOneCountInterfere,
        AlikeThreadsInterfere,
        LoopsWait,
        WaitsStrictlyBelow,
        RemainderWaitsToo,
    ];
    for seed in 0..20_000 {
        let written = program(&generate::source(seed));
        let program = for_proof(&written).unwrap();
        if is_proved(&program, NEVER_RESTART) || !oracle::search(&written, STATES_UNPROVED).diverges {
            continue;
        }
        uncaught.retain(|&premise| {
            SWITCHED_OFF.set(Some(premise));
            let decision = decide(
                &program,
                if premise == AlikeThreadsInterfere { RESTART_AT_ONCE } else { NEVER_RESTART },
            );
            SWITCHED_OFF.set(None);
            let Some(wrong) = certificate_of(&decision) else { return true };
            let flaw = certificate::check(&program, &wrong).expect_err("the kernel accepts a wrong proof");
            println!("without {premise:?}: program {seed} is accepted, and the kernel finds {flaw:?}");
            false
        });
        if uncaught.is_empty() {
            return;
        }
    }
    panic!("no program shows that these are needed: {uncaught:?}");
}

#[test]
fn erasing_the_ghosts_changes_no_run() {
    let (mut rng, mut steps) = (fastrand::Rng::with_seed(3), 0);
    for source in (0..1_500).map(generate::source).filter(|source| source.contains("ghost var")) {
        let written = program(&source);
        let with = written.lowered(Options { ghosts: true, ..Options::default() }).unwrap();
        let without = program(&generate::without_annotations(&source));
        let real = |program: &Program, state: &State| -> Vec<i64> {
            let variables = program.code.variables.iter().filter(|it| !it.kind.is_ghost());
            variables.flat_map(|it| &state.memory[it.cells()]).copied().collect()
        };
        let (mut left, mut right) = (State::new(&with), State::new(&without));
        for _ in 0..40 {
            assert_eq!(
                (left.turns(&with), real(&with, &left)),
                (right.turns(&without), real(&without, &right)),
                "{source}"
            );
            let Some(turn) = rng.choice(left.turns(&with)) else { break };
            assert_eq!(
                left.step(&with, turn).map(|it| it.rule),
                right.step(&without, turn).map(|it| it.rule),
                "{source}"
            );
            steps += 1;
        }
    }
    assert!(steps > 1_000, "{steps}");
}
