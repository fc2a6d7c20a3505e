//! What is offered must help.

use super::generate::without_annotations;
use super::{case, generate, is_proved, program, programs_in};
use crate::semantics::Dialect;
use crate::signals::infer::Inference;
use crate::signals::views::decide::Effort;
use crate::signals::{Options, check, check_with, is_meant_to_end, prove};

/// Applies the offer, which must claim to complete the proof and do so.
fn fixed(source: &str) -> String {
    let checked = check(&program(source));
    let fix = checked.diagnostics[0].fixes.first().unwrap_or_else(|| panic!("no offer for\n{source}"));
    let fixed = fix.apply(source);
    assert!(fix.label.starts_with("Complete the proof"), "{}\n{fixed}", fix.label);
    assert!(check(&program(&fixed)).result.is_proved(), "{fixed}");
    fixed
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

#[test]
fn the_classics_are_proved_again_after_losing_their_signals() {
    let expected = [
        ("flag", "signal flag_set means flag"),
        ("handshake", "level 1 means pong"),
        ("join", "[i in 0..N - 1] means finished[i]"),
        ("spin-lock", "signal locked_clear means !locked"),
        ("break-from-atomic", "means !locked"),
        ("semaphore", "means mutex > 0"),
        ("lock-order", "level N - 1 - i means !taken[i]"),
        ("peterson", "level (turn == i ? 0 : 1) means !wants[i]"),
        ("find-join-counter", "counts N - count"),
        ("find-permits", "counts K - permits"),
        ("find-philosophers", "level N - 1 - i means !taken[i]"),
        ("find-queue", "[i in 1..ITEMS] level 2 * i + 1 means consumed >= i"),
        ("find-ticket-lock", "[i in 0..N - 1] level i means i < owner || next <= i"),
        ("find-two-locks-and-join", "fork owing over_set"),
        ("barrier-rounds", "level i counts (i < round ? 0 : i == round ? N - arrived : N)"),
        ("quantifier-in-wait", "means all(i in 0..1, ready[i])"),
        ("quantifier-renamed", "means all(i in 0..1, ready[i])"),
    ];
    for (name, text) in expected {
        let fixed = fixed(&without_annotations(&case(name)));
        assert!(fixed.contains(text), "{fixed}");
    }
}

#[test]
fn a_missing_owing_is_found() {
    for name in ["flag", "handshake", "join", "barrier", "bounded-queue", "server", "exit-as-signal"] {
        fixed(&without_owing(&case(name)));
    }
    let nested = fixed("var f = false\nsignal s means f\nfork { fork { f := true } }\nawait f");
    assert!(nested.contains("fork owing s { fork owing s {"));
    fixed(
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
        ("watch(f)", "f"),
    ];
    for (wait, means) in waits {
        let source = format!(
            "const N = 2\nvar n: 0..N = 0\nvar f = false // down\nproc watch(ref r) {{ await r }}\n\
             fork {{ atomic {{ n := N; f := true }} }}\n{wait}"
        );
        let fixed = fixed(&source);
        assert!(
            fixed.contains(&format!(" means {means}\nproc")) && fixed.contains("// down\nsignal"),
            "{fixed}"
        );
    }
}

#[test]
fn an_offer_fits_the_layout_of_the_file() {
    let fixed_crlf = fixed("var f = false\r\nFORK\r\n  f := true\r\nawait f\r\n");
    assert_eq!(
        fixed_crlf,
        "var f = false\r\nsignal f_set means f\r\nFORK owing f_set\r\n  f := true\r\nawait f\r\n"
    );
    fixed("var f = false, f_set = 0; fork f := true; await f");
    assert_eq!(fixed("fork exit; while true {}"), "signal exit\nfork owing exit exit; while true {}");
}

#[test]
fn an_order_that_works_is_named_and_offered() {
    let swapped = case("handshake-levels-swapped");
    let hints = &check(&program(&swapped)).diagnostics[0].hints;
    assert!(hints[0].ends_with("from the lowest: `pinged`, then `ponged`."), "{hints:?}");
    fixed(&swapped);
    assert!(fixed(&case("lock-order").replace("level N - f ", "")).contains("level N - 1 - f"));
    assert!(fixed(&case("ticket-lock").replace("level t", "level 0 - t")).contains("level t means"));
    let queue = case("bounded-queue").replace("= 100", "= 12").replace("= 10", "= 3");
    assert!(
        fixed(&queue.replace("level 2 * i + 1", "").replace("level 2 * i", "")).contains("level 2 * i + 1")
    );
    let scrambled = case("lock-order")
        .replace("dine(i, i + 1)", "dine(1 - i, 2 * i)")
        .replace("dine(0, N - 1)", "dine(1, 2)");
    assert!(fixed(&scrambled).contains("level (f == 0 ?"));
}

#[test]
fn a_signal_that_no_thread_can_own_is_replaced() {
    let wrong =
        case("find-ticket-lock").replace("\nfor", "signal turn[t in 0..N-1] level t means owner == t\nfor");
    assert!(!fixed(&wrong).contains("signal turn"));
    let handed =
        "var l = false\nsignal free means !l\nfork owing free { await cas(l, false, true); l := false }";
    assert!(!fixed(handed).contains("owing"));
}

#[test]
fn a_range_that_is_too_wide_is_made_up_for_by_a_count() {
    let source = case("find-ticket-lock").replace(": 0..N", "");
    assert!(fixed(&source).contains("counts N - next"));
}

#[test]
fn ghost_counters_are_added_where_memory_does_not_show_how_far_a_thread_has_come() {
    let told = fixed("semaphore s = 0\nthread A { signal(s) }\nthread B { wait(s) }");
    assert_eq!(
        told,
        "semaphore s = 0\nghost var s_raised = 0\nsignal s_raised_missing counts 1 - s_raised\n\
         thread A owing s_raised_missing { signal(s); s_raised++ }\nthread B { wait(s) }"
    );
    for source in [
        "semaphore a = 0, b = 0\nthread A { signal(a); wait(b) }\nthread B { signal(b); wait(a) }",
        "semaphore empty = 2, full = 0\nfork { for i in 1..4 { wait(empty); signal(full) } }\nfor i in 1..4 { wait(full); signal(empty) }",
        "var full = false\nfork { for i in 1..3 { await !full; full := true } }\nfor i in 1..3 { await full; full := false }",
    ] {
        assert!(fixed(source).contains("ghost var"), "{source}");
    }
}

#[test]
fn a_deadlock_gets_its_ring_and_no_offer() {
    for name in ["wait-cycle", "lock-order-broken"] {
        let error = &check(&program(&case(name))).diagnostics[0];
        assert!(error.fixes.is_empty() && error.hints[0].contains("form a ring"), "{error:?}");
    }
}

#[test]
fn prove_names_the_wait_that_it_could_not_justify() {
    let source = "var a = false, b = false\nfork { a := true }\nawait a\nawait b";
    let errors = prove(&program(source)).unwrap_err();
    assert_eq!(&source[errors[0].span.range()], "await b");
}

/// `--nocapture` prints the share.
#[test]
fn nine_in_ten_of_the_examples_that_terminate_are_proved_without_their_annotations() {
    let (mut found, mut missed) = (0, vec![]);
    for (name, source) in programs_in("../../examples") {
        let written = program(&source);
        let is_good = source.contains("// explore: terminates") || source.contains("// explore: live");
        if !is_good
            || written.dialect == Dialect::Paper
            || !is_meant_to_end(&written)
            || source.contains("\nmemory tso")
        {
            continue;
        }
        let bare = program(&without_annotations(&source));
        let proof = if bare.dialect == Dialect::Paper { Ok(source) } else { prove(&bare) };
        match proof.map(|proof| check(&program(&proof)).result.is_proved()) {
            Ok(true) => found += 1,
            _ => missed.push(name),
        }
    }
    println!("{found} of {} are proved, and not {missed:?}", found + missed.len());
    assert!(found >= 9 * missed.len(), "{found} are proved, and not {missed:?}");
}

/// Says whether a proof was found. It looks at the offer before `check` has had the chance to withhold it.
fn assert_offer_keeps_its_word(source: &str) -> bool {
    let before = program(source);
    let checked = check_with(&before, Options { work: 300_000, advise: true });
    assert!(
        checked.diagnostics.iter().all(|it| it.code != "internal" && source.get(it.span.range()).is_some()),
        "{source}"
    );
    let Some(fix) = Inference::of(&before, 2_000_000).and_then(|inference| inference.fix) else {
        return false;
    };
    let after = fix.apply(source);
    assert!(is_proved(&program(&after), Effort::up_to(20_000_000)), "{after}");
    let code = |source| {
        without_annotations(source).replace([';', ','], " ").split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(code(&after), code(source));
    true
}

#[test]
fn on_random_protocols_an_offer_changes_only_annotations_and_completes_the_proof() {
    // A ghost that leaves its range is beyond any offer.
    let sources = (3_000_000..3_000_150).map(generate::source).filter(|it| !it.contains("ghost var seen"));
    let variants =
        sources.flat_map(|it| [without_annotations(&it), it.replace(" level ", " level 0 * "), it]);
    let found = variants.filter(|source| assert_offer_keeps_its_word(source)).count();
    assert!(found > 80, "{found}");
}

#[test]
fn on_random_programs_with_every_construct_it_does_too() {
    let found =
        (0..400).map(generate::typed::source).filter(|source| assert_offer_keeps_its_word(source)).count();
    assert!(found > 200, "{found}");
}
