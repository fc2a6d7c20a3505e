//! What is wrong with an outline's precondition or postcondition.

use crate::logic::kernel::Assertion;
use crate::logic::outline::Outline;
use crate::syntax::Diagnostic;
use crate::words::count;

/// Why a derivable triple says nothing about termination.
pub(crate) fn conditional(outline: &Outline) -> Diagnostic {
    let (pre, post) = (&outline.pre.assertion, &outline.post.assertion);
    let (claim, reason) = if let Some(reason) = why_no_start(pre) {
        (&outline.pre, reason)
    } else if post.chunks().is_empty() {
        (
            &outline.post,
            "Its postcondition has no `obs`, so the main thread may end while it still has an obligation."
                .into(),
        )
    } else {
        let owed = count(post.balance().unsigned_abs() as u64, "obligation");
        (
            &outline.post,
            format!(
                "Its postcondition lets the main thread end with {owed} left over. That breaks a promise to exit."
            ),
        )
    };
    let message =
        format!("`{{{pre}}} … {{{post}}}` is derivable, but it says nothing about termination. {reason}");
    Diagnostic::warning("conditional", claim.span().unwrap_or_default(), message)
        .hint("The soundness theorem is about triples `{obs(n)} c {obs(0)}`. They start with no credit, and end with no obligation.")
}

/// Why no `obs(n)` shifts to the precondition.
fn why_no_start(pre: &Assertion) -> Option<String> {
    match pre.chunks().len() {
        _ if pre.is_false() => Some("Its precondition is `false`, from which anything follows.".into()),
        2.. => Some("Its precondition has more than one `obs` chunk, and a thread holds exactly one.".into()),
        1 if pre.balance() > 0 => Some(format!(
            "Its precondition assumes {} without a matching obligation, so no thread has promised to exit.",
            count(pre.balance().unsigned_abs() as u64, "credit")
        )),
        _ => None,
    }
}

pub(crate) fn no_initial_bundle(outline: &Outline) -> Diagnostic {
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
