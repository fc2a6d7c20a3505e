//! The kernel and the audit, on derivations that are wrong in one place.

use busywait_core::logic::kernel::{Derivation, Refusal, Theorem, check_outline, shows_termination};
use busywait_core::logic::{Assertion, Mode, command_text};

use crate::{assertion, checked, program};

/// The choices in the paper's derivation of `{obs(0)} fork exit; loop skip {obs(0)}`.
#[derive(Clone, Copy)]
struct Example {
    start: &'static str,
    exit_owes: u64,
    child_ends: &'static [&'static str],
    nf: u64,
    nm: u64,
    frame: &'static str,
    end: &'static str,
}

const PAPER: Example = Example {
    start: "obs(0)",
    exit_owes: 1,
    child_ends: &["obs(0)"],
    nf: 1,
    nm: 0,
    frame: "credit",
    end: "obs(0)",
};

fn chain(texts: &[&str]) -> Box<[Assertion]> {
    texts.iter().map(|text| assertion(text)).collect()
}

fn derive(example: Example) -> Result<(Derivation, Theorem), Refusal> {
    let mut kernel = Derivation::default();
    let exit = kernel.exit(example.exit_owes);
    let child = kernel.view_shift(chain(&[]), exit, chain(example.child_ends))?;
    let fork = kernel.fork(child, example.nf, example.nm)?;
    let fork = kernel.frame(fork, &assertion(example.frame))?;
    let wait = kernel.loop_skip();
    let both = kernel.seq(fork, wait)?;
    let whole = kernel.view_shift(chain(&[example.start]), both, chain(&[example.end]))?;
    Ok((kernel, whole))
}

#[test]
fn the_papers_derivation_is_accepted() {
    let (kernel, theorem) = derive(PAPER).unwrap();
    assert!(shows_termination(&kernel[theorem].pre, &kernel[theorem].post));
    assert_eq!(command_text(&kernel, theorem, 80), "fork exit; loop skip");
}

#[test]
fn each_single_mistake_is_refused_by_its_rule() {
    for (wrong, rule) in [
        (Example { exit_owes: 0, ..PAPER }, "PR-Fork"),
        (Example { child_ends: &[], ..PAPER }, "PR-Fork"),
        (Example { child_ends: &["obs(1)"], ..PAPER }, "PR-Fork"),
        (Example { child_ends: &["obs(0) * credit"], ..PAPER }, "PR-Fork"),
        (Example { child_ends: &["obs(1)", "obs(0)"], ..PAPER }, "PR-ViewShift"),
        (Example { nf: 0, ..PAPER }, "PR-Fork"),
        (Example { nm: u64::MAX, ..PAPER }, "PR-Fork"),
        (Example { nm: 1, ..PAPER }, "PR-Seq"),
        (Example { frame: "true", ..PAPER }, "PR-Seq"),
        (Example { frame: "credit(2)", ..PAPER }, "PR-Seq"),
        (Example { start: "obs(1)", ..PAPER }, "PR-ViewShift"),
        (Example { start: "credit", ..PAPER }, "PR-ViewShift"),
        (Example { exit_owes: 0, nf: 0, ..PAPER }, "PR-ViewShift"),
    ] {
        let Err(Refusal(reason)) = derive(wrong) else { panic!("a mistake in {rule} was accepted") };
        assert!(reason.starts_with(rule), "{reason}");
    }
}

#[test]
fn only_a_triple_from_obs_to_obs_0_shows_termination() {
    for other in [
        Example { start: "obs(0) * credit", ..PAPER },
        Example { start: "obs(0) * obs(0)", ..PAPER },
        Example { start: "false", ..PAPER },
        Example { end: "obs(1)", ..PAPER },
        Example { end: "true", ..PAPER },
    ] {
        let (kernel, theorem) = derive(other).unwrap();
        assert!(!shows_termination(&kernel[theorem].pre, &kernel[theorem].post));
    }
}

#[test]
fn a_theorem_is_about_one_program_only() {
    let sources = [
        "exit",
        "skip",
        "fork exit",
        "fork skip",
        "fork exit; exit",
        "fork exit; loop skip",
        "fork { loop skip }; exit",
        "fork { fork exit }; loop skip",
        "fork exit; fork exit; loop skip",
        "(fork exit; fork exit); loop skip",
    ];
    for proved in sources {
        let proof = checked(proved, Mode::Default).proof.unwrap();
        for other in sources {
            let about = check_outline(&proof.derivation, proof.conclusion, &program(other)).is_ok();
            assert_eq!(about, proved == other, "the proof of `{proved}` and the program `{other}`");
        }
        assert!(check_outline(&proof.derivation, proof.conclusion, &program("loop skip")).is_err());
    }
}

#[test]
fn a_derivation_passes_only_through_its_own_assertions_in_their_own_places() {
    let (kernel, theorem) = derive(PAPER).unwrap();
    let passes = |source| check_outline(&kernel, theorem, &program(source)).is_ok();
    assert!(passes("fork exit; loop skip"));
    assert!(passes(
        "{obs(0)} {obs(0)} {obs(1)*credit} fork { {obs(1)} exit {false} } loop skip {false} {obs(0)}"
    ));
    for other in [
        "{obs(1) * credit} fork exit; loop skip",
        "fork exit; loop skip {false}",
        "{obs(0)} {obs(2) * credit(2)} fork exit; loop skip",
        "{obs(0)} {obs(1) * credit} {obs(0)} fork exit; loop skip",
        "fork exit; {obs(1) * credit} loop skip",
        "fork { {obs(0)} exit }; loop skip",
        "fork { exit {obs(0)} {false} }; loop skip",
        // This one is in the derivation, but under the frame, so it is not what the thread holds.
        "{obs(0)} {obs(1)} fork exit; loop skip",
        "fork exit; exit",
        "fork exit; loop skip; exit",
    ] {
        assert!(!passes(other), "{other}");
    }
}
