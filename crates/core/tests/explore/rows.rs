//! One answer for each property, and counterexamples that name each thread.

use busywait_core::explore::{Answer, Options, Search, Truth};

use super::cases::case;
use super::{explored, program};

fn summary(source: &str, row: &str) -> String {
    explored(source).row(row).unwrap().summary.clone()
}

fn kind(source: &str, row: &str) -> &'static str {
    explored(source).row(row).unwrap().run.as_ref().map_or("none", |run| run.kind.name())
}

fn answers(source: &str) -> String {
    let rows = explored(source).rows;
    rows.iter().map(|row| format!("{} {}", row.name, row.answer.name())).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_cycle_is_named_for_what_it_is() {
    for (name, row, expected) in [
        ("course/flag-then-look", "deadlock freedom", "deadlock"),
        ("course/after-you", "deadlock freedom", "livelock"),
        ("course/spin-lock", "starvation freedom", "starvation"),
        ("course/writer-starves", "writes", "starvation"),
        ("course/philosophers", "eats", "deadlock"),
        ("course/blink-weak", "termination", "livelock"),
        ("course/ends-too-soon", "replies", "ends"),
        ("memory/polite-livelock", "termination", "livelock"),
        ("memory/spin-lock-starves", "termination", "starvation"),
    ] {
        assert_eq!(kind(&case(name), row), expected, "{name}");
    }
}

#[test]
fn a_deadlock_says_what_each_thread_waits_for_and_holds() {
    let deadlock = summary(&case("course/buffer-swapped"), "progress");
    assert!(deadlock.starts_with("Deadlock: "), "{deadlock}");
    assert!(
        deadlock.contains("consumer[0] is blocked in `wait(full)`, line 16, and holds `m`."),
        "{deadlock}"
    );
    assert!(deadlock.contains("producer is blocked in `lock(m)`, line 13."), "{deadlock}");
    let ring = summary(&case("course/philosophers"), "eats");
    assert!(ring.contains("line 11, waiting for `stick[0]`, and holds `stick[2]`"), "{ring}");
}

#[test]
fn a_run_takes_no_steps_that_it_does_not_need() {
    let lengths = |name: &str, row: &str| {
        let run = explored(&case(name)).row(row).unwrap().run.clone().unwrap();
        (run.stem.len(), run.cycle.len())
    };
    assert_eq!(lengths("course/philosophers", "eats"), (6, 3));
    assert_eq!(lengths("course/look-then-flag", "starvation freedom"), (1, 6));
}

#[test]
fn inside_a_procedure_the_call_and_its_arguments_are_given() {
    let source = "var open[2] = false\nproc pass(door) {\n  await open[door]\n}\nthread P[me in 0..1] { pass(1 - me) }";
    let found = explored(source);
    assert!(
        found
            .summary
            .contains("P[0] is blocked in `await open[door]`, line 3, in the call `pass(1)` at line 5.")
    );
    assert!(found.places.iter().any(|(_, label)| label == "P[1] is in `pass(0)`"), "{:?}", found.places);
}

#[test]
fn strict_alternation_is_told_why_it_is_not_free_of_deadlock() {
    let why = summary(&case("course/take-turns"), "deadlock freedom");
    assert!(
        why.contains("stays in the noncritical section")
            && why.contains("may stay in its noncritical section for ever")
    );
}

#[test]
fn a_broken_invariant_shows_its_values_and_its_index() {
    let source = "var a[2] = 0\ninvariant small[i in 0..1]: a[i] < 2\na[1] := 1; a[1] := 2; a[1] := 0";
    assert_eq!(summary(source, "small"), "After 2 steps, `small` is false for `i` = 1: `a[1]` is 2.");
    let inside = summary(&case("course/look-then-flag"), "mutual exclusion");
    assert_eq!(inside, "After 6 steps, P[0] and P[1] are in the critical section at the same time.");
}

#[test]
fn a_label_is_named_with_its_thread_s_own_index() {
    let said = summary("invariant one: !R[2]@inside\nthread R[i in 1..2] { inside: skip }", "one");
    assert!(said.ends_with("`R[2]@inside` is true."), "{said}");
}

#[test]
fn a_property_that_faults_does_not_hold() {
    for property in
        ["invariant p: 1 / x == 1", "property p: 1 / x == 5 leadsto true", "finally p: 1 / x == 1"]
    {
        let found = explored(&format!("var x = 1\n{property}\nx := 0"));
        assert_eq!((found.result, found.rows[0].answer), (Truth::Faults, Answer::Holds));
        assert!(found.summary.ends_with("has no value: a number is divided by zero."), "{}", found.summary);
    }
}

#[test]
fn no_row_hides_another() {
    let source = "var x: 0..2 = 0\ninvariant low: x < 1\nfinally back: x == 0\n\
                  x := 1\neither { assert false } or { await x == 0 } or { x := 0 }";
    assert_eq!(answers(source), "no faults fails, low fails, back holds, termination fails");
}

#[test]
fn a_thread_that_ends_while_it_is_trying_starves() {
    let gives_up = "thread P { noncritical; either { critical } or { skip } }";
    assert_eq!(kind(gives_up, "starvation freedom"), "ends");
    assert_eq!(
        kind(
            "var x = 0\nthread P { noncritical; x := 1; critical }\nthread Q { exit }",
            "starvation freedom"
        ),
        "ends"
    );
    assert_eq!(explored("thread P { noncritical; critical }").result, Truth::Live);
}

#[test]
fn strong_fairness_promises_nothing_to_a_wait_with_a_body_or_to_a_choice() {
    let result = |waiter: &str| {
        let blinker = "fairness strong\nvar on = true\nvar open = false\nthread B { while on { open := true; open := false } }";
        explored(&format!("{blinker}\nthread W {{ {waiter}; on := false }}")).result
    };
    assert_eq!([result("await open"), result("while !open {}")], [Truth::Terminates; 2]);
    assert_eq!(
        [result("while !open { on := true }"), result("while choose(0..1) == 0 { on := true }")],
        [Truth::Diverges; 2]
    );
}

#[test]
fn after_a_fault_the_other_rows_of_a_large_program_stay_unknown() {
    let source = "var n[6]: 0..99 = 0\nthread P[me in 0..5] { while n[me] < 99 { n[me] += n[0] >= 0 ? 1 : 0 } }\nassert n[0] == 0";
    let found = explored(source);
    assert_eq!((found.result, found.rows[1].answer, found.limit), (Truth::Faults, Answer::Unknown, None));
    assert!(found.states < 50_000, "{}", found.states);
}

#[test]
fn a_failed_row_can_be_shown_while_the_search_goes_on() {
    let program = program("var x: 0..9999 = 0\ninvariant zero: x == 0\nwhile x < 9999 { x += 1 }");
    let mut search = Search::new(&program, Options::default());
    assert!(search.advance(&program, 1_000).is_none());
    let answers: Vec<Answer> = search.so_far(&program).iter().map(|row| row.answer).collect();
    assert_eq!(answers, [Answer::Unknown, Answer::Fails, Answer::Unknown]);
}
