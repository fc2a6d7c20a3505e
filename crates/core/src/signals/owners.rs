//! Who owes what in a real run, by the same rules as the check.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::explain::Scene;
use super::explain::words::{fork_at, name, names};
use super::trusted::budget::Budget;
use super::trusted::meaning::{Level, Member, Signals};
use super::trusted::rules::{Breach, Halt, handed_over, owed_after};
use super::trusted::set::Set;
use crate::limits;
use crate::semantics::{Outcome, Position, Program, Rule, State, Step, Thread, ThreadId};
use crate::syntax::Diagnostic;

/// The obligations of a run at one point. Clones share all their data.
///
/// Annotations never change what a program does, so a step that breaks a rule is followed all the same:
/// a signal that is set is owed no longer, and one whose owner has ended is owed by nobody.
#[derive(Clone, Debug, Default)]
pub struct Owners {
    /// Only the threads that owe something.
    owed: Rc<BTreeMap<ThreadId, Set>>,
    unset: Rc<Set>,
    breach: Option<Rc<Diagnostic>>,
}

/// One signal on the ladder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rung {
    pub name: String,
    pub is_set: bool,
    /// `None` where it faults, as that of a set signal may.
    pub level: Option<Level>,
    pub owner: Option<ThreadId>,
}

/// What one call may spend on annotations, so that stepping stays quick.
pub(super) fn budget() -> Budget {
    Budget::new(2 * limits::STEP_WORK as u64, 0)
}

impl Owners {
    pub fn new(program: &Program) -> Self {
        let (budget, mut owners) = (budget(), Self::default());
        let signals = Signals::new(program, &budget);
        let (unset, halt) = unset_in(&signals, &program.code.initial_memory);
        owners.breach = halt.and_then(|halt| owners.describe(&signals, 0, program.code.entry, halt));
        owners.set_owed(0, unset.clone());
        owners.unset = unset.into();
        owners
    }

    /// Follows a step. `thread` is as it was before that step, and `state` as it is afterwards.
    pub fn after(&self, program: &Program, thread: &Thread, step: &Step, state: &State) -> Self {
        let mut next = Self { breach: None, ..self.clone() };
        if state.outcome == Outcome::Exited {
            next.owed = Rc::default();
        }
        if matches!(state.outcome, Outcome::Exited | Outcome::Faulted) {
            return next;
        }
        let budget = budget();
        let signals = Signals::new(program, &budget);
        let halt = if step.rule == Rule::ThreadTerm {
            next.set_owed(step.turn.thread, Set::default());
            self.owed.contains_key(&step.turn.thread).then_some(Halt::Breach(Breach::EndsOwing))
        } else if let Some(child) = step.forked {
            next.fork(&signals, thread, (step.turn.thread, child), &state.memory).err()
        } else if step.writes.iter().any(|write| write.old != write.new) {
            next.write(&signals, step.turn.thread, &state.memory)
        } else {
            None
        };
        next.breach = halt.and_then(|halt| self.describe(&signals, step.turn.thread, step.position, halt));
        next
    }

    /// The rule that the last step broke, or that the initial memory does.
    pub fn breach(&self) -> Option<&Diagnostic> {
        self.breach.as_deref()
    }

    /// The names of the signals that a thread owes, each member of a family on its own.
    pub fn owes(&self, program: &Program, thread: ThreadId) -> Vec<String> {
        let Some(owed) = self.owed.get(&thread) else { return vec![] };
        let budget = budget();
        let signals = Signals::new(program, &budget);
        owed.iter().map(|member| name(&signals, member)).collect()
    }

    /// The same for people, with three or more neighbours in a family as `s[3..9]`.
    pub fn owes_briefly(&self, program: &Program, thread: ThreadId) -> Vec<String> {
        self.owed.get(&thread).map_or(vec![], |owed| names(&Signals::new(program, &budget()), owed))
    }

