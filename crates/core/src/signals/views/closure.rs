//! The least sets of views and effects that cover every run.
//!
//! In every state that a run reaches, each thread is in one of the views: its position and locals, what it
//! owes and has forked, and the memory. No view holds two threads.

use busywait_kernel::certificate::{Bag, Slice};

use super::budget::Exhausted;
use super::identity::{Birth, Identities, Identity};
use super::meaning::{Annotation, Breach, Halt, Level, Signals};
use super::rules::{Premise, first_shares, handed_over, owed_after, together};
use super::table::Table;
use crate::semantics::program::SignalLevel;
use crate::semantics::{self, CopyOnWrite, Program, Stop, Thread, ThreadStep, step_thread};

pub type ViewId = u32;
pub type SiteId = u32;
pub type EffectId = u32;

/// What is stored for each, with room for tables that double and for the search for loops.
const VIEW_BYTES: usize = 100;
const ENTRY_BYTES: usize = 300;

/// The part of a view that no other thread can change.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Private {
    pub identity: Identity,
    pub thread: Thread,
    pub owed: Bag,
    /// How often it has forked each child, by the child's ordinal.
    pub forked: Bag,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct View {
    pub private: u32,
    pub site: SiteId,
}

/// How a view was first reached.
#[derive(Clone, Copy)]
pub enum Origin {
    Start,
    Step(ViewId),
    Fork(ViewId),
    Interference(ViewId, EffectId),
}

/// Where one branch of a thread's own step leads.
#[derive(Clone, Copy)]
pub struct Successor {
    pub site: SiteId,
    /// `None` if the thread ends.
    pub view: Option<ViewId>,
    pub child: Option<ViewId>,
    pub is_progress: bool,
}

/// A step that changes memory, as other threads see it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Change {
    pub before: SiteId,
    pub after: SiteId,
    /// What its maker owed before the step.
    pub owed: Bag,
    pub is_progress: bool,
}

/// The threads that make a change.
pub struct Makers {
    pub identities: Bag,
    /// A view of each, whose step it is.
    pub witnesses: Vec<ViewId>,
    /// What is left of the counts for other threads to owe.
    left: Bag,
    is_in_queue: bool,
}

/// What is known of one memory.
pub struct Site {
    pub counts: Bag,
    /// An entry of [`Views::levels`].
    pub levels: u32,
    /// The views with this memory whose own steps have been taken.
    pub views: Vec<ViewId>,
    pub effects: Vec<EffectId>,
}

/// How much the views leave out.
#[derive(Clone, Default)]
pub struct Abstraction {
    pub slice: Option<Slice>,
    /// Whether threads that differ only in dropped locals share their views.
    pub shares_views: bool,
}

pub struct Views {
    /// Its program has the sliced code, if there is a slice.
    pub signals: Signals,
    pub abstraction: Abstraction,
    pub identities: Identities,
    pub privates: Table<Private>,
    pub memories: Table<Vec<i64>>,
    pub sites: Vec<Site>,
    /// The written levels of the signals. Those of set signals may be missing.
    pub levels: Table<Vec<Option<Level>>>,
    pub views: Table<View>,
    pub origins: Vec<Origin>,
    pub first: Vec<ViewId>,
    pub changes: Table<Change>,
    pub makers: Vec<Makers>,
    /// The memory that was read last, which is the one to blame if an annotation faults.
    pub last_read: Vec<i64>,
    /// Each branch of each view's step, view after view. `None` stands for an exit or a fault.
    successors: Vec<Option<Successor>>,
    /// Where each view's branches start, and where the last one's end.
    branch_starts: Vec<u32>,
    /// The effects that have gained a maker since they were last applied.
    queue: Vec<EffectId>,
    /// Whether the first table of levels holds in every memory.
    has_fixed_levels: bool,
}

impl Views {
    /// `None` if the slice drops too much.
    pub fn new(program: &Program, abstraction: Abstraction, work: u64) -> Option<Self> {
        let mut signals = Signals::new(program, work);
        if let Some(slice) = &abstraction.slice {
            signals.program.code = slice.apply(&program.code)?.into();
        }
        Some(Self {
            signals,
            abstraction,
            identities: Identities::default(),
            privates: Table::default(),
            memories: Table::default(),
            sites: vec![],
            levels: Table::default(),
            views: Table::default(),
            origins: vec![],
            first: vec![],
            changes: Table::default(),
            makers: vec![],
            last_read: vec![],
            successors: vec![],
            branch_starts: vec![0],
            queue: vec![],
            has_fixed_levels: false,
        })
    }

