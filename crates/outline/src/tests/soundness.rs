//! What an outline shows must be true for every value up to 5, by the explorer.

use busywait_core::explore::{Answer, Options, Question, Truth, explore};
use busywait_lang::semantics::{self, Program, compile};
use fastrand::Rng;

use super::{cases, generate};
use crate::conditions::{Kind, WAIVED};
use crate::{Attempt, Settings, attempt};

#[derive(Debug, Default)]
struct Tally {
    programs: u32,
    proved: u32,
    without_faults: u32,
    /// Programs that the explorer finds right up to 3 and wrong at 4 or 5.
    wrong_late: u32,
    instances: u32,
    undecided: u32,
}

fn search(program: &Program, cycles_only: bool) -> busywait_core::explore::Exploration {
    explore(program, Options { max_states: Some(30_000), cycles_only, ..Options::default() })
}

/// Something that the attempt claims and the explorer refutes.
fn false_claim(program: &Program, attempt: &Attempt, tally: &mut Tally) -> Option<String> {
    let (safety, annotations) = (attempt.safety(), &program.annotations);
    attempt.checked.as_ref()?;
    let all =
        attempt.least_values(5, 125).into_iter().filter(|values| values.iter().all(|value| value.1 <= 5));
    // With several parameters, the largest instances are too large to search.
    for values in all.filter(|values| values.iter().map(|value| value.1).product::<i64>() <= 10) {
        let Ok(instance) =
            program.lowered(semantics::Options { values: values.clone(), ..Default::default() })
        else {
            return Some(format!("invalid for {values:?}"));
        };
        let found = search(&instance, false);
        tally.instances += 1;
        tally.undecided += u32::from(found.result == Truth::Unknown);
        for row in found.rows.iter().filter(|row| row.answer == Answer::Fails) {
            let is_claimed = match row.name.as_str() {
                "no faults" => safety.no_faults,
                "mutual exclusion" => safety.mutual_exclusion == Some(true),
                _ if matches!(row.question, Question::Termination | Question::Progress) => attempt.proves(),
                name => safety.invariants.iter().any(|invariant| invariant.1 && invariant.0 == name),
            };
            if is_claimed {
                return Some(format!("`{}` fails for {values:?}", row.name));
            }
        }
        // A fault cuts the search for cycles short.
        if found.result == Truth::Faults
            && attempt.proves()
            && !annotations.has_noncritical
            && search(&instance, true).result == Truth::Diverges
        {
            return Some(format!("diverges for {values:?}"));
        }
    }
    None
}

fn is_wrong_only_late(program: &Program) -> bool {
    let is_wrong = |value: i64| {
        let instance =
            program.lowered(semantics::Options { values: vec![("N".into(), value)], ..Default::default() });
        instance
            .is_ok_and(|instance| matches!(search(&instance, false).result, Truth::Diverges | Truth::Faults))
    };
    (1..=5).find(|&value| is_wrong(value)).is_some_and(|least| least > 3)
}

/// `BUSYWAIT_SCALE=10` tries ten times as many, and `BUSYWAIT_SEED` starts elsewhere.
fn run(count: u64, mut make: impl FnMut(&mut Rng) -> String) -> Tally {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first, mut tally) = (setting("BUSYWAIT_SEED", 0), Tally::default());
    for seed in first..first + count * setting("BUSYWAIT_SCALE", 1) {
        let source = make(&mut Rng::with_seed(seed));
        let Ok(program) = compile(&source) else { continue };
        let attempt = attempt(&program, Settings { work: 3_000_000, ..Settings::default() }).unwrap();
        tally.programs += 1;
        tally.proved += u32::from(attempt.proves());
        tally.without_faults += u32::from(attempt.safety().no_faults);
        tally.wrong_late +=
            u32::from(!(attempt.proves() && attempt.safety().is_whole()) && is_wrong_only_late(&program));
        assert_eq!(false_claim(&program, &attempt, &mut tally), None, "seed {seed}:\n{source}");
        // Wording must not fail either.
        let _ = (attempt.doubts(), attempt.warnings());
    }
    println!("{tally:?}");
    tally
}

