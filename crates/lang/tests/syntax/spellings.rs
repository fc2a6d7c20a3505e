//! Each way of writing a program, beside what it means.

use busywait_lang::syntax::parse;

use crate::canonical;

const EXAMPLE: &str = "fork { exit }; loop skip";

#[track_caller]
fn reads(cases: &[(&str, &str)]) {
    for (source, meaning) in cases {
        assert_eq!(canonical(source), *meaning, "{source:?}");
        assert_eq!(parse(source).diagnostics, [], "{source:?}");
    }
}

#[test]
fn the_papers_example_in_many_spellings() {
    let spellings = [
        "fork exit; loop skip",
        "fork exit\nloop skip",
        "fork exit\rloop skip\r",
        "fork exit /* a\n*/ loop skip",
        "fork exit // a\nloop skip # b",
        "fork exit // a\rloop skip",
        ";;fork exit;;;loop skip;;done;",
        "fork{exit}loop{}",
        "fork(exit)loop(skip)",
        "fork { exit; done } loop { skip; skip }",
        "fork exit; loop { { skip } }",
        "fork exit; loop ()",
        "FORK Exit; lOOp SKIP; DONE",
        "|- fork exit; loop skip",
        "// first\n⊢ fork exit; loop skip",
        "fork\n  exit\nloop\n  skip",
        "fork // child\n\n# more\n\texit\n\nloop skip",
        "fork\n{ exit }\nloop\n{\n}",
        "fork\n  {\n    exit\n  }\nloop skip",
        "    fork\n      exit\n    loop skip",
        "    fork\n      exit\nloop skip",
        "fork\n\u{a0}\u{a0}exit\nloop skip",
        "\u{feff}fork\n exit\nloop skip",
        "fork\u{b}  exit\u{b}loop skip",
        "fork exit\u{2028}loop\u{3000}skip\u{1a}",
        "fork\u{200b}exit;\u{200e} lo\u{ad}op\u{202f}skip",
        "𝐟𝐨𝐫𝐤 𝑒𝑥𝑖𝑡； ｌｏｏｐ 𝚜𝚔𝚒𝚙",
        "```bw\nfork exit; loop skip\n```\n",
        "``` c++\r\nfork exit; loop skip\r\n```",
        "~~~\nfork exit; loop skip\n~~~",
        "```fork\n  exit\nloop skip```",
        "`fork exit; loop skip`",
    ];
    reads(&spellings.map(|source| (source, EXAMPLE)));
}

#[test]
fn bodies() {
    reads(&[
        ("fork fork exit; exit", "fork { fork { exit } }; exit"),
        ("fork\n  exit\n  loop skip\nexit", "fork { exit; loop skip }; exit"),
        ("fork\n    exit\n  loop skip\nexit", "fork { exit; loop skip }; exit"),
        ("fork\n  fork\n    exit\n  loop skip\nexit", "fork { fork { exit }; loop skip }; exit"),
        ("fork\n\tfork\n\t  exit\n\tloop skip", "fork { fork { exit }; loop skip }"),
        ("fork fork\n  exit\n  skip\nexit", "fork { fork { exit; skip } }; exit"),
        ("exit; fork\n  skip\nexit", "exit; fork { skip }; exit"),
        ("{ fork\n  exit }; skip", "{ fork { exit } }; skip"),
        ("fork\n  fork {\nexit\n}\n  skip\nexit", "fork { fork { exit }; skip }; exit"),
        ("fork\n  { exit }\n  skip", "fork { { exit }; skip }"),
        ("fork { fork exit\n       loop skip }", "fork { fork { exit }; loop skip }"),
        ("fork {}; {}", "fork {}; {}"),
        ("(exit; exit); exit", "{ exit; exit }; exit"),
        ("loop exit", "loop { exit }"),
    ]);
}

