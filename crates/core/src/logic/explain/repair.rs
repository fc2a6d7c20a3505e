//! Finds a one-click repair for a rejected outline.
//!
//! Each candidate is tried on a copy of the outline. Only one that helps is written as an edit of the text.

use super::edit;
use crate::logic::bundle::Bundle;
use crate::logic::infer::failure::{Failure, FailureKind};
use crate::logic::infer::{self, Mode, complete};
use crate::logic::kernel::{Assertion, shows_termination};
use crate::logic::outline::{Claim, CommandKind, MAIN, Outline, Place, Thread, ThreadIndex};
use crate::semantics::{Dialect, Program, compile};
use crate::syntax::{Diagnostic, Fix, Span};

/// Each try checks the whole outline again, so a long source gets fewer tries, and a very long one none.
const BYTES_OF_ALL_TRIES: usize = 200_000;
const MOST_SUSPECTS: usize = 40;

/// Adds a repair to the diagnostic, if one is found.
pub(crate) fn repair(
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
        true => repairer.fix_proof(tries, diagnostic),
        false => usual_triple(outline, mode).or_else(|| repairer.fix_program()),
    };
    diagnostic.fixes.extend(fix);
}

struct Repairer<'a> {
    program: &'a Program,
    outline: &'a Outline,
    failure: &'a Failure,
    mode: Mode,
}

