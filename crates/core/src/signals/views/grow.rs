//! Closes the views under each thread's own steps and other threads' effects.

use busywait_kernel::certificate::Bag;

use super::budget::Exhausted;
use super::closure::{
    Change, EffectId, Makers, Origin, Private, Site, SiteId, Successor, View, ViewId, Views,
};
use super::identity::Birth;
use super::meaning::{Annotation, Breach, Halt};
use super::rules::{Premise, first_shares, handed_over, owed_after, together};
use crate::semantics::program::SignalLevel;
use crate::semantics::{self, CopyOnWrite, Stop, Thread, ThreadStep, step_thread};

/// What is stored for each, with room for tables that double and for the search for loops.
const VIEW_BYTES: usize = 100;
const ENTRY_BYTES: usize = 300;

impl Views {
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
        if step.effect == semantics::PoolChange::Exit {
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
            semantics::PoolChange::End => {
                Premise::EndsOwingNothing
                    .require(private.owed.is_empty(), || Breach::EndsOwing(private.owed))?;
                return Ok(Some(next));
            }
            semantics::PoolChange::Fork(child) => {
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
