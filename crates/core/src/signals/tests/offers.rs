//! What is offered must help.

use super::{NEVER_RESTART, case, generate, is_proved, program};
use crate::signals::{Options, check, check_with};

/// Applies the offer, which must claim to complete the proof and do so.
fn mended(source: &str) -> String {
    let checked = check(&program(source));
    let fix = checked.diagnostics[0].fixes.first().unwrap_or_else(|| panic!("no offer for\n{source}"));
    let mended = fix.apply(source);
    assert!(fix.label.starts_with("Complete the proof"), "{}\n{mended}", fix.label);
    assert!(check(&program(&mended)).result.is_proved(), "{mended}");
    mended
}

fn without_owing(source: &str) -> String {
    let line = |line: &str| match (line.find(" owing "), line.find(" {")) {
        (Some(from), Some(_)) => {
            format!("{}{}\n", &line[..from], &line[from + line[from..].find(" {").unwrap()..])
        }
        _ => format!("{line}\n"),
    };
    source.lines().map(line).collect()
}

fn without_annotations(source: &str) -> String {
    without_owing(source)
        .lines()
        .filter(|line| !line.starts_with("signal"))
        .flat_map(|line| [line, "\n"])
        .collect()
}

#[test]
fn the_classics_are_proved_again_after_losing_their_signals() {
    let expected = [
        ("flag", "signal flag_set means flag\n\nfork owing flag_set {"),
        ("handshake", "level 1 means pong"),
        ("join", "[i in 0..N - 1] means finished[i]"),
        ("spin-lock", "signal locked_clear means !locked"),
        ("break-from-atomic", "means !locked"),
        ("semaphore", "means mutex > 0"),
        ("lock-order", "level N - 1 - i means !taken[i]"),
    ];
    for (name, text) in expected {
        let mended = mended(&without_annotations(&case(name)));
        assert!(mended.contains(text), "{mended}");
    }
}

#[test]
fn a_missing_owing_is_found() {
    for name in ["flag", "handshake", "join", "barrier", "bounded-queue", "server", "exit-as-signal"] {
        mended(&without_owing(&case(name)));
    }
    let nested = mended("var f = false\nsignal s means f\nfork { fork { f := true } }\nawait f");
    assert!(nested.contains("fork owing s { fork owing s {"));
    mended(
        "var d[2] = false\nsignal s[k in 0..1] means d[k]\nproc go(n) { fork { d[n - 1] := true } }\ngo(1); go(2)",
    );
}

#[test]
fn every_way_to_write_a_wait_gets_a_signal() {
    let waits = [
        ("while !f {}", "f"),
        ("while (f == false);", "f"),
        ("loop { if f { break } }", "f"),
        ("let seen = false; while !seen { seen := f }", "f"),
        ("while n < N || !f { skip }", "n >= N && f"),
        ("atomic { await f && n == N; n := 2 }", "f && n == N"),
        ("await any(k in 1..2, n == k * 2)", "any(i in 1..2, n == i * 2)"),
        ("let wanted = 2; await n == wanted", "n == 2"),
        ("watch(f)", "f"),
    ];
    for (wait, means) in waits {
        let source = format!(
            "const N = 2\nvar n: 0..N = 0\nvar f = false // down\nproc watch(ref r) {{ await r }}\n\
             fork {{ atomic {{ n := N; f := true }} }}\n{wait}"
        );
        let mended = mended(&source);
        assert!(
            mended.contains(&format!(" means {means}\nproc")) && mended.contains("// down\nsignal"),
            "{mended}"
        );
    }
}

#[test]
fn an_offer_fits_the_layout_of_the_file() {
    let mended_crlf = mended("var f = false\r\nFORK\r\n  f := true\r\nawait f\r\n");
    assert_eq!(
        mended_crlf,
        "var f = false\r\nsignal f_set means f\r\nFORK owing f_set\r\n  f := true\r\nawait f\r\n"
    );
    mended("var f = false, f_set = 0; fork f := true; await f");
    assert_eq!(mended("fork exit; while true {}"), "signal exit\nfork owing exit exit; while true {}");
}

#[test]
fn an_order_that_works_is_named_and_offered() {
    let swapped = case("handshake-levels-swapped");
    let hints = &check(&program(&swapped)).diagnostics[0].hints;
    assert!(hints[0].ends_with("from the lowest: `pinged`, then `ponged`."), "{hints:?}");
    mended(&swapped);
    assert!(mended(&case("lock-order").replace("level N - f ", "")).contains("level N-1 - f"));
    assert!(mended(&case("ticket-lock").replace("level t", "level 0 - t")).contains("level t means"));
    let queue = case("bounded-queue").replace("= 100", "= 12").replace("= 10", "= 3");
    assert!(
        mended(&queue.replace("level 2 * i + 1", "").replace("level 2 * i", "")).contains("level 2 * i + 1")
    );
    let scrambled = case("lock-order")
        .replace("dine(i, i + 1)", "dine(1 - i, 2 * i)")
        .replace("dine(0, N - 1)", "dine(1, 2)");
    assert!(mended(&scrambled).contains("level (f == 0 ?"));
}

#[test]
fn a_wait_with_no_signal_is_offered_one_even_where_that_is_not_enough() {
    let source =
        without_annotations(&case("ticket-lock")).replace("const N", "signal other means true\nconst N");
    let checked = check(&program(&source));
    let label = &checked.diagnostics[0].fixes[0].label;
    assert_eq!(label, "Take a first step: insert `signal owner_ready[i in 0..2] means owner == i`");
}

#[test]
fn a_deadlock_gets_no_order() {
    for name in ["wait-cycle", "lock-order-broken"] {
        let error = &check(&program(&case(name))).diagnostics[0];
        assert!(error.fixes.is_empty() && error.hints[0].starts_with("No fixed order"), "{error:?}");
    }
}

#[test]
fn on_random_programs_an_offer_changes_only_annotations_and_keeps_its_word() {
    let (mut complete, mut reordered) = (0, 0);
    for seed in 3_000_000..3_000_200 {
        let source = generate::source(seed);
        for source in [without_annotations(&source), source.replace(" level ", " level 0 * "), source] {
            let before = program(&source);
            let checked = check_with(&before, Options { work: 200_000, advise: true });
            let Some(error) = checked.diagnostics.first() else { continue };
            let is_misordered = error.hints.iter().any(|hint| hint.starts_with("Only the levels"));
            let Some(fix) = error.fixes.first() else {
                assert!(!is_misordered, "seed {seed}:\n{source}");
                continue;
            };
            let after = fix.apply(&source);
            assert_eq!(without_annotations(&after), without_annotations(&source), "seed {seed}");
            let is_complete = fix.label.starts_with("Complete");
            assert_eq!(is_proved(&program(&after), NEVER_RESTART), is_complete, "seed {seed}:\n{after}");
            assert!(is_complete || !is_misordered, "seed {seed}:\n{source}");
            complete += usize::from(is_complete);
            reordered += usize::from(is_misordered);
        }
    }
    assert!(complete > 40 && reordered > 0, "{complete} {reordered}");
}
