//! What a program says about itself. None of it changes what the program does.

use std::collections::BTreeMap;

use super::code::{Expr, Position};
use crate::syntax::Span;

#[derive(Clone, Debug, Default)]
pub struct Annotations {
    pub signals: Vec<Signal>,
    /// What each fork hands to its child. A fork that hands over nothing is left out.
    pub handovers: BTreeMap<Position, Vec<Owing>>,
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
