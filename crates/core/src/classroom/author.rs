//! Making an exercise from a program that its author has just solved.

use super::goal::Goal;
use crate::logic::Mode;
use crate::semantics::{Program, compile};
use crate::syntax::ast::{Ast, Block, DeclarationKind, Item, ItemKind};
use crate::syntax::{Edit, Span, print};
use crate::verdict;

/// The comments in which examples state their results.
const GIVEAWAYS: [&str; 4] = ["check:", "explore:", "strict:", "watch:"];

/// The program less what would give the goal away: a finished proof, and comments that state a result.
pub fn without_solution(source: &str, goal: Goal) -> String {
    let Ok(program) = compile(source) else { return source.into() };
    let states_result = |comment: &&Span| {
        let text = program.text(**comment).trim_start_matches(['/', '#', '*', ' ']);
        GIVEAWAYS.iter().any(|start| text.starts_with(start))
    };
    let mut cuts: Vec<Span> = program.source.ast.comments.iter().filter(states_result).copied().collect();
    let mut bare = program.source.ast.clone();
    if holds_solution(&program, goal) {
        erase(&mut bare, source, &mut cuts);
    }
    let cut = without(source, cuts);
    // Layout carries meaning, and a cut may have disturbed it.
    match compile(&cut) {
        Ok(same) if print(&same.source.ast) == print(&bare) => cut,
        _ => print(&bare).trim_end().into(),
    }
}

fn holds_solution(program: &Program, goal: Goal) -> bool {
    let is_proved = |mode| verdict::check(program, mode).result.is_proved();
    match goal {
        Goal::Outline => is_proved(Mode::Strict),
        Goal::Predict | Goal::Signals | Goal::GhostSteps => is_proved(Mode::Default),
        _ => false,
    }
}

/// Takes the annotations out of the tree, and notes where they stood.
fn erase(ast: &mut Ast, source: &str, cuts: &mut Vec<Span>) {
    ast.declarations.retain_mut(|declaration| match &mut declaration.kind {
        DeclarationKind::Signal { .. } => {
            cuts.push(declaration.span);
            false
        }
        DeclarationKind::Proc { body, .. } => {
            erase_in(body, source, cuts);
            true
        }
        _ => true,
    });
    erase_in(&mut ast.main, source, cuts);
}

fn erase_in(block: &mut Block, source: &str, cuts: &mut Vec<Span>) {
    let is_assertion = |item: &Item| matches!(item.kind, ItemKind::Assertion(_));
    cuts.extend(block.items.iter().filter(|item| is_assertion(item)).map(|item| item.span));
    block.items.retain(|item| !is_assertion(item));
    for item in &mut block.items {
        if let ItemKind::Fork { owing, .. } = &mut item.kind
            && let Some(last) = std::mem::take(owing).pop()
        {
            let keyword = source[item.span.range()].find(char::is_whitespace).unwrap_or(0);
            cuts.push(Span { start: item.span.start + keyword as u32, end: last.span.end });
        }
        item.bodies_mut().into_iter().for_each(|body| erase_in(body, source, cuts));
    }
}

/// A line that the cuts leave empty goes too.
fn without(source: &str, cuts: Vec<Span>) -> String {
    const CUT: char = '\0';
    let mut edits: Vec<Edit> = vec![];
    for span in cuts.into_iter().collect::<std::collections::BTreeSet<_>>() {
        if edits.last().is_none_or(|last| last.span.end <= span.start) {
            edits.push(Edit { span, text: CUT.into() });
        }
    }
    let marked = Edit::apply_all(&edits, source);
    let is_emptied = |line: &str| line.contains(CUT) && line.chars().all(|c| c == CUT || c.is_whitespace());
    let lines = marked
        .lines()
        .filter(|line| !is_emptied(line))
        .map(|line| line.replace(CUT, "").trim_end().to_owned());
    lines.collect::<Vec<_>>().join("\n").trim_matches('\n').into()
}
