//! What is known of a text before it is checked or run.

use serde::Serialize;

use super::diagnostic::Diagnostic;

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
}

/// The parser is not connected yet: every text counts as a paper program.
pub fn parse(_source: &str) -> ParseResult {
    let features = Features { paper: true, assertions: false, signals: false, progress: false };
    ParseResult { features: Some(features), diagnostics: vec![] }
}
