//! Why the check gave up, and what to make smaller.

use rustc_hash::FxHashSet;

use super::Explainer;
use super::words::list;
use crate::semantics::program::Variable;
use crate::signals::views::budget::{BYTES, Exhausted};
use crate::syntax::{Diagnostic, Span};
use crate::words::{large_count, thousands};

/// Cells read to count values. Memories are sampled evenly beyond that.
const SAMPLED_CELLS: usize = 4_000_000;
const NAMED_VARIABLES: usize = 3;
/// The locals whose values are counted, and how many values make one the cause.
const NAMED_LOCALS: usize = 16;
const MANY: usize = 500;
/// A variable that stays this close to where it began does not need a tighter range.
const FAR: u64 = 8;

impl Explainer<'_> {
    pub fn unknown(&self, limit: Exhausted) -> Diagnostic {
        let reason = match limit {
            Exhausted::Work => "its limit on work".into(),
            Exhausted::Bytes => format!("its limit of {} MiB of views", BYTES >> 20),
            Exhausted::Step => "the limit on the work within one step".into(),
        };
        let views = large_count(self.views.views.count() as usize, "view");
        let mut message = format!("The check reached {reason} after {views}, so it claims nothing.");
        if let Some((name, values, span)) = self.growing_local() {
            let message =
                format!("{message} The local `{name}` keeps growing: it took {} values.", thousands(values));
            return Diagnostic::warning("too-many-views", span, message).hint(format!(
                "The check keeps a view for each value of `{name}`, because a condition depends on it. Stop it at a small \
                 bound, or leave it out of the conditions."
            ));
        }
        let widest = self.widest();
        if !widest.is_empty() {
            let counts = widest.iter().map(|(variable, count)| format!("`{}` ({count})", variable.name));
            message += &format!(" The variables with the most values were {}.", list(counts));
        }
        let span = widest
            .first()
            .map_or(self.program.code.nodes[self.program.code.entry as usize].span, |(it, _)| it.span);
        let warning = Diagnostic::warning("too-many-views", span, message);
        match widest.iter().find(|(variable, _)| self.runs_far(variable)) {
            Some((variable, _)) if variable.declared.range.is_none() => warning.hint(format!(
                "The ghost `{}` has no range, and a view may see another thread's step any number of times. Change it only \
                 in a step that cannot repeat, or count those steps with a signal.",
                variable.name
            )),
            Some((variable, _)) => warning.hint(format!(
                "A view may see another thread's step any number of times, so `{}` runs through its whole range, {}..{}. \
                 Declare the tightest range that fits, as in `: 0..3`, or make the constants smaller.",
                variable.name, variable.low, variable.high
            )),
            None => warning.hint("Make the constants smaller: fewer threads, rounds or array elements."),
        }
    }

    /// A local that took far more values than there are memories, with their number and where it changes.
    fn growing_local(&self) -> Option<(&str, usize, Span)> {
        let privates = self.views.privates.values();
        let last = &privates.last()?.thread;
        let same_place = || privates.iter().map(|it| &it.thread).filter(|it| it.position == last.position);
        let count =
            |slot: u32| same_place().map(|it| it.locals[slot as usize]).collect::<FxHashSet<_>>().len();
        let named = self.program.locals_at(last.position).into_iter().rev().take(NAMED_LOCALS);
        let (values, name) =
            named.filter_map(|local| Some((count(local.slot), local.name.as_deref()?))).max()?;
        let is_growing = values > MANY.max(self.views.sites.len()).max(self.views.identities.families.len());
        is_growing.then_some((name, values, self.program.node(last.position).span))
    }

    /// Whether it, or one of its elements, was seen far from its initial value.
    fn runs_far(&self, variable: &Variable) -> bool {
        let initial = &self.program.code.initial_memory;
        let is_far =
            |memory: &Vec<i64>| variable.cells().any(|cell| memory[cell].abs_diff(initial[cell]) > FAR);
        self.views.memories.values().iter().any(is_far)
    }

    /// The variables that took most values, with their counts. An array's value is all its elements.
    fn widest(&self) -> Vec<(&Variable, usize)> {
        let memories = self.views.memories.values();
        let gap = 1 + memories.len() * self.program.code.initial_memory.len() / SAMPLED_CELLS;
        let count = |variable: &Variable| {
            memories
                .iter()
                .step_by(gap)
                .map(|memory| &memory[variable.cells()])
                .collect::<FxHashSet<_>>()
                .len()
        };
        let mut counts: Vec<_> = self
            .program
            .code
            .variables
            .iter()
            .map(|it| (it, count(it)))
            .filter(|it| it.1 > 2 && it.0.kind.is_shown())
            .collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts.truncate(NAMED_VARIABLES);
        counts
    }
}
