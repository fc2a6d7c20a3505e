//! Text to a tree and diagnostics, and back.

pub mod ast;
mod diagnostic;

pub use diagnostic::{Diagnostic, Edit, Fix, Severity, Span};
pub struct Parsed {
    pub ast: ast::Ast,
    pub diagnostics: Vec<Diagnostic>,
}
pub fn parse(_: &str) -> Parsed {
    todo!()
}
pub fn suggest<'a>(_: &str, _: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    todo!()
}
