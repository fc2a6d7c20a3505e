//! The conditions under which an outline proves a program, for all values of its parameters at once.
//!
//! This folder and the solver are trusted. Only [`check`] makes a [`Checked`], and it takes nothing from the
//! guessing but the outline itself. `docs/outlines.md` has the argument for why the conditions are enough.

mod expression;
mod loops;
mod rules;
mod signals;
mod start;
mod step;
mod system;
mod threads;

use std::rc::Rc;

use busywait_lang::semantics::Position;
use busywait_lang::semantics::program::{BodyId, Expr, Owing};
use busywait_lang::syntax::Span;
use busywait_solver::{Answer, Solver, Term};

pub use expression::Fault;
pub use loops::{Loops, Wait};
pub use rules::Transfer;
pub use signals::Level;
pub use system::{State, System, Unsupported};

/// The solver's budget for one condition.
pub const QUERY_WORK: u64 = 2_000_000;

/// Where a fact holds: for each thread at a position, or else always.
pub type Scope = Option<Position>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub scope: Scope,
    pub claim: Claim,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The expression is true, and does not fault.
    Holds(Expr),
    /// Of this signal or family the thread owes exactly these.
    Owes(u32, Vec<Owing>),
}

/// Why something may be assumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ground {
    /// Variables are in range, and a thread owes between none and all of a signal's count.
    Ranges,
    /// The step is taken, and does not fault.
    Step,
    /// What two threads owe fits into the count together.
    Separation,
    /// Two threads are not the same thread, and a child has been forked.
    Identity,
}

/// What a condition assumes: some formulas, and the outline in some states.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Situation {
    pub given: Vec<(Ground, Term)>,
    pub known: Vec<(Scope, State)>,
}

/// What a condition is for. A step goes by the position where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Declaration(Span),
    /// A fact holds at the start.
    Start,
    /// A fact holds after a thread's own step, or after any step if it is an invariant.
    Step(Position),
    /// A fact holds in a new child.
    Fork(Position),
    /// A fact survives this step of another thread.
    Interference(Position),
    /// A written assertion where no thread rests, by its number.
    Passing(usize),
    InitialOwing(BodyId),
    Unowned(u32),
    SignalFaults(u32),
    GhostFault(Position),
    SetsUnowed(Position, u32),
    GivesUnowed(Position),
    EndsOwing(Position, u32),
    ForkInLoop(Position),
    Fault(Position, Fault),
    Exclusion(Position, Position),
    /// The step moves a variable only one way, and not past a bound.
    Monotone(Position),
    /// The steps that start with this one cannot be taken once some variables are still.
    Impossible(Position),
    Waits(Position),
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub kind: Kind,
    pub situation: Rc<Situation>,
    pub goal: Term,
}

pub trait Oracle {
    /// Whether the goal follows from the situation. It may say no when it does not know.
    fn holds(&mut self, system: &mut System, condition: &Condition) -> bool;
}

/// A condition that was shown, with the facts that it assumed and the solver's lemmas.
pub struct Shown {
    pub condition: Condition,
    /// The fact that it keeps true, if it is about one.
    pub fact: Option<usize>,
    /// Each is a fact's number, the entry of [`Situation::known`] that it was used for, and its meaning there.
    pub assumed: Vec<(usize, usize, Term)>,
    pub lemmas: Vec<Term>,
}

/// An outline that holds in every run, and what follows from it.
pub struct Checked {
    loops: Loops,
    open: Vec<Kind>,
    shown: Vec<Shown>,
}

impl Checked {
    /// Whether every fair run ends, or has infinitely many `progress` steps.
    pub fn terminates(&self) -> bool {
        self.loops.unjustified.is_empty()
    }

    pub fn loops(&self) -> &Loops {
        &self.loops
    }

    /// The faults, and the pairs of critical sections, that are not ruled out.
    pub fn open(&self) -> &[Kind] {
        &self.open
    }

    pub fn shown(&self) -> &[Shown] {
        &self.shown
    }
}

/// Decides with all the facts of an outline.
struct Decider<'a> {
    outline: &'a [Fact],
    shown: Vec<Shown>,
}

impl Decider<'_> {
    fn decide(&mut self, system: &mut System, condition: &Condition, fact: Option<usize>) -> bool {
        if condition.goal == Term::TRUE || waived(condition.kind) {
            return true;
        }
        let (mut solver, mut assumed) = (Solver::new(4 * QUERY_WORK), vec![]);
        for (entry, (scope, state)) in condition.situation.known.iter().enumerate() {
            for (number, fact) in self.outline.iter().enumerate().filter(|(_, fact)| fact.scope == *scope) {
                assumed.push((number, entry, system.meaning(&fact.claim, state)));
            }
        }
        condition.situation.given.iter().for_each(|given| solver.assume(given.1));
        assumed.iter().for_each(|assumed| solver.assume(assumed.2));
        solver.assume(system.terms.not(condition.goal));
        let holds = matches!(solver.check(&mut system.terms), Answer::Unsatisfiable(_));
        if holds {
            self.shown.push(Shown {
                condition: condition.clone(),
                fact,
                assumed,
                lemmas: solver.lemmas().to_vec(),
            });
        }
        holds
    }
}

impl Oracle for Decider<'_> {
    fn holds(&mut self, system: &mut System, condition: &Condition) -> bool {
        self.decide(system, condition, None)
    }
}

/// Checks that each fact is kept true and that each step obeys the rules. Returns the first condition that fails.
pub fn check(system: &mut System, outline: &[Fact]) -> Result<Checked, Condition> {
    let mut decider = Decider { outline, shown: vec![] };
    for (number, fact) in outline.iter().enumerate() {
        for transfer in system.transfers(fact.scope).iter() {
            let condition = transfer.condition(system, &fact.claim);
            if !decider.decide(system, &condition, Some(number)) {
                return Err(condition);
            }
        }
    }
    if let Some(broken) = system.rules().into_iter().find(|rule| !decider.holds(system, rule)) {
        return Err(broken);
    }
    let loops = Loops::examine(system, &mut decider);
    let open = system
        .safety()
        .into_iter()
        .filter(|goal| !decider.holds(system, goal))
        .map(|goal| goal.kind)
        .collect();
    if system.unsupported.is_some() || system.terms.has_overflowed() {
        return Err(Condition { kind: Kind::Start, situation: Rc::default(), goal: Term::FALSE });
    }
    Ok(Checked { loops, open, shown: decider.shown })
}

#[cfg(test)]
thread_local! {
    /// The tests switch off each kind of condition in turn, and expect a wrong proof.
    pub static WAIVED: std::cell::Cell<fn(Kind) -> bool> = const { std::cell::Cell::new(|_| false) };
}

#[cfg(test)]
pub fn waived(kind: Kind) -> bool {
    WAIVED.get()(kind)
}

#[cfg(not(test))]
pub fn waived(_: Kind) -> bool {
    false
}
