//! Making an exercise from a program that its author has just solved.

use super::ghosts::erase_ghosts;
use super::goal::Goal;
use crate::logic::{Mode, Provability};
use crate::semantics::{Dialect, Program, compile};
use crate::syntax::ast::{Ast, Block, DeclarationKind, Item, ItemKind, Owing};
use crate::syntax::{Edit, Span, parse, print};
use crate::verdict;

/// The comments in which examples state their results.
const RESULTS: [&str; 7] = ["check:", "explore:", "strict:", "watch:", "prove:", "holds:", "fails:"];

pub(super) fn result_comments(source: &str) -> Vec<Span> {
    let states_result = |comment: &Span| {
        let text = source[comment.range()].trim_start_matches(['/', '#', '*', ' ']).to_ascii_lowercase();
        RESULTS.iter().any(|start| text.starts_with(start))
    };
    parse(source).ast.comments.into_iter().filter(states_result).collect()
}

/// The program without comments such as `// explore: diverges`.
pub fn without_results(source: &str) -> String {
    let cuts = result_comments(source);
    if cuts.is_empty() { source.into() } else { without(source, cuts) }
}

/// The program without a proof that would give the answer away. An outline keeps the triple that it proves.
pub fn without_proof(source: &str, goal: Goal) -> String {
    let Some(program) = compile(source).ok().filter(|program| holds_solution(program, goal)) else {
        return source.into();
    };
    let triple = [program.source.ast.precondition(), program.source.ast.postcondition()];
    let kept: Vec<Span> =
        triple.iter().flatten().map(|(_, span)| *span).filter(|_| goal == Goal::Outline).collect();
    let (mut bare, mut cuts) = (program.source.ast.clone(), vec![]);
    if goal == Goal::Outline && program.dialect == Dialect::Memory {
        erase_outline(&mut bare, &mut cuts);
    } else {
        erase(&mut bare, source, &kept, &mut cuts);
    }
    // A property may read ghosts.
    if !bare.declarations.iter().any(|declared| matches!(declared.kind, DeclarationKind::Property { .. })) {
        cuts.extend(erase_ghosts(&mut bare));
    }
    if cuts.is_empty() {
        return source.into();
    }
    let cut = without(source, cuts);
    // Layout has a meaning, and a cut may have changed it.
    match compile(&cut) {
        Ok(same) if print(&same.source.ast) == print(&bare) => cut,
        _ => print(&bare).trim_end().into(),
    }
}

fn holds_solution(program: &Program, goal: Goal) -> bool {
    let result = || verdict::check(program, Mode::Default).result;
    match goal {
        Goal::Outline => matches!(result(), Provability::Proved(_) | Provability::Conditional),
        Goal::Predict | Goal::Signals | Goal::GhostSteps => result().is_proved(),
        _ => false,
    }
}

/// Takes only the assertions out of a memory program. Its signals are a part of the question.
fn erase_outline(ast: &mut Ast, cuts: &mut Vec<Span>) {
    fn erase_assertions(block: &mut Block, cuts: &mut Vec<Span>) {
        cuts.extend(block.items.extract_if(.., |item| item.is_assertion()).map(|item| item.span));
        block.items.iter_mut().flat_map(Item::bodies_mut).for_each(|body| erase_assertions(body, cuts));
    }
    for declaration in &mut ast.declarations {
        if let DeclarationKind::Proc { body, .. } | DeclarationKind::Thread { body, .. } =
            &mut declaration.kind
        {
            erase_assertions(body, cuts);
        }
    }
    erase_assertions(&mut ast.main, cuts);
}

/// Takes the annotations out of the tree, and notes where they stood.
fn erase(ast: &mut Ast, source: &str, kept: &[Span], cuts: &mut Vec<Span>) {
    ast.declarations.retain_mut(|declaration| match &mut declaration.kind {
        DeclarationKind::Signal { .. } => {
            cuts.push(declaration.span);
            false
        }
        DeclarationKind::Proc { body, .. } => {
            erase_in(body, source, kept, cuts);
            true
        }
        DeclarationKind::Thread { owing, body, .. } => {
            erase_owing(owing, declaration.span, source, cuts);
            erase_in(body, source, kept, cuts);
            true
        }
        DeclarationKind::Lock { level, .. } => {
            cuts.extend(
                level.take().map(|level| with_keyword("level", level.span, declaration.span, source)),
            );
            true
        }
        _ => true,
    });
    erase_in(&mut ast.main, source, kept, cuts);
}

fn erase_in(block: &mut Block, source: &str, kept: &[Span], cuts: &mut Vec<Span>) {
    let is_assertion = |item: &Item| {
        matches!(item.kind, ItemKind::Assertion(_) | ItemKind::MemoryAssertion(_))
            && !kept.contains(&item.span)
    };
    cuts.extend(block.items.iter().filter(|item| is_assertion(item)).map(|item| item.span));
    block.items.retain(|item| !is_assertion(item));
    for item in &mut block.items {
        if let ItemKind::Fork { owing, .. } = &mut item.kind {
            erase_owing(owing, item.span, source, cuts);
        }
        item.bodies_mut().into_iter().for_each(|body| erase_in(body, source, kept, cuts));
    }
}

/// `owner` is the fork or the thread that has the list.
fn erase_owing(owing: &mut Vec<Owing>, owner: Span, source: &str, cuts: &mut Vec<Span>) {
    if let (Some(first), Some(last)) = (owing.first(), owing.last()) {
        cuts.push(with_keyword("owing", Span { end: last.span.end, ..first.span }, owner, source));
    }
    owing.clear();
}

/// A part of `owner`, with the keyword and the space before it.
fn with_keyword(keyword: &str, part: Span, owner: Span, source: &str) -> Span {
    let before = source.get(owner.start as usize..part.start as usize).unwrap_or_default();
    let keyword = before.to_ascii_lowercase().rfind(keyword).unwrap_or(before.len());
    Span { start: owner.start + before[..keyword].trim_end().len() as u32, ..part }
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
