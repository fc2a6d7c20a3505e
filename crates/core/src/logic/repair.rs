//! Finds a one-click repair for a rejected outline, by trying a few and checking the mended text.

use super::check::{Mode, complete};
use super::failure::{Failure, FailureKind};
use super::outline::{Claim, CommandKind, MAIN, Outline, Thread, ThreadIndex};
use super::{Assertion, audit, edit, infer};
use crate::semantics::{Dialect, Program, compile};
use crate::syntax::{Diagnostic, Fix, Span};

/// Each try reads the whole source again, so a long one gets fewer tries, and a very long one none.
const BYTES_OF_ALL_TRIES: usize = 200_000;
const MOST_SUSPECTS: usize = 40;

pub(super) fn offer(
    program: &Program,
    outline: &Outline,
    failure: &Failure,
    mode: Mode,
    diagnostic: &mut Diagnostic,
) {
    let tries = (BYTES_OF_ALL_TRIES / program.source.text.len().max(1)).min(MOST_SUSPECTS);
    if tries == 0 {
        return;
    }
    let repairer = Repairer { program, outline, failure, mode };
    let fix = match infer::is_provable_bare(outline) {
        true => repairer.mend_proof(tries, diagnostic),
        false => usual_triple(program, outline, mode).or_else(|| repairer.mend_program()),
    };
    diagnostic.fixes.extend(fix);
}

struct Repairer<'a> {
    program: &'a Program,
    outline: &'a Outline,
    failure: &'a Failure,
    mode: Mode,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    /// The outline is accepted.
    Mends,
    /// It still goes wrong, but further on.
    Advances,
}

/// A written assertion that may be the mistake.
#[derive(Clone, Copy)]
struct Suspect {
    thread: ThreadIndex,
    gap: usize,
    index: usize,
    span: Span,
}

