//! Declared threads, joins, labels and critical sections.

use busywait_lang::semantics::program::VariableKind;
use busywait_lang::semantics::{Limit, Outcome, State, StepError, evaluate};
use busywait_lang::syntax::ast::Formula;

use crate::{endings, follow, program, reachable};

fn names(source: &str, schedule: &str) -> Vec<String> {
    let program = program(source);
    let (state, _) = follow(&program, schedule);
    state.pool.iter().map(|(id, thread)| program.thread_name(thread).unwrap_or(id.to_string())).collect()
}

/// The values that the first invariant has along a schedule, from the start.
fn along(source: &str, schedule: &str) -> String {
    let program = program(source);
    let Formula::Invariant(holds) = &program.annotations.properties[0].formula else { panic!("{source}") };
    let value = |state: &State| {
        evaluate(&program.code, holds, &mut vec![], &mut state.memory.clone(), &mut 0).unwrap()
    };
    let mut state = State::new(&program);
    let mut values = value(&state).to_string();
    for turn in crate::turns(schedule) {
        state.step(&program, turn).unwrap();
        values += &value(&state).to_string();
    }
    values
}

#[test]
fn declared_threads_follow_the_main_thread_if_there_is_one() {
    let declared = "thread P[i in 3..4] { exit }\nthread q { exit }\n";
    assert_eq!(names(declared, ""), ["P[3]", "P[4]", "q"]);
    assert_eq!(names(&format!("{declared}exit"), ""), ["0", "P[3]", "P[4]", "q"]);
    assert_eq!(State::new(&program("thread P[i in 1..0] { exit }")).outcome, Outcome::Finished);
}

#[test]
fn a_fork_of_one_call_keeps_its_name_to_the_end() {
    let source = "var x = 0\nproc work(n) { x := n }\nfor i in 1..2 { fork work(i + 1) }\nlet t = fork exit";
    assert_eq!(names(source, "0,0,0,0"), ["0", "work(2)", "work(3)", "t"]);
    assert_eq!(names(source, "0,0,0,0,1,1"), ["0", "work(2)", "work(3)", "t"]);
}

#[test]
fn a_thread_knows_its_calls_and_their_arguments() {
    let program = program(
        "var a[2] = 0\nproc inner(ref x, n) { x := n }\nproc outer(k) { inner(a[k], k + 5) }\nouter(1)",
    );
    let (state, _) = follow(&program, "0,0");
    let calls: Vec<_> = program.calls_of(&state.pool[&0]).into_iter().map(|(call, _)| call).collect();
    assert_eq!(calls, ["outer(1)", "inner(a[1], 6)"]);
}

#[test]
fn a_join_waits_for_just_the_threads_that_it_names() {
    let shared = "var x = 0, y = 0, seen = 0\n";
    for (commands, seen) in [
        ("fork x := 1; fork y := 2; join; seen := x + y", &[3][..]),
        ("let t = fork x := 1\nfork y := 2\njoin t\nseen := x + y", &[1, 3]),
        ("fork { fork x := 1; y := 2 }; join; seen := x + y", &[2, 3]),
        ("fork x := 1\nco y := 2 || skip oc\nseen := x + y", &[2, 3]),
        ("thread a { x := 1 }\nthread b { y := 2 }\njoin\nseen := x + y", &[3]),
        ("thread a { x := 1 }\nthread b { y := 2; join a; seen := x + y }", &[3]),
        ("thread P[i in 1..2] { if i == 1 { x := 1 } else { y := 2 } }\njoin P[2]\nseen := x + y", &[2, 3]),
        ("thread P[i in 1..2] { if i == 1 { x := 1 } else { y := 2 } }\njoin P\nseen := x + y", &[3]),
    ] {
        let expected: Vec<_> = seen.iter().map(|seen| format!("1 2 {seen}")).collect();
        assert_eq!(endings(&format!("{shared}{commands}")), expected, "{commands}");
    }
}

#[test]
fn each_parent_joins_only_its_own_children() {
    // The first parent's child ends only once the second parent is past its join.
    let body = "{ fork { await i == 2 || open }; join; open := true }";
    for forks in [
        format!("thread P[i in 1..2] {body}"),
        format!("for i in 1..2 {{ fork {body} }}"),
        format!("let n = 2\nfor i in 1..n {{ fork {body} }}"),
        format!("let i = 0\nwhile i < 2 {{ i++; fork {body} }}"),
    ] {
        assert_eq!(endings(&format!("var open = false\n{forks}")), ["true"], "{forks}");
    }
}

