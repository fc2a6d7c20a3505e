//! Says what went wrong with an outline, as a tutor would: the mistake, the rule, held beside needed.

use super::check::{Mode, Rejection};
use super::failure::{Failure, FailureKind};
use super::need::{Need, needs};
use super::outline::{Claim, Command, CommandKind, MAIN, Outline, Side};
use super::{Assertion, Obstacle, view_shift};
use crate::semantics::Program;
use crate::syntax::{Diagnostic, Span};
use crate::words::count;

pub(super) fn rejection(
    program: &Program,
    outline: &Outline,
    failure: &Failure,
    mode: Mode,
) -> (Diagnostic, Rejection) {
    let terminates = needs(program).at(program.code.entry).is_met_by(0);
    let tutor = Tutor { outline, failure, mode, terminates };
    match &failure.kind {
        FailureKind::Shift { held, needed } => tutor.bad_shift(held, needed),
        FailureKind::Command { held, command } if held.assertion.chunks().is_empty() => {
            tutor.no_chunk(held, command)
        }
        FailureKind::Command { held, .. } => tutor.cannot_wait(held),
        FailureKind::Split { held, child, rest } => tutor.bad_split(held, child, rest.as_ref()),
        FailureKind::End { held } => tutor.bad_end(held),
        FailureKind::Missing { command, side } => tutor.missing(command, *side),
        FailureKind::MissingFalse { command, written } => tutor.missing_false(command, written),
        FailureKind::MissingStart => tutor.missing_start(),
        FailureKind::MissingEnd { held } => tutor.missing_end(held),
    }
}

struct Tutor<'a> {
    outline: &'a Outline,
    failure: &'a Failure,
    mode: Mode,
    terminates: bool,
}

type Told = (Diagnostic, Rejection);

