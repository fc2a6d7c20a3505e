//! The combined verdict, and the offsets that an editor gets.

use busywait_core::explore::{Options, explore};
use busywait_core::logic::Mode;
use busywait_core::semantics::compile;
use busywait_core::verdict::{Searched, Tone, Verdict, before_check, check, combine};
use busywait_core::{view, wire};

const FLAG: &str = "var flag = false\nfork { flag := true }\nawait flag";
const SIGNALLED: &str =
    "var flag = false\nsignal ready means flag\nfork owing ready { flag := true }\nawait flag";
const NOT_PASSED: &str = "var flag = false\nsignal ready means flag\nfork { flag := true }\nawait flag";
const FORGOTTEN: &str = "var flag = false\nsignal ready means flag\nfork owing ready { skip }\nawait flag";

fn verdict_within(source: &str, max_states: Option<usize>) -> Verdict {
    let program = compile(source).unwrap();
    let found = explore(&program, Options { max_states, ..Options::default() });
    combine(&program, &check(&program, Mode::Default), Searched::Fully(&found))
}

fn verdict(source: &str) -> Verdict {
    verdict_within(source, None)
}

#[test]
fn the_result_and_its_tone_come_from_both_routes() {
    for (source, result, tone) in [
        ("fork exit; loop skip", "proved", Tone::Good),
        ("loop skip", "rejected", Tone::Bad),
        ("fork { {obs(0)} exit }; loop skip", "rejected", Tone::Doubtful),
        ("{obs(0) * credit} loop skip {false}", "conditional", Tone::Doubtful),
        (FLAG, "terminates", Tone::Good),
        ("loop { progress }", "live", Tone::Good),
        ("var flag = false\nawait flag", "diverges", Tone::Bad),
        (SIGNALLED, "proved", Tone::Good),
        (NOT_PASSED, "rejected", Tone::Doubtful),
        (FORGOTTEN, "rejected", Tone::Bad),
    ] {
        let verdict = verdict(source);
        assert_eq!((verdict.result, verdict.tone), (result, tone), "{source}");
    }
}

#[test]
fn a_fault_is_the_result_whatever_the_proof_says() {
    for program in [FLAG, SIGNALLED, NOT_PASSED] {
        let verdict = verdict(&format!("{program}\nassert !flag"));
        assert_eq!((verdict.result, verdict.tone), ("faults", Tone::Bad), "{program}");
    }
}

#[test]
fn the_summary_says_what_faults_and_where() {
    for (source, summary) in [
        ("var x = 0\n\nassert x == 1", "the assertion at line 3 fails."),
        (
            "var x: 0..1 = 1\natomic {\n  x := x + 1\n}",
            "at line 3, `x` would become 2, outside its range 0..1.",
        ),
    ] {
        assert_eq!(verdict(source).summary, summary);
    }
}

#[test]
fn the_search_alone_never_speaks_of_a_proof() {
    for (source, result) in [(SIGNALLED, "terminates"), (NOT_PASSED, "terminates"), (FORGOTTEN, "diverges")] {
        let program = compile(source).unwrap();
        let found = explore(&program, Options::default());
        let verdict = before_check(&program, Searched::Fully(&found));
        assert_eq!((verdict.result, verdict.diagnostics), (result, vec![]), "{source}");
    }
}

#[test]
fn a_proof_is_not_green_while_a_fault_is_possible() {
    let source = format!("{SIGNALLED}\nassert !flag");
    let program = compile(&source).unwrap();
    let checked = check(&program, Mode::Default);
    let unfinished =
        [Searched::NotYet, Searched::Cancelled].map(|searched| combine(&program, &checked, searched));
    for verdict in unfinished.into_iter().chain([verdict_within(&source, Some(1))]) {
        assert_eq!(verdict.result, "proved");
        assert_ne!(verdict.tone, Tone::Good);
    }
}

#[test]
fn a_counterexample_outranks_a_proof() {
    let program = compile("loop skip").unwrap();
    let mut checked = check(&program, Mode::Default);
    checked.result = check(&compile("exit").unwrap(), Mode::Default).result;
    let verdict = combine(&program, &checked, Searched::Fully(&explore(&program, Options::default())));
    assert_eq!((verdict.result, verdict.tone), ("diverges", Tone::Bad));
}

#[test]
fn a_program_with_no_signals_is_offered_one_and_not_rejected() {
    let unproved = verdict(FLAG);
    assert_eq!(unproved.diagnostics, []);
    assert!(unproved.offer.unwrap().apply(FLAG).contains("means flag"));
    assert_eq!(verdict_within(FLAG, Some(1)).result, "unknown");
}

#[test]
fn a_rejection_with_an_unfinished_search_does_not_judge_the_program() {
    let verdict = verdict_within(NOT_PASSED, Some(1));
    assert_eq!((verdict.result, verdict.summary.as_str()), ("rejected", "the proof is not accepted."));
}

#[test]
fn ranges_count_utf16_units_and_columns_count_characters() {
    let source = "/* 😀 */ frok exit";
    let error = &wire::parse::parse(source).diagnostics[0];
    assert_eq!((error.range.from, error.range.to, error.column), (9, 13, 9));
    assert_eq!(error.fixes[0].edits[0].range, error.range);
    assert_eq!(view::highlight::highlight(source), [0, 8, 3, 14, 18, 0]);
}
