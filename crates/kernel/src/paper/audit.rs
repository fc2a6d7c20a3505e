//! From a derivation to "proved".
//!
//! The rules guarantee that a triple is derivable, but not that it is the triple that the user wrote.

use busywait_lang::semantics::program::{Code, Op};
use busywait_lang::semantics::{Dialect, Program};
use busywait_lang::syntax::ast::{Ast, Block, ItemKind};

use super::assertion::Assertion;
use super::derivation::{Derivation, Refusal, Rule, Theorem};
use super::view_shift::view_shift;
use crate::Proved;

/// Checks that the theorem is a proof of the program's outline. The answer is `None` if it is one, but its
/// triple says nothing about termination.
pub fn check_outline(
    derivation: &Derivation,
    theorem: Theorem,
    program: &Program,
) -> Result<Option<Proved>, Refusal> {
    if program.dialect != Dialect::Paper || !takes_the_same_steps(derivation, theorem, &program.code) {
        return Err(Refusal("it is about another program"));
    }
    if !passes_through_outline(derivation, theorem, &program.source.ast) {
        return Err(Refusal("it misses a written assertion"));
    }
    let triple = &derivation[theorem];
    Ok(shows_termination(&triple.pre, &triple.post).then(|| Proved::new(program)))
}

/// Whether PR-ViewShift turns `{pre} c {post}` into `{obs(0)} c {obs(0)}`. By the soundness theorem, `c` then
/// terminates. The theorem allows any `obs(n)` at the start, but `obs(0)` shifts to each of those.
pub fn shows_termination(pre: &Assertion, post: &Assertion) -> bool {
    let nothing_owed = Assertion::obs(0);
    view_shift(&nothing_owed, pre).is_ok() && view_shift(post, &nothing_owed).is_ok()
}

/// Unfolds the theorem's command by the paper's reduction rules, beside the nodes that the stepper runs.
fn takes_the_same_steps(derivation: &Derivation, theorem: Theorem, code: &Code) -> bool {
    let mut threads = vec![(theorem, code.entry)];
    let mut continuation = vec![];
    while let Some((body, mut position)) = threads.pop() {
        continuation.clear();
        continuation.push(body);
        loop {
            let rule = continuation.pop().map(|next| &derivation[next].rule);
            match (rule, &code.node(position).op) {
                (Some(Rule::Skip), _) => {}
                (Some(Rule::Frame(inner) | Rule::ViewShift { inner, .. }), _) => continuation.push(*inner),
                (Some(Rule::Seq(first, second)), Op::Seq { next }) => {
                    continuation.extend([*second, *first]);
                    position = *next;
                }
                (Some(&Rule::Fork { body, .. }), Op::Fork(fork)) => {
                    threads.push((body, fork.child));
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

/// Whether the theorem has the written precondition and postcondition, and its derivation passes through
/// every written assertion, in order and between the right commands.
fn passes_through_outline(derivation: &Derivation, theorem: Theorem, ast: &Ast) -> bool {
    let [pre, post] = [ast.precondition(), ast.postcondition()].map(|written| {
        written.map_or(Assertion::obs(0), |(conjuncts, _)| Assertion::from_conjuncts(conjuncts))
    });
    if derivation[theorem].pre != pre || derivation[theorem].post != post {
        return false;
    }
    let mut threads = vec![(theorem, &ast.main)];
    let (mut pending, mut unseen) = (vec![], vec![]);
    while let Some((body, block)) = threads.pop() {
        push_written(block, &mut unseen);
        pending.push(Derived::Triple { theorem: body, framed: false });
        while let Some(next) = pending.pop() {
            match next {
                Derived::Triple { theorem, framed } => {
                    push_derived(derivation, theorem, framed, &mut pending)
                }
                Derived::Assertion(held) => {
                    while unseen.pop_if(|next| matches!(next, Written::Assertion(it) if it == held)).is_some()
                    {
                    }
                }
                Derived::Command(rule) => match (rule, unseen.pop()) {
                    (
                        &Rule::Fork { body, .. },
                        Some(Written::Command(ItemKind::Fork { body: block, .. })),
                    ) => {
                        threads.push((body, block));
                    }
                    (Rule::Exit, Some(Written::Command(ItemKind::Exit))) => {}
                    (Rule::Loop, Some(Written::Command(ItemKind::LoopSkip))) => {}
                    _ => return false,
                },
            }
        }
        if !unseen.is_empty() {
            return false;
        }
    }
    true
}

enum Written<'a> {
    Assertion(Assertion),
    Command(&'a ItemKind),
}

/// Pushes what is written for one thread, last first.
fn push_written<'a>(block: &'a Block, unseen: &mut Vec<Written<'a>>) {
    for item in block.items.iter().rev() {
        match &item.kind {
            ItemKind::Skip => {}
            ItemKind::Group(group) => push_written(group, unseen),
            ItemKind::Assertion(conjuncts) => {
                unseen.push(Written::Assertion(Assertion::from_conjuncts(conjuncts)))
            }
            command => unseen.push(Written::Command(command)),
        }
    }
}

enum Derived<'a> {
    /// Under a frame, a triple's assertions are only part of what the thread holds, so they do not count.
    Triple {
        theorem: Theorem,
        framed: bool,
    },
    Assertion(&'a Assertion),
    Command(&'a Rule),
}

/// Pushes what a thread meets in this triple, last first.
fn push_derived<'a>(
    derivation: &'a Derivation,
    theorem: Theorem,
    framed: bool,
    pending: &mut Vec<Derived<'a>>,
) {
    let triple = &derivation[theorem];
    let meet =
        |assertions: &'a [Assertion]| assertions.iter().rev().filter(|_| !framed).map(Derived::Assertion);
    pending.extend(meet(std::slice::from_ref(&triple.post)));
    match &triple.rule {
        Rule::Skip => {}
        Rule::Exit | Rule::Loop | Rule::Fork { .. } => pending.push(Derived::Command(&triple.rule)),
        Rule::Frame(inner) => pending.push(Derived::Triple { theorem: *inner, framed: true }),
        Rule::Seq(first, second) => {
            pending.extend([*second, *first].map(|theorem| Derived::Triple { theorem, framed }));
        }
        Rule::ViewShift { before, inner, after } => {
            pending.extend(meet(after));
            pending.push(Derived::Triple { theorem: *inner, framed });
            pending.extend(meet(before));
        }
    }
    pending.extend(meet(std::slice::from_ref(&triple.pre)));
}