#[test]
fn assertions() {
    reads(&[
        ("{obs(0)}exit{false}{obs(0)}", "{obs(0)}; exit; {false}; {obs(0)}"),
        (
            "{((OBS(1)) ∗ Credit) ⋆ credit(2) ★ ⊤ * ⊥} exit",
            "{obs(1) * credit * credit(2) * true * false}; exit",
        ),
        ("{\n obs(1)\n * credit\n}\nexit", "{obs(1) * credit}; exit"),
        ("{obs(1000000)} exit", "{obs(1000000)}; exit"),
        ("fork {obs(1)} exit; {obs(0)} skip", "fork { {obs(1)}; exit }; {obs(0)}; skip"),
        ("fork exit {obs(0)} skip", "fork { exit }; {obs(0)}; skip"),
        ("fork {obs(1)} // a\n  exit\n  {false}\nskip", "fork { {obs(1)}; exit; {false} }; skip"),
        ("fork {obs(1)}\n{ exit }\nskip", "fork { {obs(1)}; { exit } }; skip"),
        ("fork {obs(1)} { exit } {obs(0)}", "fork { {obs(1)}; { exit } }; {obs(0)}"),
        ("loop skip; done {false}", "loop skip; {false}"),
        ("  {obs(0) */* a */ credit}\nloop skip\n  {false}", "{obs(0) * credit}; loop skip; {false}"),
        ("{(exit)}", "{ { exit } }"),
    ]);
}

#[test]
fn a_declared_name_wins_while_it_is_in_scope() {
    reads(&[
        ("var Exit = false; Exit := True; EXIT", "var Exit = false; Exit := true; exit"),
        ("var credit = 0; fork { credit++ }", "var credit = 0; fork { credit += 1 }"),
        ("var a = 0, done = false; await done", "var a = 0; var done = false; await done"),
        ("proc f() { Loop() }; proc Loop() {}; f()", "proc f() { Loop() }; proc Loop() {}; f()"),
        ("proc done() {}; fork done()", "proc done() {}; fork { done() }"),
        ("proc obs(n) {}; { obs(1) }", "proc obs(n) {}; { obs(1) }"),
        ("proc any(a) { return a }; let x = any(1)", "proc any(a) { return a }; let x = any(1)"),
        ("{ let Exit = 1; Exit := 2 }; Exit", "{ let Exit = 1; Exit := 2 }; exit"),
        ("proc f(done) { await done }; f(true); done", "proc f(done) { await done }; f(true)"),
        ("for In in 1..2 x := In", "for In in 1..2 { x := In }"),
        ("const True = 1; x := True + 1", "const True = 1; x := True + 1"),
        (
            "var level = 0, means = true; signal s level level means means; skip",
            "var level = 0; var means = true; signal s level level means means; skip",
        ),
        ("signal s\nlevel := 1", "signal s; level := 1"),
        ("SIGNAL EXIT; FORK OWING Exit EXIT", "signal exit; fork owing exit { exit }"),
        ("signal Exit means x; fork owing Exit exit", "signal Exit means x; fork owing Exit { exit }"),
        ("var ﬂag = false; await flag", "var flag = false; await flag"),
        ("var größe = 0; größe++", "var größe = 0; größe += 1"),
    ]);
}

