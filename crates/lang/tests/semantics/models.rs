//! One access a step, store buffers, and the parts of expressions that take steps.

use busywait_lang::semantics::{Rule, Stall};

use crate::{endings, follow, program};

/// The accesses that a lone thread's steps make, as the editor would mark them.
fn accesses(command: &str) -> Vec<String> {
    let program =
        program(&format!("memory accesses\nvar x = 1, y = 2, f = false, t = true\nvar a[3] = 1\n{command}"));
    let (mut state, _) = follow(&program, "");
    let mut marked = vec![];
    while program.node(state.pool[&0].position).rule() != Rule::ThreadTerm && marked.len() < 6 {
        marked.push(program.next_access(&state.pool[&0]).map_or("-", |span| program.text(span)).to_owned());
        state.step(&program, 0.into()).unwrap();
    }
    marked
}

#[test]
fn each_access_is_one_step_from_left_to_right() {
    for (command, expected) in [
        ("x := 3", "x"),
        ("x++", "x x"),
        ("a[x] := y + a[0]", "x y a[0] a[x]"),
        ("let v = y * x", "y x"),
        ("if t || f {}", "t"),
        ("if f || t && x == 1 {}", "f t x"),
        ("await t && f", "t f t f t f"),
        ("y := f ? x : a[2]", "f a[2] y"),
        ("y := faa(x, y)", "y x y"),
        ("let v = any(i in 0..2, a[i] == i)", "- a[i] a[i]"),
        ("assert x < y", "-"),
        ("atomic { x := y }", "-"),
    ] {
        assert_eq!(accesses(command).join(" "), expected, "{command}");
    }
}

#[test]
fn a_lone_thread_computes_the_same_in_every_model() {
    let source = "var a[4] = [3, 1, 4, 1]\nvar r[5] = 0\nproc f(p, q) { return p * 10 + q }\n\
                  r[0] := f(a[0], a[a[1]] + a[2])\n\
                  r[1] := all(i in 0..3, any(j in 0..3, i != j && a[i] >= a[j])) ? f(f(0, 1), 2) : 0\n\
                  for i in a[1]..a[0] { r[2] += a[i] << 1 }\n\
                  r[3] := any(i in 0..3, f(a[i], i) == 42) && a[0] == 3 ? ~a[0] : 7\n\
                  do { r[4] += 1 } while f(0, r[4]) < a[2]";
    for model in ["statements", "accesses", "tso", "tso(1)"] {
        assert_eq!(endings(&format!("memory {model}\n{source}")), ["3 1 4 1 35 12 12 -4 4"], "{model}");
    }
}

#[test]
fn a_call_runs_only_where_it_is_reached_and_afresh_at_each_test() {
    let counted = |commands| endings(&format!("var n = 0\nproc next() {{ n++; return n }}\n{commands}"));
    assert_eq!(counted("if n > 0 && next() > 0 {}"), ["0"]);
    assert_eq!(counted("if next() > 1 || next() > 1 || next() > 1 {}"), ["2"]);
    assert_eq!(counted("await next() == 3"), ["3"]);
    assert_eq!(counted("while next() < 4 {}"), ["4"]);
    assert_eq!(counted("n := next() * 10 + next()"), ["12"]);
    assert_eq!(counted("n := choose(1..2) * 10 + random(next(), 2)"), ["11", "12", "21", "22"]);
    assert_eq!(counted("n := choose(1..n)"), ["fault"]);
}

#[test]
fn a_write_waits_in_the_buffer_where_only_its_thread_sees_it() {
    let program = program("memory tso(2)\nvar x = 0\nx := 1; x := 2; let v = x; x := 3; fence");
    let (state, steps) = follow(&program, "0,0,0,0");
    assert_eq!((&state.memory[..], &state.pool[&0].locals[..]), (&[0][..], &[2][..]));
    assert_eq!(
        (steps[1].buffered, &steps[2].forwarded[..], steps[3].stalled),
        (Some((0, 2)), &[0][..], Some(Stall::Full))
    );
    let (state, steps) = follow(&program, "0,0,0,0:flush,0,0");
    assert_eq!((state.memory[0], steps[5].stalled), (1, Some(Stall::Drain)));
}

#[test]
fn what_drains_the_buffer_orders_a_write_before_a_read() {
    let both_miss = |between: &str| {
        let thread = |name, own, other| {
            format!("thread {name} {{ {own} := 1; {between}; if {other} == 0 {{ faa(missed, 1) }} }}\n")
        };
        let threads = thread("left", "x", "y") + &thread("right", "y", "x");
        let source = format!("memory tso\nvar x = 0, y = 0, z = 0, missed = 0\nsemaphore s = 0\n{threads}");
        endings(&source).contains(&"1 1 0 2".into())
    };
    for drains in ["fence", "atomic {}", "cas(z, 1, 1)", "signal(s)", "fork {}", "join"] {
        assert!(!both_miss(drains), "{drains}");
    }
    for leaves in ["skip", "assert x + y > 0", "here: skip", "critical", "progress"] {
        assert!(both_miss(leaves), "{leaves}");
    }
}

#[test]
fn enums_and_structs_go_by_name() {
    let source = "enum State { Idle, Busy }\nstruct Node { state: State, next: 2..5, locked: bool = true }\nvar node[2]: Node\n\
                  proc take(ref n) { n.state := Busy; n.next++ }\ntake(node[1])\nnode[0].locked := node[0].state != State.Idle";
    assert_eq!(endings(source), ["Idle Busy 2 3 false true"]);
    assert_eq!(program(source).code.cell_name(3), "node[1].next");
}

#[test]
fn a_read_modify_write_that_is_not_reached_is_no_fence() {
    for command in ["if k == 1 && cas(z, 0, 1) {}", "let v = k == 1 ? faa(z, 1) : 0"] {
        let program = program(&format!("memory tso; var x = 0, z = 0; let k = 0; x := 1; {command}"));
        let (state, steps) = follow(&program, "0,0,0");
        assert_eq!(steps[2].stalled, None, "{command}");
        assert_eq!(program.node(state.pool[&0].position).rule(), Rule::ThreadTerm, "{command}");
    }
}
