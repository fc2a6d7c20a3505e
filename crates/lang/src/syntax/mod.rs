//! Text to a tree and diagnostics, and back.

mod advice;
pub mod ast;
mod characters;
mod decode;
mod diagnostic;
mod highlight;
mod lexer;
mod lines;
mod parser;
mod print;
mod suggest;
mod token;
mod word;

pub use decode::decode;
pub use diagnostic::{Diagnostic, Edit, Fix, Severity, Span};
pub use highlight::{Highlight, highlight, words};
pub use lines::LineIndex;
pub use parser::{Parsed, parse, parse_assertion};
pub use print::{print, print_assertion, print_expr};
pub use suggest::suggest;
