//! A repair keeps what the author meant, and where that is not certain there is none.
//! The command line's tests follow the repairs of whole programs.

use busywait_lang::semantics::compile;
use busywait_lang::syntax::parse;

use crate::mistakes::{explains, readings, repairs};

#[test]
fn what_has_one_meaning_is_repaired() {
    repairs(&[
        ("fork { «some» remark }", "fork { /* some remark */ }"),
        ("«some» remark; x++", "/* some remark */; x++"),
        ("semaphore s = 1; «wait» s", "semaphore s = 1; wait(s)"),
        ("semaphore s = 1; fork { «signal s» }", "semaphore s = 1; fork { signal(s) }"),
        ("var s = 1; «wait» s > 0", "var s = 1; await s > 0"),
        ("if a«:» x++; y++", "if a { x++; y++ }"),
        ("«do» { x++ } until a || b", "do { x++ } while !(a || b)"),
        ("var «in» = 0\nfor i in 0..in in++", "var my_in = 0\nfor i in 0..my_in my_in++"),
        (
            "var a[3] = 0; await «forall» k < i: a[k] == 0",
            "var a[3] = 0; await all(k in 0..2, !(k < i) || (a[k] == 0))",
        ),
        ("x := y.«incrementAndGet»()", "x := (faa(y, 1) + 1)"),
        ("if «pthread_mutex_trylock»(&m) == 0 x++", "if (trylock(m) ? 0 : 1) == 0 x++"),
        ("«atomic_store»(&x, 1)", "swap(x, 1)"),
        ("x.«store»(1, Ordering::Release)", "x := 1"),
        ("«co» x = 1; // y = 2; oc", "co x = 1; || y = 2; oc"),
        ("«co» x++ || y++", "co x++ || y++ oc"),
        ("t := «fork» f()", "let t := fork f()"),
        ("mutex m; «synchronized» (m) { x++ }", "mutex m; { lock(m); x++; unlock(m) }"),
        ("«x»: int = 0\nx++", "var x: int = 0\nx++"),
        ("x = 5\n«thread» P { x++ }", "var x = 5\nthread P { x++ }"),
        ("x++\n«int» seen = x", "x++\nlet seen = x"),
        ("mutex m; «lock» (m) { x++ }", "mutex m; { lock(m); x++; unlock(m) }"),
        ("await «(n[j], j) <= (n[i], i)»", "await (n[j] < n[i] || n[j] == n[i] && j <= i)"),
        ("x := 1 + «max»(a, b)", "x := 1 + (a > b ? a : b)"),
        (
            "var n = 2; «for» (int i = 0; i < n; i++) n--",
            "var n = 2; { let i = 0; while i < n { n--; i++ } }",
        ),
        ("«for» (k = 4; k > 0; k -= 2) { x++ }", "{ k = 4; while k > 0 { x++; k -= 2 } }"),
        ("«reader»() { x++ }\nexit", "proc reader() { x++ }\nexit"),
        ("process P«(int i)» { x++ }\nfork P(0)", "proc P(int i) { x++ }\nfork P(0)"),
        ("«atomic<int>» x = 0; x++", "int x = 0; x++"),
        ("atomic.«AddInt32»(&x, 2)", "faa(x, 2)"),
        ("var a«: [bool; 3]»; x++", "var a[3]: bool; x++"),
        ("var a« = [0] * N»; x++", "var a[N] = 0; x++"),
        ("for i in 0«..<»n { x++ }", "for i in 0..n - 1 { x++ }"),
        ("x++\n«thread» P { x++ }", "x++\nlet P = fork { x++ }"),
        ("x++\n«thread» P[i in 0..1] { x++ }", "x++\nfor [i in 0..1] fork { x++ }"),
        ("memory «x86»; x++", "memory tso; x++"),
        ("invariant a «leadsto» b; x++", "property a leadsto b; x++"),
    ]);
}

#[test]
fn what_could_change_the_meaning_is_only_explained() {
    let cases = [
        ("«for» (int i = 0; i < 4; i += 2) { if a continue; x++ }", "use `while`"),
        ("«switch» (x) { case 1: y++; case 2: z++; break; }", "else if"),
        ("«printf»(\"%d\", faa(x, 1))", "no output"),
        ("mutex m; proc f() { «synchronized» (m) { return } }; f()", "`unlock(m)`"),
        ("mutex a, b; condition c; c.«await»()", "`wait(c, m)`"),
        ("x := «max»(a++, b)", "`a > b ? a : b`"),
        ("a = b «=» 0", "has no value"),
        ("await «exists» k: k > x", "any(k in low..high"),
        ("x.«compare_exchange»(0, 1)", "cas(x, old, new)"),
        ("«float» x = 1", "declared with `var`"),
        ("«monitor» Buffer { x++ }", "`mutex m`"),
        ("«weak mutex» m; x++", "Only a semaphore"),
        ("thread P«(i)» { x++ }", "thread P[i in 0..2]"),
    ];
    explains(&cases);
    for (marked, _) in cases {
        assert_eq!(parse(&marked.replace(['«', '»'], "")).diagnostics[0].fixes, [], "{marked}");
    }
}

#[test]
fn what_another_language_reads_differently_offers_both() {
    assert_eq!(readings("assert«!»(a)", false), ["assert a", "assert !a"]);
    assert_eq!(
        readings("fn f() { for i in 0«..»n {} }; f()", true),
        ["proc f() { for i in 0..n - 1 {} }; f()", "proc f() { for i in 0..n {} }; f()"]
    );
    assert_eq!(readings("semaphore «s»; x++", true), ["semaphore s = 1; x += 1", "semaphore s = 0; x += 1"]);
}

#[test]
fn an_undeclared_name_becomes_what_its_author_meant() {
    for (source, meant) in [
        ("var x = 0; fork { seen = x; x = seen + 1 }", "var x = 0; fork { let seen = x; x = seen + 1 }"),
        ("fork { flag = true }; await flag", "var flag = false\nfork { flag = true }; await flag"),
        ("#define N 3\nvar a[N] = 0; skip", "const N = 3\nvar a[N] = 0; skip"),
        ("var s = 1; P(s)", "semaphore s = 1; P(s)"),
        ("var x = 1; while (swap(x, 1));", "var x = 1; while (swap(x, 1) != 0);"),
    ] {
        let errors = compile(source).unwrap_err();
        assert_eq!(errors.iter().find(|error| error.is_error()).unwrap().fixes[0].apply(source), meant);
    }
}

#[test]
fn only_a_paper_program_is_told_of_the_papers_commands() {
    let says_paper = |source| parse(source).diagnostics[0].hints.concat().contains("paper");
    assert!(says_paper("fork exit; hurry"));
    assert!(!says_paper("var x = 0; fork exit; hurry") && !says_paper("hurry; critical"));
}
