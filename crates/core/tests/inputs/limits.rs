//! Up to each limit everything works, and past it the refusal names it.

use busywait_core::limits::{NESTING, SOURCE_BYTES};
use busywait_core::semantics::compile;

use crate::pipeline::exercise;

/// On the 2 MB that a test thread has by default.
fn nested(depth: usize) -> Vec<String> {
    let nest = |before: &str, inside: &str, after: &str| before.repeat(depth) + inside + &after.repeat(depth);
    let memory = |code: String| format!("var x = 0; var b = true; var a[1] = 0\n{code}");
    let indented: String = (0..depth).map(|level| " ".repeat(level) + "fork\n").collect();
    vec![
        nest("fork ", "loop skip", "") + "; exit",
        nest("fork { skip; ", "exit", "; exit }"),
        nest("(", "exit", "; exit)"),
        nest("{ {obs(0)} ", "exit", "}"),
        indented + &" ".repeat(depth) + "exit",
        format!("{{{}}} exit", nest("(", "obs(0)", " * true)")),
        memory(nest("if b ", &format!("x := {}", nest("(", "0", ")")), "")),
        memory(nest("if !b {} else { ", "x++", "}")),
        memory(nest("while b { ", "b := false", "}")),
        memory(nest("loop ", "exit", "")),
        memory(nest("for i in 0..0 ", "x++", "")),
        memory(nest("atomic { ", "x++", "}")),
        memory(nest("either { ", "x++", "} or {}")),
        memory(nest("fork ", "x++", "")),
        memory(nest("do { ", "x++", "} while !b")),
        memory(nest("< ", "x++", " >")),
        memory(nest("l: ", "x++", "")),
        memory(nest("critical { ", "x++", "}")),
        memory(nest("ghost { ", "skip", "}")),
        memory(format!("x := {}", nest("~ ", "0", ""))),
        // The `if` and its brace are a level each.
        memory(format!(
            "x := {}0{}",
            "if b { ".repeat(depth.div_ceil(2)),
            " } else { 0 }".repeat(depth.div_ceil(2))
        )),
        memory(format!("x := {}", nest("choose(0..", "0", ")"))),
        memory(format!("x := {}", nest("0 | 0 ^ 0 & 0 << 0 + 0 * (", "0", ")"))),
        memory(format!("x := {}", nest("- ", "0", ""))),
        memory(format!("b := {}", nest("!(", "b", ")"))),
        memory(format!("x := {}", nest("a[", "0", "]"))),
        memory(format!("x := {}", nest("faa(x, ", "0", ")"))),
        memory(format!("x := {}", nest("b ? 0 : ", "0", ""))),
        memory(format!("b := {}", nest("all(i in 0..0, ", "b", ")"))),
        memory(format!("b := {}", nest("b || b && b == (", "b", ")"))),
        memory(format!("x := {}", nest("0 + 1 * -(", "0", ")"))),
    ]
}

#[test]
fn every_kind_of_nesting_works_up_to_the_limit() {
    for source in nested(NESTING) {
        assert_eq!(exercise(&source), "proved", "{source:.80}");
    }
}

#[test]
fn every_kind_of_nesting_is_refused_past_it() {
    for source in nested(NESTING + 1).into_iter().chain(nested(1_500)).chain(["co skip || ".repeat(1_500)]) {
        let errors = compile(&source).unwrap_err();
        assert!(
            matches!(&errors[..], [error] if error.message.contains("limit of 256")),
            "{source:.80}: {errors:?}"
        );
    }
}

#[test]
fn long_chains_are_not_nesting() {
    const LONG: usize = 100_000;
    let sources = [
        "exit;".repeat(LONG),
        "fork loop skip\n".repeat(LONG) + "exit",
        format!("{{obs(0){}}} exit", " * true".repeat(LONG)),
        format!("var x = 0; x := 0{}", " + 0".repeat(LONG)),
        format!("var b = true; if b exit{}", " else if b exit".repeat(LONG / 10)),
    ];
    for source in sources {
        assert!(["proved", "unknown"].contains(&exercise(&source)), "{source:.80}");
    }
}

#[test]
fn the_source_may_fill_its_limit() {
    let source = format!("exit //{}", "x".repeat(SOURCE_BYTES - "exit //".len()));
    assert!(compile(&source).is_ok());
    assert!(compile(&(source + "x")).unwrap_err()[0].message.contains("limit of 2 MiB"));
}

#[test]
fn programs_that_blow_up_are_refused_by_name() {
    let procedures = |count, body: fn(usize) -> String| {
        let declarations: String =
            (1..=count).map(|n| format!("proc p{n}() {{ {} }}\n", body(n - 1))).collect();
        format!("proc p0() {{}}\n{declarations}p{count}()")
    };
    let sources = [
        procedures(60, |n| format!("p{n}(); p{n}()")),
        procedures(5_000, |n| format!("p{n}()")),
        "var a[1000000000000] = 0; exit".into(),
        "signal s[i in 0..9223372036854775807]; exit".into(),
        "let x = 0\n".repeat(2_000),
    ];
    for source in sources {
        let errors = compile(&source).unwrap_err();
        assert!(errors[0].message.contains("limit"), "{source:.80}: {errors:?}");
    }
}