#[test]
fn memory_commands() {
    reads(&[
        ("x = 1; x += 2; a[i] -= 3; x++; a[0]--", "x := 1; x += 2; a[i] -= 3; x += 1; a[0] -= 1"),
        ("await not a and b or x ≠ 1 ∧ y ≤ 2 ∨ z ≥ 3", "await !a && b || x != 1 && y <= 2 || z >= 3"),
        ("x := 1 +\n2 ∗\n3 − 4", "x := 1 + 2 * 3 - 4"),
        ("x :=\n  (1\n+ 2) * 3", "x := (1 + 2) * 3"),
        ("await a\n  && b", "await a && b"),
        ("x := a ?\n 1 :\n b ? 2 : 3", "x := a ? 1 : b ? 2 : 3"),
        ("x := a - (b - c) - -d--1", "x := a - (b - c) - -d - -1"),
        ("x := -9223372036854775808", "x := -9223372036854775808"),
        ("await a < b == c < d", "await a < b == c < d"),
        ("await all(i in 0..N-1, any(j in 0..i, a[j]))", "await all(i in 0..N - 1, any(j in 0..i, a[j]))"),
        ("while (!a); skip", "while !a {}; skip"),
        ("while (a) x++", "while a { x += 1 }"),
        ("if (a) x = 1; else x = 2;", "if a { x := 1 } else { x := 2 }"),
        ("if a (x := 1) else (x := 2)", "if a { x := 1 } else { x := 2 }"),
        ("if a\n{\n}\nelse if b\n{\n}\nelse\n{\n}", "if a {} else if b {} else {}"),
        ("if a\n  x++\n  y++\nelse\n  z++\nskip", "if a { x += 1; y += 1 } else { z += 1 }; skip"),
        ("if a\n  if b\n    exit\nelse\n  skip", "if a { if b { exit } } else { skip }"),
        ("if a\n  if b exit\n  else skip", "if a { if b { exit } else { skip } }"),
        ("if a if b exit else skip else break", "if a { if b { exit } else { skip } } else { break }"),
        ("if a return else return 1", "if a { return } else { return 1 }"),
        ("return\nx := 1", "return; x := 1"),
        ("either {exit}\nor {skip}\nor\n{}", "either { exit } or { skip } or {}"),
        ("either\n  await a\nor\n  x := b or c\nskip", "either { await a } or { x := b || c }; skip"),
        ("either x := 1 or x := 2 or await a or b", "either { x := 1 } or { x := 2 } or { await a || b }"),
        ("FOR i IN 1..3 { f(i) }", "for i in 1..3 { f(i) }"),
        ("for (i in 1..3) f(i)", "for i in 1..3 { f(i) }"),
        ("atomic\n  await a\n  b := 1", "atomic { await a; b := 1 }"),
        ("f() g() cas(x, 0, 1) x := a[0] skip", "f(); g(); cas(x, 0, 1); x := a[0]; skip"),
        ("f(1,\n  2)\n(skip)", "f(1, 2); { skip }"),
        ("x := y\n(skip)", "x := y; { skip }"),
        ("fork { var a = 0, b = a }", "fork { let a = 0; let b = a }"),
        ("fork owing s,\n  t[i + 1]\n  exit", "fork owing s, t[i + 1] { exit }"),
    ]);
}

#[test]
fn declarations() {
    reads(&[
        ("var a[N+1]: -1..2*N=[1,\n2,]; skip", "var a[N + 1]: -1..2 * N = [1, 2]; skip"),
        ("const A = 1, B = A\nvar x := B\nskip", "const A = 1; const B = A; var x = B; skip"),
        (
            "proc f(ref s, n)\n  var t = n\n  s := t\nvar x = 0\nf(x, 1)",
            "proc f(ref s, n) { let t = n; s := t }; var x = 0; f(x, 1)",
        ),
        (
            "signal s[i in 0..1]\n  means a[i]\n  level i\nskip",
            "signal s[i in 0..1] level i means a[i]; skip",
        ),
    ]);
}

#[test]
fn threads() {
    reads(&[
        ("process P[i = 1 to N]() owing 2 * s\n  P(s)", "thread P[i in 1..N] owing 2 * s { P(s) }"),
        (
            "let t = fork f()\njoin(t); t.join(); join P[i], Q",
            "let t = fork { f() }; join t; join t; join P[i], Q",
        ),
        ("join\nt := 1; join()", "join; t := 1; join"),
        ("co x := a || y := (a || b) oc skip", "co { x := a } || { y := a || b } oc; skip"),
        ("co await a or b || join oc", "co { await a || b } || { join } oc"),
        ("cobegin\n  if a\n    x++\n||\n  return\ncoend", "co { if a { x += 1 } } || { return } oc"),
        ("co < x = x * y; > || x = x + y; oc", "co { atomic { x := x * y } } || { x := x + y } oc"),
        (
            "<await s > 0; s--> <b = a || x > y> ⟨x++⟩",
            "atomic { await s > 0; s -= 1 }; atomic { b := a || x > y }; atomic { x += 1 }",
        ),
        ("<await (a) x = 1;> y = 2", "atomic { await a; x := 1 }; y := 2"),
        ("critical\n{ x++ }\ncritical { x++ }", "critical; { x += 1 }; critical { x += 1 }"),
        (
            "loop forever\n  p1: noncritical section\n  p2:\n  critical()",
            "loop { p1: noncritical; p2: critical }",
        ),
        ("a:\n  x++\n  y++\nb: let u = 0, v = 0", "a: { x += 1; y += 1 }; b: let u = 0; let v = 0"),
        (
            "either x := a or critical or lock(m) or m.unlock()",
            "either { x := a } or { critical } or { lock(m) } or { unlock(m) }",
        ),
        ("do x++ while a\ndo\n  --x\nwhile (a);", "do { x += 1 } while a; do { x -= 1 } while a"),
    ]);
}

