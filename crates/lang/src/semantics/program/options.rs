//! The ways in which one tree can be lowered.

use crate::syntax::ast::MemoryModel;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Overrides the program's `memory` line.
    pub model: Option<MemoryModel>,
    /// Overrides the values of these constants.
    pub values: Vec<(String, i64)>,
    /// Keeps every ghost. Without it, only those are kept that a property reads. Schedules are the same either way.
    pub ghosts: bool,
    /// Gives mutexes and semaphores no queue, and lets any thread unlock a mutex that is held.
    /// The result can do all that the program does, but has other schedules.
    pub plain_locks: bool,
    /// Leaves integer constants as [names](super::Expr::Named), so that the code is the same for all their values.
    pub named_constants: bool,
}

impl Options {
    /// The same model and values, in the form that a proof is about.
    pub fn for_proof(&self) -> Self {
        Self { ghosts: true, plain_locks: true, ..self.clone() }
    }
}
