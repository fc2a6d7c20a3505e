//! What is known of a text before it is checked or run.

use serde::Serialize;

use super::diagnostic::{Diagnostic, Locator, Range};
use crate::semantics::{Dialect, Program, compile, evaluate};
use crate::syntax::ast::{Block, DeclarationKind, ItemKind};

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ParseResult {
    /// Absent if the text is not a program.
    pub features: Option<Features>,
    pub diagnostics: Vec<Diagnostic>,
    pub parameters: Vec<Parameter>,
}

/// A constant with a range, and the value that is stepped.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Parameter {
    pub name: String,
    pub value: f64,
    pub low: f64,
    pub high: Option<f64>,
    /// Where the value is written.
    pub range: Range,
}

/// What a program uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Features {
    /// Only the paper's language.
    pub paper: bool,
    pub assertions: bool,
    pub signals: bool,
    pub progress: bool,
    pub parameters: bool,
    /// Its memory model: `statements`, `accesses` or `tso`.
    pub memory: &'static str,
}

pub fn parse(source: &str) -> ParseResult {
    let (locator, mut parameters) = (Locator::new(source), vec![]);
    let (features, diagnostics) = match compile(source) {
        Ok(program) => {
            parameters = parameters_of(&program, &locator);
            let features = Features {
                parameters: !parameters.is_empty(),
                paper: program.dialect == Dialect::Paper,
                assertions: has_assertion(&program.source.ast.main)
                    || !program.annotations.assertions.is_empty(),
                signals: program.annotations.has_written_signals(),
                progress: program.code.has_progress,
                memory: program.code.model.name(),
            };
            (Some(features), program.source.warnings.clone())
        }
        Err(errors) => (None, errors),
    };
    ParseResult { features, diagnostics: locator.diagnostics(&diagnostics), parameters }
}

fn parameters_of(program: &Program, locator: &Locator) -> Vec<Parameter> {
    let value_of =
        |end| evaluate(&program.code, end, &mut vec![], &mut vec![], &mut 0).ok().map(|value| value as f64);
    let parameters = program.source.ast.declarations.iter().filter_map(|declaration| {
        let DeclarationKind::Const { value: written, .. } = &declaration.kind else { return None };
        let constant =
            program.code.constants.iter().find(|constant| constant.name == declaration.name.text)?;
        let (low, high) = constant.range.as_ref()?;
        let (name, value, range) =
            (constant.name.clone(), constant.value as f64, locator.range(written.span));
        Some(Parameter { name, value, low: value_of(low)?, high: high.as_ref().and_then(value_of), range })
    });
    parameters.collect()
}

fn has_assertion(block: &Block) -> bool {
    block.items.iter().any(|item| match &item.kind {
        ItemKind::Assertion(_) => true,
        ItemKind::Fork { body, .. } | ItemKind::Group(body) => has_assertion(body),
        _ => false,
    })
}
