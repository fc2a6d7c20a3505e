//! What one pass finds out about threads, for the next to set up. All passes number bodies and locks alike.

use std::collections::{BTreeMap, BTreeSet};

use crate::semantics::program::{BodyId, Expr, VariableId};

#[derive(Clone, Default, PartialEq)]
pub struct Needs {
    /// Whether an earlier pass has found these. The first lays down no more than it takes to find the errors.
    pub is_settled: bool,
    bodies: BTreeMap<BodyId, BodyNeeds>,
    /// The declared threads that are joined by name or asked about with `@done`.
    pub watched: BTreeSet<usize>,
    /// For each lock with a queue, the bodies that wait in it, and how many threads can run each.
    pub waiters: BTreeMap<VariableId, BTreeMap<BodyId, Expr>>,
}

#[derive(Clone, Default, PartialEq)]
pub struct BodyNeeds {
    pub mutexes: BTreeSet<VariableId>,
    /// Whether it has a `noncritical`.
    pub tries: bool,
    /// Whether it waits for all of its children.
    pub joins: bool,
    /// Whether its parent waits for it by name.
    pub is_joined: bool,
    /// Whether it has to tell itself apart from other threads that run the same body.
    pub is_numbered: bool,
}

impl Needs {
    pub fn settled(self) -> Self {
        Self { is_settled: true, ..self }
    }

    pub fn of(&self, body: BodyId) -> BodyNeeds {
        self.bodies.get(&body).filter(|_| self.is_settled).cloned().unwrap_or_default()
    }

    pub fn note(&mut self, body: BodyId) -> &mut BodyNeeds {
        self.bodies.entry(body).or_default()
    }
}