impl Tutor<'_> {
    fn bad_shift(&self, held: &Claim, needed: &Assertion) -> Told {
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

    fn no_chunk(&self, held: &Claim, command: &Command) -> Told {
        let (name, rule, holds) = (command.name(), command.rule(), &held.assertion);
        let (pattern, needed) = match command.kind {
            CommandKind::Exit => ("obs(n)", Assertion::obs(0)),
            CommandKind::Loop => ("obs(0) ∗ credit", Assertion::new([0], 1)),
            CommandKind::Fork(_) => ("obs(nf + nm)", Assertion::obs(0)),
        };
        let message = format!(
            "The thread reaches this `{name}` with no `obs`, so nothing says what it owes. \
             {rule} needs `{pattern}`, but it holds only `{holds}`."
        );
        let diagnostic = self.error("no-chunk", message).hint(KEEP_OBS);
        self.with_sides(diagnostic, rule, held, Some(needed))
    }

    fn cannot_wait(&self, held: &Claim) -> Told {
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
            "A view shift would get there, and strict mode wants it written out before the loop."
        } else if unreached.is_some() {
            "Nothing after a `loop skip` ever runs. The `exit` must be in another thread, and no wait may \
             come before it."
        } else if owed > 0 {
            "An obligation is a promise to exit, which a waiting thread cannot keep. \
             Hand it to a forked thread that exits, and keep the credit."
        } else {
            "A credit is made together with an obligation, which must go to another thread that exits."
        });
        if let Some(exit) = unreached {
            diagnostic = diagnostic.label(exit, "never reached: a `loop skip` comes before it");
        }
        self.with_sides(diagnostic, "PR-Loop", held, Some(Assertion::new([0], 1)))
    }

    fn bad_split(&self, held: &Claim, child: &Claim, rest: Option<&Claim>) -> Told {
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

    fn bad_end(&self, held: &Claim) -> Told {
        let holds = &held.assertion;
        let (who, rule, premise) = match self.failure.thread {
            MAIN => ("The main thread", "PR-ViewShift", "PR-ViewShift must reach the postcondition `obs(0)`"),
            _ => ("This forked thread", "PR-Fork", "PR-Fork needs its body to end with `obs(0)`"),
        };
        let diagnostic = if holds.chunks().is_empty() {
            let message = format!("{who} ends with no `obs`, so nothing says that it owes nothing.");
            self.error("no-chunk", format!("{message} {premise}, but it holds only `{holds}`."))
                .hint(KEEP_OBS)
        } else {
            let owed = count(holds.balance().unsigned_abs(), "obligation");
            let message = format!("{who} ends with {owed} left over. {premise}, but it holds `{holds}`.");
            let hint = "An obligation is a promise to exit. The thread must `exit`, hand it to a thread that \
                        does, or cancel it against a credit.";
            self.error("ends-owing", message).hint(hint)
        };
        self.with_sides(diagnostic, rule, held, Some(Assertion::obs(0)))
    }

    fn missing(&self, command: &Command, side: Side) -> Told {
        let side = if side == Side::Before { "before" } else { "after" };
        let message = format!(
            "This `{}` has no assertion directly {side} it. Strict mode needs both sides of {} written out.",
            command.name(),
            command.rule()
        );
        let form = match command.kind {
            CommandKind::Exit => "PR-Exit reads `{obs(n)} exit {false}`.",
            CommandKind::Loop => "PR-Loop reads `{obs(0) ∗ credit} loop skip {false}`.",
            CommandKind::Fork(_) => FORK_FORM,
        };
        without_sides(self.error("missing-assertion", message).hint(form), command.rule())
    }

    fn missing_false(&self, command: &Command, written: &Claim) -> Told {
        let (name, rule, next) = (command.name(), command.rule(), &written.assertion);
        let message = format!(
            "This `{name}` never finishes, so {rule} needs `false` directly after it, but `{next}` is written."
        );
        let hint = format!("Write `{{false}}` first. Anything follows from it by VS-SemImp, `{next}` too.");
        let diagnostic = self.error("missing-assertion", message).hint(hint);
        without_sides(label(diagnostic, written, "`{false}` belongs before this"), rule)
    }

    fn missing_start(&self) -> Told {
        let message = "The body of this `fork` does not start with an assertion. \
                       Strict mode needs the child's share in PR-Fork written out.";
        without_sides(self.error("missing-assertion", message).hint(FORK_FORM), "PR-Fork")
    }

    fn missing_end(&self, held: &Claim) -> Told {
        let holds = &held.assertion;
        let message = format!(
            "This forked body stops one view shift short. \
             PR-Fork needs it to end with exactly `obs(0)`, but it ends with `{holds}`."
        );
        let hint = format!("`{holds} ⇛ obs(0)` holds, and strict mode wants it written out.");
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
    ) -> Told {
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
        matches!(command.kind, CommandKind::Fork(_)).then(|| command.head())
    }

    fn first_exit(&self) -> Option<Span> {
        let commands = self.outline.threads.iter().flat_map(|thread| &thread.commands);
        commands.filter(|command| command.kind == CommandKind::Exit).map(|command| command.span).min()
    }
}

const KEEP_OBS: &str =
    "Keep an `obs` in every assertion, even if it is `obs(0)`. Once forgotten it cannot be had back.";
const FORK_FORM: &str = "A fork has four: what is held before it, the child's share at the start of its body, \
                         `{obs(0)}` at the end of that body, and what the parent keeps after it.";

