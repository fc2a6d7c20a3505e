//! What one step may do with obligations. The check applies this to views, and `Owners` to a real run.

use super::budget::Limit;
use super::meaning::{Member, Signals};
use super::set::Set;
use crate::semantics::Fault;
use crate::semantics::Position;

/// A rule that one step breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    SetsUnowed(Member),
    /// `clause` counts the names after `owing`, and `index` is the value of its index.
    GivesUnowed {
        clause: usize,
        index: Option<i64>,
    },
    EndsOwing,
    ForkInLoop,
    SignalFaults(Annotation, Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation {
    Meaning(Member),
    Level(Member),
    Index { clause: usize },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    Breach(Breach),
    Limit(Limit),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Halt::Limit(limit)
    }
}

/// What the soundness argument rests on. The tests waive each in turn, and expect a wrong proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    OnlyOwnerSets,
    GivesOnlyOwed,
    EndsOwingNothing,
    NoForkInLoop,
    AnnotationsEvaluate,
    UnsettingTakesOn,
    OthersInterfere,
    LoopsWait,
    WaitsStrictlyBelow,
    RemainderWaitsToo,
}

#[cfg(test)]
thread_local! {
    pub static WAIVED: std::cell::Cell<Option<Premise>> = const { std::cell::Cell::new(None) };
}

impl Premise {
    #[cfg(not(test))]
    pub fn applies(self) -> bool {
        true
    }

    #[cfg(test)]
    pub fn applies(self) -> bool {
        WAIVED.get() != Some(self)
    }

    pub fn require(self, holds: bool, breach: Breach) -> Result<(), Halt> {
        if holds || !self.applies() { Ok(()) } else { Err(Halt::Breach(breach)) }
    }
}

/// What a thread owes after its step has changed the unset signals from `before` to `after`.
pub fn owed_after(owed: &Set, before: &Set, after: &Set) -> Result<Set, Halt> {
    let set = before.minus(after);
    if let Some(unowed) = set.minus(owed).first() {
        Premise::OnlyOwnerSets.require(false, Breach::SetsUnowed(unowed))?;
    }
    let kept = owed.minus(&set);
    Ok(if Premise::UnsettingTakesOn.applies() { kept.union(&after.minus(before)) } else { kept })
}

/// What a parent that owes `owed` hands to its child.
pub fn handed_over(
    signals: &Signals,
    fork: Position,
    owed: &Set,
    locals: &[i64],
    memory: &[i64],
) -> Result<Set, Halt> {
    let mut handed = Set::default();
    for (clause, owing) in signals.program.annotations.owing(fork).iter().enumerate() {
        let index = owing.index.as_ref();
        let index = index.map(|index| signals.evaluate(Annotation::Index { clause }, index, locals, memory));
        let index = index.transpose()?;
        let named = signals.named(owing.signal, index);
        Premise::GivesOnlyOwed.require(named.meets(owed), Breach::GivesUnowed { clause, index })?;
        let given = if Premise::GivesOnlyOwed.applies() { named.intersection(owed) } else { named };
        signals.budget.spend(1 + owed.words() + handed.words())?;
        handed = handed.union(&given);
    }
    Ok(handed)
}
