//! How the code was written: what messages and the page need, and the stepper does not.

use super::code::{Slot, Type};
use super::continuation::Continuations;
use crate::syntax::Diagnostic;
use crate::syntax::ast::Ast;

#[derive(Clone, Debug)]
pub struct SourceMap {
    pub text: String,
    pub ast: Ast,
    pub warnings: Vec<Diagnostic>,
    /// Every local of every inlined scope. See [`super::Node::scope`].
    pub locals: Vec<Local>,
    pub(in crate::semantics) continuations: Continuations,
}

#[derive(Clone, Debug)]
pub struct Local {
    /// `None` for bookkeeping: the end of a `for` or the index of a `ref`.
    pub name: Option<String>,
    pub ty: Type,
    pub slot: Slot,
    /// The local in the slot before.
    pub outer: Option<u32>,
}