impl Repairer<'_> {
    /// The triple is derivable, so some assertion is wrong or missing.
    fn mend_proof(&self, tries: usize, diagnostic: &mut Diagnostic) -> Option<Fix> {
        let mut advancing = None;
        if self.mode == Mode::Strict {
            let (filled, failure) = infer::fill(self.outline);
            if failure.is_none_or(|failure| failure.span.start > self.failure.span.start) {
                advancing = self.write_missing(&filled).filter(|fix| self.effect(fix).is_some());
                if advancing.is_some() && self.is_about_missing() {
                    return advancing;
                }
            }
        }
        if advancing.as_ref().is_some_and(|fix| self.effect(fix) == Some(Effect::Mends)) {
            return advancing;
        }
        for suspect in self.suspects(tries) {
            for fix in self.alternatives(suspect) {
                match self.effect(&fix) {
                    Some(Effect::Mends) => {
                        self.accuse(suspect, diagnostic);
                        return Some(fix);
                    }
                    Some(Effect::Advances) if self.named().contains(&suspect.span) => {
                        advancing.get_or_insert(fix);
                    }
                    _ => {}
                }
            }
        }
        advancing
    }

    fn is_about_missing(&self) -> bool {
        use FailureKind::*;
        matches!(self.failure.kind, Missing { .. } | MissingStart | MissingEnd { .. })
    }

    /// Points at an assertion that the message does not mention, if changing it is all that it takes.
    fn accuse(&self, suspect: Suspect, diagnostic: &mut Diagnostic) {
        if suspect.span != diagnostic.span && diagnostic.labels.iter().all(|(span, _)| *span != suspect.span)
        {
            diagnostic
                .labels
                .push((suspect.span, "without this assertion the proof goes through".to_owned()));
        }
    }

    /// The written assertions that the failure is about, the likeliest mistake first.
    fn named(&self) -> Vec<Span> {
        let spans = match &self.failure.kind {
            FailureKind::Shift { held, .. } => vec![Some(self.failure.span), held.span()],
            FailureKind::Split { held, child, rest } => {
                vec![child.span(), rest.as_ref().and_then(Claim::span), held.span()]
            }
            FailureKind::Command { held, .. } | FailureKind::End { held } => vec![held.span()],
            FailureKind::MissingFalse { written, .. } => vec![written.span()],
            _ => vec![],
        };
        spans.into_iter().flatten().collect()
    }

    /// The written assertions other than the triple's own: those named, then the nearest.
    fn suspects(&self, most: usize) -> Vec<Suspect> {
        let own = [self.outline.pre.place, self.outline.post.place];
        let mut suspects = vec![];
        for (thread, body) in self.outline.threads.iter().enumerate() {
            for (gap, claims) in body.gaps.iter().enumerate() {
                for (index, claim) in
                    claims.iter().enumerate().filter(|(_, claim)| !own.contains(&claim.place))
                {
                    suspects.extend(claim.span().map(|span| Suspect { thread, gap, index, span }));
                }
            }
        }
        let named = self.named();
        let remoteness = |suspect: &Suspect| {
            let rank = named.iter().position(|&span| span == suspect.span).unwrap_or(named.len());
            (rank, suspect.span.start.abs_diff(self.failure.span.start))
        };
        // Few are wanted, so picking them one by one spares the wasm module another sort.
        let nearest = || {
            let index = (0..suspects.len()).min_by_key(|&index| remoteness(&suspects[index]))?;
            Some(suspects.remove(index))
        };
        std::iter::from_fn(nearest).take(most).collect()
    }

    /// What inference puts in the suspect's place once it is gone, or else nothing.
    fn alternatives(&self, suspect: Suspect) -> Vec<Fix> {
        let mut without = self.outline.clone();
        let wrong = without.threads[suspect.thread].gaps[suspect.gap].remove(suspect.index).assertion;
        let (filled, failure) = infer::fill(&without);
        if failure.is_some_and(|failure| failure.span.start <= self.failure.span.start) {
            return vec![];
        }
        let gap = &filled.threads[suspect.thread].gaps[suspect.gap];
        let inferred = gap.iter().rev().filter(|claim| claim.span().is_none());
        let other_side = self.other_side(suspect);
        let rights = other_side.iter().chain(inferred.map(|claim| &claim.assertion));
        let mut fixes: Vec<_> = rights.map(|right| change(suspect.span, &wrong, right)).collect();
        let removals = edit::removals(&self.program.source.text, suspect.span);
        fixes.extend(removals.map(|edit| Fix { label: format!("Remove `{{{wrong}}}`"), edits: vec![edit] }));
        fixes
    }

    /// If the suspect is one side of a fork that does not add up, what the other side leaves for it.
    fn other_side(&self, suspect: Suspect) -> Option<Assertion> {
        let FailureKind::Split { held, child, rest: Some(rest) } = &self.failure.kind else { return None };
        let other = match Some(suspect.span) {
            span if span == child.span() => rest,
            span if span == rest.span() => child,
            _ => return None,
        };
        let (held, other) = (held.assertion.bundle()?, other.assertion.bundle()?);
        let obligations = held.obligations.checked_sub(other.obligations)?;
        Some(Assertion::new([obligations], held.credits.checked_sub(other.credits)?))
    }

    /// Writes out what inference adds around the command at which strict mode stops.
    fn write_missing(&self, filled: &Outline) -> Option<Fix> {
        let Failure { thread, gap, .. } = *self.failure;
        let own = &filled.threads[thread];
        let command = own.commands.get(gap);
        let child = command.and_then(|command| match command.kind {
            CommandKind::Fork(child) => Some(child),
            _ => None,
        });
        let before = &own.gaps[gap][..];
        let start = child.map_or(&[][..], |child| on_arrival(&filled.threads[child], 0));
        let after = command.map_or(&[][..], |_| on_arrival(own, gap + 1));
        let mut missing = before.iter().chain(start).chain(after).filter(|claim| claim.span().is_none());
        let label = match (missing.next()?, missing.next()) {
            (only, None) => format!("Write `{{{}}}`", only.assertion),
            _ => "Write the missing assertions here".to_owned(),
        };
        let mut writer = edit::Writer::new(&self.program.source.text);
        writer.within(filled, thread, |writer| {
            writer.claims(own, before);
            if let Some(child) = child {
                writer.within(filled, child, |writer| writer.claims(&filled.threads[child], start));
            }
            writer.claims(own, after);
        });
        Some(Fix { label, edits: writer.edits })
    }

    fn mend_program(&self) -> Option<Fix> {
        let first = self.outline.threads[MAIN].commands.first()?;
        let separator = edit::separator_before(&self.program.source.text, first.span.start);
        let fix = Fix::insert("Fork a thread that exits", first.span.start, format!("fork exit;{separator}"));
        let waits = matches!(self.failure.kind, FailureKind::Command { .. });
        (waits && is_proved_after(self.program, &fix, self.mode)).then_some(fix)
    }

    /// `None` if the fix does no good, or changes the program or the triple.
    fn effect(&self, fix: &Fix) -> Option<Effect> {
        let mended = mended(self.program, fix).filter(|mended| mended.has_same_triple(self.outline))?;
        let Err(next) = complete(&mended, self.mode) else { return Some(Effect::Mends) };
        // Two failures in one gap are at two assertions, or else the second is at the command after them.
        let next_end = edit::offset_before(fix, next.span.end);
        let moved_on = match (next.thread, next.gap) == (self.failure.thread, self.failure.gap) {
            true => {
                matches!(self.failure.kind, FailureKind::Shift { .. }) && next_end > self.failure.span.end
            }
            false => next_end >= self.failure.span.end,
        };
        moved_on.then_some(Effect::Advances)
    }
}

/// The claims of a gap, less the view shifts that belong to the command after it.
fn on_arrival(thread: &Thread, gap: usize) -> &[Claim] {
    if gap < thread.commands.len() { &thread.gaps[gap][..1] } else { &thread.gaps[gap] }
}

/// Puts `obs(0)` for the postcondition or the precondition, if the program is then proved.
pub(super) fn usual_triple(program: &Program, outline: &Outline, mode: Mode) -> Option<Fix> {
    if program.source.text.len() > BYTES_OF_ALL_TRIES {
        return None;
    }
    let usual = |claim: &Claim| Some(change(claim.span()?, &claim.assertion, &Assertion::obs(0)));
    [&outline.post, &outline.pre]
        .into_iter()
        .filter_map(usual)
        .find(|fix| is_proved_after(program, fix, mode))
}

fn is_proved_after(program: &Program, fix: &Fix, mode: Mode) -> bool {
    mended(program, fix).is_some_and(|mended| {
        let bounds = audit::soundness_bounds(&mended.pre.assertion, &mended.post.assertion);
        bounds.is_some() && complete(&mended, mode).is_ok()
    })
}

fn mended(program: &Program, fix: &Fix) -> Option<Outline> {
    let mended = compile(&fix.apply(&program.source.text)).ok()?;
    (mended.dialect == Dialect::Paper && mended.source.warnings.len() <= program.source.warnings.len())
        .then(|| Outline::of(&mended))
}

fn change(span: Span, wrong: &Assertion, right: &Assertion) -> Fix {
    Fix::replace(format!("Change `{{{wrong}}}` to `{{{right}}}`"), span, format!("{{{right:#}}}"))
}
