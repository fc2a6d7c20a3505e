//! What a program does: names resolved, types checked, calls inlined, control flow made a graph.

use std::ops::Range;

use smallvec::SmallVec;

use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Quantifier};

/// An index into [`Code::nodes`]. It stands for a whole continuation.
pub type Position = u32;
/// An index into a thread's locals.
pub type Slot = u32;
/// An index into [`Code::variables`].
pub type VariableId = u32;
/// An index into shared memory, where arrays are laid out flat.
pub type Cell = u32;

/// All that the stepper reads.
#[derive(Clone, Debug, Default)]
pub struct Code {
    pub nodes: Vec<Node>,
    /// Where the main thread starts.
    pub entry: Position,
    pub constants: Vec<Constant>,
    pub variables: Vec<Variable>,
    pub initial_memory: Vec<i64>,
    /// Whether it contains `progress` after inlining.
    pub has_progress: bool,
    /// The most locals that a thread holds at any position.
    pub most_slots: u32,
}

impl Code {
    pub fn node(&self, position: Position) -> &Node {
        &self.nodes[position as usize]
    }

    /// The variable that a cell belongs to.
    pub fn variable_of(&self, cell: Cell) -> &Variable {
        &self.variables[self.variables.partition_point(|variable| variable.first_cell <= cell) - 1]
    }

    /// `x` or `a[2]`.
    pub fn cell_name(&self, cell: Cell) -> String {
        let variable = self.variable_of(cell);
        match variable.length {
            Some(_) => format!("{}[{}]", variable.name, cell - variable.first_cell),
            None => variable.name.clone(),
        }
    }
}

/// Booleans are stored as 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Boolean,
    Integer,
}

impl Type {
    pub fn show(self, value: i64) -> String {
        match self {
            Self::Boolean => (value != 0).to_string(),
            Self::Integer => value.to_string(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: String,
    pub ty: Type,
    pub value: i64,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    /// The least and greatest value.
    pub low: i64,
    pub high: i64,
    pub first_cell: Cell,
    /// `None` unless it is an array.
    pub length: Option<u32>,
}

impl Variable {
    /// Its part of shared memory.
    pub fn cells(&self) -> Range<usize> {
        self.first_cell as usize..(self.first_cell + self.length.unwrap_or(1)) as usize
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    /// The command, or its head if it has a body other than a fork's or an `atomic`'s.
    pub span: Span,
    /// A step runs one node and then every silent node that it comes to, so no thread rests at one.
    /// They are the inside of `atomic`, and bookkeeping that neither faults nor touches shared memory.
    pub silent: bool,
    /// The innermost local here, as an index into [`super::SourceMap::locals`].
    pub scope: Option<u32>,
    /// How many locals a thread holds here.
    pub slots: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// ST-Seq. Only paper programs have it.
    Seq {
        next: Position,
    },
    Fork(Box<Fork>),
    /// ST-Loop: `loop skip`, and the step of any round that would otherwise take none.
    /// For `loop skip`, `next` is this node.
    Loop {
        next: Position,
    },
    Exit,
    /// The end of the thread that `fork` made, or of the main thread.
    Done {
        fork: Option<Position>,
    },
    /// With an operator it is `place := place operator value`.
    Write {
        place: Place,
        operator: Option<BinaryOp>,
        value: Expr,
        next: Position,
    },
    /// Sets locals from left to right: `let`, assignment to a local, a call's arguments, `return e`.
    Bind {
        values: Vec<(Slot, Expr)>,
        next: Position,
    },
    /// A read-modify-write that stands as a command.
    Evaluate {
        value: Expr,
        next: Position,
    },
    /// The condition of `if` or `while`.
    Branch {
        condition: Expr,
        then: Position,
        otherwise: Position,
    },
    /// `retry` is this node, or the `atomic` that begins with it.
    Await {
        condition: Expr,
        next: Position,
        retry: Position,
    },
    Assert {
        condition: Expr,
        next: Position,
    },
    /// Starts a step whose other nodes are silent.
    Atomic {
        next: Position,
    },
    Either {
        branches: Vec<Position>,
    },
    Progress {
        next: Position,
    },
    /// Puts `low` in `slot` and `high` in the slot after it.
    ForStart {
        slot: Slot,
        low: Expr,
        high: Expr,
        body: Position,
        after: Position,
    },
    /// Always silent.
    ForNext {
        slot: Slot,
        body: Position,
        after: Position,
    },
    /// Only lowering uses it: no other node leads to one.
    Jump {
        next: Position,
    },
}

impl Op {
    /// Visits each node that the same thread may run next.
    pub fn for_each_successor(&self, mut visit: impl FnMut(Position)) {
        match self {
            Self::Exit | Self::Done { .. } => {}
            Self::Seq { next }
            | Self::Loop { next }
            | Self::Write { next, .. }
            | Self::Bind { next, .. }
            | Self::Evaluate { next, .. }
            | Self::Assert { next, .. }
            | Self::Atomic { next }
            | Self::Progress { next }
            | Self::Jump { next } => visit(*next),
            Self::Fork(fork) => visit(fork.next),
            Self::Branch { then: first, otherwise: second, .. }
            | Self::Await { next: first, retry: second, .. }
            | Self::ForStart { body: first, after: second, .. }
            | Self::ForNext { body: first, after: second, .. } => {
                [*first, *second].into_iter().for_each(visit)
            }
            Self::Either { branches } => branches.iter().copied().for_each(visit),
        }
    }

    /// Every position that this node leads to, a fork's child included.
    pub fn targets(&self) -> SmallVec<[Position; 2]> {
        let mut targets = SmallVec::new();
        if let Self::Fork(fork) = self {
            targets.push(fork.child);
        }
        self.for_each_successor(|next| targets.push(next));
        targets
    }

    /// Visits the same positions, to change them.
    pub fn for_each_target(&mut self, mut visit: impl FnMut(&mut Position)) {
        match self {
            Self::Exit | Self::Done { .. } => {}
            Self::Seq { next }
            | Self::Loop { next }
            | Self::Write { next, .. }
            | Self::Bind { next, .. }
            | Self::Evaluate { next, .. }
            | Self::Assert { next, .. }
            | Self::Atomic { next }
            | Self::Progress { next }
            | Self::Jump { next } => visit(next),
            Self::Fork(fork) => [&mut fork.child, &mut fork.next].into_iter().for_each(visit),
            Self::Branch { then: first, otherwise: second, .. }
            | Self::Await { next: first, retry: second, .. }
            | Self::ForStart { body: first, after: second, .. }
            | Self::ForNext { body: first, after: second, .. } => [first, second].into_iter().for_each(visit),
            Self::Either { branches } => branches.iter_mut().for_each(visit),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fork {
    pub child: Position,
    pub next: Position,
    /// The `for` variables around it in the forking thread, outermost first.
    pub for_slots: Vec<Slot>,
    /// The head of the innermost `while` or `loop` around it in the forking thread.
    pub in_loop: Option<Span>,
}

/// A shared variable, or an element of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub variable: VariableId,
    pub index: Option<Box<Expr>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Constant(i64),
    Local(Slot),
    Read(Place),
    /// The index of a `ref` argument, which faults at the call if it is outside the array.
    IndexOf(Place),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
    Conditional(Box<[Expr; 3]>),
    /// The operands are the two ends and the body. The slot is above those in scope.
    Quantified(Quantifier, Slot, Box<[Expr; 3]>),
    Cas(Place, Box<[Expr; 2]>),
    Faa(Place, Box<Expr>),
    Swap(Place, Box<Expr>),
}
