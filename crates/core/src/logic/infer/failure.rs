//! Where an outline goes wrong, and what was held there.

use crate::logic::kernel::Assertion;
use crate::logic::outline::{Claim, Command, Outline, Side, ThreadIndex};
use crate::syntax::Span;

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub thread: ThreadIndex,
    /// The gap in which it goes wrong, or the one before the command at which it does.
    pub gap: usize,
    pub span: Span,
    pub kind: FailureKind,
}

#[derive(Clone, Debug)]
pub(crate) enum FailureKind {
    /// A written assertion does not follow from what is held.
    Shift { held: Claim, needed: Assertion },
    /// What is held is no precondition of the command's rule.
    Command { held: Claim, command: Command },
    /// The two sides of a fork do not add up. The parent's side may be left open.
    Split { held: Claim, child: Claim, rest: Option<Claim> },
    /// The thread ends without reaching `obs(0)`.
    End { held: Claim },
    /// Strict mode: no assertion stands on this side of the command.
    Missing { command: Command, side: Side },
    /// Strict mode: `exit` or `loop skip` is followed by something other than `false`.
    MissingFalse { command: Command, written: Claim },
    /// Strict mode: a forked body does not start with an assertion.
    MissingStart,
    /// Strict mode: a forked body could shift to `obs(0)` at its end, and does not say so.
    MissingEnd { held: Claim },
}

/// Keeps the failure that comes first in the source.
#[derive(Default)]
pub(crate) struct FirstFailure(pub Option<Failure>);

impl FirstFailure {
    pub fn note(&mut self, thread: ThreadIndex, gap: usize, span: Span, kind: impl FnOnce() -> FailureKind) {
        // A parent may end at the very character at which its last child ends, and then the child is first.
        let is_earlier = |first: &Failure| {
            span.end < first.span.end || (span.end == first.span.end && thread > first.thread)
        };
        if self.0.as_ref().is_none_or(is_earlier) {
            self.0 = Some(Failure { thread, gap, span, kind: kind() });
        }
    }
}

impl Failure {
    /// The command just before the gap.
    pub fn previous_command<'a>(&self, outline: &'a Outline) -> Option<&'a Command> {
        outline.threads[self.thread].commands.get(self.gap.checked_sub(1)?)
    }
}
