//! From a run to its program order graph.

use super::history::Run;
use super::moves::Record;
use crate::annotated::order::{AnnotatedStep, Graph};

impl Run {
    /// The graph of the moves up to the cursor, in an annotated run of a paper program.
    pub fn order_graph(&self) -> Option<Graph<'_>> {
        let step = |record: &Record| AnnotatedStep {
            thread: record.taken.thread(),
            position: record.position,
            held: record.held,
            ghost: record.taken.ghost_step(),
            forked: record.forked.map(|child| (child, record.taken.share().unwrap_or_default())),
        };
        let initial = self.now().ledger.as_ref()?.initial;
        Some(Graph::new(self.program(), initial, self.past().iter().map(step)))
    }
}
