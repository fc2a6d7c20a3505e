//! Who owes what in a real run, by the same rules as the check.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use busywait_kernel::certificate::Bag;

use crate::limits;
use crate::semantics::program::{Cell, VariableKind};
use crate::semantics::{Outcome, Position, Program, State, Step, ThreadId};
use crate::signals::explain::scene::Scene;
use crate::signals::explain::words::{name, names, times};
use crate::signals::views::decide::{Effort, Finding, decide};
use crate::signals::views::meaning::{Annotation, Breach, Halt, Level, Member, Signals};
use crate::signals::views::rules::{first_shares, handed_over, owed_after, together};
use crate::syntax::Diagnostic;

/// What one call may spend on annotations, so that stepping stays quick.
pub(super) const WORK: u64 = 2 * limits::STEP_WORK as u64;
/// Up to this many obligations of one signal are listed one by one.
const TOKENS: u64 = 5;
/// The most cells whose last writer is kept.
const REMEMBERED: usize = 256;

/// The obligations of a run at one point. Clones share all their data.
///
/// Annotations never change what a program does, so a step that breaks a rule is followed all the same:
/// an obligation that is discharged is owed no longer, and one whose owner has ended is owed by nobody.
#[derive(Clone, Debug, Default)]
pub struct Owners {
    /// Only the threads that owe something.
    pub(super) owed: Rc<BTreeMap<ThreadId, Bag>>,
    pub(super) counts: Rc<Bag>,
    /// The thread that last changed each cell.
    pub(super) writers: Rc<BTreeMap<Cell, ThreadId>>,
    breach: Option<Rc<Diagnostic>>,
    /// The levels that the check finds for mutexes and joins.
    found: Rc<OnceCell<Vec<Level>>>,
}

/// One signal on the ladder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rung {
    pub name: String,
    /// Its obligations. It is set if there are none.
    pub count: u64,
    /// `None` where it faults, as that of a set signal may.
    pub level: Option<Level>,
    /// How many of the obligations each thread owes.
    pub owners: Vec<(ThreadId, u64)>,
}

impl Owners {
    pub fn new(program: &Program) -> Self {
        crate::needs::memory();
        let signals = Signals::new(program, WORK);
        let (counts, halt) = counts_in(&signals, &program.code.initial_memory);
        let mut owners = Self { counts: counts.into(), ..Self::default() };
        // Where the shares do not add up, each thread still gets what it can.
        let mut rest = (*owners.counts).clone();
        for (id, thread) in (0..).zip(&program.code.threads) {
            let share =
                handed_over(&signals, thread, &rest, &program.code.initial_memory).unwrap_or_default();
            rest = rest.minus(&share);
            owners.set_owed(id, share);
        }
        if program.code.has_main() {
            owners.set_owed(0, rest);
        }
        let halt = halt.or_else(|| first_shares(&signals, &owners.counts).err());
        owners.breach = halt.and_then(|halt| owners.describe(&signals, None, halt));
        owners
    }

    /// Follows a step. `state` is as it is afterwards.
    pub fn after(&self, program: &Program, step: &Step, state: &State) -> Self {
        crate::needs::memory();
        let (mut next, id) = (Self { breach: None, ..self.clone() }, step.turn.thread);
        if state.outcome == Outcome::Exited {
            next.owed = Rc::default();
        }
        if matches!(state.outcome, Outcome::Exited | Outcome::Faulted) {
            return next;
        }
        let signals = Signals::new(program, WORK);
        let mut halt = step.ghost_fault.map(|fault| Breach::Faults(Annotation::GhostCode, fault).into());
        let mut changes = step.writes.iter().filter(|write| write.old != write.new).peekable();
        if changes.peek().is_some() {
            if program.code.initial_memory.len() <= REMEMBERED {
                Rc::make_mut(&mut next.writers).extend(changes.map(|write| (write.cell, id)));
            }
            let broken = match handed_lock(program, step, state) {
                Some((released, receiver)) => {
                    next.write(&signals, id, &released).or(next.write(&signals, receiver, &state.memory))
                }
                None => next.write(&signals, id, &state.memory),
            };
            halt = halt.or(broken);
        }
        if let Some(child) = step.forked {
            halt = halt.or(next.fork(&signals, id, child, state).err());
        } else if !state.pool.contains_key(&id) {
            halt = halt.or(next.owed.get(&id).map(|owed| Breach::EndsOwing(owed.clone()).into()));
            next.set_owed(id, Bag::default());
        }
        next.breach = halt.and_then(|halt| self.describe(&signals, Some((id, step.position)), halt));
        next
    }

