//! Making an exercise from a lecturer's own solution.

use super::client::global_names;
use super::library::{is_for_trying, signature};
use crate::semantics::compile;
use crate::syntax::ast::{Ast, Block, Declaration, DeclarationKind};
use crate::syntax::{Span, print, words};

/// From a program whose threads call its procedures: what the students start with, and a first test.
pub fn split_solution(source: &str) -> Option<(String, String)> {
    let ast = compile(source).ok()?.source.ast.clone();
    let mut parts: Vec<Span> =
        ast.declarations.iter().filter(|it| is_for_trying(it)).map(|it| it.span).collect();
    parts.extend(ast.main.items.iter().map(|item| item.span));
    let mut used = words(source);
    used.retain(|(word, _)| {
        parts.iter().any(|part| part.start <= word.span.start && word.span.end <= part.end)
    });
    let is_used = |declaration: &Declaration| {
        let alone = Ast { declarations: vec![declaration.clone()], ..Ast::default() };
        global_names(&alone).iter().any(|name| used.iter().any(|(word, _)| word.text == name.text))
    };
    let is_constant = |it: &Declaration| matches!(it.kind, DeclarationKind::Const { .. });
    let stubs: Vec<_> = ast
        .declarations
        .iter()
        .filter(|it| is_used(it))
        .filter_map(signature)
        .map(|it| format!("proc {it} {{\n}}"))
        .collect();
    let with = |keeps: &dyn Fn(&Declaration) -> bool, main: Block| {
        let declarations = ast.declarations.iter().filter(|it| keeps(it)).cloned().collect();
        print(&Ast { declarations, main, comments: vec![] }).trim().to_owned()
    };
    let starter = format!("{}\n\n{}", with(&is_constant, Block::default()), stubs.join("\n\n"));
    let is_for_test =
        |it: &Declaration| is_for_trying(it) || is_constant(it) || is_used(it) && signature(it).is_none();
    (!stubs.is_empty()).then(|| (starter.trim().into(), with(&is_for_test, ast.main.clone())))
}