/// An outline to try, and the edits that may give it, the best one first.
struct Candidate {
    outline: Outline,
    fixes: Vec<Fix>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Improvement {
    Accepted,
    FailsLater,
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
    fn fix_proof(&self, tries: usize, diagnostic: &mut Diagnostic) -> Option<Fix> {
        let mut partial = None;
        if self.mode == Mode::Strict
            && let Some(candidate) = self.write_missing()
            && let Some(improvement) = self.improvement(&candidate.outline)
        {
            partial = self.written(candidate);
            if partial.is_some() && (improvement == Improvement::Accepted || self.is_about_missing()) {
                return partial;
            }
        }
        for suspect in self.suspects(tries) {
            for candidate in self.alternatives(suspect) {
                match self.improvement(&candidate.outline) {
                    Some(Improvement::Accepted) => {
                        let Some(fix) = self.written(candidate) else { continue };
                        self.point_at(suspect, diagnostic);
                        return Some(fix);
                    }
                    Some(Improvement::FailsLater) if self.named().contains(&suspect.span) => {
                        partial = partial.or_else(|| self.written(candidate));
                    }
                    _ => {}
                }
            }
        }
        partial
    }

    fn is_about_missing(&self) -> bool {
        use FailureKind::*;
        matches!(self.failure.kind, Missing { .. } | MissingStart | MissingEnd { .. })
    }

    /// Points at an assertion that the message does not mention, if only that one has to change.
    fn point_at(&self, suspect: Suspect, diagnostic: &mut Diagnostic) {
        if suspect.span != diagnostic.span && diagnostic.labels.iter().all(|(span, _)| *span != suspect.span)
        {
            diagnostic.labels.push((suspect.span, "without this assertion the proof is accepted".to_owned()));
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
        let distance = |suspect: &Suspect| {
            let rank = named.iter().position(|&span| span == suspect.span).unwrap_or(named.len());
            (rank, suspect.span.start.abs_diff(self.failure.span.start))
        };
        // Few are needed, and picking them one by one keeps another sort out of the wasm module.
        let nearest = || {
            let index = (0..suspects.len()).min_by_key(|&index| distance(&suspects[index]))?;
            Some(suspects.remove(index))
        };
        std::iter::from_fn(nearest).take(most).collect()
    }

    /// What inference puts in the suspect's place once it is gone, or else nothing.
    fn alternatives(&self, suspect: Suspect) -> Vec<Candidate> {
        let mut without = self.outline.clone();
        let wrong = without.threads[suspect.thread].gaps[suspect.gap].remove(suspect.index);
        let (filled, failure) = infer::fill(&without);
        if failure.is_some_and(|failure| failure.span.start <= self.failure.span.start) {
            return vec![];
        }
        let gap = &filled.threads[suspect.thread].gaps[suspect.gap];
        let inferred = gap.iter().rev().filter(|claim| claim.span().is_none());
        let other_side = self.other_side(suspect);
        let rights = other_side.iter().chain(inferred.map(|claim| &claim.assertion));
        let mut candidates: Vec<_> =
            rights.filter_map(|right| changed(self.outline, &wrong, right)).collect();
        let removals = edit::removals(&self.program.source.text, suspect.span);
        let label = format!("Remove `{{{}}}`", wrong.assertion);
        let fixes = removals.map(|edit| Fix { label: label.clone(), edits: vec![edit] }).collect();
        candidates.push(Candidate { outline: without, fixes });
        candidates
    }

    /// If the suspect is one side of a fork that does not add up, what the other side leaves for it.
    fn other_side(&self, suspect: Suspect) -> Option<Assertion> {
        let FailureKind::Split { held, child, rest: Some(rest) } = &self.failure.kind else { return None };
        let other = match Some(suspect.span) {
            span if span == child.span() => rest,
            span if span == rest.span() => child,
            _ => return None,
        };
        let (held, other) = (Bundle::least(&held.assertion)?, Bundle::least(&other.assertion)?);
        let obligations = held.obligations.checked_sub(other.obligations)?;
        Some(Assertion::new([obligations], held.credits.checked_sub(other.credits)?))
    }

    /// Writes out what inference adds around the command at which strict mode stops.
    fn write_missing(&self) -> Option<Candidate> {
        let (filled, failure) = &infer::fill(self.outline);
        if failure.as_ref().is_some_and(|failure| failure.span.start <= self.failure.span.start) {
            return None;
        }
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
        let mut writer = edit::Writer::new(&self.program.source);
        writer.within(filled, thread, |writer| {
            writer.claims(own, before);
            if let Some(child) = child {
                writer.within(filled, child, |writer| writer.claims(&filled.threads[child], start));
            }
            writer.claims(own, after);
        });
        let mut outline = self.outline.clone();
        add_claims(&mut outline.threads[thread], gap, before);
        add_claims(&mut outline.threads[thread], gap + 1, after);
        child.inspect(|&child| add_claims(&mut outline.threads[child], 0, start));
        Some(Candidate { outline, fixes: vec![Fix { label, edits: writer.edits }] })
    }

    fn fix_program(&self) -> Option<Fix> {
        let first = self.outline.threads[MAIN].commands.first()?;
        let separator = edit::separator_before(&self.program.source.text, first.span.start);
        let fix = Fix::insert("Fork a thread that exits", first.span.start, format!("fork exit;{separator}"));
        let waits = matches!(self.failure.kind, FailureKind::Command { .. });
        (waits && is_proved(&self.read_back(&fix)?, self.mode)).then_some(fix)
    }

    /// `None` if the candidate is no better than the outline as it is written.
    fn improvement(&self, candidate: &Outline) -> Option<Improvement> {
        let Err(next) = complete(candidate, self.mode) else { return Some(Improvement::Accepted) };
        // Two failures in one gap are at two assertions, or else the second is at the command after them.
        let is_later = match (next.thread, next.gap) == (self.failure.thread, self.failure.gap) {
            true => {
                matches!(self.failure.kind, FailureKind::Shift { .. })
                    && next.span.end > self.failure.span.end
            }
            false => next.span.end >= self.failure.span.end,
        };
        is_later.then_some(Improvement::FailsLater)
    }

    /// The first of the edits that gives exactly the candidate's outline. Layout can change what an edit means.
    fn written(&self, Candidate { outline, fixes }: Candidate) -> Option<Fix> {
        fixes
            .into_iter()
            .find(|fix| self.read_back(fix).is_some_and(|read| read.has_same_assertions(&outline)))
    }

    fn read_back(&self, fix: &Fix) -> Option<Outline> {
        let source = &self.program.source;
        let fixed = compile(&fix.apply(&source.text)).ok()?;
        let is_clean =
            fixed.dialect == Dialect::Paper && fixed.source.warnings.len() <= source.warnings.len();
        is_clean.then(|| Outline::of(&fixed))
    }
}

/// Makes the claims the start of a gap, as if they were all written. Some of them are there already.
fn add_claims(thread: &mut Thread, gap: usize, claims: &[Claim]) {
    for (index, claim) in claims.iter().enumerate() {
        if let Place::Unwritten(_, offset) = claim.place {
            let place = Place::Written(Span { start: offset, end: offset });
            thread.gaps[gap].insert(index, Claim { assertion: claim.assertion.clone(), place });
        }
    }
}

/// The claims of a gap, without the view shifts that belong to the command after it.
fn on_arrival(thread: &Thread, gap: usize) -> &[Claim] {
    if gap < thread.commands.len() { &thread.gaps[gap][..1] } else { &thread.gaps[gap] }
}

/// Puts `obs(0)` for the postcondition or the precondition, if the program is then proved.
pub(crate) fn usual_triple(outline: &Outline, mode: Mode) -> Option<Fix> {
    let candidates = [&outline.post, &outline.pre].into_iter();
    let mut candidates = candidates.filter_map(|claim| changed(outline, claim, &Assertion::obs(0)));
    candidates.find(|candidate| is_proved(&candidate.outline, mode))?.fixes.pop()
}

fn is_proved(outline: &Outline, mode: Mode) -> bool {
    shows_termination(&outline.pre.assertion, &outline.post.assertion) && complete(outline, mode).is_ok()
}

/// The outline with another assertion in place of a written one.
fn changed(outline: &Outline, wrong: &Claim, right: &Assertion) -> Option<Candidate> {
    let label = format!("Change `{{{}}}` to `{{{right}}}`", wrong.assertion);
    let fixes = vec![Fix::replace(label, wrong.span()?, format!("{{{right:#}}}"))];
    let mut outline = outline.clone();
    let in_gaps = outline.threads.iter_mut().flat_map(|thread| thread.gaps.iter_mut().flatten());
    for claim in
        in_gaps.chain([&mut outline.pre, &mut outline.post]).filter(|claim| claim.place == wrong.place)
    {
        claim.assertion = right.clone();
    }
    Some(Candidate { outline, fixes })
}
