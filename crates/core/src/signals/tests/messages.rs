//! A rejection names the rule, the place, what was owed and the levels, and shows the views.

use super::{case, program};
use crate::signals::check;

fn assert_rejected(source: &str, code: &str, place: &str, phrases: &[&str]) {
    let program = program(source);
    let checked = check(&program);
    let [error] = &checked.diagnostics[..] else { panic!("{source}\n{:#?}", checked.diagnostics) };
    assert_eq!((error.code, program.text(error.span)), (code, place), "{error:#?}");
    let labels: Vec<_> = error.labels.iter().map(|label| label.1.as_str()).collect();
    let text = [error.message.clone(), labels.join("\n"), error.hints.join("\n")].join("\n");
    for phrase in phrases {
        assert!(text.contains(phrase), "`{phrase}` is not in:\n{text}");
    }
}

#[test]
fn loops() {
    let code = "unjustified-loop";
    assert_rejected(
        &case("flag-no-signal"),
        code,
        "await flag",
        &["No signal says what the main thread waits for"],
    );
    assert_rejected(
        &case("handshake-levels-swapped"),
        code,
        "await ping",
        &["owes `ponged` (level 0)", "waits for `pinged` (level 1)"],
    );
    let acquire = "await cas(taken[second], false, true)";
    assert_rejected(
        &case("lock-order-broken"),
        code,
        acquire,
        &["(i = 2)", "`free[2]` (level 1)", "`free[0]` (level 3)"],
    );
    assert_rejected(&case("flag-blinks"), code, "loop", &["`exit` (above every level)", "unsets it again"]);
    assert_rejected(&case("server-drops"), code, "await queued", &["without `progress`"]);
    assert_rejected(&case("spawn-twice"), code, "await x", &["line 5 (1 of 2)"]);
    assert_rejected(
        "var f = false\nsignal s means f\nawait f",
        code,
        "await f",
        &["`s`, which it owes itself"],
    );
    assert_rejected("var f = true\nsignal s means f\nwhile f {}", code, "while f", &["every signal is set"]);
}

#[test]
fn the_place_of_a_loop_is_the_one_that_goes_round() {
    let code = "unjustified-loop";
    assert_rejected(
        "var f = false\nproc flip() { f := !f }\nwhile true { loop { flip(); flip() } }",
        code,
        "loop",
        &[],
    );
    assert_rejected(
        "var f = true\nwhile f { loop { f := true; break }; if f { continue } }",
        code,
        "while f",
        &[],
    );
    assert_rejected("var f = false\nloop { atomic { await f; f := false } }", code, "await f", &[]);
    assert_rejected("var f = true\nloop { await f }", code, "loop", &[]);
}

#[test]
fn steps() {
    assert_rejected(
        &case("flag-not-passed"),
        "sets-unowed",
        "flag := true",
        &["sets `ready`", "owes nothing", "fork on line 6"],
    );
    assert_rejected(
        &case("flag-forgotten"),
        "ends-owing",
        "}",
        &["still owes `ready`", "handed `ready` here"],
    );
    let lock = "var l = false\nsignal free means !l\nfork { l := true }";
    assert_rejected(lock, "ends-owing", "}", &["this step unsets `free`"]);
    assert_rejected(&case("fork-relay"), "fork-in-loop", "fork", &["`for`"]);
    let rivals = "var f = false\nsignal s means f\nfork owing s { f := true }\nf := true";
    assert_rejected(rivals, "sets-unowed", "f := true", &["hands `s` to another thread"]);
}

#[test]
fn forks() {
    let code = "gives-unowed";
    let family = "signal s[i in 0..4]\n";
    assert_rejected(&format!("{family}fork owing s[5] exit"), code, "s[5]", &["only the members 0 to 4"]);
    assert_rejected(
        &format!("{family}for i in 0..1 fork owing s exit"),
        code,
        "s",
        &["every member at once"],
    );
    assert_rejected(
        &format!("{family}for i in 0..1 fork owing s[0] exit"),
        code,
        "s[0]",
        &["owes `s[1..4]`", "Another thread"],
    );
    assert_rejected(
        "var l = false\nsignal free means !l\nfork owing free exit",
        code,
        "free",
        &["`free` is set here"],
    );
    assert_rejected("signal s[i in 1..0]\nfork owing s exit", code, "s", &["has no members"]);
}

#[test]
fn faults() {
    let code = "signal-faults";
    assert_rejected(&case("owing-index-faults"), code, "s[1 / z]", &["divided by zero"]);
    assert_rejected(
        "var a[2] = true\nsignal s[i in 0..2] means a[i]\nskip",
        code,
        "a[i]",
        &["meaning of `s[2]`", "no element 2"],
    );
    assert_rejected(
        "var z = 1\nsignal s level 1 / z\nz := 0; exit",
        code,
        "1 / z",
        &["level of `s`", "`z = 0`"],
    );
    let unevaluated = check(&program("var z = 1\nsignal s level 1 / z means z == 0\nz := 0"));
    assert!(unevaluated.diagnostics.is_empty(), "a level is evaluated only where its signal is unset");
}