fn without_sides(diagnostic: Diagnostic, rule: &'static str) -> Told {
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
        "A fork only shares out what the thread holds: it copies nothing and loses nothing.";
    let Some(sum) = sum else { return ("One side of this fork has no `obs`".into(), KEEP_OBS.into()) };
    let lost = holds.obligations().saturating_sub(sum.obligations());
    let extra = sum.credits().saturating_sub(holds.credits());
    match view_shift(holds, sum) {
        Ok(()) => (
            "A view shift is missing before this fork".into(),
            format!("`{holds} ⇛ {sum}` holds, and strict mode wants it written out."),
        ),
        Err(Obstacle::False) => (
            "One side of this fork claims `false`".into(),
            "A fork finishes at once, and neither side can start from `false`.".into(),
        ),
        Err(Obstacle::Balance { .. }) if lost > 0 && sum.credits() >= holds.credits() => {
            (format!("This fork loses {}", count(lost, "obligation")), ONLY_SHARES.into())
        }
        Err(Obstacle::Balance { .. }) if sum.obligations() == holds.obligations() => (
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

/// A clause that says what the shift would have to do. `from ⇛ to` must not hold.
pub fn why_no_shift(from: &Assertion, to: &Assertion) -> String {
    let only = |number: u64, noun| match number {
        0 => format!("no {noun}"),
        _ => format!("only {}", count(number, noun)),
    };
    let credits = from.credits().abs_diff(to.credits());
    let obligations = from.obligations().abs_diff(to.obligations());
    match view_shift(from, to).expect_err("the shift does not hold") {
        Obstacle::False => "it claims `false` at a place that the thread can reach".to_owned(),
        Obstacle::Chunks if from.chunks().is_empty() => {
            "an `obs` would appear where there was none".to_owned()
        }
        Obstacle::Chunks => {
            format!("{} would become {}", count(from.chunks().len() as u64, "`obs` chunk"), to.chunks().len())
        }
        Obstacle::Balance { .. } if to.obligations() >= from.obligations() => {
            format!("{} would appear with {}", count(credits, "credit"), only(obligations, "new obligation"))
        }
        Obstacle::Balance { .. } if to.credits() <= from.credits() => {
            format!(
                "{} would vanish with {} spent",
                count(obligations, "obligation"),
                only(credits, "credit")
            )
        }
        Obstacle::Balance { .. } => {
            format!(
                "{} would vanish and {} appear",
                count(obligations, "obligation"),
                count(credits, "credit")
            )
        }
    }
}

/// The fact about view shifts that stands in the way.
pub fn rule_of_shifts(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::False => "`false` holds only after `exit` or `loop skip`, which never finish.",
        Obstacle::Chunks => "No view shift makes or splits an `obs` chunk. Only a fork splits one.",
        Obstacle::Balance { .. } => {
            "VS-ObCredIntro makes or cancels an obligation and a credit only as a pair. \
             VS-SemImp may forget credits, but cannot change the number in an `obs`."
        }
    }
}

/// Why a derivable triple says nothing about termination.
pub(super) fn conditional(outline: &Outline) -> Diagnostic {
    let (pre, post) = (&outline.pre.assertion, &outline.post.assertion);
    let (claim, reason) = if let Some(reason) = why_no_start(pre) {
        (&outline.pre, reason)
    } else if post.chunks().is_empty() {
        (
            &outline.post,
            "Its postcondition has no `obs`, so the main thread may end still owing an exit.".into(),
        )
    } else {
        let owed = count(post.balance().unsigned_abs(), "obligation");
        (
            &outline.post,
            format!(
                "Its postcondition lets the main thread end with {owed} left over, and so break a promise to exit."
            ),
        )
    };
    let message =
        format!("`{{{pre}}} … {{{post}}}` is derivable, but it says nothing about termination. {reason}");
    Diagnostic::warning("conditional", claim.span().unwrap_or_default(), message)
        .hint("The soundness theorem is about triples `{obs(n)} c {obs(0)}`: no credit given, and nothing left owing.")
}

/// Why no `obs(n)` shifts to the precondition.
fn why_no_start(pre: &Assertion) -> Option<String> {
    match pre.chunks().len() {
        _ if pre.is_false() => Some("Its precondition is `false`, from which anything follows.".into()),
        2.. => Some("Its precondition has more than one `obs` chunk, and a thread holds exactly one.".into()),
        1 if pre.balance() > 0 => Some(format!(
            "Its precondition assumes {} that no obligation stands behind, so no thread has promised to exit.",
            count(pre.balance().unsigned_abs(), "credit")
        )),
        _ => None,
    }
}

pub(super) fn no_initial_bundle(outline: &Outline) -> Diagnostic {
    let pre = &outline.pre.assertion;
    let reason = match pre.chunks().len() {
        _ if pre.is_false() => "no bundle satisfies `false`".to_owned(),
        0 => format!("`{pre}` has no `obs` to say what the thread owes"),
        chunks => format!("it has {chunks} `obs` chunks where a thread holds exactly one"),
    };
    let message = format!("An annotated run starts with the precondition's bundle, and {reason}.");
    Diagnostic::error("no-initial-bundle", outline.pre.span().unwrap_or_default(), message)
        .hint("Start from `{obs(0)}`, or run the program without annotations.")
}
