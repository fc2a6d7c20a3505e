//! Recognises the assertions around a command as an instance of its rule with a frame.

use crate::logic::kernel::{Assertion, bag_difference};

/// `n` and `F` such that `pre = obs(n) ∗ F`.
pub(super) fn exit_instance(pre: &Assertion) -> Option<(u64, Assertion)> {
    let n = any_chunk(pre);
    Some((n, pre.without(&Assertion::obs(n))?))
}

/// `F` such that `pre = obs(0) ∗ credit ∗ F`.
pub(super) fn loop_instance(pre: &Assertion) -> Option<Assertion> {
    pre.without(&Assertion::new([0], 1))
}

pub(super) struct ForkInstance {
    pub nf: u64,
    pub nm: u64,
    pub frame: Assertion,
}

/// Solves `pre = obs(nf + nm) ∗ A ∗ F`, `child = obs(nf) ∗ A` and `post = obs(nm) ∗ F`.
pub(super) fn fork_instance(pre: &Assertion, child: &Assertion, post: &Assertion) -> Option<ForkInstance> {
    let solve = |(nf, nm): (u64, u64)| {
        let a = child.without(&Assertion::obs(nf))?;
        let frame = post.without(&Assertion::obs(nm))?;
        (Assertion::obs(nf + nm).star(&a)?.star(&frame)? == *pre).then_some(ForkInstance { nf, nm, frame })
    };
    // The halves of the split chunk are what the two sides have and `pre` lacks. If one half is 0, the
    // other is in `pre` too, and any chunk of its side will do.
    let (of_child, of_post) = (any_chunk(child), any_chunk(post));
    let candidates = match bag_difference(child.star(post)?.chunks(), pre.chunks())[..] {
        [one, other] => [(one, other), (other, one)],
        [_] => [(0, of_post), (of_child, 0)],
        _ => [(of_child, of_post); 2],
    };
    candidates.into_iter().find_map(solve)
}

fn any_chunk(assertion: &Assertion) -> u64 {
    assertion.chunks().first().copied().unwrap_or(0)
}
