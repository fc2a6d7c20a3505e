//! The result of `check`.

use serde::Serialize;

use super::diagnostic::{Diagnostic, Locator};
use crate::logic::Mode;
use crate::semantics::compile;
use crate::verdict;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct CheckResult {
    #[cfg_attr(
        feature = "typescript",
        tsify(type = r#""proved" | "conditional" | "rejected" | "unknown" | "invalid""#)
    )]
    pub result: &'static str,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the outline rules out faults too. It is there for a program with parameters, and in strict mode.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", tsify(type = r#""none" | "open""#))]
    pub faults: Option<&'static str>,
}

pub fn check(source: &str, mode: Mode) -> CheckResult {
    let locator = Locator::new(source);
    match compile(source) {
        Ok(program) => {
            let check = verdict::check(&program, mode);
            let diagnostics = locator.diagnostics(check.diagnostics.iter().chain(&program.source.warnings));
            CheckResult { result: check.result.name(), diagnostics, faults: check.faults() }
        }
        Err(errors) => {
            CheckResult { result: "invalid", diagnostics: locator.diagnostics(&errors), faults: None }
        }
    }
}
