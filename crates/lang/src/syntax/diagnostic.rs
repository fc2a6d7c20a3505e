//! What is wrong, where, and how to fix it.

use super::suggest;

/// Byte offsets into the source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// Messages, labels and hints put code between backticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: &'static str,
    pub span: Span,
    pub message: String,
    /// Other places that matter for the problem.
    pub labels: Vec<(Span, String)>,
    pub hints: Vec<String>,
    pub fixes: Vec<Fix>,
}

/// A repair that one click applies. Its edits are in source order and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub label: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        crate::needs::mistakes();
        let message = message.into();
        Self { severity: Severity::Error, code, span, message, labels: vec![], hints: vec![], fixes: vec![] }
    }

    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, span, message) }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    pub fn fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// Offers the candidate that was most likely meant by the word at its span, if there is one.
    pub fn did_you_mean<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let Some(close) = suggest(word, candidates) else { return self };
        let fix = Fix::replace(format!("Write `{close}`"), self.span, close);
        self.hint(format!("Did you mean `{close}`?")).fix(fix)
    }
}

impl Edit {
    pub fn insert(at: u32, text: impl Into<String>) -> Self {
        Self { span: Span { start: at, end: at }, text: text.into() }
    }

    /// The edits must be in source order, and not overlap.
    pub fn apply_all(edits: &[Edit], source: &str) -> String {
        let (mut fixed, mut copied) = (String::new(), 0);
        for edit in edits {
            fixed += &source[copied..edit.span.start as usize];
            fixed += &edit.text;
            copied = edit.span.end as usize;
        }
        fixed + &source[copied..]
    }
}

impl Fix {
    pub fn apply(&self, source: &str) -> String {
        Edit::apply_all(&self.edits, source)
    }

    pub fn replace(label: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        Self { label: label.into(), edits: vec![Edit { span, text: text.into() }] }
    }

    pub fn insert(label: impl Into<String>, at: u32, text: impl Into<String>) -> Self {
        Self::replace(label, Span { start: at, end: at }, text)
    }
}
