//! Programs with parameters.

use busywait_core::explore::{Options, explore};
use busywait_core::logic::Mode;
use busywait_core::outline::{prove, values_in_words};
use busywait_core::verdict::{Searched, Verdict, combine};

use crate::{case, check, header, program, programs};

fn verdict(source: &str) -> Verdict {
    let program = program(source);
    combine(&program, &check(source, Mode::Default), Searched::Fully(&explore(&program, Options::default())))
}

#[test]
fn the_cases_get_the_answers_in_their_headers() {
    for (name, source) in programs("crates/core/tests/cases/every-n") {
        let checked = check(&source, Mode::Default);
        match header(&source, "check") {
            Some(result) => assert_eq!(checked.result.name(), result, "{name}: {:?}", checked.diagnostics),
            None => {
                assert!(header(&source, "never proved").is_some() && !checked.result.is_proved(), "{name}")
            }
        }
        if header(&source, "no faults").is_some() {
            assert_eq!((checked.faults(), &checked.diagnostics[..]), (Some("none"), &[][..]), "{name}");
        }
        if let Some(values) = header(&source, "wrong for") {
            assert_eq!(values_in_words(&checked.every.unwrap().wrong.expect(&name).values), values, "{name}");
        }
    }
}

#[test]
fn the_conditions_alone_refuse_what_must_never_be_proved() {
    for (name, source) in programs("crates/core/tests/cases/every-n") {
        if header(&source, "never proved").is_some() {
            let attempt = busywait_outline::attempt(&program(&source), Default::default());
            assert!(!attempt.is_ok_and(|attempt| attempt.proves()), "{name}");
        }
    }
}

#[test]
fn the_verdict_says_just_what_was_shown() {
    let whole = verdict(&case("declared-ticket-lock"));
    assert_eq!(
        (whole.result, &*whole.summary),
        ("proved", "for every N ≥ 1, the program terminates under every [[fair]] scheduler.")
    );
    assert!(whole.details[0].ends_with(
        "no run faults. The proof also shows mutual exclusion and the invariant `owner <= next`."
    ));

    let open = check(&case("ticket-lock"), Mode::Default);
    assert_eq!((open.faults(), open.diagnostics[0].code), (Some("open"), "fault-not-ruled-out"));
    assert!(open.claim.unwrap().contains("does not rule out every fault"));

    let unknown = verdict(&case("needs-a-hint"));
    assert_eq!(unknown.result, "unknown");
    assert!(
        unknown.summary.starts_with("proved for N = 1, 2, 3")
            && unknown.summary.ends_with("but not for every N ≥ 1.")
    );
    assert!(unknown.diagnostics[0].hints[1].contains("`invariant`"));
}

#[test]
fn a_program_that_is_wrong_at_another_value_offers_that_value() {
    let source = case("breaks-at-seven");
    let first = verdict(&source);
    assert_eq!(
        (first.result, &*first.summary),
        ("rejected", "for N = 7, the program does not always terminate.")
    );
    let at_seven = first.offer.unwrap().apply(&source);
    assert!(at_seven.contains("const N: 1.. = 7") && verdict(&at_seven).offer.is_none());
}

#[test]
fn the_least_wrong_value_is_found_also_where_the_solver_names_a_greater_one() {
    for (condition, least) in [("N > 11", 12), ("N % 9 == 0", 9), ("N == 1000", 1000)] {
        let checked = check(&format!("const N: 1.. = 3\nwhile {condition} {{}}"), Mode::Default);
        assert_eq!(checked.every.unwrap().wrong.unwrap().values, [("N".to_string(), least)]);
    }
}

#[test]
fn a_fault_at_a_larger_value_is_shown_beside_a_proof_of_termination() {
    let source = "const N: 1.. = 3\nvar x: 0..5 = 0\nfor i in 1..N { fork { x += 1 } }";
    assert!(check(source, Mode::Default).result.is_proved());
    let shown = verdict(source);
    assert_eq!(shown.result, "faults");
    assert!(shown.summary.starts_with("for N = 6,"), "{}", shown.summary);
}

#[test]
fn mutual_exclusion_is_shown_also_of_a_program_that_never_ends() {
    let source = "const N: 1.. = 2\nfifo mutex m\nthread P[i in 1..N] { loop { noncritical; lock(m); critical; unlock(m) } }";
    let checked = check(source, Mode::Default);
    assert!(!checked.result.is_proved());
    assert_eq!(checked.claim.unwrap(), "The outline does show mutual exclusion, for every N ≥ 1.");
    assert_eq!(check(&source.replace("lock(m); critical; unlock(m)", "critical"), Mode::Default).claim, None);
}

#[test]
fn no_proof_is_claimed_under_store_buffers() {
    assert_eq!(check(&format!("memory tso\n{}", case("barrier")), Mode::Default).result.name(), "unknown");
}

#[test]
fn prove_finds_the_signals_for_every_value() {
    for name in
        ["barrier", "join-counter", "permits", "philosophers", "queue", "spin-lock", "ticket-lock", "flags"]
    {
        let bare: Vec<_> = case(name)
            .lines()
            .filter(|line| !line.starts_with("signal"))
            .map(|line| match line.split_once(" owing ") {
                Some((before, after)) => format!("{before} {}", &after[after.find('{').unwrap()..]),
                None => line.into(),
            })
            .collect();
        let bare = bare.join("\n");
        assert_eq!(check(&bare, Mode::Default).result.name(), "rejected", "{name}");
        let written = prove(&program(&bare)).unwrap_or_else(|errors| panic!("{name}: {errors:?}"));
        assert!(check(&written.text, Mode::Strict).result.is_proved(), "{name}:\n{}", written.text);
    }
}
