//! No program that is proved has a fair cycle, and that depends on every rule.

use super::{NEVER_RESTART, RESTART_AT_ONCE, generate, is_proved, oracle, program};
use crate::signals::trusted::rules::{Premise, WAIVED};

const STATES: usize = 4_000;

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
}

fn hold_sound(programs: usize) -> Tally {
    let (mut tally, mut features) = (Tally::default(), [0; FEATURES.len()]);
    for seed in 0.. {
        if tally.searched_in_full == programs {
            break;
        }
        let source = generate::source(seed);
        let program = program(&source);
        let truth = oracle::search(&program, STATES);
        let proved = is_proved(&program, NEVER_RESTART);
        assert!(!(truth.diverges && proved), "seed {seed} is proved and diverges:\n{source}");
        let is_wrong = truth.diverges && is_proved(&program, RESTART_AT_ONCE);
        assert!(!is_wrong, "seed {seed} is proved without some variables, and diverges:\n{source}");
        if !truth.is_complete {
            tally.too_large += 1;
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
            let is_caught = proved && oracle::search(&program, STATES).diverges;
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
