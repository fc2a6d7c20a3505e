//! What is known of a text before it is checked or run.

use serde::Serialize;

use super::diagnostic::{Diagnostic, Locator};
use crate::semantics::{Dialect, compile};
use crate::syntax::ast::{Block, ItemKind};

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ParseResult {
    /// Absent if the text is not a program.
    pub features: Option<Features>,
    pub diagnostics: Vec<Diagnostic>,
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
    /// Its memory model: `statements`, `accesses` or `tso`.
    pub memory: &'static str,
}

pub fn parse(source: &str) -> ParseResult {
    let (features, diagnostics) = match compile(source) {
        Ok(program) => {
            let features = Features {
                paper: program.dialect == Dialect::Paper,
                assertions: has_assertion(&program.source.ast.main),
                signals: program.annotations.has_written_signals(),
                progress: program.code.has_progress,
                memory: program.code.model.name(),
            };
            (Some(features), program.source.warnings.clone())
        }
        Err(errors) => (None, errors),
    };
    ParseResult { features, diagnostics: Locator::new(source).diagnostics(&diagnostics) }
}

fn has_assertion(block: &Block) -> bool {
    block.items.iter().any(|item| match &item.kind {
        ItemKind::Assertion(_) => true,
        ItemKind::Fork { body, .. } | ItemKind::Group(body) => has_assertion(body),
        _ => false,
    })
}