    /// The rule that the last step broke, or that the start does.
    pub fn breach(&self) -> Option<&Diagnostic> {
        self.breach.as_deref()
    }

    /// The name of each obligation of a thread. Many of one signal are a single entry, such as `100 * s`.
    pub fn owes(&self, program: &Program, thread: ThreadId) -> Vec<String> {
        crate::needs::memory();
        let Some(owed) = self.owed.get(&thread) else { return vec![] };
        let signals = Signals::new(program, WORK);
        let tokens = |(member, count)| match name(&signals, member) {
            name if count <= TOKENS => vec![name; count as usize],
            name => vec![times(count, name)],
        };
        owed.iter().flat_map(tokens).collect()
    }

    /// The same in short, with three or more neighbours in a family as `s[3..9]`.
    pub fn owes_briefly(&self, program: &Program, thread: ThreadId) -> Vec<String> {
        self.owed.get(&thread).map_or(vec![], |owed| names(&Signals::new(program, WORK), owed))
    }

    /// Every signal, the highest level first.
    pub fn ladder(&self, program: &Program, state: &State) -> Vec<Rung> {
        let (signals, mut owners) = (Signals::new(program, WORK), self.by_signal());
        self.find_levels(program);
        let rung = |member| Rung {
            name: name(&signals, member),
            count: self.counts.count(member),
            level: self.level(&signals, member, state),
            owners: owners.remove(&member).unwrap_or_default(),
        };
        let mut rungs: Vec<Rung> = signals.all().map(rung).collect();
        rungs.sort_by_key(|rung| std::cmp::Reverse(rung.level));
        rungs
    }

    /// Only the ladder asks for this, so that a run alone never needs the check.
    fn find_levels(&self, program: &Program) {
        self.found.get_or_init(|| {
            let needs_levels = program.annotations.signals.iter().any(|signal| signal.has_found_level());
            let proof = needs_levels.then(|| program.lowered(program.options.for_proof()).ok()).flatten();
            match proof.map(|proof| decide(&proof, Effort::up_to(WORK)).finding) {
                Some(Finding::Loops(loops)) => loops.levels.found,
                _ => vec![],
            }
        });
    }

    /// `None` where it faults, or has not been found.
    pub(super) fn level(&self, signals: &Signals, member: Member, state: &State) -> Option<Level> {
        let written = (!signals.budget.is_spent()).then(|| signals.level(member, &state.memory))?.ok()?;
        written.or_else(|| self.found.get()?.get(member as usize).copied())
    }

    pub(super) fn by_signal(&self) -> BTreeMap<Member, Vec<(ThreadId, u64)>> {
        let mut owners: BTreeMap<Member, Vec<_>> = BTreeMap::new();
        for (&thread, owed) in self.owed.iter() {
            owed.iter().for_each(|(member, count)| owners.entry(member).or_default().push((thread, count)));
        }
        owners
    }

    pub(super) fn owed_by(&self, thread: ThreadId) -> Bag {
        self.owed.get(&thread).cloned().unwrap_or_default()
    }

    fn set_owed(&mut self, thread: ThreadId, owed: Bag) {
        if owed.is_empty() && self.owed.contains_key(&thread) {
            Rc::make_mut(&mut self.owed).remove(&thread);
        } else if !owed.is_empty() && self.owed.get(&thread) != Some(&owed) {
            Rc::make_mut(&mut self.owed).insert(thread, owed);
        }
    }