#[test]
fn locks_types_and_properties() {
    let declares = [
        ("var m = Mutex(), c: cond, s = Semaphore(2)", "mutex m; condition c; semaphore s = 2"),
        (
            "Semaphore s = new Semaphore(1); sem mutex = 1, e = 0",
            "semaphore s = 1; semaphore mutex = 1; semaphore e = 0",
        ),
        ("strong semaphore fork[2] = {1, 1}", "fifo semaphore fork[2] = [1, 1]"),
        ("mutex a level 2, b\nvar level[2] = 0", "mutex a level 2; mutex b; var level[2] = 0"),
        ("int x, a[3] = {0}; boolean[] b = new boolean[2]", "var x: int; var a[3]: int = 0; var b[2]: bool"),
        ("enum S { A, B, }\nS s = S::B", "enum S { A, B }; var s: S = S.B"),
        ("struct N {\n  int n;\n  on: bool = true\n}", "struct N { n: int, on: bool = true }"),
        (
            "const A: 1.. = 3, B: 1..= 3, C: 2..=9 = 3, D: int = 0x1F",
            "const A: 1.. = 3; const B: 1.. = 3; const C: 2..9 = 3; const D = 31",
        ),
        ("ghost int g; MEMORY TSO(4); fairness weak", "ghost var g: int; memory tso; fairness weak"),
        (
            "invariant a[i] > 0; finally progress: c ? a : b",
            "invariant a[i] > 0; finally progress: c ? a : b",
        ),
        (
            "property p[i in 0..1]: P[i]@a\n  leadsto P[i]@done",
            "property p[i in 0..1]: P[i]@a leadsto P[i]@done",
        ),
        ("int f(int n, mutex m) { int k; return n }", "proc f(n, ref m) { let k = 0; return n }"),
        (
            "def f(n: int) -> int:\n  if a: return 1\n  elif b: return 2",
            "proc f(n) { if a { return 1 } else if b { return 2 } }",
        ),
        ("proc signal(ref s) { s++ }", "proc signal(ref s) { s += 1 }"),
    ];
    for (source, meaning) in declares {
        reads(&[(&format!("{source}\nskip"), &format!("{meaning}; skip"))]);
    }
    reads(&[("x++\nfinally x == 1", "finally x == 1; x += 1")]);
}

#[test]
fn operators_and_calls() {
    reads(&[
        ("await w & (A | B) == 0", "await w & (A | B) == 0"),
        ("x := ((a | b) ^ c) & (1 << (n + 1)) |-1", "x := ((a | b) ^ c) & 1 << n + 1 | -1"),
        ("x *= 2; x |= ~m; a[i++] = --x", "x *= 2; x |= ~m; a[(i++)] := (--x)"),
        (
            "cas(&x, 0, 1); c.wait(m); c.signal(); n[i].v.swap(1)",
            "cas(x, 0, 1); wait(c, m); signal(c); swap(n[i].v, 1)",
        ),
        ("x = if a { 1 } else if b { 2 } else { choose(3..4) }", "x := a ? 1 : b ? 2 : choose(3..4)"),
        ("for [i = 1 to n] x++", "for i in 1..n { x += 1 }"),
    ]);
}

#[test]
fn assertions_of_memory_programs() {
    reads(&[
        ("{obs(0) * x == 2 * i} x++ {obs()}", "{obs() * x == 2 * i}; x += 1; {obs()}"),
        (
            "{obs(s, N * t[i..N]) ∗ a <= b * c == 1 * !d} x++",
            "{obs(s, N * t[i..N]) * a <= b && c == 1 && !d}; x += 1",
        ),
        ("{a || b && obs(s)} x++ {x > 0}", "{obs(s) * a || b}; x += 1; {x > 0}"),
        ("{obs(0)} x++ {true}", "{obs(0)}; x += 1; {true}"),
        ("{obs()} exit", "{obs(0)}; exit"),
    ]);
}

#[test]
fn an_items_span_is_its_text() {
    let source = "fork\n  exit;\n  skip;\n{obs(0)} fork {obs(1)} exit; while a;\nif a { } else skip // b";
    let spans: Vec<_> = parse(source).ast.main.items.iter().map(|item| &source[item.span.range()]).collect();
    assert_eq!(
        spans,
        ["fork\n  exit;\n  skip", "{obs(0)}", "fork {obs(1)} exit", "while a", "if a { } else skip"]
    );
}
