//! From the syntax tree to a [`Program`], with the errors that need names, types or inlining to find.

mod builder;
mod calls;
mod commands;
mod control;
mod declarations;
mod expressions;
mod names;
mod paper;

use super::program::continuation::Continuations;
use super::program::{Annotations, Code, Dialect, Local, Program, SourceMap};
use crate::syntax::ast::Ast;
use crate::syntax::{self, Diagnostic};

/// Parses and lowers. On failure it gives the errors together with any warnings, in source order.
pub fn compile(source: &str) -> Result<Program, Vec<Diagnostic>> {
    let parsed = syntax::parse(source);
    lower(source, parsed.ast, parsed.diagnostics)
}

/// Lowers what the parser gave. A tree with syntax errors is not lowered: its gaps would cause false errors.
pub fn lower(source: &str, ast: Ast, mut diagnostics: Vec<Diagnostic>) -> Result<Program, Vec<Diagnostic>> {
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let dialect = if paper::first_addition(&ast).is_none() { Dialect::Paper } else { Dialect::Memory };
    let Lowered { code, annotations, locals, continuations } = match dialect {
        Dialect::Paper => paper::lower(&ast),
        Dialect::Memory => builder::lower(source, &ast, &mut diagnostics),
    };
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let source = SourceMap { text: source.into(), ast, warnings: diagnostics, locals, continuations };
    Ok(Program { dialect, code: code.into(), annotations, source: source.into() })
}

struct Lowered {
    code: Code,
    annotations: Annotations,
    locals: Vec<Local>,
    continuations: Continuations,
}

/// The closing bracket of a block, or else the place just after its last command.
fn end_of(block: &syntax::ast::Block) -> syntax::Span {
    match block.items.last() {
        _ if block.bracketed => syntax::Span { start: block.span.end - 1, end: block.span.end },
        Some(last) => syntax::Span { start: last.span.end, end: last.span.end },
        None => block.span,
    }
}
