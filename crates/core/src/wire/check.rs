//! The result of `check`.

use serde::Serialize;

use super::diagnostic::{Diagnostic, Locator};
use crate::logic::Mode;
use crate::semantics::compile;
use crate::verdict::{self, Check};

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct CheckResult {
    #[cfg_attr(
        feature = "typescript",
        tsify(type = r#""proved" | "conditional" | "rejected" | "unknown" | "invalid""#)
    )]
    pub result: &'static str,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn check(source: &str, mode: Mode) -> CheckResult {
    let locator = Locator::new(source);
    match compile(source) {
        Ok(program) => {
            let Check { result, diagnostics, .. } = verdict::check(&program, mode);
            let diagnostics = locator.diagnostics(diagnostics.iter().chain(&program.source.warnings));
            CheckResult { result: result.name(), diagnostics }
        }
        Err(errors) => CheckResult { result: "invalid", diagnostics: locator.diagnostics(&errors) },
    }
}
