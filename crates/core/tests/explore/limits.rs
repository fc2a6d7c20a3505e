//! Large and infinite spaces.

use busywait_core::explore::{Cutoff, Options, Truth, explore};
use busywait_core::semantics;

use super::cases::case;
use super::{explored, program};

fn within(max_states: usize) -> Options {
    Options { max_states: Some(max_states), ..Options::default() }
}

const COUNTS_FOR_EVER: &str = "var f = false\nlet n = 0\nloop { n += 1; f := n > 0 }";

#[test]
fn a_limit_gives_unknown_and_is_named() {
    let found = explore(&program(COUNTS_FOR_EVER), within(1_000));
    assert_eq!((found.result, found.states), (Truth::Unknown, 1_000));
    assert!(found.summary.contains("limit of 1,000 states"), "{}", found.summary);

    let far = program("var x: 0..9999999 = 0\nwhile x < 9999999 { x += 1 }");
    let found = explore(&far, Options { max_bytes: 2_000_000, ..Options::default() });
    let Some(Cutoff::Memory { used, limit: Some(2_000_000) }) = found.limit else {
        panic!("{:?}", found.limit)
    };
    assert!(found.result == Truth::Unknown && (1_000_000..2_000_000).contains(&used));
    assert!(found.summary.contains("it had filled 2 MB of memory"), "{}", found.summary);
}

#[test]
fn a_local_that_counts_for_ever_is_named_early() {
    let waits = |body: &str| {
        format!(
            "var f = false\nfor t in 1..2 {{ fork {{ let tries = 0; while !f {{ {body} }} }} }}\nf := true"
        )
    };
    for (source, name) in [
        (case("faults/counts-for-ever"), "sum"),
        (COUNTS_FOR_EVER.into(), "n"),
        (waits("tries++; if tries > 10 { skip }"), "tries"),
        ("var f = false\nlet n = 0\nwhile !f { n -= 2 }".into(), "n"),
    ] {
        let found = explored(&source);
        assert!(
            found.result == Truth::Unknown && found.states < 1_000_000,
            "{source}\n{} states",
            found.states
        );
        assert!(found.summary.contains(&format!("the local `{name}` keeps growing")), "{}", found.summary);
    }
}

#[test]
fn a_local_that_counts_far_is_followed_to_its_end() {
    for bound in ["200000", "limit", "side * side"] {
        let source = format!(
            "var limit: 0..200000 = 0\nlet side = 450\nlet n = 0\nlimit := side * 444\nwhile n < {bound} {{ n++ }}"
        );
        assert_eq!(explored(&source).result, Truth::Terminates, "{bound}");
    }
}

#[test]
fn a_counter_that_nothing_reads_is_left_out() {
    let found = explored(&case("faults/counts-its-tries"));
    assert!(found.result == Truth::Terminates && found.states < 10);
    let waits = |start: &str, body: &str| {
        explored(&format!("var f = false\nfork f := true\nlet n = {start}\nwhile !f {{ {body} }}")).result
    };
    assert_eq!([waits("9223372036854775800", "n++"), waits("1", "n := n * 2")], [Truth::Faults; 2]);
    let found =
        explored("var f = false\nlet n = 0\neither { loop { n++ } } or { f := true; f := false; await f }");
    assert_eq!(found.result, Truth::Diverges);
}

#[test]
fn a_cycle_that_only_a_counter_keeps_open_names_that_counter() {
    let found = explore(&program("var f = false\nlet tries = 0\nwhile !f { tries++ }"), within(100));
    assert_eq!(found.result, Truth::Unknown);
    assert!(
        found.summary.starts_with("There seems to be a fair run") && found.summary.contains("`tries`"),
        "{}",
        found.summary
    );
}

#[test]
fn a_large_family_of_properties_counts_as_work() {
    let source = "var x: 0..99999 = 0\ninvariant p[i in 1..1000]: x != -i\nwhile x < 99999 { x += 1 }";
    let found = explore(&program(source), Options { max_work: Some(500_000), ..Options::default() });
    assert!(found.limit == Some(Cutoff::Work) && found.states < 1_000, "{}", found.states);
}

#[test]
fn twelve_philosophers_in_deadlock_are_answered_early() {
    let meals = [
        (
            "var stick[12] = false",
            "await cas(stick[p], false, true); await cas(stick[q], false, true); stick[p] := false; stick[q] := false",
        ),
        ("mutex stick[12]", "lock(stick[p]); lock(stick[q]); unlock(stick[p]); unlock(stick[q])"),
    ];
    for (sticks, meal) in meals {
        let found = explored(&format!(
            "{sticks}\nthread diner[p in 0..11] {{ let q = (p + 1) % 12; for meal in 1..3 {{ {meal} }} }}"
        ));
        assert_eq!(
            (found.result, found.cycle.len(), found.limit),
            (Truth::Diverges, 12, Some(Cutoff::Answered))
        );
        assert!(
            found.states < 1_500_000 && found.summary.ends_with("a fault is not ruled out."),
            "{}",
            found.states
        );
    }
}

