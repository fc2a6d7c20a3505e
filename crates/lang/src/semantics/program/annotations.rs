//! What a program says about itself. None of it changes what the program does.

use std::collections::BTreeMap;

use super::{Assertion, BodyId, Cell, Command, Expr, Family, Owing, Position, Signal};
use crate::syntax::Span;
use crate::syntax::ast::Formula;

#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// Those that are written, and then those of mutexes and joins.
    pub signals: Vec<Signal>,
    /// See [`Self::owing`]. A body that is handed nothing is left out.
    pub handovers: BTreeMap<BodyId, Vec<Owing>>,
    pub assertions: Vec<Assertion>,
    /// Only under [`super::Options::named_constants`]. One inside another comes before it.
    pub commands: Vec<Command>,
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
    /// The command before which an assertion about this position is best written.
    pub fn command_at(&self, position: Position) -> Option<&Command> {
        let here = self.commands.iter().filter(|command| command.position == position);
        here.min_by_key(|command| command.in_procedure.is_some())
    }

    /// What each thread of a body is handed, at its fork or at the start of the program.
    pub fn owing(&self, body: BodyId) -> &[Owing] {
        self.handovers.get(&body).map_or(&[], Vec::as_slice)
    }

    /// Whether the user has begun a proof. Mutexes and joins bring signals of their own.
    pub fn has_written_signals(&self) -> bool {
        self.signals.iter().any(|signal| signal.built_in.is_none())
    }
}
