//! Reads the parts of a theorem off its derivation, for showing them.

use crate::logic::kernel::{Assertion, Derivation, Rule, Theorem};

/// The theorem's command, cut short with `…` after about `width` characters. Its brackets always match.
pub fn command_text(derivation: &Derivation, theorem: Theorem, width: usize) -> String {
    let mut text = String::new();
    write_command(derivation, theorem, width, &mut text);
    text
}

/// Each level of recursion writes something, so `width` bounds the depth.
fn write_command(derivation: &Derivation, theorem: Theorem, width: usize, text: &mut String) {
    let enclose = |open, inner, close, text: &mut String| {
        *text += open;
        write_command(derivation, inner, width, text);
        *text += close;
    };
    let is_sequence = |theorem| matches!(command_rule(derivation, theorem), Rule::Seq(..));
    match *command_rule(derivation, theorem) {
        Rule::Exit => *text += "exit",
        Rule::Loop => *text += "loop skip",
        Rule::Skip => *text += "skip",
        _ if text.len() >= width => *text += "…",
        Rule::Fork { body, .. } if *command_rule(derivation, body) == Rule::Exit => *text += "fork exit",
        Rule::Fork { body, .. } => enclose("fork { ", body, " }", text),
        Rule::Seq(first, second) => {
            let (open, close) = if is_sequence(first) { ("(", "); ") } else { ("", "; ") };
            enclose(open, first, close, text);
            write_command(derivation, second, width, text);
        }
        Rule::Frame(_) | Rule::ViewShift { .. } => unreachable!("these leave the command as it is"),
    }
}

/// The rule that made the theorem's command.
fn command_rule(derivation: &Derivation, mut theorem: Theorem) -> &Rule {
    while let Rule::Frame(inner) | Rule::ViewShift { inner, .. } = derivation[theorem].rule {
        theorem = inner;
    }
    &derivation[theorem].rule
}

/// The two view shifts of a PR-ViewShift, each from end to end. One that does nothing is empty, as both
/// are for any other rule.
pub fn shift_chains(derivation: &Derivation, theorem: Theorem) -> (Vec<&Assertion>, Vec<&Assertion>) {
    let Rule::ViewShift { before, inner, after } = &derivation[theorem].rule else { return (vec![], vec![]) };
    let inner = &derivation[*inner];
    let unless_trivial = |chain: Vec<_>| if chain.len() > 1 { chain } else { vec![] };
    (
        unless_trivial(before.iter().chain([&inner.pre]).collect()),
        unless_trivial([&inner.post].into_iter().chain(after).collect()),
    )
}
