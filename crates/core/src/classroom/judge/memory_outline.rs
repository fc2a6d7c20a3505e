//! Completing the outline of a memory program: the same program and signals, the given assertions kept, and a strict proof.

use super::pattern::Pattern;
use super::{Judged, refused, refused_at, undecided};
use crate::logic::{Mode, Provability};
use crate::outline;
use crate::semantics::Program;
use crate::signals;
use crate::syntax::ast::{
    Ast, BinaryOp, Block, Conjunct, Declaration, DeclarationKind, Expr, ExprKind, Formula, Item, ItemKind,
    MemoryAssertion,
};
use crate::syntax::{Diagnostic, Span, print, print_expr};

/// Well under a second.
const OPTIONS: signals::Options = signals::Options { work: 20_000_000, advise: false };

pub fn judge(given: &Program, answer: &Program) -> Judged {
    const CHANGED: &str = "The program has changed. You may only add assertions and invariants.";
    let (wanted, mut ast) = (&given.source.ast, answer.source.ast.clone());
    let is_among =
        |one: &Declaration, all: &Ast| all.declarations.iter().any(|other| spelled(other) == spelled(one));
    let is_invariant = |one: &Declaration| {
        matches!(one.kind, DeclarationKind::Property { formula: Formula::Invariant(_), .. })
    };
    ast.declarations.retain(|one| !is_invariant(one) || is_among(one, wanted));
    Pattern::exact(given, wanted).fit(&ast).map_err(|(span, message)| refused_at(CHANGED, span, message))?;
    let mut signals =
        wanted.declarations.iter().filter(|one| matches!(one.kind, DeclarationKind::Signal { .. }));
    if let Some(lost) = signals.find(|one| !is_among(one, &ast)) {
        let span = ast
            .declarations
            .iter()
            .find(|one| one.name.text == lost.name.text)
            .map_or(Span::default(), |one| one.span);
        return Err(refused_at(CHANGED, span, format!("The exercise has `{}`.", given.one_line(lost.span))));
    }
    let (written, commands) = parts(&ast);
    if let Some((command, text)) = parts(wanted).0.into_iter().find(|part| !written.contains(part)) {
        let message = format!("The exercise has an assertion with `{text}` before this.");
        return Err(refused_at(
            "The assertions that were given must stay, in their places.",
            commands.get(command).copied().unwrap_or_default(),
            message,
        ));
    }
    if answer.annotations.assertions.is_empty() {
        return Err(super::wrong("No assertion is written yet."));
    }
    let checked = outline::check_with(answer, Mode::Strict, OPTIONS).checked;
    match checked.result {
        Provability::Proved(_) => Ok(()),
        Provability::Unknown => Err(undecided()),
        _ => Err(refused("The outline is not a strict proof yet.", checked.diagnostics)),
    }
}

pub fn review(given: &Program) -> Result<Vec<String>, String> {
    match outline::prove(given) {
        Err(errors) => Err(format!(
            "This outline cannot be completed. {}",
            errors.first().map_or("", |error: &Diagnostic| &error.message)
        )),
        Ok(written) if written.warning.is_some() => {
            Ok(vec!["Try it as a student: no short outline was found for this program.".into()])
        }
        Ok(_) => Ok(vec![]),
    }
}

fn spelled(declaration: &Declaration) -> String {
    print(&Ast { declarations: vec![declaration.clone()], ..Ast::default() })
}

fn conjuncts(expr: &Expr) -> Vec<String> {
    match &expr.kind {
        ExprKind::Chain(first, rest) if rest[0].0 == BinaryOp::And => {
            [&**first].into_iter().chain(rest.iter().map(|link| &link.1)).flat_map(conjuncts).collect()
        }
        _ => vec![print_expr(expr)],
    }
}

/// Each `obs` and each fact, with the number of the command or closing brace after it, and where all those are.
fn parts(ast: &Ast) -> (Vec<(usize, String)>, Vec<Span>) {
    fn visit(block: &Block, found: &mut (Vec<(usize, String)>, Vec<Span>)) {
        for item in &block.items {
            match &item.kind {
                ItemKind::Skip => {}
                ItemKind::Assertion(conjuncts) if conjuncts.contains(&Conjunct::Obs(0)) => {
                    found.0.push((found.1.len(), "obs()".into()))
                }
                ItemKind::Assertion(_) => {}
                ItemKind::MemoryAssertion(assertion) => {
                    let owed = assertion.owed.as_ref().map(|owed| {
                        let kind = ItemKind::MemoryAssertion(MemoryAssertion {
                            owed: Some(owed.clone()),
                            facts: vec![],
                        });
                        let main = Block { items: vec![Item { kind, span: item.span }], ..Block::default() };
                        print(&Ast { main, ..Ast::default() }).trim().trim_matches(['{', '}']).to_string()
                    });
                    let texts = owed.into_iter().chain(assertion.facts.iter().flat_map(conjuncts));
                    found.0.extend(texts.map(|text| (found.1.len(), text)));
                }
                _ => {
                    found.1.push(item.span);
                    item.bodies().into_iter().for_each(|body| visit(body, found));
                }
            }
        }
        found.1.push(Span { start: block.span.end, ..block.span });
    }
    let mut found = (vec![], vec![]);
    ast.bodies().for_each(|body| visit(body, &mut found));
    found
}