#[test]
fn no_random_program_gets_a_false_claim() {
    let tally = run(200, generate::program);
    assert!(
        tally.proved * 6 > tally.programs
            && tally.without_faults * 6 > tally.programs
            && tally.wrong_late > 0,
        "{tally:?}"
    );
}

#[test]
fn no_mutant_gets_a_false_claim() {
    let right: Vec<_> =
        cases().into_iter().map(|case| case.1).filter(|source| source.contains("// check: proved")).collect();
    let tally = run(800, |rng| {
        let original = &right[rng.usize(..right.len())];
        let mutant = generate::mutate(rng, original);
        if rng.u32(..4) == 0 { generate::mutate(rng, &mutant) } else { mutant }
    });
    assert!(tally.proved * 10 > tally.programs && tally.wrong_late * 30 > tally.programs, "{tally:?}");
}

type Waiver = (fn(Kind) -> bool, &'static str);

/// For each kind of condition, a wrong program that only that kind stands in the way of.
const WAIVERS: &[Waiver] = &[
    (|kind| matches!(kind, Kind::Declaration(_)), "var a[5 - N] = 0\nskip"),
    (|kind| matches!(kind, Kind::Start), "var x = (N == 5 ? 1 : 0)\nwhile x == 1 {}"),
    (|kind| matches!(kind, Kind::Step(_)), "var x = 0\nx := N / 5\nwhile x == 1 {}"),
    (|kind| matches!(kind, Kind::Fork(_)), "let k = N / 5\nfork { while k == 1 {} }"),
    (|kind| matches!(kind, Kind::Interference(_)), "var x = 0\nfork { x := N / 5 }\nx := 0\nwhile x == 1 {}"),
    (
        |kind| matches!(kind, Kind::InitialOwing(_)),
        "var f = true\nsignal s means f\nthread A owing s { loop skip }\nf := true",
    ),
    (|kind| matches!(kind, Kind::Unowned(_)), "var f = false\nsignal s means f\nthread A { await f }"),
    (|kind| matches!(kind, Kind::SignalFaults(_)), "signal s counts 0 - 1\nloop skip"),
    (
        |kind| matches!(kind, Kind::GhostFault(_)),
        "ghost var g: 0..4 = 0\nvar x = false\nx := true\ng := N\nwhile N == 5 {}",
    ),
    (
        |kind| matches!(kind, Kind::SetsUnowed(..)),
        "var f = false\nsignal s means f\nfork { f := true }\nif f { loop skip }\nf := true",
    ),
    (
        |kind| matches!(kind, Kind::GivesUnowed(_)),
        "var f = true\nsignal s means f\nfork owing s { loop skip }",
    ),
    (|kind| matches!(kind, Kind::EndsOwing(..)), "var f = false\nsignal s means f\nfork owing s {}\nawait f"),
    (
        |kind| matches!(kind, Kind::ForkInLoop(_)),
        // Two children of one fork are taken for the same thread unless their `for` variables differ.
        "let k = 0\nwhile k < 2 { fork { critical }; k += 1 }",
    ),
    (|kind| matches!(kind, Kind::Monotone(_)), "var x: 0..1 = 0\nloop { x := 1 - x }"),
    (|kind| matches!(kind, Kind::Impossible(_)), "while N == 5 {}"),
    (|kind| matches!(kind, Kind::Waits(_)), "while N == 5 {}"),
    (|kind| matches!(kind, Kind::Fault(..)), "assert N < 5"),
    (|kind| matches!(kind, Kind::Exclusion(..)), "thread P[i in 4..N + 3] { if i > 6 { critical } }"),
];

#[test]
fn each_condition_is_needed_and_the_explorer_notices_when_it_is_off() {
    let mut missed: Vec<&&str> = vec![];
    for (waived, source) in WAIVERS {
        let program = compile(&format!("const N: 1.. = 3\n{source}")).unwrap();
        let [with, without] = [|_| false, *waived].map(|waived| {
            WAIVED.set(waived);
            false_claim(&program, &attempt(&program, Settings::default()).unwrap(), &mut Tally::default())
        });
        assert_eq!(with, None, "{source}");
        missed.extend(without.is_none().then_some(source));
    }
    assert_eq!(missed, Vec::<&&str>::new());
}
