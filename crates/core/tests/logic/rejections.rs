//! Where a rejection points, what it says, and whether its repair repairs.

use busywait_core::logic::Mode;
use busywait_core::syntax::Diagnostic;
use fastrand::Rng;

use crate::cases::cases;
use crate::{MODES, checked, generate, result};

fn rejection(source: &str, mode: Mode) -> Diagnostic {
    let mut checked = checked(source, mode);
    assert_eq!((checked.result.name(), checked.diagnostics.len()), ("rejected", 1), "{source}");
    checked.diagnostics.remove(0)
}

/// The source marks the place with `«` and `»`.
fn assert_points(marked: &str, mode: Mode, code: &str, words: &str) {
    let source = marked.replace(['«', '»'], "");
    let error = rejection(&source, mode);
    let (start, end) = (error.span.start as usize, error.span.end as usize);
    let shown = format!("{}«{}»{}", &source[..start], &source[start..end], &source[end..]);
    assert_eq!((&shown[..], error.code), (marked, code));
    let said = format!("{} {}", error.message, error.hints.join(" "));
    assert!(said.contains(words) && error.message.contains("PR-"), "{said}");
}

#[test]
fn a_rejection_points_at_the_first_place_that_is_wrong() {
    for (marked, code, words) in [
        ("«loop skip»", "no-credit", "no thread will exit"),
        ("fork { «loop skip» }; loop skip", "no-credit", "no thread will exit"),
        ("fork { «loop skip» }", "no-credit", "holds `obs(0)`"),
        ("fork skip; «loop skip»", "no-credit", "needs `obs(0) ∗ credit`"),
        ("{obs(0) * credit} fork { loop skip }; «loop skip»", "no-credit", "holds `obs(0)`"),
        ("fork { {obs(0)} exit }; «loop skip»", "no-credit", "no credit to wait with. PR-Loop"),
        ("{obs(1) * credit} «loop skip»", "waits-owing", "1 obligation"),
        ("{obs(2)} fork skip; «skip»", "ends-owing", "2 obligations left over"),
        ("fork { {obs(1)} skip «}»; exit", "ends-owing", "PR-Fork"),
        ("{obs(0)} «{obs(0) * credit}» {obs(0) * credit(2)} exit", "bad-shift", "1 credit would appear"),
        (
            "{obs(3) * credit} «{obs(1)}» exit",
            "bad-shift",
            "2 obligations would disappear with only 1 credit",
        ),
        ("fork { loop skip }; «{obs(0)}» exit", "bad-shift", "`obs(1) ⇛ obs(0)`"),
        ("fork exit; «{false}» exit", "bad-shift", "A `fork` finishes at once"),
        ("exit; {obs(0)} «{obs(0) * credit}» exit", "bad-shift", "no new obligation"),
        ("«fork» { {obs(0)} exit } {obs(0) * credit} loop skip", "bad-split", "hands out 1 credit"),
        ("{obs(1)} «fork» { {obs(0)} exit } {obs(0)} exit", "bad-split", "loses 1 obligation"),
        ("«loop skip»; fork exit", "no-credit", "Nothing after a `loop skip` ever runs"),
        ("«fork» { {false} exit }; exit", "bad-split", "start from `false`"),
        ("{obs(0)} {credit} «loop skip»", "no-chunk", "holds only `credit`"),
        ("{obs(0)} {true} «fork» exit; exit", "no-chunk", "PR-Fork"),
        ("fork { {true} skip «}»; exit", "no-chunk", "ends with no `obs`"),
    ] {
        assert_points(marked, Mode::Default, code, words);
    }
}

#[test]
fn strict_mode_says_what_it_wants_written() {
    for (marked, code, words) in [
        ("«exit» {false}", "missing-assertion", "directly before"),
        ("{obs(0)} «exit»", "missing-assertion", "directly after"),
        ("{obs(0)} «exit» {obs(0)}", "missing-assertion", "needs `false` directly after"),
        ("{obs(0)} «fork» { exit } {obs(0)}", "missing-assertion", "does not start with an assertion"),
        ("{obs(0)} fork { {obs(0)} exit {false} «}» {obs(0)}", "missing-assertion", "exactly `obs(0)`"),
        ("{obs(1) * credit(2)} «loop skip» {false}", "waits-owing", "written out"),
        (
            "{obs(0)} «fork» { {obs(1)} exit {false} {obs(0)} } {obs(0) * credit}",
            "bad-split",
            "add `{obs(1) ∗ credit}`",
        ),
    ] {
        assert_points(marked, Mode::Strict, code, words);
    }
}

