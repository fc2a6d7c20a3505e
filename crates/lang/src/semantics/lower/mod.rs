//! From the syntax tree to a [`Program`], with the errors that need names, types or inlining to find.

mod builder;
mod commands;
mod declarations;
mod emit;
mod erase;
mod expressions;
mod names;
mod paper;
mod starts;
mod threads;
mod undeclared;

pub use expressions::BuiltIn;
pub use undeclared::DECLARE_AT_THE_TOP;

use super::program::continuation::Continuations;
use super::program::{
    Annotations, Call, Code, Dialect, Local, Options, Program, Site, SourceMap, ThreadName,
};
use crate::syntax::ast::Ast;
use crate::syntax::{self, Diagnostic};

/// Parses and lowers. On failure it gives the errors together with any warnings, in source order.
pub fn compile(source: &str) -> Result<Program, Vec<Diagnostic>> {
    compile_with(source, Options::default())
}

pub fn compile_with(source: &str, options: Options) -> Result<Program, Vec<Diagnostic>> {
    let parsed = syntax::parse(source);
    lower_with(source, parsed.ast, parsed.diagnostics, options)
}

/// Lowers what the parser gave. A tree with syntax errors is not lowered: its gaps would cause false errors.
pub fn lower(source: &str, ast: Ast, diagnostics: Vec<Diagnostic>) -> Result<Program, Vec<Diagnostic>> {
    lower_with(source, ast, diagnostics, Options::default())
}

impl Program {
    /// The same tree, lowered another way. Other values of the constants can make it invalid, and so can a limit.
    pub fn lowered(&self, options: Options) -> Result<Self, Vec<Diagnostic>> {
        if options == self.options {
            return Ok(self.clone());
        }
        lower_with(&self.source.text, self.source.ast.clone(), self.source.warnings.clone(), options)
    }
}

fn lower_with(
    source: &str,
    ast: Ast,
    mut diagnostics: Vec<Diagnostic>,
    options: Options,
) -> Result<Program, Vec<Diagnostic>> {
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let dialect = if paper::first_addition(&ast).is_none() { Dialect::Paper } else { Dialect::Memory };
    let Lowered { code, annotations, locals, calls, sites, thread_names, continuations } = match dialect {
        Dialect::Paper => paper::lower(&ast),
        Dialect::Memory => builder::lower(source, &ast, &options, &mut diagnostics),
    };
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let (text, warnings) = (source.into(), diagnostics);
    let source = SourceMap { text, ast, warnings, locals, calls, sites, thread_names, continuations };
    Ok(Program { dialect, options, code: code.into(), annotations, source: source.into() })
}

struct Lowered {
    code: Code,
    annotations: Annotations,
    locals: Vec<Local>,
    calls: Vec<Call>,
    sites: Vec<Site>,
    thread_names: Vec<ThreadName>,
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
