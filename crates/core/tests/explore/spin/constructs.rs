//! Programs that are written to find mistakes in the export, and programs at SPIN's limits.

use busywait_core::explore::Answer::{self, Fails, Holds};
use busywait_core::export::promela;

use super::pan::{self, Pan};
use super::{assert_agrees, program};

fn expect(name: &str, source: &str, answers: &[Answer]) {
    if pan::is_installed() {
        assert_eq!(assert_agrees(name, source), answers, "{source}");
    }
}

#[test]
fn arithmetic_order_of_evaluation_and_awkward_names() {
    let source = "
        var init = -7
        var linux = 2
        var now[3]: -9..9 = [1, -2, 0]
        var größe = 0
        var gre = 1
        for d in -3..3 {
          if d != 0 { let q = init / d; let r = init % d; assert q * d + r == init && r >= 0 && r * r < d * d }
        }
        assert größe + faa(größe, 5) + größe == 5 /* ends */ // */ #error \"
        now[gre] += swap(gre, 0) + swap(now[1], 7)
        assert now[1] == -3 && gre == 0
        now[now[2]] := 2
        assert gre == 1 && cas(linux, 2, 3) || linux == 2
        assert !cas(now[gre], now[gre] + 1, 99) && (gre == 0 || 1 / gre == 0)
        assert any(i in 0..5, faa(gre, 1) == 2) && gre == 3 && all(i in 1..0, false)
        let n = 1
        while n < 1000000 { n := n * 3 - 1 }
        atomic { for i in 0..2 { for j in 0..i { if j == 1 { continue }; gre += 1 } } }
        assert gre == 7 && now[0] == 2";
    expect("arithmetic", source, &[Holds, Holds]);
}

#[test]
fn bits_enums_structs_choices_and_ghosts() {
    let source = "
        enum State { Idle, Busy }
        struct Node { state: State, next: 0..2 }
        var node[2]: Node
        var x: -9..9 = -6
        var far: 0..64 = 40
        var picked: -2..3 = 0
        var three[3] = [4, 5, 6]
        ghost var steps = 0
        ghost var small: 0..1 = 0
        invariant counted: steps <= 2
        invariant never_the_last: picked != 3
        invariant never_the_first: picked != -2
        invariant no_value: three[picked] > 0
        property no_value_either: false leadsto three[picked] > 0
        finally skipped: small == 1 && steps == 2
        finally members[i in -1..0]: node[i + 1].state == Busy
        assert (x & 3) == 2 && (x | 1) == -5 && (x ^ -1) == 5 && ~x == 5 && x << 2 == -24 && x >> 1 == -3
        assert x >> far == -1 && far >> far == 0 && (x + 6) << far == 0 && fetch_and(x, 7) == -6 && x == 2
        picked := choose(-x..x + 1)
        for i in 0..1 { node[1].next := i; steps += 1; small += 1 }
        node[node[1].next].state := Busy
        either { skip } or { far := 64; x := x >> far } or { x := choose(far..0) }";
    expect("constructs", source, &[Fails, Holds, Fails, Fails, Fails, Fails, Holds, Fails]);
    expect("shift", "var n = 64\nvar x = 0\nx := x << n", &[Fails, Fails]);
    expect("choice", "var x = 0\nx := choose(1..3)\nassert x > 0\nawait x < 3", &[Holds, Fails]);
}

#[test]
fn threads_that_are_forked_and_joined_for_ever() {
    let source = "
        var x: 0..2 = 0
        fifo mutex m
        thread P[i in 0..1] { loop { co { lock(m); x += 1; x -= 1; unlock(m) } || skip oc; progress } }
        invariant x <= 1";
    expect("co", source, &[Holds, Holds, Holds]);
}

#[test]
fn strong_fairness_asks_about_the_whole_condition_at_one_time() {
    let source = |writes: &str| {
        format!(
            "memory tso(1)\nfairness strong\nvar a = false\nvar b = false\nvar stop = false
             thread writer {{ while !stop {{ {writes} }} }}
             thread waiter {{ await a && b; stop := true }}"
        )
    };
    expect("open", &source("a := true; b := true; a := false; b := false"), &[Holds, Holds]);
    expect("closed", &source("a := true; a := false; b := true; b := false"), &[Holds, Fails]);
}

#[test]
fn the_flags_make_room_for_many_threads() {
    // 30 threads are one more than `-DNFAIR=8` covers, and 71 need more than SPIN's usual 1,024 bytes.
    for children in [29, 70] {
        let source = format!(
            "var go = false\nfor i in 1..{children} {{ let far = i * 100000; fork {{ await go && far > 0 }} }}"
        );
        expect(&format!("children-{children}"), &source, &[Holds, Fails]);
    }
}

#[test]
fn a_very_long_atomic_is_still_one_step() {
    let body = "if x < 200 { x += 1 }; x -= 1; ".repeat(200);
    let source = format!("var x = 1\nfork {{ assert x == 1 }}\natomic {{ for i in 1..2 {{ {body} }} }}");
    expect("long-atomic", &source, &[Holds, Holds]);
}

#[test]
fn what_the_model_cannot_follow_is_not_called_a_fault() {
    let sources = [
        ("fits_32_bits", "var n = 31\nlet big = 1 << n"),
        ("has_room_for_thread", "var go = false\nloop { fork { await go } }\njoin"),
    ];
    for (limit, source) in sources.into_iter().filter(|_| pan::is_installed()) {
        let report = &Pan::new(limit, promela(&program(source)).unwrap()).reports()[0].1[0];
        assert!(report.contains(&format!("assertion violated {limit}")), "{source}\n{report}");
    }
}

#[test]
fn more_checks_after_a_step_than_fit_in_an_inline() {
    let (name, wait) = ("x".repeat(40), "await x + x + x + x == 0\n");
    let source = format!("fairness strong\nvar x = 0\n{}", wait.repeat(80)).replace('x', &name);
    assert!(!promela(&program(&source)).unwrap().contains("inline"));
    expect("long-inline", &source, &[Holds, Holds]);
}

#[test]
fn a_program_with_no_threads() {
    expect(
        "nobody",
        "memory tso\nvar x = 0\nfinally x == 1\nthread P[i in 1..0] { x := 1 }",
        &[Holds, Fails, Holds],
    );
}

#[test]
fn what_does_not_fit_in_spin_is_refused() {
    for (source, code) in [
        ("var x: 0..3000000000 = 0\nx := 1", "too-wide-for-promela"),
        ("var f = false\nlet n = 3000000000\nf := n > 0", "too-wide-for-promela"),
        ("thread P[i in 3000000000..3000000000] { skip }", "too-wide-for-promela"),
        ("thread P[i in 1..300] { skip }", "too-large"),
        ("var x = 0\ninvariant p[i in 1..300]: x < i\nskip", "too-large"),
        (&format!("var x = 0\nassert {}0 == 0", "swap(x, 0) + ".repeat(1_000)), "too-large"),
    ] {
        assert_eq!(promela(&program(source)).unwrap_err().code, code, "{source}");
    }
}
