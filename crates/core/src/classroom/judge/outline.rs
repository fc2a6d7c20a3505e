//! Completing an outline: the same commands, the given assertions kept, and a strict proof of the same triple.

use super::proof::check_paper;
use super::{Judged, refused, refused_at, undecided};
use crate::logic::{Assertion, Mode, Provability, check, view_shift};
use crate::semantics::Program;
use crate::syntax::Span;
use crate::syntax::ast::{Ast, Block, Conjunct, ItemKind};

/// An outline read from top to bottom. `skip` and groups do not matter in a proof.
#[derive(PartialEq)]
enum Line {
    Assertion(Assertion),
    Command(&'static str),
    EndOfFork,
}

pub fn judge(given: &Program, answer: &Program) -> Judged {
    keeps(given, answer)?;
    let (result, diagnostics) = check_paper(answer, Mode::Strict);
    match result {
        Provability::Proved(_) => Ok(()),
        Provability::Conditional => assumes_no_more(&given.source.ast, &answer.source.ast),
        Provability::Rejected => Err(refused("The outline is not a strict proof yet.", diagnostics)),
        Provability::Unknown => Err(undecided()),
    }
}

pub fn review(given: &Program) -> Result<Vec<String>, String> {
    match check(given, Mode::Default).diagnostics.into_iter().find(|diagnostic| diagnostic.is_error()) {
        Some(error) => Err(format!("This outline cannot be completed. {}", error.message)),
        None => Ok(vec![]),
    }
}

fn keeps(given: &Program, answer: &Program) -> Judged {
    const CHANGED: &str = "The commands have changed. You may only add assertions.";
    let (mut wanted, mut written) = (vec![], vec![]);
    flatten(&given.source.ast.main, &mut wanted);
    flatten(&answer.source.ast.main, &mut written);
    if let Some(declaration) = answer.source.ast.declarations.first() {
        return Err(refused_at(CHANGED, declaration.span, "The exercise has no declarations."));
    }
    let mut wanted = wanted.iter().map(|(line, _)| line).peekable();
    let mut lost = None;
    let end = Span { start: answer.source.ast.main.span.end, ..answer.source.ast.main.span };
    for (line, span) in written.iter().map(|(line, span)| (Some(line), *span)).chain([(None, end)]) {
        if let Some(Line::Assertion(_)) = line {
            wanted.next_if(|&wanted| Some(wanted) == line);
            continue;
        }
        while let Some(Line::Assertion(assertion)) = wanted.next_if(|line| matches!(line, Line::Assertion(_)))
        {
            lost.get_or_insert((assertion, span));
        }
        let message = match wanted.next() {
            wanted if wanted == line => continue,
            Some(Line::Command(command)) => format!("The exercise has `{command}` here."),
            Some(_) => "In the exercise the forked thread ends before this.".into(),
            None => "In the exercise the program ends before this.".into(),
        };
        return Err(refused_at(CHANGED, span, message));
    }
    lost.map_or(Ok(()), |(assertion, span)| {
        let message = format!("The exercise has `{{{assertion}}}` before this.");
        Err(refused_at("The assertions that were given must stay, in their places.", span, message))
    })
}

fn flatten(block: &Block, lines: &mut Vec<(Line, Span)>) {
    for item in &block.items {
        match &item.kind {
            ItemKind::Skip => {}
            ItemKind::Group(group) => flatten(group, lines),
            ItemKind::Assertion(conjuncts) => {
                lines.push((Line::Assertion(Assertion::from_conjuncts(conjuncts)), item.span))
            }
            ItemKind::Exit => lines.push((Line::Command("exit"), item.span)),
            ItemKind::LoopSkip => lines.push((Line::Command("loop skip"), item.span)),
            ItemKind::Fork { owing, body, name: None } if owing.is_empty() => {
                lines.push((Line::Command("fork"), item.span));
                flatten(body, lines);
                lines.push((Line::EndOfFork, Span { start: item.span.end, ..item.span }));
            }
            _ => lines.push((Line::Command("a command that the paper does not have"), item.span)),
        }
    }
}

/// A triple that says nothing about termination is an answer only if it gives the triple that was asked for.
fn assumes_no_more(given: &Ast, answer: &Ast) -> Judged {
    let or_usual = |written: Option<(&[Conjunct], Span)>| match written {
        Some((conjuncts, span)) => (Assertion::from_conjuncts(conjuncts), span),
        None => (Assertion::obs(0), answer.main.span),
    };
    let ((allowed, _), (assumed, span)) = (or_usual(given.precondition()), or_usual(answer.precondition()));
    if view_shift(&allowed, &assumed).is_err() {
        let message =
            format!("The proof must start from `{{{allowed}}}`, and `{assumed}` does not follow from that.");
        return Err(refused_at("The outline assumes what it was not given.", span, message));
    }
    let ((owed, _), (shown, span)) = (or_usual(given.postcondition()), or_usual(answer.postcondition()));
    if view_shift(&shown, &owed).is_err() {
        let message = format!("The proof must end with `{{{owed}}}`, which does not follow from `{shown}`.");
        return Err(refused_at("The outline shows less than was asked.", span, message));
    }
    Ok(())
}