    /// Every signal, the highest level first.
    pub fn ladder(&self, program: &Program, state: &State) -> Vec<Rung> {
        let budget = budget();
        let signals = Signals::new(program, &budget);
        let owners = self.by_signal();
        let rung = |member| Rung {
            name: name(&signals, member),
            is_set: !self.unset.contains(member),
            level: if budget.is_spent() { None } else { signals.level(member, &state.memory).ok() },
            owner: owners.get(&member).copied(),
        };
        let mut rungs: Vec<Rung> = (0..signals.count()).map(rung).collect();
        rungs.sort_by_key(|rung| std::cmp::Reverse(rung.level));
        rungs
    }

    pub(super) fn unset(&self) -> &Set {
        &self.unset
    }

    pub(super) fn by_signal(&self) -> BTreeMap<Member, ThreadId> {
        self.owed.iter().flat_map(|(&thread, owed)| owed.iter().map(move |member| (member, thread))).collect()
    }

    pub(super) fn owed_by(&self, thread: ThreadId) -> Set {
        self.owed.get(&thread).cloned().unwrap_or_default()
    }

    fn set_owed(&mut self, thread: ThreadId, owed: Set) {
        if owed.is_empty() && self.owed.contains_key(&thread) {
            Rc::make_mut(&mut self.owed).remove(&thread);
        } else if !owed.is_empty() && self.owed.get(&thread) != Some(&owed) {
            Rc::make_mut(&mut self.owed).insert(thread, owed);
        }
    }

    fn fork(
        &mut self,
        signals: &Signals,
        before: &Thread,
        (parent, child): (ThreadId, ThreadId),
        memory: &[i64],
    ) -> Result<(), Halt> {
        let Some(fork) = fork_at(signals.program, before.position) else { return Ok(()) };
        let owed = self.owed_by(parent);
        let handed = handed_over(signals, before.position, &owed, &before.locals, memory)?;
        self.set_owed(parent, owed.minus(&handed));
        self.set_owed(child, handed);
        // A program with no signals is not being proved, so it is not held to the proof's rules.
        let is_proof = !signals.program.annotations.signals.is_empty();
        if is_proof && fork.in_loop.is_some() { Err(Halt::Breach(Breach::ForkInLoop)) } else { Ok(()) }
    }

    fn write(&mut self, signals: &Signals, writer: ThreadId, memory: &[i64]) -> Option<Halt> {
        let (unset, halt) = unset_in(signals, memory);
        let broken = owed_after(&self.owed_by(writer), &self.unset, &unset).err();
        if unset != *self.unset {
            let losers: Vec<_> =
                self.owed.iter().filter(|(_, owed)| !owed.minus(&unset).is_empty()).map(|it| *it.0).collect();
            for thread in losers {
                self.set_owed(thread, self.owed_by(thread).intersection(&unset));
            }
            self.set_owed(writer, self.owed_by(writer).union(&unset.minus(&self.unset)));
            self.unset = unset.into();
        }
        halt.or(broken)
    }

    fn describe(
        &self,
        signals: &Signals,
        thread: ThreadId,
        position: Position,
        halt: Halt,
    ) -> Option<Rc<Diagnostic>> {
        let Halt::Breach(breach) = halt else {
            let message = "The signals take more than the limit on work for one step, so what is shown of them is incomplete.";
            return Some(Diagnostic::warning("limit", signals.program.node(position).span, message).into());
        };
        let who = format!("thread {thread}");
        let scene = Scene { signals, who, position, owed: &self.owed_by(thread), unset: &self.unset };
        Some(scene.diagnostic(&breach).into())
    }
}

/// Unlike the check it goes on past a fault, and counts a signal whose meaning faults as set.
fn unset_in(signals: &Signals, memory: &[i64]) -> (Set, Option<Halt>) {
    let (mut unset, mut first_halt) = (Set::default(), None);
    for member in 0..signals.count() {
        match signals.is_set(member, memory) {
            Ok(true) => {}
            Ok(false) => _ = unset.insert(member),
            Err(halt @ Halt::Limit(_)) => return (unset, Some(halt)),
            Err(halt) => first_halt = first_halt.or(Some(halt)),
        }
    }
    let halt = first_halt.or_else(|| signals.lowest(&unset, memory).err());
    (unset, halt)
}
