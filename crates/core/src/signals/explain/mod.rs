//! What the search found, in words. A mistake here can spoil a message, but never a verdict.

mod breach;
mod cycle;
mod looping;
mod order;
pub mod probe;
pub mod scene;
pub mod source;
mod trail;
mod unknown;
pub mod words;

pub use order::WORKING_ORDER;
pub use trail::{Rejection, ViewLine};

use super::views::closure::{ViewId, Views};
use super::views::identity::{Birth, Identity};
use super::views::meaning::Signals;
use crate::semantics::program::{Node, Origin, Program};
use crate::syntax::ast::{DeclarationKind, Formula};
use crate::syntax::{Diagnostic, LineIndex, Span};
use words::list;

/// What may be spent on finding the signal that a loop waits for.
const WORK: u64 = 50_000_000;

pub struct Explainer<'a> {
    /// Whole, even where the views are those of a slice. Positions are the same in both.
    program: &'a Program,
    views: &'a Views,
    /// With a budget of its own, since the search's may be spent.
    signals: Signals,
    lines: LineIndex,
}

/// What `proved` means for this program.
pub fn claim(program: &Program) -> String {
    let (code, annotations) = (&program.code, &program.annotations);
    let without = if code.has_progress { " without `progress`" } else { "" };
    let constants = code.constants.iter().map(|it| format!("{} = {}", it.name, code.show(it.ty, it.value)));
    let scope = if code.constants.is_empty() { String::new() } else { format!(", for {}", list(constants)) };
    let has_liveness = annotations.properties.iter().any(|it| matches!(it.formula, Formula::LeadsTo(..)));
    let others = match (has_liveness || annotations.has_noncritical, annotations.critical) {
        (true, _) => {
            " It says nothing about `leadsto`, starvation or any other property: the explorer answers those."
        }
        (false, None) if annotations.properties.is_empty() => "",
        (false, _) => " It says nothing about the program's other properties.",
    };
    format!(
        "The proof shows that no fair run goes on for ever{without}{scope}.{others} A fault also ends a run, so the proof does not rule out faults."
    )
}

/// Why there is no proof under `tso`.
pub fn store_buffers(program: &Program) -> Diagnostic {
    let line =
        program.source.ast.declarations.iter().find(|it| matches!(it.kind, DeclarationKind::Memory(_)));
    let message = "A proof with signals assumes that all threads see the same memory. Under `tso` each thread also has a \
                   store buffer, so the check claims nothing.";
    Diagnostic::warning("store-buffers", line.map_or(Span::default(), |line| line.span), message)
        .hint("The explorer decides this program under `tso`. For a proof, use `memory accesses`.")
}

/// The error of `prove` for a program in which the user wrote no signal.
pub fn no_signal_found(wait: Span, errors: &[Diagnostic]) -> Diagnostic {
    let message = "No signal was found that shows why this wait ends.";
    let mut error = Diagnostic::error("unjustified-loop", wait, message);
    error.hints.extend(
        errors
            .iter()
            .flat_map(|it| &it.hints)
            .find(|hint| hint.starts_with(order::RING) || *hint == looping::CO)
            .cloned(),
    );
    error.hint(
        "Ask the explorer whether the program can go on for ever. If it cannot, the proof may need a signal of your \
         own, or a ghost variable that records what the threads have done.",
    )
}

impl<'a> Explainer<'a> {
    pub fn new(program: &'a Program, views: &'a Views) -> Self {
        Self {
            program,
            views,
            signals: Signals::new(program, WORK),
            lines: LineIndex::new(&program.source.text),
        }
    }

    fn node(&self, view: ViewId) -> &'a Node {
        self.program.node(self.views.private(view).thread.position)
    }

    fn line(&self, span: Span) -> u32 {
        self.lines.line(span.start)
    }

    /// "the main thread", "thread `P[1]`" or "the thread forked on line 7 (i = 2)".
    fn who(&self, view: ViewId) -> String {
        let (identities, identity) = (&self.views.identities, self.views.private(view).identity);
        let (birth, is_class) = (&identities.births[identity], identities.family(identity).is_class);
        let line = |birth: &Birth| {
            Some(self.line(self.program.node(self.program.code.fork_of(birth.start)?.0).span))
        };
        match (&self.program.code.body_at(birth.start).origin, birth.rounds.first()) {
            (Origin::Main, _) => "the main thread".into(),
            (Origin::Declared { name, family: None, .. }, _) => format!("thread `{name}`"),
            (Origin::Declared { name, .. }, Some(Some(index))) => format!("thread `{name}[{index}]`"),
            (Origin::Declared { name, .. }, _) => format!("one of the threads `{name}`"),
            (Origin::Fork(_), _) => {
                let is_twin = |other: &Birth| other.rounds == birth.rounds && line(other) == line(birth);
                let twins: Vec<_> =
                    identities.births.values().iter().filter(|other| is_twin(other)).collect();
                let mut details = self.rounds(identity);
                if let Some(place) = twins.iter().position(|&twin| twin == birth).filter(|_| twins.len() > 1)
                {
                    details.push(format!("{} of {}", place + 1, twins.len()));
                }
                let details =
                    if details.is_empty() { String::new() } else { format!(" ({})", details.join(", ")) };
                let article = if is_class { "a" } else { "the" };
                format!("{article} thread forked on line {}{details}", line(birth).unwrap_or(0))
            }
        }
    }

    /// The `for` variables around the fork that made a thread, as `i = 2`.
    fn rounds(&self, identity: Identity) -> Vec<String> {
        let birth = &self.views.identities.births[identity];
        let Some((at, fork)) = self.program.code.fork_of(birth.start) else { return vec![] };
        let locals = self.program.locals_at(at);
        let named = fork.for_slots.iter().zip(&birth.rounds).filter_map(|(&slot, &value)| {
            Some(format!("{} = {}", locals.iter().find(|local| local.slot == slot)?.name.as_ref()?, value?))
        });
        named.collect()
    }
}
