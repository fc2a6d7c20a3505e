//! Says what went wrong with an outline: the mistake, the rule, what is held and what is needed.

use super::shifts::{rule_of_shifts, why_no_shift};
use crate::logic::bundle::Bundle;
use crate::logic::infer::failure::{Failure, FailureKind};
use crate::logic::infer::{Mode, Need, needs};
use crate::logic::kernel::{Assertion, Obstacle, view_shift};
use crate::logic::outline::{Claim, Command, CommandKind, MAIN, Outline, Side};
use crate::semantics::Program;
use crate::syntax::{Diagnostic, Span};
use crate::words::count;

/// The premise that failed, in parts that a page can set side by side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub code: &'static str,
    pub rule: &'static str,
    /// Each is `None` where it is an assertion that is missing.
    pub held: Option<Assertion>,
    pub needed: Option<Assertion>,
}

pub(crate) fn rejection(
    program: &Program,
    outline: &Outline,
    failure: &Failure,
    mode: Mode,
) -> (Diagnostic, Rejection) {
    let terminates = needs(program).at(program.code.entry).is_met_by(0);
    let explainer = Explainer { outline, failure, mode, terminates };
    match &failure.kind {
        FailureKind::Shift { held, needed } => explainer.bad_shift(held, needed),
        FailureKind::Command { held, command } if held.assertion.chunks().is_empty() => {
            explainer.no_chunk(held, command)
        }
        FailureKind::Command { held, .. } => explainer.cannot_wait(held),
        FailureKind::Split { held, child, rest } => explainer.bad_split(held, child, rest.as_ref()),
        FailureKind::End { held } => explainer.bad_end(held),
        FailureKind::Missing { command, side } => explainer.missing(command, *side),
        FailureKind::MissingFalse { command, written } => explainer.missing_false(command, written),
        FailureKind::MissingStart => explainer.missing_start(),
        FailureKind::MissingEnd { held } => explainer.missing_end(held),
    }
}

struct Explainer<'a> {
    outline: &'a Outline,
    failure: &'a Failure,
    mode: Mode,
    terminates: bool,
}

type Explanation = (Diagnostic, Rejection);

