//! How the code was written: what messages and the page need, and the stepper does not.

use super::continuation::Continuations;
use super::{Expr, Place, Slot, Type};
use crate::syntax::ast::Ast;
use crate::syntax::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct SourceMap {
    pub text: String,
    pub ast: Ast,
    pub warnings: Vec<Diagnostic>,
    /// Every local of every inlined scope. See [`super::Node::scope`].
    pub locals: Vec<Local>,
    /// Every inlined call.
    pub calls: Vec<Call>,
    /// One for each node of a memory program.
    pub sites: Vec<Site>,
    /// One for each body of a memory program.
    pub thread_names: Vec<ThreadName>,
    pub(in crate::semantics) continuations: Continuations,
}

#[derive(Clone, Debug)]
pub struct Local {
    /// `None` for bookkeeping, such as the end of a `for` or the index of a `ref`.
    pub name: Option<String>,
    pub ty: Type,
    pub slot: Slot,
    /// The local in the slot before.
    pub outer: Option<u32>,
    /// What was read into it, if it keeps the value of one access until its command is finished.
    pub read: Option<Span>,
}

/// Where a node came from, beyond its span.
#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    /// The innermost call around it in its own thread, as an index into [`SourceMap::calls`].
    pub call: Option<u32>,
    /// The one access of shared memory that it makes, in a model with one access a step.
    pub access: Option<Span>,
    /// Whether a thread that rests here is in a critical section.
    pub critical: bool,
    /// The commands that are left, as an index into the frames of the continuations.
    pub(in crate::semantics) frame: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: Span,
    pub span: Span,
    pub arguments: Vec<Argument>,
    /// The call around it in the same thread.
    pub outer: Option<u32>,
}

/// How to show an argument, given a thread's locals.
#[derive(Clone, Debug)]
pub enum Argument {
    /// The expression reads no memory.
    Value(Expr, Type),
    /// Nor does the place's index.
    Place(Place),
    /// The same, for the first field of a struct.
    Struct(Place),
    Text(Span),
}

#[derive(Clone, Debug, Default)]
pub enum ThreadName {
    /// It goes by its ID.
    #[default]
    None,
    /// `P`, `P[i]`, or the `t` of `let t = fork c`.
    Given(Span),
    /// A fork of one call.
    Call(Span, Vec<Argument>),
}