    fn fork(
        &mut self,
        signals: &Signals,
        parent: ThreadId,
        child: ThreadId,
        state: &State,
    ) -> Result<(), Halt> {
        let (owed, thread) = (self.owed_by(parent), &state.pool[&child]);
        let handed = handed_over(signals, thread, &owed, &state.memory)?;
        self.set_owed(parent, owed.minus(&handed));
        self.set_owed(child, handed);
        match signals.program.code.fork_of(thread.position) {
            Some((at, fork)) if fork.in_loop.is_some() => Err(Breach::ForkInLoop(at).into()),
            _ => Ok(()),
        }
    }

    fn write(&mut self, signals: &Signals, writer: ThreadId, memory: &[i64]) -> Option<Halt> {
        let ((counts, halt), owed) = (counts_in(signals, memory), self.owed_by(writer));
        let broken = owed_after(&owed, &self.counts, &counts).err();
        self.set_owed(
            writer,
            together(&owed, &counts.minus(&self.counts)).minus(&self.counts.minus(&counts)),
        );
        if broken.is_some() {
            // What the step discharged without owing it is taken from the others.
            let mut rest = counts.minus(&self.owed_by(writer));
            for (&thread, owed) in self.owed.clone().iter().filter(|(thread, _)| **thread != writer) {
                self.set_owed(thread, owed.intersection(&rest));
                rest = rest.minus(owed);
            }
        }
        if counts != *self.counts {
            self.counts = counts.into();
        }
        halt.or(broken)
    }

    fn describe(
        &self,
        signals: &Signals,
        thread: Option<(ThreadId, Position)>,
        halt: Halt,
    ) -> Option<Rc<Diagnostic>> {
        // A program in which the user wrote no signal is not being proved, so it is not held to the proof's rules.
        signals.program.annotations.has_written_signals().then_some(())?;
        let Halt::Breach(breach) = halt else {
            let message = "The signals take more than the limit on work for one step, so what is shown of them is incomplete.";
            let position = thread.map_or(signals.program.code.entry, |(_, position)| position);
            return Some(Diagnostic::warning("limit", signals.program.node(position).span, message).into());
        };
        let owed = thread.map(|(id, _)| self.owed_by(id)).unwrap_or_default();
        let thread = thread.map(|(id, position)| (format!("thread {id}"), position));
        Some(Scene { signals, thread, owed: &owed, counts: &self.counts }.diagnostic(&breach).into())
    }
}

/// A `fifo` or `weak` lock goes straight to a waiting thread. To the signals, it is first released and then taken.
/// Gives the memory in between, and that thread.
fn handed_lock(program: &Program, step: &Step, state: &State) -> Option<(Vec<i64>, ThreadId)> {
    let code = &program.code;
    let mut queues =
        code.queues.iter().filter(|it| code.variables[it.lock as usize].kind != VariableKind::Condition);
    queues.find_map(|queue| {
        let (lock, places) = (&code.variables[queue.lock as usize], &code.variables[queue.places as usize]);
        let left = step
            .writes
            .iter()
            .find(|it| places.cells().contains(&(it.cell as usize)) && it.old > 0 && it.new == 0)?;
        let cell = lock.first_cell + (left.cell - places.first_cell) / queue.seats;
        let mut before = state.clone();
        step.writes.iter().for_each(|write| before.memory[write.cell as usize] = write.old);
        let still_waiting = program.queue_of(cell, state);
        let receiver = program.queue_of(cell, &before).into_iter().find(|id| !still_waiting.contains(id))?;
        let mut released = state.memory.clone();
        released[cell as usize] += if lock.kind == VariableKind::Mutex { -1 } else { 1 };
        Some((released, receiver))
    })
}

/// Unlike the check it goes on past a fault, and takes a signal whose meaning faults as set.
fn counts_in(signals: &Signals, memory: &[i64]) -> (Bag, Option<Halt>) {
    let (mut counts, mut first_halt) = (vec![], None);
    for member in signals.all().take_while(|_| !signals.budget.is_spent()) {
        let count = signals.count(member, memory);
        let level = if matches!(count, Ok(1..)) { signals.level(member, memory).err() } else { None };
        counts.push((member..member + 1, count.clone().unwrap_or(0)));
        first_halt = first_halt.or(count.err()).or(level);
    }
    (Bag::from_runs(counts), first_halt)
}