impl Explainer<'_> {
    fn bad_shift(&self, held: &Claim, needed: &Assertion) -> Explanation {
        let from = &held.assertion;
        let message = format!(
            "This assertion does not follow: {}. PR-ViewShift needs `{from} ⇛ {needed}`.",
            why_no_shift(from, needed)
        );
        let after_fork = self.previous_fork().is_some();
        let hint = match view_shift(from, needed) {
            Err(Obstacle::False) if after_fork => {
                "A `fork` finishes at once, even if its child never does, so the parent still holds an `obs`."
            }
            obstacle => rule_of_shifts(obstacle.expect_err("the shift failed")),
        };
        let diagnostic = self.error("bad-shift", message).hint(hint);
        self.with_sides(diagnostic, "PR-ViewShift", held, Some(needed.clone()))
    }

    fn no_chunk(&self, held: &Claim, command: &Command) -> Explanation {
        let (name, rule, holds) = (command.name(), command.rule(), &held.assertion);
        let (pattern, needed) = match command.kind {
            CommandKind::Exit => ("obs(n)", Assertion::obs(0)),
            CommandKind::Loop => ("obs(0) ∗ credit", Assertion::new([0], 1)),
            CommandKind::Fork(_) => ("obs(nf + nm)", Assertion::obs(0)),
        };
        let message = format!(
            "The thread reaches this `{name}` with no `obs`, so it is not known what it owes. \
             {rule} needs `{pattern}`, but it holds only `{holds}`."
        );
        let diagnostic = self.error("no-chunk", message).hint(KEEP_OBS);
        self.with_sides(diagnostic, rule, held, Some(needed))
    }

    fn cannot_wait(&self, held: &Claim) -> Explanation {
        let holds = &held.assertion;
        let premise = format!("PR-Loop needs `obs(0) ∗ credit`, but the thread holds `{holds}`.");
        let owed = holds.chunks()[0];
        let mut diagnostic = if owed > 0 {
            let owed = count(owed, "obligation");
            let message =
                format!("This thread waits while it holds {owed}, so it may be waiting for itself.");
            self.error("waits-owing", format!("{message} {premise}"))
        } else if self.terminates {
            self.error("no-credit", format!("This `loop skip` has no credit to wait with. {premise}"))
        } else {
            let message = "This `loop skip` has no credit to wait with, because no thread will exit.";
            self.error("no-credit", format!("{message} {premise}"))
        };
        let unreached = self.first_exit().filter(|_| !self.terminates);
        diagnostic = diagnostic.hint(if self.mode == Mode::Strict && Need::LOOP.is_met_by(holds) {
            "A view shift can cancel the pairs and forget the spare credits. A strict proof needs it written out: \
             add `{obs(0) * credit}` directly before the loop."
        } else if unreached.is_some() {
            "Nothing after a `loop skip` ever runs. The `exit` must be in another thread, and no wait may \
             come before it."
        } else if owed > 0 {
            "An obligation is a promise to exit, which a waiting thread cannot keep. \
             At the fork, the thread that exits must get the obligation, and the one that waits the credit."
        } else {
            "A credit is made together with an obligation, which must go to another thread that exits."
        });
        if let Some(exit) = unreached {
            diagnostic = diagnostic.label(exit, "never reached: a `loop skip` comes before it");
        }
        self.with_sides(diagnostic, "PR-Loop", held, Some(Assertion::new([0], 1)))
    }

    fn bad_split(&self, held: &Claim, child: &Claim, rest: Option<&Claim>) -> Explanation {
        let (holds, given) = (&held.assertion, &child.assertion);
        let kept = rest.map_or(Assertion::obs(0), |rest| rest.assertion.clone());
        let sum = joined(given, &kept);
        let sides = match rest {
            Some(_) => format!("The child takes `{given}` and the parent keeps `{kept}`"),
            None => format!("The child takes `{given}`"),
        };
        let (mistake, hint) = split_mistake(holds, sum.as_ref());
        let message = match &sum {
            Some(sum) => {
                format!("{mistake}. {sides}, so PR-Fork needs `{sum}`, but the thread holds `{holds}`.")
            }
            None => format!("{mistake}. {sides}, but PR-Fork gives each side an `obs` out of `{holds}`."),
        };
        let mut diagnostic = self.error("bad-split", message).hint(hint);
        diagnostic = label(diagnostic, child, "the child's share");
        if let Some(rest) = rest {
            diagnostic = label(diagnostic, rest, "what the parent keeps");
        }
        self.with_sides(diagnostic, "PR-Fork", held, sum)
    }

    fn bad_end(&self, held: &Claim) -> Explanation {
        let holds = &held.assertion;
        let (who, rule, premise) = match self.failure.thread {
            MAIN => ("The main thread", "PR-ViewShift", "PR-ViewShift must reach the postcondition `obs(0)`"),
            _ => ("This forked thread", "PR-Fork", "PR-Fork needs its body to end with `obs(0)`"),
        };
        let diagnostic = if holds.chunks().is_empty() {
            let message = format!("{who} ends with no `obs`, so it may still have an obligation.");
            self.error("no-chunk", format!("{message} {premise}, but it holds only `{holds}`."))
                .hint(KEEP_OBS)
        } else {
            let owed = count(holds.balance().unsigned_abs() as u64, "obligation");
            let message = format!("{who} ends with {owed} left over. {premise}, but it holds `{holds}`.");
            let hint = "An obligation is a promise to exit. The thread must `exit`, hand it to a thread that \
                        does, or cancel it against a credit.";
            self.error("ends-owing", message).hint(hint)
        };
        self.with_sides(diagnostic, rule, held, Some(Assertion::obs(0)))
    }

    fn missing(&self, command: &Command, side: Side) -> Explanation {
        let side = if side == Side::Before { "before" } else { "after" };
        let message = format!(
            "This `{}` has no assertion directly {side} it. A strict proof needs both sides of {} written out.",
            command.name(),
            command.rule()
        );
        let form = match command.kind {
            CommandKind::Exit => "PR-Exit is `{obs(n)} exit {false}`.",
            CommandKind::Loop => "PR-Loop is `{obs(0) ∗ credit} loop skip {false}`.",
            CommandKind::Fork(_) => FORK_FORM,
        };
        without_sides(self.error("missing-assertion", message).hint(form), command.rule())
    }

    fn missing_false(&self, command: &Command, written: &Claim) -> Explanation {
        let (name, rule, next) = (command.name(), command.rule(), &written.assertion);
        let message = format!(
            "This `{name}` never finishes, so {rule} needs `false` directly after it, but `{next}` is written."
        );
        let hint = format!(
            "Write `{{false}}` first, and keep `{{{next}}}` after it. Anything follows from `false`."
        );
        let diagnostic = self.error("missing-assertion", message).hint(hint);
        without_sides(label(diagnostic, written, "`{false}` belongs before this"), rule)
    }

    fn missing_start(&self) -> Explanation {
        let message = "The body of this `fork` does not start with an assertion. \
                       A strict proof needs the child's share in PR-Fork written out.";
        without_sides(self.error("missing-assertion", message).hint(FORK_FORM), "PR-Fork")
    }

    fn missing_end(&self, held: &Claim) -> Explanation {
        let holds = &held.assertion;
        let message = format!(
            "A view shift is missing at the end of this forked body. \
             PR-Fork needs it to end with exactly `obs(0)`, but it ends with `{holds}`."
        );
        let hint =
            format!("`{holds} ⇛ obs(0)` holds. In a strict proof, add `{{obs(0)}}` at the end of the body.");
        self.with_sides(
            self.error("missing-assertion", message).hint(hint),
            "PR-Fork",
            held,
            Some(Assertion::obs(0)),
        )
    }

    fn error(&self, code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(code, self.failure.span, message)
    }

    /// Adds where the thread got what it holds.
    fn with_sides(
        &self,
        mut diagnostic: Diagnostic,
        rule: &'static str,
        held: &Claim,
        needed: Option<Assertion>,
    ) -> Explanation {
        let holds = &held.assertion;
        match (held.span(), self.previous_fork()) {
            (Some(span), _) if span == self.failure.span => {}
            (Some(span), _) => diagnostic = diagnostic.label(span, "what the thread holds"),
            (None, Some(fork)) => {
                diagnostic = diagnostic.label(fork, format!("after this fork the thread holds `{holds}`"));
            }
            (None, None) => {}
        }
        let rejection = Rejection { code: diagnostic.code, rule, held: Some(holds.clone()), needed };
        (diagnostic, rejection)
    }

    fn previous_fork(&self) -> Option<Span> {
        let command = self.failure.previous_command(self.outline)?;
        matches!(command.kind, CommandKind::Fork(_)).then_some(command.head)
    }

    fn first_exit(&self) -> Option<Span> {
        let commands = self.outline.threads.iter().flat_map(|thread| &thread.commands);
        commands.filter(|command| command.kind == CommandKind::Exit).map(|command| command.span).min()
    }
}

