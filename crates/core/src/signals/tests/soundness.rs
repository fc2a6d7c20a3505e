//! No program that is proved has a fair cycle, and that depends on every rule.

use super::{NEVER_RESTART, RESTART_AT_ONCE, generate, is_proved, oracle, program};
use crate::signals::trusted::rules::{Premise, WAIVED};

/// A program that is not proved cannot fail the test, so it is not worth a long search.
const STATES: usize = 20_000;
const STATES_UNPROVED: usize = 500;

/// What programs must be seen among those proved with a wait that spins, and the text that shows it.
const FEATURES: [(&str, &str); 9] = [
    ("families", "[i in"),
    ("levels that read memory", " ? "),
    ("`signal exit`", "signal exit"),
    ("`progress`", "progress"),
    ("choices", "either"),
    ("nested forks", "{\nfork"),
    ("forks in a `for`", "{ fork owing"),
    ("locks taken in procedures", "\nacquire("),
    ("ticket locks", "ticket"),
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
        assert!(count >= programs / 200, "too few programs with {name}");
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
fn without_any_one_rule_a_diverging_program_is_proved() {
    use Premise::*;
    let mut uncaught = vec![
        OnlyOwnerSets,
        GivesOnlyOwed,
        EndsOwingNothing,
        NoForkInLoop,
        AnnotationsEvaluate,
        UnsettingTakesOn,
        OthersInterfere,
        LoopsWait,
        WaitsStrictlyBelow,
        RemainderWaitsToo,
    ];
    for seed in 0..20_000 {
        let program = program(&generate::source(seed));
        if is_proved(&program, NEVER_RESTART) {
            continue;
        }
        uncaught.retain(|&premise| {
            WAIVED.set(Some(premise));
            let proved = is_proved(&program, NEVER_RESTART);
            WAIVED.set(None);
            let is_caught = proved && oracle::search(&program, STATES_UNPROVED).diverges;
            if is_caught {
                println!("without {premise:?}: caught by program {seed}");
            }
            !is_caught
        });
        if uncaught.is_empty() {
            return;
        }
    }
    panic!("no program shows that these are needed: {uncaught:?}");
}
