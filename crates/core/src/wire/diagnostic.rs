//! Places and diagnostics, as an editor counts them.

use serde::{Deserialize, Serialize};

use crate::syntax::{self, LineIndex, Span};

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

/// Turns the byte offsets into one text into an editor's.
pub struct Locator(LineIndex);

impl Locator {
    pub fn new(source: &str) -> Self {
        Self(LineIndex::new(source))
    }

    pub fn offset(&self, offset: u32) -> u32 {
        self.0.to_utf16(offset)
    }

    pub fn range(&self, span: Span) -> Range {
        Range { from: self.offset(span.start), to: self.offset(span.end) }
    }

    pub fn label(&self, span: Span, text: &str) -> Label {
        Label { line: self.0.line(span.start), range: self.range(span), text: text.into() }
    }

    pub fn fix(&self, fix: &syntax::Fix) -> Fix {
        let edits =
            fix.edits.iter().map(|edit| Edit { range: self.range(edit.span), text: edit.text.clone() });
        Fix { label: fix.label.clone(), edits: edits.collect() }
    }

    pub fn diagnostic(&self, diagnostic: &syntax::Diagnostic) -> Diagnostic {
        let (line, column) = self.0.line_column(diagnostic.span.start);
        Diagnostic {
            severity: if diagnostic.is_error() { "error" } else { "warning" },
            code: diagnostic.code,
            line,
            column,
            message: diagnostic.message.clone(),
            range: self.range(diagnostic.span),
            labels: diagnostic.labels.iter().map(|(span, text)| self.label(*span, text)).collect(),
            hints: diagnostic.hints.clone(),
            fixes: diagnostic.fixes.iter().map(|fix| self.fix(fix)).collect(),
        }
    }

    pub fn diagnostics<'a>(&self, all: impl IntoIterator<Item = &'a syntax::Diagnostic>) -> Vec<Diagnostic> {
        all.into_iter().map(|diagnostic| self.diagnostic(diagnostic)).collect()
    }
}