#[test]
fn an_assertion_that_spoils_a_later_step_is_named() {
    let source = "fork { {obs(0)} exit }; loop skip";
    let error = rejection(source, Mode::Default);
    assert!(error.labels.iter().any(|(span, _)| &source[span.range()] == "{obs(0)}"));
    assert_eq!(error.fixes[0].apply(source), "fork { {obs(1)} exit }; loop skip");
}

#[test]
fn the_obvious_repair_is_the_one_offered() {
    for (source, mode, fixed) in [
        (
            "{obs(0)} {obs(0)*credit} fork exit; loop skip",
            Mode::Default,
            "{obs(0)} {obs(1) ∗ credit} fork exit; loop skip",
        ),
        ("{obs(0)}\n{true}\nexit", Mode::Default, "{obs(0)}\nexit"),
        ("{obs(1)} fork skip", Mode::Default, "{obs(0)} fork skip"),
        ("loop skip", Mode::Default, "fork exit;\nloop skip"),
        ("{obs(0)} exit {obs(0)}", Mode::Strict, "{obs(0)} exit {false} {obs(0)}"),
        ("{obs(0)}\r\nexit\r\n", Mode::Strict, "{obs(0)}\r\nexit\r\n{false}\r\n{obs(0)}\r\n"),
        ("{obs(0)} fork exit; exit", Mode::Strict, "{obs(0)} fork { {obs(0)} exit }; {obs(0)} exit"),
    ] {
        let error = rejection(source, mode);
        assert_eq!(error.fixes.first().map(|fix| fix.apply(source)).as_deref(), Some(fixed));
    }
}

#[test]
fn written_assertions_leave_each_comment_with_its_command() {
    let source = "// Mine.\nfork { // child\n  // soon\n  exit; // now\n} // parent\n// wait\n/* long */\nloop skip // for ever\n// End.";
    let expected = "\
// Mine.
{obs(0)}
{obs(1) ∗ credit}
fork { // child
  {obs(1)}
  // soon
  exit; // now
  {false}
  {obs(0)}
} // parent
{obs(0) ∗ credit}
// wait
/* long */
loop skip // for ever
{false}
{obs(0)}
// End.";
    for line_end in ["\n", "\r\n"] {
        let (written, _) = click_through(&source.replace('\n', line_end), Mode::Strict);
        assert_eq!(written, expected.replace('\n', line_end));
    }
}

#[test]
fn in_any_layout_a_comment_stays_on_the_line_of_its_command() {
    let mut rng = Rng::with_seed(10);
    let mut comments = 0;
    for _ in 0..300 {
        let mut source = generate::outline(&mut rng, 6, 0).replace("{ ", ["{ ", "{\n"][rng.usize(..2)]);
        source = source.replace("; ", [" // c\n", "; /* c */\n"][rng.usize(..2)]) + " // c";
        let commented = |text: &str| -> Vec<_> {
            let lines = text.lines().filter(|line| line.contains("// c") || line.contains("/* c"));
            lines.map(|line| ["exit", "skip", "fork"].map(|word| line.matches(word).count())).collect()
        };
        if result(&source, Mode::Default) == "proved" {
            let (written, _) = click_through(&source, Mode::Strict);
            assert_eq!(result(&written, Mode::Strict), "proved", "{source}\n{written}");
            assert_eq!(commented(&written), commented(&source), "{source}\n{written}");
            comments += commented(&source).len();
        }
    }
    assert!(comments > 200);
}

#[test]
fn a_needless_assumption_is_offered_for_removal() {
    let source = "{obs(0) * credit} fork exit; loop skip";
    let fixes = &checked(source, Mode::Default).diagnostics[0].fixes;
    assert_eq!(fixes[0].apply(source), "{obs(0)} fork exit; loop skip");
    assert_eq!(checked("{obs(0) * credit} loop skip", Mode::Default).diagnostics[0].fixes, []);
}

