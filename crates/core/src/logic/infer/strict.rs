//! Strict mode: every assertion must be written, and every command an instance of its rule.

use super::failure::{Failure, FailureKind, FirstFailure};
use super::instance::{exit_instance, fork_instance, loop_instance};
use crate::logic::kernel::{Assertion, view_shift};
use crate::logic::outline::{Claim, Command, CommandKind, MAIN, Outline, Side, ThreadIndex};

/// Adds nothing but the precondition and postcondition `obs(0)`, where they are not written.
pub(super) fn complete(outline: &Outline) -> Result<Outline, Box<Failure>> {
    let mut failure = FirstFailure::default();
    for index in 0..outline.threads.len() {
        check_thread(outline, index, &mut failure);
    }
    if let Some(failure) = failure.0 {
        return Err(Box::new(failure));
    }
    let mut complete = outline.clone();
    let gaps = &mut complete.threads[MAIN].gaps;
    if outline.pre.span().is_none() {
        gaps[0].insert(0, outline.pre.clone());
    }
    if outline.post.span().is_none() {
        gaps.last_mut().expect("a thread has a gap").push(outline.post.clone());
    }
    Ok(complete)
}

fn check_thread(outline: &Outline, index: ThreadIndex, failure: &mut FirstFailure) {
    let thread = &outline.threads[index];
    for (gap, claims) in thread.gaps.iter().enumerate() {
        let mut held = (index == MAIN && gap == 0).then_some(&outline.pre);
        for claim in claims {
            if let (Some(held), Some(span)) = (held, claim.span())
                && view_shift(&held.assertion, &claim.assertion).is_err()
            {
                let kind = || FailureKind::Shift { held: held.clone(), needed: claim.assertion.clone() };
                failure.note(index, gap, span, kind);
            }
            held = Some(claim);
        }
        let (span, kind) = match thread.commands.get(gap) {
            Some(&command) => {
                (command.head, check_command(outline, command, claims.last(), thread.gaps[gap + 1].first()))
            }
            None => (thread.end, held.and_then(|held| check_end(outline, index, held))),
        };
        if let Some(kind) = kind {
            failure.note(index, gap, span, || kind);
        }
    }
}

fn check_command(
    outline: &Outline,
    command: Command,
    pre: Option<&Claim>,
    post: Option<&Claim>,
) -> Option<FailureKind> {
    let Some(pre) = pre else { return Some(FailureKind::Missing { command, side: Side::Before }) };
    let fits = match command.kind {
        CommandKind::Loop => loop_instance(&pre.assertion).is_some(),
        CommandKind::Exit | CommandKind::Fork(_) => exit_instance(&pre.assertion).is_some(),
    };
    if !fits {
        return Some(FailureKind::Command { held: pre.clone(), command });
    }
    let missing_post = Some(FailureKind::Missing { command, side: Side::After });
    let CommandKind::Fork(child) = command.kind else {
        let Some(post) = post else { return missing_post };
        return (!post.assertion.is_false())
            .then(|| FailureKind::MissingFalse { command, written: post.clone() });
    };
    let Some(child) = outline.threads[child].gaps[0].first() else { return Some(FailureKind::MissingStart) };
    let Some(post) = post else { return missing_post };
    let split = || FailureKind::Split { held: pre.clone(), child: child.clone(), rest: Some(post.clone()) };
    fork_instance(&pre.assertion, &child.assertion, &post.assertion).is_none().then(split)
}

fn check_end(outline: &Outline, index: ThreadIndex, held: &Claim) -> Option<FailureKind> {
    if view_shift(&held.assertion, &outline.goal(index)).is_err() {
        return Some(FailureKind::End { held: held.clone() });
    }
    (index != MAIN && held.assertion != Assertion::obs(0))
        .then(|| FailureKind::MissingEnd { held: held.clone() })
}
