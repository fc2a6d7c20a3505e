//! The soundness argument, on a finite run.
//!
//! In the largest loop-free prefix a leaf that waits has a credit to spare. Unless the start assumed one, the
//! leaf-sum lemma then gives a leaf that owes more than it can cancel. Its thread may neither wait nor end, so
//! a fair run cannot go on for ever: it exits, or else the annotated semantics sticks.

use super::graph::{Graph, Kind, Place};
use super::prefix::Prefix;
use crate::annotated::Refusal;
use crate::logic::{Bundle, needs};
use crate::semantics::program::Op;

pub struct Argument<'a> {
    /// The largest loop-free one.
    pub prefix: Prefix<'a>,
    pub leaves: Vec<Place>,
    /// The leaves that are a first loop step, or are pending where one would be allowed.
    pub waiting: Vec<Place>,
    /// The leaves with more obligations than credits.
    pub owing: Vec<Place>,
    /// The pending leaves whose bundle is not safe, while the run goes on.
    pub lost: Vec<Place>,
    pub conclusion: Conclusion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// The run has ended, and no thread came to wait.
    NobodyWaited,
    /// No thread waits so far, and every bundle is safe.
    NobodyWaitsYet,
    /// The credits that threads wait with were assumed at the start, and no leaf owes for them.
    Assumed,
    /// A leaf owes, and the run has ended with this step.
    Exited(Place),
    /// This leaf owes, and an `exit` lies ahead of its thread or of a descendant.
    WillExit(Place),
    /// This leaf is not safe, and no leaf that owes gives a waiting thread an `exit` to count on.
    Sticks(Place),
}

impl<'a> Argument<'a> {
    pub fn on(graph: &'a Graph<'a>) -> Self {
        let (program, prefix) = (graph.program(), Prefix::loop_free(graph));
        let (needs, leaves) = (needs(program), prefix.leaves());
        let select = |wanted: &dyn Fn(Place) -> bool| -> Vec<Place> {
            leaves.iter().copied().filter(|&leaf| wanted(leaf)).collect()
        };
        let is_live = |leaf| graph.node(leaf).kind == Kind::Pending && graph.exit().is_none();
        let is_safe = |leaf| needs.is_safe(graph.node(leaf).position, graph.node(leaf).held);
        let waiting = select(&|leaf| {
            let (op, held) = (&program.node(graph.node(leaf).position).op, graph.node(leaf).held);
            matches!(op, Op::Loop { .. }) && Refusal::of_real_step(op, held, Bundle::default()).is_none()
        });
        let owing = select(&|leaf| graph.node(leaf).held.balance() < 0);
        let lost = select(&|leaf| is_live(leaf) && !is_safe(leaf));

        let conclusion = if waiting.is_empty() {
            match lost.first() {
                Some(&leaf) => Conclusion::Sticks(leaf),
                None if leaves.iter().any(|&leaf| is_live(leaf)) => Conclusion::NobodyWaitsYet,
                None => Conclusion::NobodyWaited,
            }
        } else {
            // Only an `exit` ahead makes a negative balance safe.
            match (owing.first(), graph.exit(), owing.iter().find(|&&leaf| is_safe(leaf))) {
                (None, ..) => Conclusion::Assumed,
                (_, Some(exit), _) => Conclusion::Exited(exit),
                (_, _, Some(&leaf)) => Conclusion::WillExit(leaf),
                (Some(&leaf), ..) => Conclusion::Sticks(leaf),
            }
        };
        Self { prefix, leaves, waiting, owing, lost, conclusion }
    }
}
