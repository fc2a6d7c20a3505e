//! Notes on a wrong answer: code that was meant to run but never does, and advice that the exercise does not allow.

use super::repair::is_code_in_mark;
use crate::semantics::DECLARE_AT_THE_TOP;
use crate::syntax::ast::{Ast, Block, DeclarationKind, ItemKind};
use crate::syntax::{Diagnostic, parse};
use crate::words::join;

/// A cursor at the end of a marked line stands inside its `// edit`.
pub fn typed_into_mark(given: &str, answer: &str) -> Option<Diagnostic> {
    let is_new = |comment: &str| is_code_in_mark(comment) && !given.contains(comment);
    let span = parse(answer).ast.comments.into_iter().find(|span| is_new(&answer[span.range()]))?;
    let message = "All that follows `//` is a comment, and does not run. Put your code before the `//`.";
    Some(Diagnostic::error("not-run", span, message))
}

pub fn after_return(ast: &Ast) -> Option<Diagnostic> {
    let inner = ast.items().into_iter().flat_map(|item| item.bodies());
    let unreached = |block: &Block| {
        let at = block.items.iter().position(|item| matches!(item.kind, ItemKind::Return(_)))?;
        block.items.get(at + 1).map(|item| item.span)
    };
    let span = ast.bodies().chain(inner).find_map(unreached)?;
    Some(Diagnostic::error(
        "not-run",
        span,
        "This never runs, because `return` leaves the procedure before it.",
    ))
}

/// For an exercise in which students cannot declare a shared variable.
pub fn advise_no_declaration(given: &Ast, errors: &mut [Diagnostic]) {
    let declarations = given.declarations.iter();
    let variables = declarations.filter(|it| matches!(it.kind, DeclarationKind::Var { .. }));
    let names: Vec<_> = variables.map(|it| format!("`{}`", it.name.text)).collect();
    let hints = errors.iter_mut().flat_map(|error| &mut error.hints);
    for hint in hints.filter(|hint| hint.starts_with(DECLARE_AT_THE_TOP)) {
        *hint = match &names[..] {
            [] => "This exercise has no shared variables.".into(),
            _ => format!("Use the shared variables that the exercise has: {}.", join(&names, " and ")),
        };
    }
}