const KEEP_OBS: &str = "Keep an `obs` in every assertion, even if it is `obs(0)`. After an assertion leaves it out, no rule can bring it back.";
const FORK_FORM: &str = "A fork needs four assertions: what is held before it, the child's share at the start of its \
                         body, `{obs(0)}` at the end of that body, and what the parent keeps after it.";

fn without_sides(diagnostic: Diagnostic, rule: &'static str) -> Explanation {
    let rejection = Rejection { code: diagnostic.code, rule, held: None, needed: None };
    (diagnostic, rejection)
}

fn label(diagnostic: Diagnostic, claim: &Claim, text: &str) -> Diagnostic {
    match claim.span() {
        Some(span) => diagnostic.label(span, text),
        None => diagnostic,
    }
}

/// What is wrong with a fork whose two sides add up to `sum`, and a hint.
fn split_mistake(holds: &Assertion, sum: Option<&Assertion>) -> (String, String) {
    const ONLY_SHARES: &str =
        "A fork only divides what the thread holds. It copies nothing and loses nothing.";
    let Some(sum) = sum else { return ("One side of this fork has no `obs`".into(), KEEP_OBS.into()) };
    let [owed, shared_out] = [holds, sum].map(|assertion| Bundle::total(assertion).obligations);
    let lost = owed.saturating_sub(shared_out);
    let extra = sum.credits().saturating_sub(holds.credits());
    match view_shift(holds, sum) {
        Ok(()) => (
            "A view shift is missing before this fork".into(),
            format!("`{holds} ⇛ {sum}` holds. In a strict proof, add `{{{sum}}}` directly before the fork."),
        ),
        Err(Obstacle::False) => (
            "One side of this fork claims `false`".into(),
            "A fork finishes at once, and neither side can start from `false`.".into(),
        ),
        Err(Obstacle::Balance) if lost > 0 && sum.credits() >= holds.credits() => {
            (format!("This fork loses {}", count(lost, "obligation")), ONLY_SHARES.into())
        }
        Err(Obstacle::Balance) if shared_out == owed => (
            format!("This fork hands out {} that the thread does not have", count(extra, "credit")),
            ONLY_SHARES.into(),
        ),
        Err(_) => (
            "The two sides of this fork do not add up".into(),
            format!("No view shift before the fork helps, because {}.", why_no_shift(holds, sum)),
        ),
    }
}

/// A precondition from which PR-Fork gives these two sides.
fn joined(child: &Assertion, rest: &Assertion) -> Option<Assertion> {
    if child.is_false() || rest.is_false() {
        return Some(Assertion::FALSE);
    }
    let ((nf, of_child), (nm, of_rest)) = (child.chunks().split_last()?, rest.chunks().split_last()?);
    let chunks = of_child.iter().chain(of_rest).copied().chain([nf + nm]);
    Some(Assertion::new(chunks, child.credits() + rest.credits()))
}
