//! Findings in words. A mistake here can spoil a message, but never a verdict.

mod breach;
mod cycle;
mod looping;
mod trail;
mod unknown;
pub mod words;

pub use breach::Scene;
pub use cycle::Cycle;
pub use trail::{Rejection, ViewLine};

use super::trusted::budget::Budget;
use super::trusted::decide::Decision;
use super::trusted::meaning::Signals;
use super::trusted::relevant::Reduced;
use super::trusted::threads::Identity;
use super::trusted::views::{ViewId, Views};
use crate::semantics::program::{Node, Program};
use crate::syntax::{LineIndex, Span};
use words::{list, local_at};

/// What may be spent on finding the signal that a loop waits for.
const WORK: u64 = 50_000_000;

pub struct Explainer<'a> {
    /// As written, even where the views are those of a reduced program. Positions are the same in both.
    program: &'a Program,
    views: &'a Views<'a>,
    reduced: Option<&'a Reduced>,
    lines: LineIndex,
    /// Apart from the check's, which may be spent.
    budget: Budget,
}

/// What `proved` means for this program.
pub fn claim(program: &Program) -> String {
    let what =
        if program.code.has_progress { "goes on for ever without `progress`" } else { "goes on for ever" };
    let constants = program
        .code
        .constants
        .iter()
        .map(|it| format!("{} = {}", it.name, program.code.show(it.ty, it.value)));
    let scope =
        if program.code.constants.is_empty() { String::new() } else { format!(", for {}", list(constants)) };
    format!(
        "The proof shows that no fair run {what}{scope}. A fault ends a run too: finding faults is left to the explorer."
    )
}

impl<'a> Explainer<'a> {
    pub fn new(program: &'a Program, decision: &Decision<'a>) -> Self {
        let (views, reduced) = (decision.views, decision.reduced);
        Self {
            program,
            views,
            reduced,
            lines: LineIndex::new(&program.source.text),
            budget: Budget::new(WORK, 0),
        }
    }

    fn signals(&self) -> Signals<'_> {
        Signals::new(self.program, &self.budget)
    }

    fn node(&self, view: ViewId) -> &'a Node {
        &self.program.code.nodes[self.views.private(view).thread.position as usize]
    }

    fn line(&self, span: Span) -> u32 {
        self.lines.line(span.start)
    }

    /// "the main thread", or "the thread forked on line 7 (i = 2)".
    fn who(&self, thread: Identity) -> String {
        let threads = &self.views.threads;
        let Some(birth) = threads.birth(thread) else { return "the main thread".into() };
        let line = |fork| self.line(self.program.code.nodes[fork as usize].span);
        let twins: Vec<_> = (1..threads.count() as Identity)
            .filter(|&other| {
                threads
                    .birth(other)
                    .is_some_and(|it| it.rounds == birth.rounds && line(it.fork) == line(birth.fork))
            })
            .collect();
        let mut details = self.rounds(thread);
        if let Some(place) = twins.iter().position(|&twin| twin == thread).filter(|_| twins.len() > 1) {
            details.push(format!("{} of {}", place + 1, twins.len()));
        }
        let details = if details.is_empty() { String::new() } else { format!(" ({})", details.join(", ")) };
        format!("the thread forked on line {}{details}", line(birth.fork))
    }

    /// The `for` variables around the fork that made a thread, as `i = 2`.
    fn rounds(&self, thread: Identity) -> Vec<String> {
        let Some(birth) = self.views.threads.birth(thread) else { return vec![] };
        let slots = words::fork_at(self.program, birth.fork).map_or(&[][..], |fork| &fork.for_slots);
        let named = slots.iter().zip(&birth.rounds).filter_map(|(&slot, value)| {
            Some(format!("{} = {value}", local_at(self.program, birth.fork, slot)?.name.as_ref()?))
        });
        named.collect()
    }
}
