//! Inference: fills the gaps of an outline, in one pass back and one forward.
//!
//! It makes as few pairs as it can, as late as it can.

use super::failure::{Failure, FailureKind, FirstFailure};
use super::instance::fork_instance;
use super::need::{Balance, Need};
use crate::logic::bundle::Bundle;
use crate::logic::kernel::{Assertion, view_shift};
use crate::logic::outline::{Claim, CommandKind, Gap, MAIN, Outline, Place, Thread, ThreadIndex};

/// The outline with the assertions added that strict mode asks for, and the first place at which it goes
/// wrong. Past such a place it goes on from the next written assertion, so that a run can follow it.
pub(crate) fn fill(outline: &Outline) -> (Outline, Option<Failure>) {
    let mut filler = Filler {
        outline,
        needs: GapNeeds::of(outline, true),
        bare_needs: GapNeeds::of(outline, false),
        starts: vec![Assertion::TRUE; outline.threads.len()],
        failure: FirstFailure::default(),
    };
    filler.starts[MAIN] = outline.pre.assertion.clone();
    let threads = (0..outline.threads.len()).map(|thread| filler.thread(thread)).collect();
    (Outline { threads, pre: outline.pre.clone(), post: outline.post.clone() }, filler.failure.0)
}

/// Whether the program has a proof from its precondition to its postcondition, whatever stands between.
pub(crate) fn is_provable_bare(outline: &Outline) -> bool {
    GapNeeds::of(outline, false).at(MAIN, 0).is_met_by(&outline.pre.assertion)
}

/// What each thread needs on entering each of its gaps.
struct GapNeeds {
    needs: Vec<Need>,
    /// Where each thread's gaps start in `needs`.
    first: Vec<usize>,
}

impl GapNeeds {
    fn of(outline: &Outline, through_written: bool) -> Self {
        let mut all = Self { needs: vec![], first: Vec::with_capacity(outline.threads.len()) };
        for thread in &outline.threads {
            all.first.push(all.needs.len());
            all.needs.resize(all.needs.len() + thread.gaps.len(), Need::False);
        }
        for (index, thread) in outline.threads.iter().enumerate().rev() {
            for (gap, claims) in thread.gaps.iter().enumerate().rev() {
                let written = claims.first().filter(|_| through_written);
                all.needs[all.first[index] + gap] = match (written, thread.commands.get(gap)) {
                    (Some(claim), _) => Need::of(&claim.assertion),
                    (None, None) => Need::of(&outline.goal(index)),
                    (None, Some(command)) => match command.kind {
                        CommandKind::Exit => Need::EXIT,
                        CommandKind::Loop => Need::LOOP,
                        CommandKind::Fork(child) => Need::fork(all.at(child, 0), all.at(index, gap + 1)),
                    },
                };
            }
        }
        all
    }

    fn at(&self, thread: ThreadIndex, gap: usize) -> Need {
        self.needs[self.first[thread] + gap]
    }
}

struct Filler<'a> {
    outline: &'a Outline,
    needs: GapNeeds,
    /// The needs if nothing were written but the precondition and the postcondition.
    bare_needs: GapNeeds,
    /// What each thread starts with, which its parent decides.
    starts: Vec<Assertion>,
    failure: FirstFailure,
}

