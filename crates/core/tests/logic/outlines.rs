//! Outlines: `check` against a search for a derivation, and the corners of the definition.

use std::collections::HashMap;

use busywait_core::logic::{Mode, check};
use fastrand::Rng;

use crate::oracle::UNIVERSE;
use crate::{MODES, checked, generate, program, result};

#[test]
fn check_agrees_with_a_search_for_a_derivation() {
    let mut rng = Rng::with_seed(1);
    let mut seen = HashMap::new();
    for round in 0..4000 {
        let source = match round % 2 {
            0 => generate::outline(&mut rng, 5, 25),
            _ => generate::near_proof(&mut rng, 5),
        };
        let program = program(&source);
        for mode in MODES {
            let Some(expected) = UNIVERSE.judge(&program.source.ast.main, mode) else { continue };
            assert_eq!(check(&program, mode).result.name(), expected, "{mode:?}:\n{source}");
            *seen.entry((mode == Mode::Strict, expected)).or_insert(0) += 1;
        }
    }
    assert!(seen.len() == 6 && seen.values().all(|&count| count >= 100), "too few of a kind: {seen:?}");
}

#[test]
fn the_triple_is_found_through_groups_and_not_through_skip_or_fork() {
    for (source, expected) in [
        ("(({obs(0) * credit} loop skip))", "conditional"),
        ("skip; {obs(0) * credit} loop skip", "rejected"),
        ("{} {obs(0) * credit} loop skip", "rejected"),
        ("fork { {obs(0) * credit} loop skip }", "rejected"),
        ("{obs(1)} (skip {obs(1)})", "conditional"),
        ("{obs(1)} skip {obs(1)} skip", "rejected"),
        ("{obs(1)} fork { skip {obs(1)} }", "rejected"),
    ] {
        assert_eq!(result(source, Mode::Default), expected, "{source}");
    }
}

#[test]
fn a_conditional_result_says_why() {
    for (source, at, reason) in [
        ("{obs(1) * credit(3)} loop skip", "{obs(1) * credit(3)}", "assumes 2 credits"),
        ("{false} loop skip", "{false}", "precondition is `false`"),
        ("{obs(0) * obs(0)} loop skip", "{obs(0) * obs(0)}", "more than one `obs` chunk"),
        ("fork { loop skip } {obs(1)}", "{obs(1)}", "1 obligation left over"),
        ("fork { loop skip } {true}", "{true}", "has no `obs`"),
    ] {
        let checked = checked(source, Mode::Default);
        let [why] = &checked.diagnostics[..] else { panic!("{source}: {:?}", checked.diagnostics) };
        assert_eq!((checked.result.name(), &source[why.span.range()]), ("conditional", at));
        assert!(!why.is_error() && why.message.contains(reason), "{}", why.message);
    }
}

#[test]
fn inferred_assertions_stand_where_they_would_be_written() {
    let source = "fork { exit }; {obs(0)*credit} loop skip";
    let mut shown = source.to_owned();
    for inferred in checked(source, Mode::Default).inferred().iter().rev() {
        shown.insert_str(inferred.offset as usize, &format!("<{}>", inferred.assertion));
    }
    let expected = "<obs(0)><obs(1) ∗ credit>fork { <obs(1)>exit<false><obs(0)> }; \
                    {obs(0)*credit} loop skip<false><obs(0)>";
    assert_eq!(shown, expected);
}

#[test]
fn a_memory_program_has_no_outline() {
    assert_eq!(result("var x = 0\nx := 1", Mode::Default), "unknown");
    assert_eq!(result("skip", Mode::Strict), "proved");
}
