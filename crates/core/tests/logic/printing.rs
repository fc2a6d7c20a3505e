//! What `prove` prints.

use busywait_core::export::latex;
use busywait_core::logic::{Comments, Mode, check, command_text, prove};
use fastrand::Rng;

use crate::{generate, program};

fn proof(source: &str) -> String {
    prove(&program(source), Comments::Keep).unwrap()
}

fn on_one_line(source: &str) -> String {
    proof(source).split_whitespace().collect::<Vec<_>>().join(" ").replace(" ∗ ", "*")
}

#[test]
fn the_papers_example_gets_the_papers_outline() {
    let expected = "\
{obs(0)}
{obs(1) ∗ credit}
fork {
  {obs(1)}
  exit
  {false}
  {obs(0)}
}
{obs(0) ∗ credit}
loop skip
{false}
{obs(0)}
";
    assert_eq!(proof("fork exit; loop skip"), expected);
}

#[test]
fn pairs_are_few_and_late_and_the_parent_keeps_the_rest() {
    for (source, expected) in [
        ("fork exit; exit", "{obs(0)} fork { {obs(0)} exit {false} {obs(0)} } {obs(0)} exit"),
        (
            "fork exit; fork exit; loop skip",
            "{obs(0)} fork { {obs(0)} exit {false} {obs(0)} } {obs(0)} {obs(1)*credit} fork",
        ),
        ("fork { fork exit; loop skip }", "{obs(0)} fork { {obs(0)} {obs(1)*credit} fork"),
        ("fork { loop skip }; exit", "{obs(0)} {obs(1)*credit} fork { {obs(0)*credit} loop skip"),
        ("{obs(3)} fork exit; exit", "{obs(3)} fork { {obs(0)} exit {false} {obs(0)} } {obs(3)} exit"),
        ("{obs(3)} fork exit; loop skip", "{obs(3)} {obs(4)*credit} fork { {obs(4)} exit"),
        (
            "{obs(2) * credit(2)} fork { loop skip }; exit",
            "{obs(2)*credit(2)} fork { {obs(0)*credit} loop skip",
        ),
    ] {
        assert!(on_one_line(source).starts_with(expected), "{source}\n{}", on_one_line(source));
    }
}

#[test]
fn comments_stay_with_what_they_were_about() {
    let source = "// Mine.\nfork { # child\n  /* soon */\n  exit // now\n  // gone\n} // parent\nloop skip; // wait\n// End.";
    let expected = "\
// Mine.
{obs(0)}
{obs(1) ∗ credit}
fork {  # child
  {obs(1)}
  /* soon */
  exit  // now
  {false}
  {obs(0)}
  // gone
}  // parent
{obs(0) ∗ credit}
loop skip  // wait
{false}
{obs(0)}
// End.
";
    assert_eq!(proof(source), expected);
}

#[test]
fn a_printed_proof_is_of_the_same_triple_keeps_every_comment_and_is_its_own_proof() {
    let mut rng = Rng::with_seed(4);
    let mut printed = 0;
    for _ in 0..3000 {
        let mut source = String::new();
        for (number, part) in generate::outline(&mut rng, 10, 10).split("; ").enumerate() {
            let comment =
                [format!("// c{number}\n"), format!("/* c{number} */;"), format!("\n# c{number}\n")];
            source += &format!("{part} {}", comment[rng.usize(..3)]);
        }
        let before = program(&source);
        let Ok(text) = prove(&before, Comments::Keep) else { continue };
        let after = program(&text);
        let [before, after] = [(before, Mode::Default), (after, Mode::Strict)].map(|(program, mode)| {
            let checked = check(&program, mode);
            let proof = checked.proof.expect(&program.source.text);
            let triple = &proof.derivation[proof.conclusion];
            let command = command_text(&proof.derivation, proof.conclusion, usize::MAX);
            let comments = program
                .source
                .ast
                .comments
                .iter()
                .map(|span| program.source.text[span.range()].trim().to_owned());
            (
                checked.result.name(),
                triple.pre.clone(),
                command,
                triple.post.clone(),
                comments.collect::<Vec<_>>(),
            )
        });
        assert_eq!(before, after, "{source}\n{text}");
        assert_eq!(
            prove(&program(&text), Comments::Drop),
            prove(&program(&source), Comments::Drop),
            "{source}"
        );
        printed += 1;
    }
    assert!(printed > 1000);
}

#[test]
fn latex_has_every_rule_once_in_the_tree_and_none_of_the_users_text() {
    let source = "// \\input{secret} $\nfork exit; fork { loop skip }; (fork skip; fork exit); loop skip";
    let document = latex(&program(source)).unwrap();
    let proof = check(&program(source), Mode::Default).proof.unwrap();
    assert_eq!(document.matches("\\bwinfer{PR-").count(), proof.conclusion.index() + 1);
    assert!(document.is_ascii() && !document.contains("secret"));
    assert_eq!(latex(&program("loop skip")).unwrap_err()[0].code, "no-credit");
}
