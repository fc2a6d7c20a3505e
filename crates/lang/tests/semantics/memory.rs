//! What each command of a memory program does, and how many steps it takes. Links depend on those numbers.

use busywait_lang::semantics::{Limit, Outcome, State, StepError};

use crate::{follow, program};

/// The rules that the main thread takes alone, without their prefixes, and the memory or the fault at the end.
fn alone(source: &str) -> (String, String) {
    let program = program(source);
    let (mut state, mut rules) = (State::new(&program), vec![]);
    while state.pool.contains_key(&0) && rules.len() < 12 {
        let step = state.step(&program, 0.into()).unwrap();
        rules.push(&step.rule.name()[3..]);
        if let Some(fault) = step.fault {
            return (rules.join(" "), fault.describe(&program));
        }
    }
    (rules.join(" ").replace(" ThreadTerm", ""), format!("{:?}", state.memory))
}

#[test]
fn commands_take_their_documented_steps() {
    for (source, rules, memory) in [
        ("var x = 0\nx := 1; skip; x++; x -= 5", "Assign Assign Assign", "[-3]"),
        ("var x = 0\nlet a = 2; a += 1; x := a", "Local Local Assign", "[3]"),
        ("var x = 0\nif x == 1 { x := 2 } else if x == 0 { x := 3 }", "Branch Branch Assign", "[3]"),
        ("var x = 0\nwhile x < 2 { x++ }", "Branch Assign Branch Assign Branch", "[2]"),
        ("var x = 0\nfor i in 1..3 { x += i }", "For Assign Assign Assign", "[6]"),
        ("var x = 2\nfor i in 1..x { x := 9 }", "For Assign Assign", "[9]"),
        ("var x = 0\nfor i in 1..0 { x := 1 }", "For", "[0]"),
        ("var x = 0\nfor i in 1..2 { continue }", "For Loop Loop", "[0]"),
        ("var x = 0\nloop { break }; x := 1", "Loop Assign", "[1]"),
        ("var x = 0\nloop { x := 1; break }", "Assign", "[1]"),
        ("var x = 0\nproc f() { x := 1; return; x := 2 }\nf()", "Assign", "[1]"),
        ("var x = 0\nproc f(ref y) { y := 1 }\nf(x)", "Assign", "[1]"),
        ("var x = 0\nproc f(a, b) { return a - b }\nlet r = f(5, 3); x := r", "Local Local Assign", "[2]"),
        (
            "var i = 0\nvar a[2] = 0\nproc f(ref y) { i := 1; y := 7 }\nf(a[i])",
            "Local Assign Assign",
            "[1, 7, 0]",
        ),
        ("var x = 0\natomic { await x == 0; for i in 1..4 { x += i } }", "Atomic", "[10]"),
        ("var x = 0\nfor i in 1..2 { atomic { x++; continue; x := 9 } }", "For Atomic Atomic", "[2]"),
        ("var x = 0\natomic { x := 1; exit; x := 2 }", "Exit", "[1]"),
        (
            "var x = 0\nawait faa(x, 1) == 2; progress; assert x == 3",
            "Retry Retry Await Progress Assert",
            "[3]",
        ),
        ("var x = 0\nproc f(n) { await faa(x, 1) == n }\natomic { f(1); x += 5 }", "Retry Atomic", "[7]"),
    ] {
        assert_eq!(alone(source), (rules.into(), memory.into()), "{source}");
    }
}

#[test]
fn every_round_of_an_idle_loop_takes_a_step() {
    for body in ["continue", "f()", "{ f(); continue }", "loop { break }"] {
        assert_eq!(alone(&format!("proc f() {{ return }}\nloop {{ {body} }}")).0, ["Loop"; 12].join(" "));
    }
}

#[test]
fn expressions_have_their_documented_values() {
    for (expression, value) in [
        ("-7 / (x + 2)", -4),
        ("-7 % (x + 2)", 1),
        ("7 / (x - 2)", -3),
        ("-7 % -2", 1),
        ("(x - 9223372036854775807 - 1) % -1", 0),
        ("x == 0 || 1 / x == 0 ? 1 : 2", 1),
        ("x != 0 && 1 / x == 0 ? 1 : 2", 2),
        ("faa(x, 2) + 10 * swap(x, 3) + x", 23),
        ("cas(x, 1, 999) ? 1 : x", 0),
        ("all(i in 1..0, false) && !any(i in 1..0, true) ? 1 : 0", 1),
        ("any(i in 0..2, all(j in 0..2, i >= j)) ? 1 : 0", 1),
    ] {
        assert_eq!(alone(&format!("var x = 0\nx := {expression}")).1, format!("[{value}]"), "{expression}");
    }
    assert_eq!(alone("var i = 0\nvar a[2] = 0\na[faa(i, 1)] += i + 4").1, "[1, 5, 0]");
}

