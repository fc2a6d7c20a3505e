//! Long programs and large numbers, on a small stack.

use busywait_core::export::latex;
use busywait_core::limits::NESTING;
use busywait_core::logic::{Balance, Comments, Guide, Mode, check, needs, prove};

use crate::{checked, program, result};

/// As much as the wasm module has.
fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_hundred_thousand_forks_are_proved_and_guided() {
    on_small_stack(|| {
        let waiting = "fork loop skip\n".repeat(100_000);
        let program = program(&format!("fork exit\n{waiting}"));
        assert_eq!(check(&program, Mode::Default).result.name(), "proved");
        assert_eq!(needs(&program).at(program.code.entry), Balance::Any);
        assert!(Guide::new(&program).is_ok());
        for refusal in [prove(&program, Comments::Drop), latex(&program)] {
            assert_eq!(refusal.unwrap_err()[0].code, "proof-too-large");
        }
        assert_eq!(result(&waiting, Mode::Default), "rejected");
    });
}

#[test]
fn a_hundred_thousand_commands_in_a_row_get_a_strict_proof() {
    on_small_stack(|| {
        let proof = prove(&program(&"exit\n".repeat(100_000)), Comments::Keep).unwrap();
        assert_eq!(result(&proof, Mode::Strict), "proved");
    });
}

#[test]
fn a_hundred_thousand_assertions_in_a_row_are_one_chain() {
    on_small_stack(|| {
        let source = format!("{} exit {{false}}", "{obs(0)}{obs(1)*credit}".repeat(50_000));
        assert_eq!(result(&source, Mode::Strict), "proved");
    });
}

#[test]
fn the_deepest_nesting_is_proved_in_writing() {
    on_small_stack(|| {
        let depth = NESTING - 2;
        let source = format!("{}exit{}; loop skip", "fork { ".repeat(depth), " }".repeat(depth));
        assert_eq!(result(&prove(&program(&source), Comments::Drop).unwrap(), Mode::Strict), "proved");
        assert!(latex(&program(&source)).is_ok());
    });
}

#[test]
fn large_numbers_cost_no_more_rules_than_small_ones() {
    let rules = |n: u32| {
        let source = format!("fork {{ {{obs({n})}} exit }} {{obs(0) * credit({n})}} loop skip");
        checked(&source, Mode::Default).proof.unwrap().conclusion.index()
    };
    assert_eq!(rules(1_000_000), rules(2));
}

#[test]
fn prove_refuses_a_number_that_could_not_be_read_back() {
    let source = format!("{} exit", "fork { {obs(0) * credit(1000000)} loop skip }\n".repeat(2));
    assert_eq!(result(&source, Mode::Default), "proved");
    assert_eq!(prove(&program(&source), Comments::Drop).unwrap_err()[0].code, "proof-too-large");
}

#[test]
fn many_chunks_carried_past_many_commands_are_refused_by_name() {
    let source = format!("{{{}}}\n{}", ["obs(0)"; 2000].join("*"), "fork skip\n".repeat(2000));
    let checked = checked(&source, Mode::Default);
    assert_eq!((checked.result.name(), checked.diagnostics[0].code), ("unknown", "too-many-chunks"));
}

#[test]
fn many_chunks_are_cut_short_in_a_message_and_not_in_a_proof() {
    let source = format!("{{{}}} exit", ["obs(0)"; 1000].join("*"));
    let message = &checked(&source, Mode::Default).diagnostics[0].message;
    assert!(message.len() < 500 && message.contains("1000 chunks"), "{message}");
    assert_eq!(prove(&program(&source), Comments::Drop).unwrap().matches("obs(0)").count(), 1001);
}