impl Filler<'_> {
    fn thread(&mut self, index: ThreadIndex) -> Thread {
        let thread = &self.outline.threads[index];
        let mut arriving = std::mem::replace(&mut self.starts[index], Assertion::TRUE);
        let mut gaps = Vec::with_capacity(thread.gaps.len());
        for gap in 0..thread.gaps.len() {
            let mut claims = self.enter_gap(index, gap, arriving);
            let held = claims.last().expect("a gap starts with what arrives");
            let leaving;
            (leaving, arriving) = self.leave_gap(index, gap, held);
            if leaving != held.assertion {
                claims.push(Claim { assertion: leaving, place: thread.end_of_gap(gap) });
            }
            gaps.push(claims);
        }
        Thread { commands: thread.commands.clone(), gaps, ..*thread }
    }

    /// What arrives, unless it is written there anyway, and then the written assertions.
    fn enter_gap(&mut self, index: ThreadIndex, gap: usize, arriving: Assertion) -> Gap {
        let thread = &self.outline.threads[index];
        let written = &thread.gaps[gap];
        let mut claims = Gap::new();
        if written.first().is_none_or(|first| first.assertion != arriving) {
            claims.push(Claim { assertion: arriving, place: thread.start_of_gap(gap) });
        }
        for claim in written {
            if let (Some(held), Place::Written(span)) = (claims.last(), claim.place)
                && view_shift(&held.assertion, &claim.assertion).is_err()
            {
                let kind = || FailureKind::Shift { held: held.clone(), needed: claim.assertion.clone() };
                self.failure.note(index, gap, span, kind);
            }
            claims.push(claim.clone());
        }
        claims
    }

    /// The precondition and the postcondition of the command after the gap.
    fn leave_gap(&mut self, index: ThreadIndex, gap: usize, held: &Claim) -> (Assertion, Assertion) {
        let thread = &self.outline.threads[index];
        let Some(&command) = thread.commands.get(gap) else {
            let goal = self.outline.goal(index);
            if view_shift(&held.assertion, &goal).is_ok() {
                return (goal, Assertion::FALSE);
            }
            self.failure.note(index, gap, thread.end, || FailureKind::End { held: held.clone() });
            return (held.assertion.clone(), Assertion::FALSE);
        };
        let need = if command.kind == CommandKind::Loop { Need::LOOP } else { Need::EXIT };
        let is_met = need.is_met_by(&held.assertion);
        if !is_met {
            let kind = || FailureKind::Command { held: held.clone(), command };
            self.failure.note(index, gap, command.head, kind);
        }
        match command.kind {
            CommandKind::Loop if is_met => (ready_to_loop(&held.assertion), Assertion::FALSE),
            CommandKind::Exit | CommandKind::Loop => (held.assertion.clone(), Assertion::FALSE),
            CommandKind::Fork(child) => {
                let (pre, given, kept) = match is_met {
                    true => self.fork(index, gap, child, held),
                    false => (held.assertion.clone(), Assertion::obs(0), held.assertion.clone()),
                };
                self.starts[child] = given;
                (pre, kept)
            }
        }
    }

    /// The fork's precondition, what the child gets, and what the parent keeps.
    fn fork(
        &mut self,
        index: ThreadIndex,
        gap: usize,
        child: ThreadIndex,
        held: &Claim,
    ) -> (Assertion, Assertion, Assertion) {
        let threads = &self.outline.threads;
        let holds = &held.assertion;
        let written_child = threads[child].gaps[0].first();
        let written_rest = threads[index].gaps[gap + 1].first();
        if let (Some(given), Some(kept)) = (written_child, written_rest)
            && fork_instance(holds, &given.assertion, &kept.assertion).is_some()
        {
            return (holds.clone(), given.assertion.clone(), kept.assertion.clone());
        }
        if holds.is_false() {
            return (Assertion::FALSE, Assertion::FALSE, Assertion::FALSE);
        }
        let (child_need, rest_need) = (self.needs.at(child, 0), self.needs.at(index, gap + 1));
        let could_meet = |need| Need::fork(need, Need::EXIT).is_met_by(holds);
        if let Some(written) = written_child
            && !Need::fork(child_need, rest_need).is_met_by(holds)
            && (!could_meet(child_need) || (written_rest.is_some() && could_meet(rest_need)))
        {
            let (child, rest) = (written.clone(), written_rest.cloned());
            let kind = || FailureKind::Split { held: held.clone(), child, rest };
            self.failure.note(index, gap, threads[index].commands[gap].head, kind);
        }
        let given = match written_child.map(|claim| &claim.assertion) {
            Some(written) if (1..=holds.chunks().len()).contains(&written.chunks().len()) => written.clone(),
            _ => least_share(holds, child_need, rest_need, self.bare_needs.at(index, gap + 1)),
        };
        let (pre, kept) = hand_over(holds, &given);
        (pre, given, kept)
    }
}

/// The nearest assertion of the form `obs(0) ∗ credit ∗ F`.
fn ready_to_loop(held: &Assertion) -> Assertion {
    let needed = Assertion::new([0], 1);
    match Bundle::least(held) {
        Some(bundle) => Assertion::new([0], bundle.credits - bundle.obligations),
        None if held.entails(&needed) => held.clone(),
        None => needed,
    }
}

/// The share nearest to nothing that leaves both sides what they need.
///
/// Where there is not enough for both, the choice decides which side is blamed. The child gets what it
/// needs if that only breaks a written assertion, or if the parent already has the credits.
fn least_share(held: &Assertion, child: Need, rest: Need, bare_rest: Need) -> Assertion {
    let (chunks, child_balance) = match child.with_chunk() {
        Need::Chunks(chunks, balance) if chunks <= held.chunks().len() => (chunks, balance),
        _ => (1, Balance::Any),
    };
    // The greatest balance that the child can have while the rest still has what it needs.
    let most = |rest: Need| match rest {
        Need::Chunks(kept, Balance::AtLeast(balance)) if kept + chunks - 1 == held.chunks().len() => {
            held.balance() - balance
        }
        _ => i128::MAX,
    };
    let balance = match child_balance {
        Balance::Any => most(rest).min(0),
        Balance::AtLeast(least) if least <= most(rest) => 0.clamp(least, most(rest)),
        Balance::AtLeast(least) => least.min(most(rest).max(most(bare_rest)).max(held.credits().into())),
    };
    let (obligations, credits) = ((-balance).max(0) as u64, balance.max(0) as u64);
    Assertion::new(std::iter::repeat_n(0, chunks - 1).chain([obligations]), credits)
}

/// Makes just the pairs that it takes to give `given` away. Returns what is held then, and what is kept.
fn hand_over(held: &Assertion, given: &Assertion) -> (Assertion, Assertion) {
    let (untouched, touched) = held.chunks().split_at(held.chunks().len() - given.chunks().len());
    let (obligations, passed_on) = (touched.iter().sum::<u64>(), Bundle::total(given).obligations);
    let pairs = passed_on.saturating_sub(obligations).max(given.credits().saturating_sub(held.credits()));
    let (nf, given_others) = given.chunks().split_last().expect("a share has a chunk");
    let nm = obligations + pairs - passed_on;
    let credits = held.credits() + pairs;
    let pre = Assertion::new(untouched.iter().chain(given_others).copied().chain([nf + nm]), credits);
    let kept = Assertion::new(untouched.iter().copied().chain([nm]), credits - given.credits());
    (pre, kept)
}
