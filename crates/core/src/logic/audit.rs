//! Checks that the kernel's theorem is the one that was asked for.
//!
//! The kernel guarantees that a triple is derivable, but not which triple it is. With the checks here, a
//! mistake in inference can make `check` give up, but cannot make it say `proved`.

use super::kernel::{Derivation, Refusal, Rule, Theorem};
use super::outline::{CommandKind, MAIN, Outline};
use super::{Assertion, view_shift};
use crate::semantics::program::Op;
use crate::semantics::{Position, Program};

/// Whether the theorem's command takes the very steps that the lowered program takes.
///
/// This unfolds the command by the paper's reduction rules, beside the nodes that the stepper runs.
pub fn is_about(derivation: &Derivation, theorem: Theorem, program: &Program) -> bool {
    let mut threads: Vec<(Theorem, Position)> = vec![(theorem, program.code.entry)];
    let mut continuation = vec![];
    while let Some((body, mut position)) = threads.pop() {
        continuation.clear();
        continuation.push(body);
        loop {
            let rule = continuation.pop().map(|next| &derivation[next].rule);
            match (rule, &program.code.nodes[position as usize].op) {
                (Some(Rule::Skip), _) => {}
                (Some(Rule::Frame(inner) | Rule::ViewShift { inner, .. }), _) => continuation.push(*inner),
                (Some(Rule::Seq(first, second)), Op::Seq { next }) => {
                    continuation.extend([*second, *first]);
                    position = *next;
                }
                (Some(Rule::Fork(body)), Op::Fork(fork)) => {
                    threads.push((*body, fork.child));
                    position = fork.next;
                }
                (Some(Rule::Loop), Op::Loop { next }) if *next == position => break,
                (Some(Rule::Exit), Op::Exit) | (None, Op::Done { .. }) => break,
                _ => return false,
            }
        }
    }
    true
}

/// Whether the theorem is the written outline's triple, and its derivation passes through every written
/// assertion, in order and between the right commands.
pub fn passes_through_written(derivation: &Derivation, theorem: Theorem, program: &Program) -> bool {
    passes_through(derivation, theorem, &Outline::of(program))
}

pub(super) fn passes_through(derivation: &Derivation, theorem: Theorem, written: &Outline) -> bool {
    if derivation[theorem].pre != written.pre.assertion || derivation[theorem].post != written.post.assertion
    {
        return false;
    }
    let mut threads = vec![(theorem, MAIN)];
    let mut pending = vec![];
    while let Some((body, index)) = threads.pop() {
        let thread = &written.threads[index];
        let (mut gap, mut unseen) = (0, &thread.gaps[0][..]);
        pending.push(Visit::Triple { theorem: body, framed: false });
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Triple { theorem, framed } => expand(derivation, theorem, framed, &mut pending),
                Visit::Assertion(held) => {
                    let seen = unseen.iter().take_while(|claim| claim.assertion == *held).count();
                    unseen = &unseen[seen..];
                }
                Visit::Command(_) if !unseen.is_empty() => return false,
                Visit::Command(rule) => {
                    match (rule, thread.commands.get(gap).map(|command| command.kind)) {
                        (Rule::Fork(body), Some(CommandKind::Fork(child))) => threads.push((*body, child)),
                        (Rule::Exit, Some(CommandKind::Exit)) | (Rule::Loop, Some(CommandKind::Loop)) => {}
                        _ => return false,
                    }
                    gap += 1;
                    unseen = &thread.gaps[gap];
                }
            }
        }
        if !unseen.is_empty() || gap != thread.commands.len() {
            return false;
        }
    }
    true
}

enum Visit<'a> {
    /// Under a frame, a triple's assertions are only part of what the thread holds, so they do not count.
    Triple {
        theorem: Theorem,
        framed: bool,
    },
    Assertion(&'a Assertion),
    Command(&'a Rule),
}

/// Pushes what a thread meets in this triple, last first.
fn expand<'a>(derivation: &'a Derivation, theorem: Theorem, framed: bool, pending: &mut Vec<Visit<'a>>) {
    let triple = &derivation[theorem];
    let meet =
        |assertions: &'a [Assertion]| assertions.iter().rev().filter(|_| !framed).map(Visit::Assertion);
    pending.extend(meet(std::slice::from_ref(&triple.post)));
    match &triple.rule {
        Rule::Skip => {}
        Rule::Exit | Rule::Loop | Rule::Fork(_) => pending.push(Visit::Command(&triple.rule)),
        Rule::Frame(inner) => pending.push(Visit::Triple { theorem: *inner, framed: true }),
        Rule::Seq(first, second) => {
            pending.extend([*second, *first].map(|theorem| Visit::Triple { theorem, framed }));
        }
        Rule::ViewShift { before, inner, after } => {
            pending.extend(meet(after));
            pending.push(Visit::Triple { theorem: *inner, framed });
            pending.extend(meet(before));
        }
    }
    pending.extend(meet(std::slice::from_ref(&triple.pre)));
}

/// The `obs(n)` that shifts to `pre` and the `obs(0)` that `post` shifts to, if there are such.
pub(super) fn soundness_bounds(pre: &Assertion, post: &Assertion) -> Option<(Assertion, Assertion)> {
    let (start, end) = (Assertion::obs(pre.obligations().saturating_sub(pre.credits())), Assertion::obs(0));
    (view_shift(&start, pre).is_ok() && view_shift(post, &end).is_ok()).then_some((start, end))
}

/// Has the kernel shift the theorem to `{obs(n)} c {obs(0)}`, if that can be done.
pub(super) fn shows_termination(derivation: &mut Derivation, theorem: Theorem) -> Result<bool, Refusal> {
    let Some((start, end)) = soundness_bounds(&derivation[theorem].pre, &derivation[theorem].post) else {
        return Ok(false);
    };
    let shifted = derivation.view_shift([start].into(), theorem, [end].into())?;
    Ok(derivation.shows_termination(shifted))
}