#[test]
fn a_cycle_found_before_a_limit_does_not_rule_out_a_fault() {
    let source = "var x: 0..999 = 0\neither { loop skip } or { loop { x += 1 } }";
    let found = explore(&program(source), within(50));
    assert_eq!(found.result, Truth::Diverges);
    assert!(found.summary.ends_with("so a fault is not ruled out."), "{}", found.summary);
    assert_eq!(explored(source).result, Truth::Faults);
}

#[test]
fn a_step_that_is_too_long_is_not_termination() {
    let found = explored("var x = 0\natomic { for i in 1..100000000 { x := 1 } }");
    assert_eq!((found.result, found.limit), (Truth::Unknown, Some(Cutoff::Step(semantics::Limit::StepWork))));
}

#[test]
fn a_paper_program_is_never_unknown() {
    for (last, truth) in [("exit", Truth::Terminates), ("loop skip", Truth::Diverges)] {
        let found = explore(&program(&("fork loop skip; ".repeat(100_000) + last)), within(1));
        assert_eq!(found.result, truth);
        assert_eq!(found.cycle.len(), if truth == Truth::Diverges { 100_001 } else { 0 });
    }
}

#[test]
fn a_fork_bomb_is_unknown() {
    let found = explored("var f = false\nloop { fork { await f } }");
    assert_eq!((found.result, found.limit), (Truth::Unknown, Some(Cutoff::Step(semantics::Limit::Threads))));
}

#[test]
fn a_cycle_counts_although_threads_can_pile_up() {
    let found = explored("var x = 0\nloop { fork { x := 1; x := 2; assert x > 0 } }");
    assert_eq!((found.result, found.limit), (Truth::Diverges, Some(Cutoff::Infinite)));
}

#[test]
fn a_thread_for_each_request_can_be_live() {
    let source = "var busy = false\nloop { await cas(busy, false, true); fork { progress; busy := false } }";
    assert_eq!(explored(source).result, Truth::Live);
}

#[test]
fn a_fair_run_whose_ids_grow_has_no_cycle_to_show() {
    // Each child outlives the birth of the next, which so gets a higher ID.
    let source = "var turn: 0..2 = 0\nvar gone = true\nloop {\n let mine = turn\n fork { await turn == (mine + 2) % 3; gone := true }\n\
                  turn := (mine + 1) % 3\n await cas(gone, true, false)\n}";
    let found = explore(&program(source), within(10_000));
    assert_eq!((found.result, found.limit), (Truth::Unknown, Some(Cutoff::GrowingIds)));
}

#[test]
fn many_alike_threads_make_few_states() {
    let source = "var lock = false\nvar inside: 0..1 = 0\nfor i in 1..1000 { fork { await cas(lock, false, true); inside += 1; inside -= 1; lock := false } }";
    assert_eq!(explored(source).result, Truth::Terminates);
}

#[test]
fn a_paper_program_may_fork_more_threads_than_the_pool_holds_at_once() {
    assert_eq!(explored(&"fork{}".repeat(300_000)).result, Truth::Terminates);
}

#[test]
fn random_runs_find_what_lies_too_deep_for_the_search() {
    let small = Options { max_bytes: 200_000_000, ..Options::default() };
    let counters = "var n[8] = 0\nfor me in 0..7 { fork loop { n[me] += 1 } }";
    let found = explore(&program(counters), small);
    assert!(found.result == Truth::Faults && found.stem.len() < 150, "{}", found.summary);

    let philosophers = "var taken[24] = false\nfor i in 0..23 { fork {\n\
        await cas(taken[i], false, true); await cas(taken[(i + 1) % 24], false, true)\n\
        taken[i] := false; taken[(i + 1) % 24] := false } }";
    let found = explore(&program(philosophers), small);
    assert_eq!((found.result, found.cycle.len()), (Truth::Diverges, 24), "{}", found.summary);
}

#[test]
fn a_fork_bomb_of_different_threads_is_refused_early() {
    let found = explored("var x = 0\nlet n = 0\nloop { n += 1; fork { await x == n } }");
    assert_eq!((found.result, found.limit), (Truth::Unknown, Some(Cutoff::DistinctThreads)));
}
