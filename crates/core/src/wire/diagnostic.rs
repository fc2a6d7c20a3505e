//! Places and diagnostics, as an editor counts them.

use serde::{Deserialize, Serialize};

/// UTF-16 offsets into the source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Range {
    pub from: u32,
    pub to: u32,
}

/// Messages, labels and hints put code between backticks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Diagnostic {
    #[cfg_attr(feature = "typescript", tsify(type = r#""error" | "warning""#))]
    pub severity: &'static str,
    pub code: &'static str,
    /// From 1.
    pub line: u32,
    /// From 1, in characters.
    pub column: u32,
    pub message: String,
    pub range: Range,
    pub labels: Vec<Label>,
    pub hints: Vec<String>,
    pub fixes: Vec<Fix>,
}

/// Another place that bears on a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Label {
    pub line: u32,
    pub range: Range,
    pub text: String,
}

/// A repair. Its edits are in source order and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Fix {
    pub label: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Edit {
    pub range: Range,
    pub text: String,
}
