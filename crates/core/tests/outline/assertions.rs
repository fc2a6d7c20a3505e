//! Assertions that the user writes, in both modes.

use busywait_core::explore::{Options, explore};
use busywait_core::logic::Mode;
use busywait_core::outline::prove;
use busywait_core::semantics::compile;

use crate::{check, program};

const TICKET_LOCK: &str = "\
const N = 3
var next: 0..N = 0, owner: 0..N = 0
signal passed[t in 0..N-1] level t means t < owner || next <= t
invariant owner <= next

thread P[i in 1..N] {
  {obs()}
  let ticket = faa(next, 1)
  {obs(passed[ticket]) * owner <= ticket}
  await owner == ticket
  {obs(passed[ticket]) * owner == ticket}
  owner := ticket + 1
  {obs()}
}
";

/// The result, or the code of the first error, in default and in strict mode.
fn answers(source: &str) -> [&'static str; 2] {
    [Mode::Default, Mode::Strict].map(|mode| {
        let checked = check(source, mode);
        checked
            .diagnostics
            .iter()
            .find(|one| one.is_error())
            .map_or(checked.result.name(), |error| error.code)
    })
}

#[test]
fn an_outline_that_is_wrong_in_one_place_is_rejected_for_that_reason() {
    let changes = [
        ("", "", ["proved", "proved"]),
        ("owner <= ticket}", "next == ticket + 1}", ["unstable", "unstable"]),
        ("owner <= ticket}", "owner == ticket}", ["not-established", "not-established"]),
        ("{obs(passed[ticket]) * owner <= ticket}", "{obs()}", ["not-established", "not-established"]),
        (
            "{obs(passed[ticket]) * owner == ticket}",
            "{obs(2 * passed[ticket])}",
            ["not-established", "not-established"],
        ),
        ("+ 1\n  {obs()}", "+ 1\n  {obs() * owner == ticket}", ["not-established", "not-established"]),
        ("{obs()}\n  let", "{obs() * next == 1}\n  let", ["not-established", "not-established"]),
        // What is only missing is inferred in default mode.
        (" * owner == ticket}", "}", ["proved", "sets-unowed"]),
        ("invariant owner <= next\n", "", ["proved", "not-established"]),
        ("  {obs(passed[ticket]) * owner <= ticket}\n", "", ["proved", "missing-assertion"]),
        ("owner <= next", "owner == next", ["proved", "not-established"]),
    ];
    for (old, new, expected) in changes {
        let source = TICKET_LOCK.replacen(old, new, 1);
        assert_eq!(answers(&source), expected, "{source}");
        assert_eq!(answers(&source.replace("const N =", "const N: 1.. =")), expected, "{source}");
    }
}

#[test]
fn a_rejection_names_the_assertion_the_step_and_a_state() {
    let source = TICKET_LOCK.replace("owner <= ticket}", "next == ticket + 1}");
    for mode in [Mode::Default, Mode::Strict] {
        let error = check(&source, mode).diagnostics.remove(0);
        assert_eq!(&source[error.span.range()], "next == ticket + 1");
        assert_eq!(
            error.message,
            "Another thread can break `next == ticket + 1`, by running `let ticket = faa(next, 1)` at line 8."
        );
        assert_eq!(&source[error.labels[0].0.range()], "let ticket = faa(next, 1)");
        for part in [
            "Before the step, take `next = ",
            "This thread, at line 10",
            "owes `passed[",
            "The other thread, at line 8",
            "After it we have `next = ",
        ] {
            assert!(error.hints[0].contains(part), "{part}: {}", error.hints[0]);
        }
    }
}

#[test]
fn an_assertion_is_checked_wherever_it_stands() {
    let places = [
        "{A} x := 2",
        "if y == 0 { y := 1 {A} } else { x := 2 }",
        "if y == 0 { {A} } else { x := 2 }",
        "loop { y := 1 {A} break }",
        "for i in 1..2 { y := i {A} }",
        "{A} while y < 2 { y += 1 }",
        "do { y += 1 {A} } while y < 2",
        "fork { {A} g := 1; y := 1 }",
        "fork { g := 1 {A} y := 1 }",
        "fork { {A} }",
        "y := 1 {A} g := 1",
        "{A} critical",
        "{A} here: y := 1",
        "either { {A} } or { x := 2 }",
        "let k = 1 {A}",
        "p()",
    ];
    for place in places {
        let source = |fact: &str| {
            format!("var x = 0, y = 0\nghost var g = 0\nproc p() {{ y := 1 {{A}} }}\n{place}")
                .replace("{A}", &format!("{{obs() * {fact}}}"))
        };
        assert_eq!(answers(&source("x == 0"))[0], "proved", "{place}");
        let [default, strict] = answers(&source("x == 1"));
        assert_eq!(default, "not-established", "{place}");
        assert!(["not-established", "missing-assertion"].contains(&strict), "{place}: {strict}");
        let states = |source: &str| explore(&program(source), Options::default()).states;
        assert_eq!(
            states(&source("x == 0")),
            states(&source("x == 0").replace("{obs() * x == 0}", ";")),
            "{place}"
        );
    }
}

#[test]
fn an_assertion_that_fails_only_for_a_large_value_is_rejected() {
    assert_eq!(
        answers("const N: 1.. = 3\nvar x: 0..N = 0\n{obs()}\nx := N\n{obs() * x < 9}"),
        ["not-established"; 2]
    );
}

#[test]
fn strict_mode_uses_no_assertion_before_it_is_shown() {
    assert_eq!(answers("var x = 0\n{obs() * x == 1}\nx := x\n{obs() * x == 1}")[1], "not-established");
    assert_eq!(answers("var x = 0\ninvariant x == 1\n{obs()}\nx := x")[1], "not-established");
}

#[test]
fn bad_assertions_are_errors_of_the_program() {
    for (command, code) in [
        ("atomic { {obs() * x == 0} x := 1 }", "not-atomic"),
        ("{obs(s)} x := 1", "undeclared"),
        ("{obs() * x + 1} x := 1", "type"),
        ("{obs(1) * credit} x := 1", "assertion-with-memory"),
    ] {
        assert_eq!(compile(&format!("var x = 0\n{command}")).unwrap_err()[0].code, code, "{command}");
    }
    assert!(compile("var x = 0\n{obs() * faa(x, 1) == 0} x := 1").is_err());
}

#[test]
fn prove_completes_a_partial_outline_and_then_changes_nothing() {
    let partial = TICKET_LOCK
        .replace(" * owner == ticket}", "}")
        .replace("invariant owner <= next\n", "")
        .replace("  {obs()}\n  let", "  let");
    let completed = prove(&program(&partial)).unwrap().text;
    assert_eq!(completed, TICKET_LOCK);
    assert_eq!(prove(&program(&completed)).unwrap().text, completed);
}

#[test]
fn strict_mode_only_warns_a_program_that_has_just_signals() {
    let flag = "var f = false\nsignal s means f\nfork owing s { f := true }\nawait f";
    assert_eq!(answers(flag), ["proved"; 2]);
    assert_eq!(answers(&flag.replace(" owing s", "")), ["sets-unowed"; 2]);
    let codes: Vec<_> = check(flag, Mode::Strict).diagnostics.iter().map(|warning| warning.code).collect();
    assert_eq!(codes, ["no-outline"]);
    assert_eq!(check(&format!("const N: 1.. = 1\n{flag}"), Mode::Strict).result.name(), "rejected");
}
