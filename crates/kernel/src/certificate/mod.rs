//! The certificate of a proof with signals, and its checker.
//!
//! A search writes the certificate, and is not trusted. Nor are the program's annotations: the counts
//! and levels here are only tables, and any tables that pass [`check`] show that the code terminates.
//!
//! In every state of a run each thread is in one of the listed views. What the threads owe adds up to the
//! counts, and the tokens that they hold fit into those of the first threads.

mod bag;
mod check;
mod slice;

pub use bag::Bag;
pub use check::{Flaw, check};
pub use slice::Slice;

use busywait_lang::semantics::Thread;

/// Every `u32` that refers to an entry is its index in one of these lists.
#[derive(Clone, Debug, Default)]
pub struct Certificate {
    /// The variables and locals that the views keep, if not all.
    pub slice: Option<Slice>,
    pub privates: Vec<Private>,
    /// The first has the initial memory.
    pub sites: Vec<Site>,
    /// Tables of a level for each signal. Only their order matters.
    pub levels: Vec<Vec<u32>>,
    pub ranks: Vec<Rank>,
    /// The private state of each thread that the program starts with.
    pub first: Vec<u32>,
}

/// The part of a view that no other thread can change.
#[derive(Clone, Debug)]
pub struct Private {
    pub thread: Thread,
    /// How many obligations it holds of each signal.
    pub owed: Bag,
    /// One for itself, and one for each descendant that it has yet to fork. Threads that are alike hold
    /// the same kind of token.
    pub tokens: Bag,
}

/// One memory, and all that happens in it.
#[derive(Clone, Debug)]
pub struct Site {
    pub memory: Vec<i64>,
    /// How many obligations each signal has. A signal with none is set.
    pub counts: Bag,
    pub levels: u32,
    pub effects: Vec<Effect>,
    /// In the order of their private states.
    pub views: Vec<View>,
}

/// A step that changes memory, as other threads see it.
#[derive(Clone, Debug)]
pub struct Effect {
    /// The thread that takes the step holds one of these tokens.
    pub makers: Bag,
    /// It owes at least this much before the step.
    pub owed: Bag,
    pub after: u32,
    pub is_progress: bool,
}

#[derive(Clone, Debug)]
pub struct View {
    pub private: u32,
    pub rank: u32,
    /// Where each branch of its step leads. `None` stands for an exit or a fault.
    pub branches: Vec<Option<Next>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Next {
    pub site: u32,
    /// `None` if the thread ends.
    pub private: Option<u32>,
    pub child: Option<u32>,
}

/// Pairs of a number and a bound. The numbers never rise, except while a signal below a bound is unset.
pub type Rank = Vec<(u32, u32)>;