#[test]
fn the_views_lead_to_the_loop_and_round_it() {
    let source =
        "var x: 0..2 = 0\nsignal s means x > 0\nfork owing s { x := 2 }\nlet wanted = 1\nawait x == wanted";
    let expected = "\
The views that lead the main thread there:
  It starts
      x = 0; owes s
  It runs `fork owing s` (line 3)
      x = 0; owes nothing
  It runs `let wanted = 1` (line 4)
      x = 0, wanted = 1; owes nothing
  The thread forked on line 3 runs `x := 2` (line 3)
      x = 2, wanted = 1; owes nothing
and then, again and again:
  It tests `await x == wanted` (line 5)
      x = 2, wanted = 1; owes nothing
";
    assert_eq!(check(&program(source)).rejections[0].to_string(), expected);
}

#[test]
fn a_proof_says_what_it_covers() {
    let claim = |name| check(&program(&case(name))).claim.unwrap();
    assert!(claim("server").contains("no fair run goes on for ever, for N = 5 and CAPACITY = 2."));
    assert!(claim("server-forever").contains("for ever without `progress`"));
    assert!(claim("flag").contains("fault"));
}

#[test]
fn counts_and_ghosts() {
    assert_rejected(
        &case("one-never-arrives"),
        "unjustified-loop",
        "await count == N",
        &["which it owes itself", "cannot reach 0"],
    );
    assert_rejected(&case("permit-not-taken"), "ends-owing", "}", &["raises the count of `lent`"]);
    let counted = "var n: 0..3 = 0\nsignal s counts 2 - n\n";
    assert_rejected(
        &format!("{counted}fork owing s {{ n += 2 }}\nloop skip"),
        "sets-unowed",
        "n += 2",
        &["by 2", "only `s`"],
    );
    assert_rejected(
        &format!("{counted}fork owing 3 * s exit"),
        "gives-unowed",
        "3 * s",
        &["it owes `2 * s`"],
    );
    assert_rejected(&format!("{counted}n := 3"), "signal-faults", "2 - n", &["is -1", "`n = 3`"]);
    assert_rejected(
        &format!("{counted}thread P owing s {{ n++ }}"),
        "ends-owing",
        "signal s counts 2 - n",
        &["No thread owes `s`"],
    );
    assert_rejected(
        &case("ghost-ends-nothing"),
        "signal-faults",
        "rounds := rounds + 1",
        &["This ghost code faults"],
    );
}

#[test]
fn where_no_levels_exist_the_ring_is_shown() {
    let ring = "thread `left` owes `a` and waits for `b` on line 6; thread `right` owes `b` and waits for `a` on line 7.";
    assert_rejected(&case("built-in-ring"), "unjustified-loop", "lock(b)", &[ring]);
    assert_rejected("mutex m\nthread P { lock(m) }", "ends-owing", "}", &["still holds `m`"]);
}

#[test]
fn a_wait_in_an_arm_of_co_is_told_to_use_threads() {
    assert_rejected(
        "var f = false\nco f := true || await f oc",
        "unjustified-loop",
        "await f",
        &["write them as threads"],
    );
}

#[test]
fn advice_fits_the_mistake() {
    let hints = |source: &str| check(&program(source)).diagnostics[0].hints.join(" ");
    let ticket = hints(
        &case("find-ticket-lock").replace("\nfor", "signal turn[t in 0..N-1] level t means owner == t\nfor"),
    );
    assert!(ticket.contains("starts unset") && ticket.contains("the main thread would owe it"), "{ticket}");
    assert!(!ticket.contains("owing") && !ticket.contains("counts"), "{ticket}");
    let join = hints(&case("find-join-counter").replace("\nfor", "signal done means count == N\nfor"));
    assert!(join.contains("`signal done counts N - count`"), "{join}");
    let permits = hints(&case("find-permits").replace("\nfor", "signal free means permits > 0\nfor"));
    assert!(permits.contains("`signal free counts K - permits`"), "{permits}");
}

#[test]
fn a_proof_never_seems_to_speak_of_other_properties() {
    let claim = check(&program("var x = false\nproperty x leadsto !x\nx := true")).claim.unwrap();
    assert!(claim.contains("nothing about `leadsto`"), "{claim}");
    let lock = "mutex m\nthread P[i in 0..1] { loop { noncritical; lock(m); critical; unlock(m) } }";
    assert_rejected(lock, "unjustified-loop", "noncritical", &["The explorer answers"]);
}
