//! The outline as it is written and shown.

use busywait_core::logic::Mode;
use busywait_core::outline::{latex, prove, show};
use busywait_core::semantics::Dialect;
use busywait_core::syntax::print;

use crate::{case, check, program, programs};

#[test]
fn strict_mode_accepts_what_prove_writes() {
    let (mut written, mut without_outline) = (0, vec![]);
    for (name, source) in [
        "examples",
        "crates/core/tests/cases/every-n",
        "crates/core/tests/cases/proofs",
        "crates/core/tests/cases/signals",
    ]
    .into_iter()
    .flat_map(programs)
    {
        let Ok(original) = busywait_core::semantics::compile(&source) else { continue };
        if original.dialect == Dialect::Paper
            || !(check(&source, Mode::Default).result.is_proved() || source.contains("// prove: proved"))
        {
            continue;
        }
        let proof = prove(&original).unwrap();
        if proof.warning.is_some() {
            without_outline.push(name);
            continue;
        }
        assert!(
            check(&proof.text, Mode::Strict).result.is_proved()
                && check(&proof.text, Mode::Default).result.is_proved(),
            "{name}"
        );
        let comments = |source: &str| program(source).source.ast.comments.len();
        assert_eq!(comments(&proof.text), comments(&source), "{name}");
        written += 1;
    }
    assert!(
        written > 50 && without_outline == ["36-ticket-lock-serves"],
        "{written} written, and none for {without_outline:?}"
    );
}

#[test]
fn the_ticket_lock_has_the_outline_of_a_slide() {
    let text = prove(&program(&case("ticket-lock"))).unwrap().text;
    let expected = "\
invariant owner <= next

{obs()}
for i in 1..N {
  {obs()}
  fork {
    {obs()}
    let ticket = faa(next, 1)
    {obs(passed[ticket]) * owner <= ticket}
    await owner == ticket
    {obs(passed[ticket]) * owner == ticket}
    owner := ticket + 1
    {obs()}
  }
}
{obs()}
";
    assert!(text.ends_with(expected), "{text}");
}

#[test]
fn a_procedure_gets_one_outline_for_all_its_calls() {
    let text = prove(&program(&case("philosophers"))).unwrap().text;
    assert!(text.contains("  {obs(free[first]) * first < second"), "{text}");
}

#[test]
fn writing_an_outline_keeps_the_commands_whatever_their_layout() {
    for commands in [
        "fork owing s f := true; await f",
        "fork owing s\n\tf := true // set\n\nawait f // wait",
        "fork owing s { if x == 0 x := 1 else x := 2; f := true; }; while (!f);",
        "fork owing s (x := 1; f := true)\r\nloop { if f break }\r\n",
        "co x := 1 || x := 2 oc; f := true",
        "fork owing s { /* first */ x := 1 /* then */; here: f := true }\ndo x := 0 while !f",
    ] {
        let original = program(&format!("var f = false, x = 0; signal s means f\n{commands}"));
        let proof = prove(&original).unwrap();
        assert!(proof.warning.is_none(), "{commands}");
        let bare = |text: String| {
            text.lines()
                .map(str::trim)
                .filter(|line| !line.starts_with("{obs") && !line.starts_with("invariant"))
                .collect::<String>()
                .replace(['{', '}', ' ', ';'], "")
        };
        assert_eq!(
            bare(print(&program(&proof.text).source.ast)),
            bare(print(&original.source.ast)),
            "{}",
            proof.text
        );
    }
}

#[test]
fn each_wait_and_each_fact_has_its_reason() {
    let outline = show(&program(&case("ticket-lock")), Mode::Default).unwrap();
    let wait = &outline.waits[0];
    assert_eq!(
        [&*wait.signal, &wait.owners, &wait.owed],
        [
            "`passed[owner]` at level `owner`",
            "a thread forked at line 9",
            "`passed[ticket]` at level `ticket`"
        ]
    );
    let fact = outline
        .lines
        .iter()
        .flat_map(|line| &line.facts)
        .find(|fact| fact.text == "owner == ticket")
        .unwrap();
    assert_eq!((fact.disturbances.len(), &*fact.disturbances[0].command), (1, "owner := ticket + 1"));
    let reason = &fact.disturbances[0].reason;
    assert!(
        reason.starts_with("It cannot happen while this thread is here")
            && reason.ends_with("two threads cannot owe the same obligation."),
        "{reason}"
    );
}

#[test]
fn without_a_short_outline_the_views_are_shown() {
    let source = "var x: 0..9 = 0, y: 0..99 = 0\nfor i in 1..9 { atomic { x += 1; y += 2 * x - 1 } }\nlet gap = y - 81\nwhile gap != 0 {}";
    let outline = show(&program(source), Mode::Default).unwrap();
    assert!(
        !outline.is_checked
            && outline
                .lines
                .iter()
                .any(|line| line.views.1 == 9 && line.views.0[0].last().unwrap() == "x = 0, y = 0")
    );
    assert!(outline.lines.iter().any(|line| line.text.contains("gap == 0")));
    assert_eq!(prove(&program(source)).unwrap().warning.unwrap().code, "no-outline");
    assert!(show(&program(&source.replace("81", "80")), Mode::Default).is_none());
}

#[test]
fn latex_keeps_the_users_text_as_text() {
    let text =
        latex(&program(&format!("// \\input{{x}}\n{}", case("spin-lock").replace("inside", "in_use"))))
            .unwrap();
    assert!(
        !text.contains("input")
            && !text.contains("in_use")
            && text.contains(r"\assertion{\{obs(free) {$\ast$} in\_use {$=$} 1\}}"),
        "{text}"
    );
    assert!(
        text.contains(r"\item \code{await cas(locked{,} false{,} true)} waits for \code{free}"),
        "{text}"
    );
}
