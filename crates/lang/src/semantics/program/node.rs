//! The nodes of the control flow graph.

use smallvec::{SmallVec, smallvec};

use super::{BodyId, Expr, Place, Position, Slot, WaitId};
use crate::semantics::Rule;
use crate::syntax::Span;
use crate::syntax::ast::BinaryOp;

#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    /// The command, or its head if it has a body other than a fork's or an `atomic`'s.
    pub span: Span,
    /// A step runs one node and then every silent node that it comes to, so no thread rests at one.
    /// They are the inside of `atomic` and of lock operations, ghost code, and bookkeeping.
    pub silent: bool,
    /// The innermost local here, as an index into [`super::SourceMap::locals`].
    pub scope: Option<u32>,
    /// How many locals a thread holds here. On arrival it drops those beyond, and those that it lacks are 0.
    pub slots: u32,
    pub body: BodyId,
    /// What the node does for the user, where its op does not tell.
    pub rule: Option<Rule>,
    /// In ghost code, the position after the ghost command. A fault there skips the rest of the command.
    pub ghost: Option<Position>,
    /// Whether a step from here waits for an empty store buffer, and writes straight to memory.
    pub fenced: bool,
    /// The innermost wait that the node is a part of.
    pub wait: Option<WaitId>,
    /// Whether it decides that wait: an `Await` passes if its condition holds, and a `Branch` if it does not.
    pub decides: bool,
}

impl Node {
    pub fn new(op: Op, span: Span, body: BodyId) -> Self {
        Self {
            op,
            span,
            silent: false,
            scope: None,
            slots: 0,
            body,
            rule: None,
            ghost: None,
            fenced: false,
            wait: None,
            decides: false,
        }
    }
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
    /// The end of the thread that `fork` made, or of a thread that is there from the start.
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
    /// A free choice of a number. Branch `k` puts `low + k` in `slot`. Like `Either`, it is never silent.
    Choose {
        slot: Slot,
        low: Expr,
        high: Expr,
        next: Position,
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

/// The expressions of an op, by shared or by mutable reference.
macro_rules! expressions {
    ($op:expr, $deref:ident) => {
        match $op {
            Op::Write { place: Place { index, .. }, value, .. } => {
                index.$deref().into_iter().chain([value]).collect()
            }
            Op::Bind { values, .. } => values.into_iter().map(|(_, value)| value).collect(),
            Op::Evaluate { value: expr, .. }
            | Op::Branch { condition: expr, .. }
            | Op::Await { condition: expr, .. }
            | Op::Assert { condition: expr, .. } => smallvec![expr],
            Op::Choose { low, high, .. } | Op::ForStart { low, high, .. } => smallvec![low, high],
            Op::Seq { .. } | Op::Fork(_) | Op::Loop { .. } | Op::Exit | Op::Done { .. } => smallvec![],
            Op::Atomic { .. } | Op::Either { .. } | Op::Progress { .. } => smallvec![],
            Op::ForNext { .. } | Op::Jump { .. } => smallvec![],
        }
    };
}

impl Op {
    /// Its expressions, in the order in which they are evaluated.
    pub fn expressions(&self) -> SmallVec<[&Expr; 2]> {
        expressions!(self, as_deref)
    }

    pub fn expressions_mut(&mut self) -> SmallVec<[&mut Expr; 2]> {
        expressions!(self, as_deref_mut)
    }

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
            | Self::Choose { next, .. }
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
            | Self::Choose { next, .. }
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
