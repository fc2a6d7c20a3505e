//! The least sets of views and effects that cover every run.
//!
//! In every state that a run reaches, each thread with what it owes and has forked, together with the
//! memory, is one of the views; and each unset signal is owed by exactly one thread. No view holds two
//! threads.

use std::borrow::Cow;

use super::budget::{Budget, Limit};
use super::meaning::{Reading, Scratch, Signals};
use super::rules::{Breach, Halt, Premise, handed_over, owed_after};
use super::set::Set;
use super::table::Table;
use super::threads::{Authors, Birth, Identity, MAIN, Threads};
use crate::semantics::program::{Fork, Op};
use crate::semantics::{Effect as Request, Program, Stop, Thread, step_thread};

pub type ViewId = u32;
pub type MemoryId = u32;
pub type EffectId = u32;

/// What is stored for each, with room for tables that double and for the search for loops.
const VIEW_BYTES: usize = 100;
const ENTRY_BYTES: usize = 300;

/// The part of a view that no other thread can change.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Private {
    pub identity: Identity,
    pub thread: Thread,
    pub owed: Set,
    /// The ordinals of the children forked so far.
    pub forked: Set,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct View {
    pub private: u32,
    pub memory: MemoryId,
}

/// How a view was first reached. Only explanations read it.
#[derive(Clone, Copy)]
pub enum Origin {
    Start,
    Step(ViewId),
    Fork(ViewId),
    Interference(ViewId, EffectId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Change {
    pub before: MemoryId,
    pub after: MemoryId,
    pub is_progress: bool,
}

pub struct Effect {
    authors: Authors,
    sets: Set,
    /// Whether it waits in [`Views::spreading`].
    is_spreading: bool,
    /// Views whose steps make it. Only explanations read them.
    pub witnesses: Vec<ViewId>,
}

/// What is known of one memory.
pub struct Site {
    pub reading: Reading,
    /// The views with this memory that have been expanded.
    views: Vec<ViewId>,
    pub effects: Vec<EffectId>,
}

/// Why the views were not completed, and the view whose step was being taken, if any.
pub struct Halted {
    pub halt: Halt,
    pub view: Option<ViewId>,
}

pub struct Views<'a> {
    pub signals: Signals<'a>,
    pub threads: Threads,
    pub privates: Table<Private>,
    pub memories: Table<Vec<i64>>,
    pub sites: Vec<Site>,
    pub views: Table<View>,
    pub origins: Vec<Origin>,
    pub changes: Table<Change>,
    pub effects: Vec<Effect>,
    /// The memory that was read last, which is the one to blame if an annotation faults.
    pub last_read: Vec<i64>,
    /// The ends of the own steps that are not `progress`, view after view.
    steps: Vec<ViewId>,
    /// Where each expanded view's steps start, and where the last one's end.
    step_starts: Vec<u32>,
    /// The effects that have gained an author since they were last applied.
    spreading: Vec<EffectId>,
}

impl<'a> Views<'a> {
    pub fn new(program: &'a Program, budget: &'a Budget) -> Self {
        Self {
            signals: Signals::new(program, budget),
            threads: Threads::new(),
            privates: Table::default(),
            memories: Table::default(),
            sites: vec![],
            views: Table::default(),
            origins: vec![],
            changes: Table::default(),
            effects: vec![],
            last_read: vec![],
            steps: vec![],
            step_starts: vec![0],
            spreading: vec![],
        }
    }

