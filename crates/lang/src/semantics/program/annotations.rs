//! What a program says about itself. None of it changes what the program does.

use std::collections::BTreeMap;

use super::{BodyId, Cell, Expr, Family, Position, VariableId};
use crate::syntax::Span;
use crate::syntax::ast::Formula;

#[derive(Clone, Debug, Default)]
pub struct Annotations {
    pub signals: Vec<Signal>,
    /// What each fork hands to its child. A fork that hands over nothing is left out.
    pub handovers: BTreeMap<Position, Vec<Owing>>,
    /// What each declared thread owes at the start.
    pub initial_owing: BTreeMap<BodyId, Vec<Owing>>,
    /// The levels that are written for mutexes.
    pub mutex_levels: BTreeMap<VariableId, Expr>,
    /// The properties that are written out.
    pub properties: Vec<Property>,
    /// The cell that counts the threads in a critical section, if the program has one. It asks for mutual exclusion.
    pub critical: Option<Cell>,
    /// Whether the program has `noncritical`, which asks for deadlock freedom and starvation freedom.
    pub has_noncritical: bool,
    pub strong_fairness: bool,
}

/// A property or a family of them. It reads memory, and a family's index as slot 0.
#[derive(Clone, Debug)]
pub struct Property {
    /// Its own text, if it was given no name.
    pub name: String,
    pub span: Span,
    pub family: Option<Family>,
    pub formula: Formula<Expr>,
}

impl Annotations {
    /// What the fork at a position hands to its child.
    pub fn owing(&self, fork: Position) -> &[Owing] {
        self.handovers.get(&fork).map_or(&[], Vec::as_slice)
    }
}

/// A signal or a family of them. In `level` and `means` a family's index is slot 0.
#[derive(Clone, Debug)]
pub struct Signal {
    pub name: String,
    pub span: Span,
    /// The least and greatest index. The family is empty if they are the wrong way round.
    pub family: Option<(i64, i64)>,
    /// `None` for `signal exit`, which is above every level.
    pub level: Option<Expr>,
    /// `None` for a signal that is never set.
    pub means: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Owing {
    /// An index into [`Annotations::signals`].
    pub signal: u32,
    pub index: Option<Expr>,
    pub span: Span,
}
