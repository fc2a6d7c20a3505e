//! Types, constants and shared variables.

use std::ops::Range;

use super::{Cell, Expr};
use crate::syntax::Span;

/// Booleans are stored as 0 and 1, and an enum's values by their number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Boolean,
    Integer,
    /// An index into [`super::Code::enums`].
    Enum(u32),
}

#[derive(Clone, Debug)]
pub struct Enum {
    pub name: String,
    pub values: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    pub value: i64,
    /// What gives it that value.
    pub definition: Expr,
    /// A parameter's least value, and its greatest if it has one.
    pub range: Option<(Expr, Option<Expr>)>,
}

/// A struct is one variable for each field, named `s.field`.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub span: Span,
    pub kind: VariableKind,
    pub ty: Type,
    /// The least and greatest value.
    pub low: i64,
    pub high: i64,
    pub first_cell: Cell,
    /// `None` unless it is an array.
    pub length: Option<u32>,
    pub declared: Declared,
}

/// A variable's size, range and first values as constant expressions, which may name constants.
#[derive(Clone, Debug)]
pub struct Declared {
    pub length: Option<Expr>,
    /// `None` for a ghost integer that has no range.
    pub range: Option<[Expr; 2]>,
    /// One value for all elements, or one for each.
    pub initial: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VariableKind {
    /// Declared with `var`. Only writes to these go through a store buffer.
    Shared,
    Ghost,
    /// True while the mutex is held.
    Mutex,
    /// Its permits.
    Semaphore,
    /// How many threads sleep on it.
    Condition,
    /// A part of a lock's queue. See [`super::WaitQueue`].
    Queue,
    /// How many of the threads that a join waits for have not ended.
    Running,
    /// Which numbers are in use among threads that are numbered as they are forked.
    Numbers,
    /// True while a declared thread is at a label.
    Label,
    /// How many threads are in a critical section.
    Critical,
    /// A ghost or a label whose writes were erased. It never changes.
    Erased,
}

impl VariableKind {
    /// Whether the user declared it, and so expects to see it.
    pub fn is_shown(self) -> bool {
        matches!(self, Self::Shared | Self::Ghost | Self::Mutex | Self::Semaphore | Self::Condition)
    }

    /// Whether only properties and proofs read it, so that a change to it is no change to the program's memory.
    pub fn is_ghost(self) -> bool {
        matches!(self, Self::Ghost | Self::Label | Self::Critical | Self::Erased)
    }

    pub fn is_lock(self) -> bool {
        matches!(self, Self::Mutex | Self::Semaphore | Self::Condition)
    }
}

impl Variable {
    /// Its part of shared memory.
    pub fn cells(&self) -> Range<usize> {
        self.first_cell as usize..(self.first_cell + self.length.unwrap_or(1)) as usize
    }
}

/// The indices of a family of threads or properties. It is empty if they are the wrong way round.
#[derive(Clone, Debug)]
pub struct Family {
    pub low: i64,
    pub high: i64,
    /// The same two as constant expressions.
    pub declared: [Expr; 2],
}
