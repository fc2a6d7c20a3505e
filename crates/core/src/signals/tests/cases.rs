//! The sample programs, the restart and the limits.

use super::{NEVER_RESTART, RESTART_AT_ONCE, case, is_proved, program};
use crate::logic::Provability;
use crate::signals::{Options, check, check_with};

#[test]
fn every_sample_gets_its_header() {
    let mut checked_headers = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/memory")).unwrap() {
        let path = entry.unwrap().path();
        let source = std::fs::read_to_string(&path).unwrap();
        let checked = check(&program(&source));
        assert!(!source.contains("// explore: diverges") || !checked.result.is_proved(), "{path:?}");
        let Some(header) = source.lines().find_map(|line| line.strip_prefix("// check: ")) else { continue };
        let words: Vec<_> = header.split_whitespace().collect();
        assert_eq!(checked.result.name(), words[0], "{path:?}");
        assert!(words.len() == 1 || words[1..].contains(&checked.diagnostics[0].code), "{path:?}");
        assert_eq!(checked.diagnostics.len(), checked.rejections.len());
        checked_headers += 1;
    }
    assert!(checked_headers >= 34);
}

#[test]
fn counters_that_nothing_depends_on_are_dropped() {
    let counters = program(&case("counters"));
    assert!(!is_proved(&counters, NEVER_RESTART));
    assert!(check(&counters).views < 20);
}

#[test]
fn a_variable_that_reaches_a_branch_by_any_road_is_kept() {
    let roads = [
        "y := x",
        "let copy = x; y := copy",
        "let copy = 0; copy := x; copy += 0; y := copy",
        "let copy = echo(x); y := copy",
        "store(y, x)",
        "a[x] := 1; y := a[1]",
        "store(a[x], 1); y := a[1]",
        "junk := swap(y, x)",
        "a[faa(y, x)] := 0",
        "let unused = faa(y, x)",
        "assert cas(y, 0, x)",
        "for i in 1..x { y := 1 }",
        "let copy = x; fork { y := copy; if y == 1 { loop skip } }",
        "y := any(i in 1..x, true) ? 1 : 0",
    ];
    for road in roads {
        let source = |start| {
            format!(
                "var x = 0, y = 0, junk = 0\nvar a[2] = 0\nproc echo(v) {{ return v }}\nproc store(ref r, v) {{ r := v }}\n\
                 junk++; x := {start}\n{road}\nif y == 1 {{ loop skip }}"
            )
        };
        assert!(is_proved(&program(&source(0)), RESTART_AT_ONCE), "{road}");
        assert!(!is_proved(&program(&source(1)), RESTART_AT_ONCE), "{road}");
    }
}

#[test]
fn a_proof_that_rests_on_a_fault_survives_the_restart() {
    let checked = check(&program("var x: 0..20000 = 0\nloop { x := x + 1 }"));
    assert!(checked.result.is_proved());
}

#[test]
fn a_limit_gives_unknown_and_names_the_widest_variable() {
    let source =
        "var x = 0, y: 0..3 = 0, z = 0\nfork { x++; y++; z++ }\nx++; y++; z++\nif x + y + z == 0 { skip }";
    let checked = check_with(&program(source), Options { work: 200_000, advise: true });
    assert_eq!(checked.result, Provability::Unknown);
    let warning = &checked.diagnostics[0];
    assert!(warning.message.contains("limit on work") && warning.message.contains("`x` ("), "{warning:?}");
    assert!(warning.hints[0].contains("-128..127"), "{warning:?}");
}

#[test]
fn a_wide_array_is_not_blamed_on_its_range() {
    let source = "var a[500] = 0\nfor i in 0..499 { a[i] := 1 }\nawait a[0] == 1";
    let checked = check_with(&program(source), Options { work: 200_000, advise: true });
    assert!(checked.diagnostics[0].hints[0].contains("array elements"), "{:?}", checked.diagnostics);
}

#[test]
fn a_step_that_is_too_long_is_not_taken_for_a_fault() {
    let long = "all(i in 0..9000000, x == 0)";
    for source in
        [format!("var x = 0\nawait !{long}"), format!("var x = 0\nsignal s means {long}\nloop skip")]
    {
        assert_eq!(check(&program(&source)).result, Provability::Unknown, "{source}");
    }
}

#[test]
fn long_programs_and_many_threads_need_no_deep_stack() {
    let chain = format!("var x = false\n{}", "x := !x\n".repeat(100_000));
    for source in [chain.as_str(), "var x = false\nfor i in 1..100000 { fork { x := true } }"] {
        assert!(check(&program(source)).result.is_proved());
    }
}

#[test]
fn a_child_is_felt_only_once_it_is_forked() {
    let child = "fork { fork { x := true } }";
    let test = "if x { loop skip }";
    assert!(is_proved(&program(&format!("var x = false\n{test}\n{child}")), NEVER_RESTART));
    assert!(!is_proved(&program(&format!("var x = false\n{child}\n{test}")), NEVER_RESTART));
}

#[test]
fn no_number_is_as_high_as_exit() {
    let source = |level| {
        format!(
            "var f = false\nsignal exit\nsignal s level {level} means f\nfork owing s {{ f := true }}\nawait f; exit"
        )
    };
    assert!(is_proved(&program(&source(i64::MAX)), NEVER_RESTART));
}

#[test]
fn an_effect_counts_as_progress_only_if_no_other_step_makes_it() {
    let source = |second| {
        format!(
            "var x = false\nsignal a level 0\nsignal b level 1\nfork owing b {{ loop {{ atomic {{ x := true; {second} }} }} }}\n\
             fork {{ loop {{ atomic {{ x := true; progress }} }} }}\nloop {{ x := false; if !x {{ progress }} }}"
        )
    };
    assert!(is_proved(&program(&source("progress")), NEVER_RESTART));
    assert!(!is_proved(&program(&source("skip")), NEVER_RESTART));
}
