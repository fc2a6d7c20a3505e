//! What a program says about itself. None of it changes what the program does.

use std::collections::BTreeMap;

use super::{BodyId, Cell, Expr, Family, Owing, Signal};
use crate::syntax::Span;
use crate::syntax::ast::Formula;

#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// Those that are written, and then those of mutexes and joins.
    pub signals: Vec<Signal>,
    /// See [`Self::owing`]. A body that is handed nothing is left out.
    pub handovers: BTreeMap<BodyId, Vec<Owing>>,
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
    /// What each thread of a body is handed, at its fork or at the start of the program.
    pub fn owing(&self, body: BodyId) -> &[Owing] {
        self.handovers.get(&body).map_or(&[], Vec::as_slice)
    }

    /// Whether the user has begun a proof. Mutexes and joins bring signals of their own.
    pub fn has_written_signals(&self) -> bool {
        self.signals.iter().any(|signal| signal.built_in.is_none())
    }
}
