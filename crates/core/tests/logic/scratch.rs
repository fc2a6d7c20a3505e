//! What the Proof view and its scratch pad are given.

use busywait_core::logic::Mode;
use busywait_core::view::proof::scratch::{ScratchAnswer, ask_model, ask_shift};
use busywait_core::view::proof::{ProofPart, view};

use crate::program;

fn reason(answer: ScratchAnswer) -> String {
    let ScratchAnswer::No { reason } = answer else { panic!("{answer:?}") };
    reason
}

#[test]
fn a_shift_is_answered_with_its_steps_or_the_reason() {
    let ScratchAnswer::Shifts { shift } = ask_shift("{obs(0) * obs(0)}", "obs(0) ∗ credit(2)") else {
        panic!()
    };
    let steps: Vec<_> = shift.steps.iter().map(|step| (step.rule, &step.to[..])).collect();
    assert_eq!(
        steps,
        [("VS-ObCredIntro", "obs(0) ∗ obs(2) ∗ credit(2)"), ("VS-SemImp", "obs(0) ∗ credit(2)")]
    );
    assert!(reason(ask_shift("obs(1)", "obs(0)")).starts_with("1 obligation would disappear"));
    assert!(matches!(ask_shift("obs(0)", "obs("), ScratchAnswer::Unreadable { field: 1, .. }));
    assert!(matches!(ask_shift(&"true*".repeat(200), "true"), ScratchAnswer::Unreadable { field: 0, .. }));
}

#[test]
fn a_bundle_is_answered_with_its_split_or_the_reason() {
    let parts =
        [("({}, 1)", "credit"), ("({2}, 0)", "obs(2)")].map(|(part, of)| (part.into(), of.into())).into();
    let expected =
        ScratchAnswer::Satisfies { bundle: "({2, 0}, 1)".into(), parts, spare: Some("({0}, 0)".into()) };
    assert_eq!(ask_model("{2, 0}", "1", "credit * obs(2)"), expected);
    assert!(reason(ask_model("2", "", "obs(1)")).contains("no chunk of exactly 1"));
    assert!(reason(ask_model("1", "", "obs(1) * obs(1)")).contains("nothing counts twice"));
    assert!(reason(ask_model("", "1", "credit * credit")).contains("nothing counts twice"));
    assert!(matches!(ask_model("-1", "0", "true"), ScratchAnswer::Unreadable { field: 0, .. }));
    assert!(matches!(ask_model("0", "1 2", "true"), ScratchAnswer::Unreadable { field: 1, .. }));
}

#[test]
fn a_long_derivation_comes_a_part_at_a_time() {
    let source = format!("// 😀\n{}fork exit\nloop skip", "fork skip\n".repeat(500));
    let program = program(&source);
    let whole = view(&program, Mode::Default, ProofPart::Whole);
    assert_eq!((whole.rules.len(), whole.parent), (200, None));

    let offset = source[..source.find("fork exit").unwrap()].encode_utf16().count() as u32;
    let end = view(&program, Mode::Default, ProofPart::At(offset + 1));
    assert_eq!((&end.rules[0].command[..], end.rules[0].range.from), ("fork exit; loop skip", offset));

    let before = view(&program, Mode::Default, ProofPart::Rule(end.parent.unwrap()));
    assert_eq!(before.rules[0].premises[1], end.rules[0].id);
    assert_eq!(view(&program, Mode::Default, ProofPart::Rule(whole.size)).rules[0].id, whole.rules[0].id);
}
