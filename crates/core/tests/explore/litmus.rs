//! The classic x86 litmus tests. The outcomes are those of x86-TSO: Sewell, Sarkar, Owens, Zappa Nardelli and
//! Myreen, "x86-TSO: a rigorous and usable programmer's model for x86 multiprocessors", CACM 53(7), 2010.

use std::collections::BTreeSet;

use busywait_core::explore::{Options, explore};

use super::program;

/// The final values of `observed`, each outcome as a string of digits.
fn outcomes(model: &str, threads: &[&str], observed: &str) -> BTreeSet<String> {
    let variables: String = "xyabcd".chars().map(|name| format!("var {name}: 0..2 = 0\n")).collect();
    let threads: String =
        threads.iter().enumerate().map(|(id, body)| format!("thread t{id} {{ {body} }}\n")).collect();
    let program = program(&format!("memory {model}\n{variables}{threads}"));
    let found = explore(&program, Options { final_memories: true, ..Options::default() });
    assert!(found.result.is_good() && found.buffer_limit.is_none());
    let cell = |name: char| {
        program.code.variables.iter().find(|it| it.name == name.to_string()).unwrap().first_cell as usize
    };
    let outcome = |memory: &[i64]| observed.chars().map(|name| memory[cell(name)].to_string()).collect();
    found.finals.unwrap().listed.iter().map(|end| outcome(&end.memory)).collect()
}

/// x86 allows exactly the outcomes of single accesses in some order, and the `extra` ones.
#[track_caller]
fn allows(threads: &[&str], observed: &str, ordered: &str, extra: &str) {
    let set = |outcomes: &str| outcomes.split_whitespace().map(String::from).collect::<BTreeSet<_>>();
    assert_eq!(outcomes("accesses", threads, observed), set(ordered));
    assert_eq!(outcomes("tso", threads, observed), set(&format!("{ordered} {extra}")));
}

/// Every string of so many zeros and ones, but one.
fn all_but(forbidden: &str) -> String {
    let width = forbidden.len();
    let all = (0..1 << width).map(|bits: u32| format!("{bits:0width$b}"));
    all.filter(|outcome| outcome != forbidden).collect::<Vec<_>>().join(" ")
}

#[test]
fn store_buffering_needs_a_fence_or_a_locked_instruction_in_both_threads() {
    allows(&["x := 1; a := y", "y := 1; b := x"], "ab", "01 10 11", "00");
    allows(&["x := 1; fence; a := y", "y := 1; b := x"], "ab", "01 10 11", "00");
    allows(&["x := 1; fence; a := y", "y := 1; fence; b := x"], "ab", "01 10 11", "");
    allows(&["swap(x, 1); a := y", "y := 1; b := x"], "ab", "01 10 11", "00");
    allows(&["swap(x, 1); a := y", "swap(y, 1); b := x"], "ab", "01 10 11", "");
}

#[test]
fn message_passing_needs_no_fence() {
    allows(&["x := 1; y := 1", "a := y; b := x"], "ab", "00 01 11", "");
    allows(&["x := 1; fence; y := 1", "a := y; fence; b := x"], "ab", "00 01 11", "");
}

#[test]
fn a_write_never_passes_an_earlier_read() {
    allows(&["a := x; y := 1", "b := y; x := 1"], "ab", "00 01 10", "");
    allows(&["a := x; fence; y := 1", "b := y; fence; x := 1"], "ab", "00 01 10", "");
}

#[test]
fn all_threads_see_independent_writes_in_the_same_order() {
    allows(&["x := 1", "y := 1", "a := x; b := y", "c := y; d := x"], "abcd", &all_but("1010"), "");
    allows(
        &["x := 1", "y := 1", "a := x; fence; b := y", "c := y; fence; d := x"],
        "abcd",
        &all_but("1010"),
        "",
    );
}

#[test]
fn a_thread_reads_its_own_write_before_others_can() {
    allows(&["x := 1; a := x; b := y", "y := 1; c := y; d := x"], "abcd", "1011 1110 1111", "1010");
    allows(&["x := 1; fence; a := x; b := y", "y := 1; fence; c := y; d := x"], "abcd", "1011 1110 1111", "");
    // The paper's test n6.
    allows(&["x := 1; a := x; b := y", "y := 2; x := 2"], "abx", "102 121 122 222", "101");
}

#[test]
fn writes_to_one_cell_have_one_order() {
    // The paper's tests n5 and n4b.
    allows(&["x := 1; a := x", "x := 2; b := x"], "ab", "11 12 22", "");
    allows(&["a := x; x := 1", "b := x; x := 2"], "ab", "00 01 20", "");
    allows(&["x := 1; y := 2", "y := 1; x := 2"], "xy", "12 21 22", "");
}

#[test]
fn what_a_thread_has_seen_is_seen_by_those_who_see_its_writes() {
    allows(&["x := 1", "a := x; y := 1", "b := y; c := x"], "abc", &all_but("110"), "");
}