#[test]
fn a_name_stands_for_a_thread_and_not_for_its_id() {
    assert_eq!(endings("var go = false\nlet t = fork {}\nfork await go\njoin t\ngo := true"), ["true"]);
    let rounds = "{ let t = fork { await i == 2 || go }\nif i == 2 { join t; go := true } }";
    assert_eq!(endings(&format!("var go = false\nfor i in 1..2 {rounds}")), ["true"]);
    assert_eq!(endings(&format!("var go = false\nlet n = 2\nfor i in 1..n {rounds}")), ["true"]);
}

#[test]
fn numbers_are_used_again_and_running_out_of_them_is_a_limit() {
    let again = program("fifo mutex m\nloop { fork { lock(m); unlock(m) }; join }");
    assert!(reachable(&again).len() < 20);
    assert!(
        reachable(&program("fifo mutex m\nloop { co lock(m); unlock(m) || lock(m); unlock(m) oc }")).len()
            < 100
    );
    let endless = program("fifo mutex m\nloop { fork lock(m) }");
    let mut state = State::new(&endless);
    let error = (0..100).find_map(|_| state.step(&endless, 0.into()).err());
    assert_eq!((error, state.pool.len()), (Some(StepError::Limit(Limit::Numbers)), 33));
}

#[test]
fn a_label_holds_from_arriving_until_leaving() {
    let at = "var x = 0\ninvariant P@here\nproc f() { x := 1; x := 2 }\n";
    for (body, values) in [
        ("here: x := 1; x := 2; x := 3", "1000"),
        ("x := 1; here: f(); x := 3", "0110"),
        ("x := 1; here: skip; x := 3", "0100"),
        ("loop { x := 1; here: if x == 1 { break } }; x := 2", "0100"),
        ("loop { here: x := 1 }", "1111"),
        ("here: let a = 1\nx := a\nx := 3", "1000"),
    ] {
        assert_eq!(along(&format!("{at}thread P {{ {body} }}"), "0,0,0"), values, "{body}");
    }
    assert_eq!(along("var x = 0\ninvariant P[2]@done\nthread P[i in 1..2] { x := i }", "0,0,1,1"), "00001");
}

#[test]
fn a_thread_tries_from_going_on_until_it_enters() {
    let program = program(
        "var x = 0\nproc f() { critical { x := 2; return 7 } }\nloop { noncritical; x := 1; x := f() }",
    );
    let inside = program.annotations.critical.unwrap() as usize;
    let mut state = State::new(&program);
    let mut seen = vec![];
    for turn in crate::turns("0:1,0:0,0,0,0,0") {
        let step = state.step(&program, turn).unwrap();
        seen.push((program.code.is_trying(&state.pool[&0]), step.entered, state.memory[inside]));
    }
    let (out, trying, enters, stays) =
        ((false, false, 0), (true, false, 0), (false, true, 1), (false, false, 1));
    assert_eq!(seen, [out, trying, enters, stays, out, out]);
    assert_eq!(state.memory[0], 7);
}

#[test]
fn threads_that_need_no_number_get_no_hidden_cells() {
    let program = program("mutex m\nfor i in 1..9 { fork { lock(m); unlock(m) } }\njoin");
    let kinds: Vec<_> = program.code.variables.iter().map(|it| (it.kind, it.length)).collect();
    assert_eq!(kinds, [(VariableKind::Mutex, None), (VariableKind::Running, None)]);
}

#[test]
fn every_thread_has_a_seat_of_its_own_however_it_came_to_be() {
    let work = "fifo mutex m\nvar n = 0\nproc work() { lock(m); let k = n; n := k + 1; unlock(m) }\n";
    for forks in [
        "for i in 1..2 { co { fork work(); work(); join } || skip oc }",
        "let i = 0\nwhile i < 2 { i++; co { fork work(); work(); join } || skip oc }",
        "let i = 0\nwhile i < 2 { i++; co fork work() || work() oc }",
        "thread P[i in 5..6] { for j in 3..4 { fork work() } }",
        "var calls = 0\nproc more() { fork work(); return faa(calls, 1) == 3 }\nawait more()",
    ] {
        let endings = endings(&format!("{work}{forks}"));
        assert!(endings.len() == 1 && endings[0].starts_with('4'), "{forks}: {endings:?}");
    }
}

#[test]
fn ghost_code_does_not_hide_the_first_label() {
    assert_eq!(along("ghost var g = 0; var x = 0; invariant P@l; thread P { g := 1; l: x := 1 }", "0"), "10");
}
