//! Why the check gave up, and what to make smaller.

use rustc_hash::FxHashSet;

use super::Explainer;
use super::words::list;
use crate::semantics::program::Variable;
use crate::signals::trusted::budget::Limit;
use crate::signals::trusted::decide::BYTES;
use crate::syntax::Diagnostic;

/// Cells read to count values. Memories are sampled evenly beyond that.
const SAMPLED_CELLS: usize = 4_000_000;
const NAMED_VARIABLES: usize = 3;
/// A variable that stays this close to where it began does not need a tighter range.
const FAR: u64 = 8;

impl Explainer<'_> {
    pub fn unknown(&self, limit: Limit) -> Diagnostic {
        let reason = match limit {
            Limit::Work => "its limit on work".into(),
            Limit::Bytes => format!("its limit of {} MiB of views", BYTES >> 20),
            Limit::Step => "the limit on the work within one step".into(),
        };
        let (views, threads) = (self.views.views.count(), self.views.threads.count());
        let threads = if threads == 1 { "one thread".into() } else { format!("{threads} threads") };
        let mut message =
            format!("The check reached {reason} after {views} views of {threads}, so it claims nothing.");
        let widest = self.widest();
        if !widest.is_empty() {
            let counts = widest.iter().map(|(variable, count)| format!("`{}` ({count})", variable.name));
            message += &format!(" Most values were taken by {}.", list(counts));
        }
        let span = widest
            .first()
            .map_or(self.program.code.nodes[self.program.code.entry as usize].span, |(it, _)| it.span);
        let warning = Diagnostic::warning("too-many-views", span, message);
        match widest.iter().find(|(variable, _)| self.runs_far(variable)) {
            Some((variable, _)) => warning.hint(format!(
                "A view may see another thread's step any number of times, so `{}` runs through its whole range, {}..{}. \
                 Declare the tightest range that fits, as in `: 0..3`, or make the constants smaller.",
                variable.name, variable.low, variable.high
            )),
            None => warning.hint("Make the constants smaller: fewer threads, rounds or array elements."),
        }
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
        let stride = 1 + memories.len() * self.program.code.initial_memory.len() / SAMPLED_CELLS;
        let count = |variable: &Variable| {
            memories
                .iter()
                .step_by(stride)
                .map(|memory| &memory[variable.cells()])
                .collect::<FxHashSet<_>>()
                .len()
        };
        let mut counts: Vec<_> =
            self.program.code.variables.iter().map(|it| (it, count(it))).filter(|it| it.1 > 2).collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts.truncate(NAMED_VARIABLES);
        counts
    }
}