    /// Says whether the views are complete. If not, `pause` work has been spent, and another call goes on.
    /// An error comes with the view whose step was being taken, if any.
    pub fn grow(&mut self, pause: u64) -> Result<bool, (Halt, Option<ViewId>)> {
        if self.sites.is_empty() {
            self.start().map_err(|halt| (halt, None))?;
        }
        while self.signals.budget.work() < pause {
            let next = self.branch_starts.len() as ViewId - 1;
            if next < self.views.count() {
                self.expand(next).map_err(|halt| (halt, Some(next)))?;
            } else if let Some(effect) = self.queue.pop() {
                self.spread(effect).map_err(|limit| (limit.into(), None))?;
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
        &self.memories[self.views[view].site]
    }

    pub fn site(&self, view: ViewId) -> &Site {
        &self.sites[self.views[view].site as usize]
    }

    pub fn successors(&self, view: ViewId) -> &[Option<Successor>] {
        let [start, end] = [view, view + 1].map(|at| self.branch_starts[at as usize] as usize);
        &self.successors[start..end]
    }

    /// Where the thread's own steps lead, without `progress`.
    pub fn own_steps(&self, view: ViewId) -> impl Iterator<Item = ViewId> {
        self.successors(view).iter().flatten().filter(|it| !it.is_progress).filter_map(|it| it.view)
    }

    /// Where other threads' steps lead, without `progress`. The views must be complete.
    pub fn interferences(&self, view: ViewId) -> impl Iterator<Item = (EffectId, ViewId)> {
        let counts =
            move |&effect: &EffectId| !self.changes[effect].is_progress && self.disturbs(effect, view);
        self.site(view).effects.iter().copied().filter(counts).map(move |effect| {
            let disturbed = View { site: self.changes[effect].after, ..self.views[view] };
            (effect, self.views.find(&disturbed).expect("the views are closed under effects"))
        })
    }

    fn start(&mut self) -> Result<(), Halt> {
        let code = self.signals.program.code.clone();
        let site = self.add_memory(code.initial_memory.clone())?;
        let shares = first_shares(&self.signals, &self.sites[site as usize].counts)?;
        for (thread, owed) in code.threads.iter().cloned().zip(shares) {
            let rounds = self.rounds(&thread, 0..thread.locals.len() as u32);
            let identity = self.identities.add(Birth { parent: None, start: thread.position, rounds });
            self.identities.families[identity as usize].copies += 1;
            let first =
                self.add(Private { identity, thread, owed, forked: Bag::default() }, site, Origin::Start)?;
            self.first.push(first);
        }
        Ok(())
    }

    fn expand(&mut self, view: ViewId) -> Result<(), Halt> {
        let mut memory = CopyOnWrite::new(self.memory(view));
        let branches =
            semantics::branches(&self.signals.program.code, &self.private(view).thread, &mut memory);
        for branch in 0..branches.unwrap_or(1) {
            let successor = match self.step(view, branch) {
                Err(Halt::Breach(breach)) if is_taken_for_the_end(&breach) => None,
                result => result?,
            };
            self.signals.budget.store(8)?;
            self.successors.push(successor);
        }
        self.branch_starts.push(self.successors.len() as u32);
        let site = self.views[view].site as usize;
        self.sites[site].views.push(view);
        for number in 0..self.sites[site].effects.len() {
            self.interfere(self.sites[site].effects[number], view)?;
        }
        Ok(())
    }

    fn step(&mut self, view: ViewId, branch: u32) -> Result<Option<Successor>, Halt> {
        let (code, budget, before) =
            (&self.signals.program.code, &self.signals.budget, self.views[view].site);
        let (mut private, mut memory) = (self.private(view).clone(), CopyOnWrite::new(self.memory(view)));
        let step = match step_thread(code, &mut private.thread, &mut memory, branch) {
            Err(Stop::Limit(_)) => return Err(Exhausted::Step.into()),
            Ok(ThreadStep { ghost_fault: Some(fault), .. }) => {
                return Err(Breach::Faults(Annotation::GhostCode, fault).into());
            }
            Err(Stop::Fault(fault)) => return Ok(budget.spend(30 + fault.work).map(|()| None)?),
            Ok(step) => step,
        };
        let changed = memory.changed();
        let copied = changed.as_ref().map_or(0, Vec::len) + private.thread.locals.len() + private.owed.size();
        budget.spend(30 + step.work + copied)?;
        if step.effect == semantics::Effect::Exit {
            return Ok(None);
        }
        let mut next = Successor { site: before, view: None, child: None, is_progress: step.progress };
        if let Some(memory) = changed {
            next.site = self.add_memory(memory)?;
            let [from, to] = [before, next.site].map(|site| &self.sites[site as usize].counts);
            self.signals.budget.spend(from.size() + to.size())?;
            let owed = owed_after(&private.owed, from, to)?;
            let owed = std::mem::replace(&mut private.owed, owed);
            self.add_effect(Change { before, after: next.site, owed, is_progress: step.progress }, view)?;
        }
        match step.effect {
            semantics::Effect::End => {
                Premise::EndsOwingNothing
                    .require(private.owed.is_empty(), || Breach::EndsOwing(private.owed))?;
                return Ok(Some(next));
            }
            semantics::Effect::Fork(child) => {
                next.child = Some(self.fork(view, &mut private, child, next.site)?)
            }
            _ => {}
        }
        next.view = Some(self.add(private, next.site, Origin::Step(view))?);
        Ok(Some(next))
    }

    /// Gives the child its first view, and brings `parent` up to date.
    fn fork(
        &mut self,
        view: ViewId,
        parent: &mut Private,
        thread: Thread,
        site: SiteId,
    ) -> Result<ViewId, Halt> {
        let (at, fork) =
            self.signals.program.code.fork_of(thread.position).expect("a child comes from a fork");
        Premise::NoForkInLoop.require(fork.in_loop.is_none(), || Breach::ForkInLoop(at))?;
        let rounds = self.rounds(&thread, fork.for_slots.iter().copied());
        let identity =
            self.identities.add(Birth { parent: Some(parent.identity), start: thread.position, rounds });
        let family = &mut self.identities.families[identity as usize];
        let add = if fork.in_loop.is_none() { together } else { Bag::union };
        parent.forked = add(&parent.forked, &Bag::one(family.ordinal));
        family.copies = family.copies.max(parent.forked.count(family.ordinal));
        let owed = handed_over(&self.signals, &thread, &parent.owed, &self.memories[site])?;
        parent.owed = parent.owed.minus(&owed);
        Ok(self.add(Private { identity, thread, owed, forked: Bag::default() }, site, Origin::Fork(view))?)
    }

    /// The locals that tell a new thread from others that start at the same place.
    fn rounds(&self, thread: &Thread, slots: impl Iterator<Item = u32>) -> Vec<Option<i64>> {
        let slice = self.abstraction.slice.as_ref().filter(|_| self.abstraction.shares_views);
        let matters = |slot| slice.is_none_or(|slice| slice.slots[thread.position as usize].contains(slot));
        slots.map(|slot| matters(slot).then(|| thread.locals[slot as usize])).collect()
    }

    /// Separation: an effect disturbs a view only if what both threads owe fits into the counts.
    fn disturbs(&self, effect: EffectId, view: ViewId) -> bool {
        let (makers, private) = (&self.makers[effect as usize], self.private(view));
        let can_run = |maker| self.identities.can_run_beside(maker, private.identity, &private.forked);
        private.owed.fits_in(&makers.left)
            && makers.identities.members().any(can_run)
            && Premise::OthersInterfere.applies()
            && (Premise::SharesOfOneCountInterfere.applies()
                || !private.owed.meets(&self.changes[effect].owed))
    }

    fn interfere(&mut self, effect: EffectId, view: ViewId) -> Result<(), Exhausted> {
        self.signals.budget.spend(8 + self.makers[effect as usize].left.size())?;
        if self.disturbs(effect, view) {
            let disturbed = View { site: self.changes[effect].after, ..self.views[view] };
            self.add_view(disturbed, Origin::Interference(view, effect))?;
        }
        Ok(())
    }

    /// Applies an effect to the views that were expanded before it had all its makers.
    fn spread(&mut self, effect: EffectId) -> Result<(), Exhausted> {
        self.makers[effect as usize].is_in_queue = false;
        let site = self.changes[effect].before as usize;
        (0..self.sites[site].views.len())
            .try_for_each(|at| self.interfere(effect, self.sites[site].views[at]))
    }

    fn add_effect(&mut self, change: Change, witness: ViewId) -> Result<(), Exhausted> {
        let maker = self.private(witness).identity;
        let (effect, is_new) = self.changes.add(change);
        if is_new {
            let Change { before, owed, .. } = &self.changes[effect];
            let site = &mut self.sites[*before as usize];
            let left = site.counts.minus(owed);
            self.signals.budget.store(ENTRY_BYTES + 16 * (left.size() + owed.size()))?;
            self.makers.push(Makers {
                identities: Bag::default(),
                witnesses: vec![],
                left,
                is_in_queue: false,
            });
            site.effects.push(effect);
        }
        let makers = &mut self.makers[effect as usize];
        if !makers.identities.contains(maker) {
            self.signals.budget.spend(makers.identities.size())?;
            self.signals.budget.store(24)?;
            makers.identities = makers.identities.union(&Bag::one(maker));
            makers.witnesses.push(witness);
            if !std::mem::replace(&mut makers.is_in_queue, true) {
                self.queue.push(effect);
            }
        }
        Ok(())
    }

    fn add_memory(&mut self, memory: Vec<i64>) -> Result<SiteId, Halt> {
        if let Some(site) = self.memories.find(&memory) {
            return Ok(site);
        }
        self.last_read.clone_from(&memory);
        let counts = self.signals.counts(&memory)?;
        let levels = if self.has_fixed_levels { 0 } else { self.add_levels(&counts, &memory)? };
        self.signals.budget.store(ENTRY_BYTES + 8 * memory.len() + 16 * counts.size())?;
        self.sites.push(Site { counts, levels, views: vec![], effects: vec![] });
        Ok(self.memories.add(memory).0)
    }

    /// A level may fault where its signal is set.
    fn add_levels(&mut self, counts: &Bag, memory: &[i64]) -> Result<u32, Halt> {
        let reads_memory =
            |level: &SignalLevel| matches!(level, SignalLevel::Written(level) if level.uses_memory());
        let mut is_fixed =
            self.sites.is_empty() && !self.signals.declarations().iter().any(|it| reads_memory(&it.level));
        let mut table = vec![None; self.signals.all().len()];
        for (member, entry) in (0..).zip(&mut table) {
            if counts.contains(member) {
                *entry = self.signals.level(member, memory)?;
            } else if is_fixed {
                self.signals
                    .level(member, memory)
                    .map(|level| *entry = level)
                    .unwrap_or_else(|_| is_fixed = false);
            }
        }
        self.has_fixed_levels = is_fixed;
        let bytes = 20 * table.len();
        let (number, is_new) = self.levels.add(table);
        self.signals.budget.store(if is_new { bytes } else { 0 })?;
        Ok(number)
    }

    fn add(&mut self, mut private: Private, site: SiteId, origin: Origin) -> Result<ViewId, Exhausted> {
        self.abstraction.slice.iter().for_each(|slice| slice.forget(&mut private.thread));
        let bytes = 8 * private.thread.locals.capacity() + 16 * (private.owed.size() + private.forked.size());
        let (private, is_new) = self.privates.add(private);
        if is_new {
            self.signals.budget.store(ENTRY_BYTES + bytes)?;
        }
        self.add_view(View { private, site }, origin)
    }

    fn add_view(&mut self, view: View, origin: Origin) -> Result<ViewId, Exhausted> {
        let (id, is_new) = self.views.add(view);
        if is_new {
            self.origins.push(origin);
            self.signals.budget.store(VIEW_BYTES)?;
        }
        Ok(id)
    }
}

/// Never, unless a test has switched off the premise that says so.
fn is_taken_for_the_end(breach: &Breach) -> bool {
    match breach {
        Breach::Faults(Annotation::GhostCode, _) => !Premise::GhostFaultsEndNothing.applies(),
        Breach::Faults(..) => !Premise::AnnotationsEvaluate.applies(),
        Breach::Negative(..) => !Premise::CountsAreNotNegative.applies(),
        _ => false,
    }
}
