//! What one step may do with obligations. The search applies this to views, and `Owners` to a real run.

use busywait_kernel::certificate::Bag;

use super::meaning::{Annotation, Breach, Halt, Signals};
use crate::semantics::Thread;
use crate::semantics::program::{Meaning, Owing};

/// What the soundness argument rests on. The tests switch off each in turn, and expect the search to accept
/// a wrong proof, and the kernel to refuse it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    OnlyOwnerSets,
    DischargesOnlyItsShare,
    GivesOnlyOwed,
    EndsOwingNothing,
    EveryObligationHasAnOwner,
    NoForkInLoop,
    AnnotationsEvaluate,
    GhostFaultsEndNothing,
    CountsAreNotNegative,
    UnsettingTakesOn,
    OthersInterfere,
    SharesOfOneCountInterfere,
    AlikeThreadsInterfere,
    LoopsWait,
    WaitsStrictlyBelow,
    RemainderWaitsToo,
}

#[cfg(test)]
thread_local! {
    pub static SWITCHED_OFF: std::cell::Cell<Option<Premise>> = const { std::cell::Cell::new(None) };
}

impl Premise {
    #[cfg(not(test))]
    pub fn applies(self) -> bool {
        true
    }

    #[cfg(test)]
    pub fn applies(self) -> bool {
        SWITCHED_OFF.get() != Some(self)
    }

    pub fn require(self, holds: bool, breach: impl FnOnce() -> Breach) -> Result<(), Halt> {
        if holds || !self.applies() { Ok(()) } else { Err(breach().into()) }
    }
}

/// Shares of one count cannot overflow, since the count is a 64-bit integer.
pub fn together(left: &Bag, right: &Bag) -> Bag {
    left.plus(right).unwrap_or_else(|| left.union(right))
}

/// What a thread owes after its step has changed the counts from `before` to `after`.
pub fn owed_after(owed: &Bag, before: &Bag, after: &Bag) -> Result<Bag, Halt> {
    let discharged = before.minus(after);
    if let Some(member) = discharged.minus(owed).members().next() {
        let premise =
            if owed.contains(member) { Premise::DischargesOnlyItsShare } else { Premise::OnlyOwnerSets };
        premise.require(false, || Breach::SetsUnowed { member, amount: discharged.count(member) })?;
    }
    let kept = owed.minus(&discharged);
    Ok(if Premise::UnsettingTakesOn.applies() { together(&kept, &after.minus(before)) } else { kept })
}

/// What a new thread gets from a parent that owes `owed`. It has a copy of the parent's locals.
pub fn handed_over(signals: &Signals, child: &Thread, owed: &Bag, memory: &[i64]) -> Result<Bag, Halt> {
    let mut handed = Bag::default();
    for clause in signals.program.annotations.owing(signals.program.node(child.position).body) {
        let is_counted = matches!(signals.declarations()[clause.signal as usize].meaning, Meaning::Counts(_));
        // A signal with one obligation may be named twice.
        let left = if is_counted { owed.minus(&handed) } else { owed.clone() };
        let given = named_by(signals, clause, left, &child.locals, memory)?;
        signals.budget.spend(1 + owed.size() + handed.size() + given.size())?;
        handed = if is_counted { together(&handed, &given) } else { handed.union(&given) };
    }
    Ok(handed)
}

/// What one clause after `owing` takes out of `left`.
pub fn named_by(
    signals: &Signals,
    clause: &Owing,
    left: Bag,
    locals: &[i64],
    memory: &[i64],
) -> Result<Bag, Halt> {
    let what = Annotation::Owing(clause.span);
    let amount = clause.count.as_ref().map_or(Ok(1), |count| signals.natural(what, count, locals, memory))?;
    let value = |expr| signals.evaluate(what, expr, locals, memory);
    let indices = clause.indices.iter().map(|it| Ok((value(it.low())?, value(it.high())?)));
    let indices = indices.collect::<Result<Vec<_>, Halt>>()?;
    let named = signals.named(clause.signal, &indices);
    // Where an index is left out, the clause stands for the members that the parent owes, if it owes any.
    let is_bare = indices.len() < signals.declarations()[clause.signal as usize].indices.len();
    let members = named.clone().unwrap_or_default();
    let members = if is_bare && members.meets(&left) { members.intersection(&left) } else { members };
    let wanted = Bag::from_runs(members.runs().map(|(run, _)| (run, amount)));
    let is_owed = named.is_some() && wanted.fits_in(&left) && !(is_bare && members.is_empty());
    let (signal, shown) = (clause.signal, wanted.clone());
    Premise::GivesOnlyOwed.require(is_owed, || Breach::GivesUnowed {
        clause: clause.span,
        signal,
        indices,
        wanted: shown,
        left,
    })?;
    Ok(wanted)
}

/// What each thread owes at the start. Declared threads take their `owing` in order, and the main thread
/// has the rest.
pub fn first_shares(signals: &Signals, counts: &Bag) -> Result<Vec<Bag>, Halt> {
    let (code, mut rest, mut shares) = (&signals.program.code, counts.clone(), vec![]);
    for thread in &code.threads {
        let share = handed_over(signals, thread, &rest, &code.initial_memory)?;
        rest = rest.minus(&share);
        shares.push(share);
    }
    if code.has_main() {
        shares[0] = rest;
    } else {
        Premise::EveryObligationHasAnOwner.require(rest.is_empty(), || Breach::EndsOwing(rest))?;
    }
    Ok(shares)
}