/// Clicks the repair until there is none, and returns the text and the number of clicks.
fn click_through(source: &str, mode: Mode) -> (String, usize) {
    let (mut source, mut clicks) = (source.to_owned(), 0);
    while let Some(fix) = checked(&source, mode).diagnostics.first().and_then(|error| error.fixes.first()) {
        source = fix.apply(&source);
        clicks += 1;
        assert!(clicks < 100, "the repairs go round in circles:\n{source}");
    }
    (source, clicks)
}

#[test]
fn repairs_lead_every_case_that_terminates_to_a_proof() {
    for (name, source) in cases().into_iter().filter(|(_, source)| source.contains("explore: terminates")) {
        for mode in MODES {
            let (fixed, _) = click_through(&source, mode);
            assert_ne!(result(&fixed, mode), "rejected", "{name}, {mode:?}:\n{fixed}");
        }
    }
}

#[test]
fn one_wrong_assertion_gives_one_error_and_one_click_fixes_it() {
    let mut rng = Rng::with_seed(5);
    let mut fixed = [0, 0];
    for _ in 0..1500 {
        let mut lines = generate::proof(&mut rng, 7, 0);
        let assertions = generate::assertion_lines(&lines);
        let inner = &assertions[1..assertions.len() - 1];
        let Some(&line) = rng.choice(inner) else { continue };
        lines[line] = generate::assertion(&mut rng);
        let source = lines.join("\n");
        for mode in MODES.into_iter().filter(|&mode| result(&source, mode) == "rejected") {
            let error = rejection(&source, mode);
            let fix = error.fixes.first().unwrap_or_else(|| panic!("no repair in {mode:?} for\n{source}"));
            assert_eq!(result(&fix.apply(&source), mode), "proved", "{}, {mode:?}:\n{source}", fix.label);
            fixed[usize::from(mode == Mode::Strict)] += 1;
        }
    }
    assert!(fixed.iter().all(|&count| count > 300), "{fixed:?}");
}

#[test]
fn strict_repairs_write_a_whole_proof_into_any_layout() {
    let mut rng = Rng::with_seed(6);
    let layouts =
        ["fork fork exit; loop skip", "fork\n\tfork\n\t\texit\n\tloop skip\nloop skip", "fork {}; fork skip"];
    let random = (0..300).map(|_| generate::outline(&mut rng, 6, 0));
    for source in layouts.map(str::to_owned).into_iter().chain(random) {
        if result(&source, Mode::Default) == "proved" {
            let (fixed, _) = click_through(&source, Mode::Strict);
            assert_eq!(result(&fixed, Mode::Strict), "proved", "{source}\n{fixed}");
        }
    }
}

#[test]
fn repairs_lead_most_proofs_with_three_mistakes_to_their_end() {
    let mut rng = Rng::with_seed(9);
    let (mut rejected, mut fixed) = (0, 0);
    for _ in 0..400 {
        let mut lines = generate::proof(&mut rng, 7, 0);
        let assertions = generate::assertion_lines(&lines);
        for line in rng.choose_multiple(&assertions[1..assertions.len() - 1], 3) {
            lines[*line] = generate::assertion(&mut rng);
        }
        let source = lines.join("\n");
        for mode in MODES.into_iter().filter(|&mode| result(&source, mode) == "rejected") {
            let (last, _) = click_through(&source, mode);
            rejected += 1;
            fixed += usize::from(result(&last, mode) == "proved");
        }
    }
    assert!(rejected > 300 && fixed * 5 > rejected * 4, "{fixed} of {rejected}");
}

#[test]
fn repairs_of_any_outline_come_to_an_end() {
    let mut rng = Rng::with_seed(7);
    let mut clicks = 0;
    for _ in 0..500 {
        let source = generate::outline(&mut rng, 6, 30);
        clicks += MODES.iter().map(|&mode| click_through(&source, mode).1).sum::<usize>();
    }
    assert!(clicks > 500);
}
