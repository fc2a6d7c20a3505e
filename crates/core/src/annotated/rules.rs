//! The rules of the annotated semantics, on one thread's bundle of `n` obligations and `k` credits.
//!
//! ```text
//! GS-ObCredIntro                      (n, k) ⇝ (n + 1, k + 1)
//! GS-ObCredCancel    n ≥ 1, k ≥ 1     (n, k) ⇝ (n − 1, k − 1)
//! RA-ST-Fork         the child's share is part of (n, k)
//! RA-ST-Loop         n = 0, k ≥ 1     and the credit is kept
//! RA-TP-ThreadTerm   n = 0
//! ```

use crate::logic::Bundle;
use crate::semantics::program::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GhostStep {
    Intro,
    Cancel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    NoObligation,
    Obligation,
    Credit,
    /// The parent holds what it gives to the child.
    Share(Bundle),
}

/// A step that its rule does not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub rule: &'static str,
    /// The first premise that fails.
    pub premise: Premise,
    pub held: Bundle,
}

impl GhostStep {
    pub fn rule(self) -> &'static str {
        match self {
            Self::Intro => "GS-ObCredIntro",
            Self::Cancel => "GS-ObCredCancel",
        }
    }

    pub fn premises(self) -> Vec<Premise> {
        match self {
            Self::Intro => vec![],
            Self::Cancel => vec![Premise::Obligation, Premise::Credit],
        }
    }

    pub fn apply(self, held: Bundle) -> Result<Bundle, Refusal> {
        Refusal::unless(self.rule(), self.premises(), held)?;
        let Bundle { obligations, credits } = held;
        Ok(match self {
            Self::Intro => Bundle { obligations: obligations + 1, credits: credits + 1 },
            Self::Cancel => Bundle { obligations: obligations - 1, credits: credits - 1 },
        })
    }
}

/// The rule for the real step at a node of a paper program.
pub fn real_rule(op: &Op) -> &'static str {
    match op {
        Op::Fork(_) => "RA-ST-Fork",
        Op::Loop { .. } => "RA-ST-Loop",
        Op::Exit => "RA-TP-Exit",
        Op::Done { .. } => "RA-TP-ThreadTerm",
        _ => "RA-ST-Seq",
    }
}

/// What that rule asks of the bundle. `share` matters only at a fork.
pub fn premises(op: &Op, share: Bundle) -> Vec<Premise> {
    match op {
        Op::Fork(_) => vec![Premise::Share(share)],
        Op::Loop { .. } => vec![Premise::NoObligation, Premise::Credit],
        Op::Done { .. } => vec![Premise::NoObligation],
        _ => vec![],
    }
}

/// What a parent has left once its child has taken a share of what it held.
pub fn kept(held: Bundle, share: Bundle) -> Bundle {
    Bundle { obligations: held.obligations - share.obligations, credits: held.credits - share.credits }
}

impl Premise {
    pub fn holds(self, held: Bundle) -> bool {
        match self {
            Self::NoObligation => held.obligations == 0,
            Self::Obligation => held.obligations >= 1,
            Self::Credit => held.credits >= 1,
            Self::Share(share) => share.obligations <= held.obligations && share.credits <= held.credits,
        }
    }
}

impl Refusal {
    fn unless(rule: &'static str, premises: Vec<Premise>, held: Bundle) -> Result<(), Self> {
        match premises.into_iter().find(|premise| !premise.holds(held)) {
            Some(premise) => Err(Self { rule, premise, held }),
            None => Ok(()),
        }
    }

    /// Why the real step at a node is refused, if it is.
    pub fn of_real_step(op: &Op, held: Bundle, share: Bundle) -> Option<Self> {
        Self::unless(real_rule(op), premises(op, share), held).err()
    }

    /// The ghost step that, repeated, frees a thread that is stuck at a node. `None` if it is stuck for good.
    pub fn way_out(op: &Op, held: Bundle) -> Option<GhostStep> {
        // Ghost steps keep the difference of the two counts, so only cancelling can ever help.
        let spare = u64::from(matches!(op, Op::Loop { .. }));
        (held.credits >= held.obligations + spare).then_some(GhostStep::Cancel)
    }
}
