//! The assertions of a memory program, and the places where one could be written.

use super::{Expr, Owing, Position, Slot};
use crate::syntax::Span;

/// `{obs(s, t[i]) * e}`, once for each call of the procedure that holds it.
///
/// Its position is right only under [`super::Options::named_constants`]. It is where a thread rests before the next
/// command, or else a silent node that the thread passes.
#[derive(Clone, Debug)]
pub struct Assertion {
    pub span: Span,
    pub position: Position,
    /// `None` if it has no `obs`.
    pub owed: Option<Vec<Owing>>,
    pub facts: Vec<(Expr, Span)>,
}

/// A command before which a thread rests, or the end of a thread's block.
#[derive(Clone, Debug)]
pub struct Command {
    pub span: Span,
    /// Where an assertion would be written.
    pub offset: u32,
    pub position: Position,
    pub is_end: bool,
    /// In a procedure, the locals that can be named there.
    pub in_procedure: Option<Vec<Slot>>,
}
