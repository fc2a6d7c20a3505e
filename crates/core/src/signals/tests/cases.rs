//! The sample programs, the restart and the limits.

use super::{NEVER_RESTART, RESTART_AT_ONCE, case, is_proved, program, programs_in};
use crate::logic::Provability;
use crate::semantics::compile;
use crate::signals::views::decide::{Effort, decide};
use crate::signals::{Options, check, check_with};

#[test]
fn every_sample_gets_its_header() {
    let mut checked_headers = 0;
    for (path, source) in [programs_in("tests/cases/memory"), programs_in("tests/cases/signals")].concat() {
        if source.contains("// check: invalid") {
            assert!(compile(&source).is_err(), "{path}");
            continue;
        }
        let checked = check(&program(&source));
        assert!(!source.contains("// explore: diverges") || !checked.result.is_proved(), "{path:?}");
        let Some(header) = source.lines().find_map(|line| line.strip_prefix("// check: ")) else { continue };
        let words: Vec<_> = header.split_whitespace().collect();
        assert_eq!(checked.result.name(), words[0], "{path:?}");
        assert!(words.len() == 1 || words[1..].contains(&checked.diagnostics[0].code), "{path:?}");
        assert_eq!(checked.diagnostics.len(), checked.rejections.len());
        checked_headers += 1;
    }
    assert!(checked_headers >= 46);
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

#[test]
fn a_local_that_counts_for_ever_is_dropped_or_named() {
    assert!(check(&program(&case("counts-its-tries"))).result.is_proved());
    let read = case("counts-its-tries").replace("while !f", "while !f && tries >= 0");
    let checked = check_with(&program(&read), Options { work: 2_000_000, advise: false });
    assert!(
        checked.diagnostics[0].message.contains("The local `tries` keeps growing"),
        "{:?}",
        checked.diagnostics
    );
}

#[test]
fn threads_that_are_alike_share_their_views() {
    let declared = "const N = 3\nvar next: 0..N = 0, owner: 0..N = 0\n\
                    signal passed[t in 0..N-1] level t means t < owner || next <= t\n\
                    thread P[i in 1..N] { let ticket = faa(next, 1); await owner == ticket; owner := ticket + 1 }";
    // With views of their own, the threads would need about N times as many.
    let sources = [
        (case("join-counter"), 1_500),
        (case("barrier-rounds"), 3_000),
        (case("ticket-lock"), 30_000),
        (declared.into(), 10_000),
    ];
    for (source, most) in sources {
        let many = program(&source.replace("N = 3", "N = 30"));
        assert!(is_proved(&many, Effort { restart: 0, work: 20_000_000 }), "{source}");
        let views = decide(&many, Effort { restart: 0, work: 20_000_000 }).views.views.count();
        assert!(views < most, "{views} views for\n{source}");
    }
}

#[test]
fn a_class_of_one_thread_does_not_disturb_itself() {
    let source =
        |last| format!("var x = false\nfor i in 1..{last} {{ fork {{ if x {{ loop skip }}; x := true }} }}");
    assert!(is_proved(&program(&source(1)), RESTART_AT_ONCE));
    assert!(!is_proved(&program(&source(2)), RESTART_AT_ONCE));
}

#[test]
fn every_form_of_owing_hands_over_what_it_names() {
    let counted = "var n: 0..3 = 0\nsignal s counts 3 - n\n";
    let grid = "var a[4] = false\nsignal s[i in 0..1, j in 1..2] means a[2 * i + j - 1]\n";
    let (all, row) = ("await all(k in 0..3, a[k])", "a[2 * i] := true; a[2 * i + 1] := true");
    for (source, wrong) in [
        (format!("{counted}fork owing 2 * s {{ n += 2 }}\nn++; await n == 3"), ("2 * s", "s")),
        (format!("{counted}fork owing s, s {{ n += 2 }}\nn++; await n == 3"), ("s, s", "s, s, s")),
        (format!("{counted}thread P[i in 1..2] owing i * s {{ n += i; await n == 3 }}"), ("i * s", "s")),
        (format!("{counted}thread P owing s {{ n++ }}\nn += 2; await n == 3"), ("owing s", "owing 4 * s")),
        (format!("{grid}for i in 0..1 fork owing s[i] {{ {row} }}\n{all}"), ("s[i] {", "s {")),
        (
            format!("{grid}for i in 0..1 fork owing s[i, 1..2] {{ {row} }}\n{all}"),
            ("[i, 1..2]", "[0..1, i + 1]"),
        ),
        (
            format!("{grid}for k in 0..3 fork owing s[k / 2, k % 2 + 1] {{ a[k] := true }}\n{all}"),
            ("% 2 + 1", "% 2"),
        ),
    ] {
        assert!(check(&program(&source)).result.is_proved(), "{source}");
        assert_eq!(
            check(&program(&source.replace(wrong.0, wrong.1))).result,
            Provability::Rejected,
            "{source}"
        );
    }
}

#[test]
fn mutexes_and_joins_need_no_annotation() {
    for (source, is_right) in [
        ("fifo mutex m\nthread P[i in 1..3] { lock(m); unlock(m) }", true),
        ("mutex m\nthread P[i in 1..2] { lock(m) }", false),
        (
            "mutex f[3]\nthread P[i in 0..1] { lock(f[i]); lock(f[i + 1]); unlock(f[i]); unlock(f[i + 1]) }",
            true,
        ),
        ("mutex f[2]\nthread P[i in 0..1] { lock(f[i]); lock(f[1 - i]); unlock(f[0]); unlock(f[1]) }", false),
        (
            "mutex a level 1, b level 0\nthread P { lock(a); lock(b); unlock(b); unlock(a) }\nlock(b); unlock(b)",
            true,
        ),
        (
            "mutex a level 0, b level 1\nthread P { lock(a); lock(b); unlock(b); unlock(a) }\nlock(b); unlock(b)",
            false,
        ),
        ("mutex m\nlet t = fork { lock(m); unlock(m) }\njoin t\nlock(m); unlock(m)", true),
        ("mutex m\nlet t = fork { lock(m); unlock(m) }\nlock(m); join t; unlock(m)", false),
        ("var x = 0\nthread P[i in 1..3] { if i > 1 { join P[i - 1] }; x := i }\njoin P", true),
        ("thread A { join B }\nthread B { join A }", false),
        ("var x = 0\nco x := 1 || co x := 2 || x := 3 oc oc", true),
        ("for i in 1..2 { fork { fork skip; join } }\njoin", true),
        (
            "memory accesses\nmutex m\nvar n: 0..2 = 0\nthread P[i in 1..2] { lock(m); n++; unlock(m) }\njoin",
            true,
        ),
        ("var x: 0..2 = 0\nx := choose(0..2)\nif x == 2 { loop skip }", false),
    ] {
        assert_eq!(
            check(&program(source)).result.name(),
            if is_right { "proved" } else { "rejected" },
            "{source}"
        );
    }
}

#[test]
fn a_found_level_fits_between_two_written_ones() {
    let source = "mutex m\nvar a = false, b = false\nsignal low level 0 means a\nsignal high level 1 means b\n\
                  thread A owing low { a := true }\nthread B { lock(m); await a; unlock(m) }\n\
                  thread C owing high { lock(m); unlock(m); b := true }\nthread D { await b }";
    assert!(check(&program(source)).result.is_proved());
}

#[test]
fn store_buffers_are_beyond_the_proof() {
    let checked = check(&program(&format!("memory tso\n{}", case("flag"))));
    assert_eq!((checked.result, checked.diagnostics[0].code), (Provability::Unknown, "store-buffers"));
    assert!(check(&program(&format!("memory accesses\n{}", case("flag")))).result.is_proved());
}

#[test]
fn a_program_that_needs_signals_and_has_none_is_rejected_after_few_views() {
    let checked = check_with(
        &program(&case("find-ticket-lock").replace(": 0..N", "")),
        Options { advise: false, ..Options::default() },
    );
    assert!(checked.result == Provability::Rejected && checked.views < 10_000, "{}", checked.views);
}