    /// Says whether the views are complete. If not, `pause` work has been spent, and another call goes on.
    pub fn grow(&mut self, pause: u64) -> Result<bool, Halted> {
        if self.views.count() == 0 {
            self.start().map_err(|halt| Halted { halt, view: None })?;
        }
        while self.signals.budget.work() < pause {
            let next = self.step_starts.len() as ViewId - 1;
            if next < self.views.count() {
                self.expand(next).map_err(|halt| Halted { halt, view: Some(next) })?;
            } else if let Some(effect) = self.spreading.pop() {
                self.spread(effect).map_err(|limit| Halted { halt: limit.into(), view: None })?;
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn private(&self, view: ViewId) -> &Private {
        &self.privates[self.views[view].private]
    }

    pub fn memory(&self, view: ViewId) -> &[i64] {
        &self.memories[self.views[view].memory]
    }

    pub fn site(&self, view: ViewId) -> &Site {
        &self.sites[self.views[view].memory as usize]
    }

    /// Where the thread's own steps lead, `progress` aside.
    pub fn own_steps(&self, view: ViewId) -> &[ViewId] {
        &self.steps[self.step_starts[view as usize] as usize..self.step_starts[view as usize + 1] as usize]
    }

    /// Where other threads' steps lead, `progress` aside. The views must be complete.
    pub fn interferences(&self, view: ViewId) -> impl Iterator<Item = (EffectId, ViewId)> {
        let effects = &self.site(view).effects;
        let counts =
            move |&effect: &EffectId| !self.changes[effect].is_progress && self.disturbs(effect, view);
        effects.iter().copied().filter(counts).map(move |effect| {
            let disturbed = View { memory: self.changes[effect].after, ..self.views[view] };
            (effect, self.views.find(&disturbed).expect("the views are closed under effects"))
        })
    }

    fn start(&mut self) -> Result<(), Halt> {
        let program = self.signals.program;
        let memory = self.add_memory(program.code.initial_memory.clone())?;
        let owed = self.sites[memory as usize].reading.unset.clone();
        let main =
            Private { identity: MAIN, thread: program.code.threads[0].clone(), owed, forked: Set::default() };
        self.add(main, memory, Origin::Start)?;
        Ok(())
    }

    fn expand(&mut self, view: ViewId) -> Result<(), Halt> {
        let private = self.private(view);
        match &self.signals.program.code.nodes[private.thread.position as usize].op {
            Op::Done { .. } => {
                Premise::EndsOwingNothing.require(private.owed.is_empty(), Breach::EndsOwing)?
            }
            op => {
                let branches = if let Op::Either { branches } = op { branches.len() } else { 1 };
                for branch in 0..branches {
                    match self.step(view, op, branch) {
                        Err(Halt::Breach(Breach::SignalFaults(..)))
                            if !Premise::AnnotationsEvaluate.applies() => {}
                        result => result?,
                    }
                }
            }
        }
        self.step_starts.push(self.steps.len() as u32);
        let site = self.views[view].memory as usize;
        self.sites[site].views.push(view);
        for number in 0..self.sites[site].effects.len() {
            self.interfere(self.sites[site].effects[number], view)?;
        }
        Ok(())
    }

    fn step(&mut self, view: ViewId, op: &Op, branch: usize) -> Result<(), Halt> {
        let (budget, before) = (self.signals.budget, self.views[view].memory);
        let mut private = self.private(view).clone();
        let mut memory = Scratch(Cow::Borrowed(self.memory(view)));
        let step =
            match step_thread(&self.signals.program.code, &mut private.thread, &mut memory, branch as u32) {
                Err(Stop::Limit(_)) => return Err(Limit::Step.into()),
                Err(Stop::Fault(fault)) => return Ok(budget.spend(30 + fault.work)?),
                Ok(step) => step,
            };
        let copied = if matches!(memory.0, Cow::Owned(_)) { memory.0.len() } else { 0 };
        budget.spend(30 + step.work + copied + private.thread.locals.len() + private.owed.words())?;
        if step.effect == Request::Exit {
            return Ok(());
        }
        let after = if let Cow::Owned(memory) = memory.0 { self.add_memory(memory)? } else { before };
        if after != before {
            let [from, to] = [before, after].map(|memory| &self.sites[memory as usize].reading.unset);
            budget.spend(from.words() + to.words())?;
            private.owed = owed_after(&private.owed, from, to)?;
            self.add_effect(Change { before, after, is_progress: step.progress }, view)?;
        }
        if let (Op::Fork(fork), Request::Fork(child)) = (op, step.effect) {
            self.fork(view, fork, &mut private, child)?;
        }
        let next = self.add(private, after, Origin::Step(view))?;
        if !step.progress {
            budget.store(8)?;
            self.steps.push(next);
        }
        Ok(())
    }

    /// Gives the child its first view, and brings `parent` up to date.
    fn fork(&mut self, view: ViewId, fork: &Fork, parent: &mut Private, thread: Thread) -> Result<(), Halt> {
        let before = &self.privates[self.views[view].private].thread;
        let rounds = fork.for_slots.iter().map(|&slot| before.locals[slot as usize]).collect();
        let identity = self.threads.child(Birth { parent: parent.identity, fork: before.position, rounds });
        // The second half follows from the first. It is the half that identities rest on.
        let happens_once = fork.in_loop.is_none() & parent.forked.insert(self.threads.ordinal(identity));
        Premise::NoForkInLoop.require(happens_once, Breach::ForkInLoop)?;
        let owed =
            handed_over(&self.signals, before.position, &parent.owed, &before.locals, self.memory(view))?;
        parent.owed = parent.owed.minus(&owed);
        let child = Private { identity, thread, owed, forked: Set::default() };
        self.add(child, self.views[view].memory, Origin::Fork(view))?;
        Ok(())
    }

    /// Another thread cannot set what this one owes: its own view would break `sets-unowed` first.
    fn disturbs(&self, effect: EffectId, view: ViewId) -> bool {
        let (effect, private) = (&self.effects[effect as usize], self.private(view));
        !effect.sets.meets(&private.owed)
            && self.threads.reach(&effect.authors, private.identity).includes(&private.forked)
            && Premise::OthersInterfere.applies()
    }

    fn interfere(&mut self, effect: EffectId, view: ViewId) -> Result<(), Limit> {
        self.signals.budget.spend(8 + self.effects[effect as usize].sets.words() + self.threads.height())?;
        if self.disturbs(effect, view) {
            let disturbed = View { memory: self.changes[effect].after, ..self.views[view] };
            self.add_view(disturbed, Origin::Interference(view, effect))?;
        }
        Ok(())
    }

    /// Applies an effect to the views that were expanded before it had all its authors.
    fn spread(&mut self, effect: EffectId) -> Result<(), Limit> {
        self.effects[effect as usize].is_spreading = false;
        let site = self.changes[effect].before as usize;
        (0..self.sites[site].views.len())
            .try_for_each(|number| self.interfere(effect, self.sites[site].views[number]))
    }

    fn add_effect(&mut self, change: Change, witness: ViewId) -> Result<(), Limit> {
        let author = self.private(witness).identity;
        let (id, is_new) = self.changes.add(change);
        if is_new {
            let [from, to] =
                [change.before, change.after].map(|memory| &self.sites[memory as usize].reading.unset);
            let sets = from.minus(to);
            self.signals.budget.store(ENTRY_BYTES + 4 * sets.words())?;
            self.effects.push(Effect {
                authors: Authors::only(author),
                sets,
                is_spreading: false,
                witnesses: vec![],
            });
            self.sites[change.before as usize].effects.push(id);
        }
        let effect = &mut self.effects[id as usize];
        self.signals.budget.spend(effect.authors.words() / 8 + self.threads.height())?;
        if self.threads.add_author(&mut effect.authors, author) || is_new {
            self.signals.budget.store(24)?;
            effect.witnesses.push(witness);
            if !std::mem::replace(&mut effect.is_spreading, true) {
                self.spreading.push(id);
            }
        }
        Ok(())
    }

    fn add_memory(&mut self, memory: Vec<i64>) -> Result<MemoryId, Halt> {
        if let Some(id) = self.memories.find(&memory) {
            return Ok(id);
        }
        self.last_read.clone_from(&memory);
        let reading = self.signals.read(&memory)?;
        self.signals.budget.store(ENTRY_BYTES + 8 * memory.len() + 8 * reading.unset.words())?;
        self.sites.push(Site { reading, views: vec![], effects: vec![] });
        Ok(self.memories.add(memory).0)
    }

    fn add(&mut self, private: Private, memory: MemoryId, origin: Origin) -> Result<ViewId, Limit> {
        let words =
            2 * private.thread.locals.capacity() + 2 * (private.owed.words() + private.forked.words());
        let (private, is_new) = self.privates.add(private);
        if is_new {
            self.signals.budget.store(ENTRY_BYTES + 4 * words)?;
        }
        self.add_view(View { private, memory }, origin)
    }

    fn add_view(&mut self, view: View, origin: Origin) -> Result<ViewId, Limit> {
        let (id, is_new) = self.views.add(view);
        if is_new {
            self.origins.push(origin);
            self.signals.budget.store(VIEW_BYTES)?;
        }
        Ok(id)
    }
}
