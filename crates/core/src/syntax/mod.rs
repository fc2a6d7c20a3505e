//! Text to a tree and diagnostics, and back.

pub mod ast;
mod diagnostic;

pub use diagnostic::{Diagnostic, Edit, Fix, Severity, Span};