#[test]
fn faults_say_what_went_wrong() {
    for (source, fault) in [
        ("var x = 0\natomic { x := 1; assert x == 0 }", "`assert x == 0` fails"),
        ("var x = 127\nx++", "`x` would become 128, outside its range -128..127"),
        ("var a[2]: 0..1 = 1\nfaa(a[1], 1)", "`a[1]` would become 2, outside its range 0..1"),
        ("var a[2] = 0\nlet y = a[-1]", "`a` has no element -1: its indices are 0..1"),
        ("var a[2] = 0\nproc f(ref y) {}\nf(a[2])", "`a` has no element 2: its indices are 0..1"),
        ("let y = 9223372036854775807 + 1", "a value does not fit in 64 bits"),
        ("let y = 1 % 0", "a number is divided by zero"),
    ] {
        assert_eq!(alone(source).1, fault);
    }
    assert_eq!(follow(&program("assert false"), "0").0.outcome, Outcome::Faulted);
}

#[test]
fn a_child_gets_a_copy_of_the_locals() {
    let program = program("var x = 0\nlet a = 1\nfork { a += 10; x += a }\na := 2; x += a");
    assert_eq!(follow(&program, "0,0,0,1,1,0").0.memory, [13]);
}

#[test]
fn a_choice_is_a_step_of_its_own_and_needs_a_branch() {
    let program = program("var x = 0\neither { await false } or { x := 1 }");
    assert_eq!(follow(&program, "0:1,0").0.memory, [1]);
    assert_eq!(follow(&program, "0:0,0").1[1].rule.name(), "ST-Retry");
    for turn in ["0", "0:2"] {
        let refused = State::new(&program).step(&program, turn.parse().unwrap());
        assert_eq!(refused, Err(StepError::NeedsBranch { thread: 0, branches: 2 }));
    }
}

#[test]
fn a_step_past_the_limit_is_no_fault_and_leaves_no_trace() {
    let program = program("var x = 0\natomic { x := 1; for i in 0..999999999999 {} }");
    let mut state = State::new(&program);
    assert_eq!(state.step(&program, 0.into()), Err(StepError::Limit(Limit::StepWork)));
    assert_eq!(state, State::new(&program));
}

#[test]
fn continuations_show_the_commands_that_are_left() {
    let program =
        program("var x = 0\nproc f() { x := 1 /* why */ + 1 }\nwhile x < 1 {\n  f()\n  x--\n}\nexit");
    let at = |schedule| program.continuation(follow(&program, schedule).0.pool[&0].position, 200);
    assert_eq!(at(""), "while x < 1 { … }; exit; done");
    assert_eq!(at("0"), "x := 1 + 1; x--; while x < 1 { … }; exit; done");
    let rounds = crate::program("for i in 1..2 { progress }\nexit");
    assert_eq!(
        rounds.continuation(follow(&rounds, "0").0.pool[&0].position, 200),
        "progress; next i; exit; done"
    );
}

#[test]
fn a_long_command_is_shortened_to_its_head_however_that_is_spelled() {
    for (command, schedule, shown) in [
        ("⟨ x++\n x++ ⟩", "0", "⟨ … ⟩"),
        ("< x++\n x++ >", "0", "< … >"),
        ("{ x++\n x++ }", "", "x := 0; { … }"),
        ("if x == 1 {} else if /* why */ x == 2 {\n}", "0,0", "if x == 2 { … }"),
        ("if x == 1 {} else if // and now\n x == 2 {}", "0,0", "if x == 2 { … }"),
        ("if x == 1 {} else ｉｆ x == 2 {\n}", "0,0", "ｉｆ x == 2 { … }"),
        ("if x == 1 {} elif (x == 2) {\n}", "0,0", "elif (x == 2) { … }"),
    ] {
        let program = program(&format!("var x = 0\nx := 0\n{command}"));
        let position = follow(&program, schedule).0.pool[&0].position;
        assert_eq!(program.continuation(position, 200), format!("{shown}; done"));
    }
}

#[test]
fn an_assignment_splits_into_a_read_and_a_write() {
    for (before, after) in [
        ("x := x + 1", "let seen = x; x := seen + 1"),
        ("x++", "let seen = x; x := seen + 1"),
        ("x -= 1 + 2", "let seen = x; x := seen - (1 + 2)"),
        ("let seen = 0; a[seen] := x", "let seen = 0; let seen2 = x; a[seen] := seen2"),
        ("fork x := x * x", "fork { let seen = x; x := seen * seen }"),
    ] {
        let program = program(&format!("var x = 0\nvar a[2] = 0\n{before}"));
        let fix = program.split(program.indivisible_assignments()[0]).unwrap();
        assert_eq!(fix.apply(&program.source.text), format!("var x = 0\nvar a[2] = 0\n{after}"));
    }
    let whole = program("var x = 0\nx := 1; atomic { x++ }; x := faa(x, 1); let y = x; y := x");
    assert_eq!(whole.indivisible_assignments(), []);
}
