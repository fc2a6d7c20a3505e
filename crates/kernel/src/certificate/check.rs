//! The checker. It takes each listed step again, and searches for nothing.
//!
//! Why it is sound: every thread holds a token, and no step makes one, so a run has finitely many threads.
//! Take a fair run that goes on for ever with finitely many `progress` steps. The ranks of a thread that
//! runs for ever cannot fall for ever. So again and again it waits for a signal below a bound that all its
//! later views share, and it owes nothing below that bound. Of the signals so waited for, take one of the
//! least level. Some thread that runs for ever owes it again and again, and waits for a lower one.

use busywait_lang::semantics::{self, Code, CopyOnWrite, Program, Stop, Thread, step_thread};
use busywait_lang::syntax::ast::MemoryModel;

use super::{Bag, Certificate, Next, Private, Rank, Site, View};
use crate::Proved;

/// The rule that a certificate breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// An index leads nowhere, or an entry does not fit the code.
    Malformed,
    /// Threads see different memories under this memory model.
    StoreBuffers,
    /// Something that is kept depends on something that is dropped.
    Slice,
    /// The first views are not the program's, or do not owe exactly the counts.
    Start,
    /// A step does not do what is listed, or it passes a limit, or its ghost code faults.
    Step,
    /// After a step the threads would not owe exactly the counts.
    Obligations,
    /// A thread holds no token, or a step makes one.
    Tokens,
    MissingEffect,
    MissingView,
    /// A bound in a view's rank is above a level that it owes.
    Bound,
    /// A step neither lowers the rank nor waits.
    Rank,
}

/// Shows that every fair infinite run of the code has infinitely many `progress` steps.
pub fn check(program: &Program, certificate: &Certificate) -> Result<Proved, Flaw> {
    let code = &*program.code;
    require(!matches!(code.model, MemoryModel::Tso { .. }), Flaw::StoreBuffers)?;
    let sliced = certificate.slice.as_ref().map(|slice| slice.apply(code).ok_or(Flaw::Slice)).transpose()?;
    let mut checker = Checker { code: sliced.as_ref().unwrap_or(code), certificate, others: vec![] };
    let tokens = checker.start()?;
    for Private { thread, tokens: held, .. } in &certificate.privates {
        require(!held.is_empty(), Flaw::Tokens)?;
        let slots = entry(&code.nodes, thread.position)?.slots;
        require(thread.locals.len() == slots as usize, Flaw::Malformed)?;
        checker.others.push(tokens.minus(held));
    }
    (0..).zip(&certificate.sites).try_for_each(|(number, site)| checker.site(number, site))?;
    Ok(Proved::new(program))
}

struct Checker<'a> {
    code: &'a Code,
    certificate: &'a Certificate,
    /// For each private state, the tokens that other threads may hold.
    others: Vec<Bag>,
}

/// A view, with what is needed to judge the edges that leave it.
struct Source<'a> {
    number: u32,
    site: &'a Site,
    private: &'a Private,
    rank: &'a Rank,
    /// The least level of an unset signal.
    lowest: Option<u32>,
}

impl Checker<'_> {
    /// Gives all the tokens that there are.
    fn start(&self) -> Result<Bag, Flaw> {
        let (site, threads) = (entry(&self.certificate.sites, 0)?, &self.code.threads);
        require(site.memory == self.code.initial_memory, Flaw::Start)?;
        require(self.certificate.first.len() == threads.len(), Flaw::Start)?;
        let (mut owed, mut tokens) = (Bag::default(), Bag::default());
        for (&first, thread) in self.certificate.first.iter().zip(threads) {
            self.view(0, first)?;
            let first = self.private(first, thread.clone()).ok_or(Flaw::Start)?;
            (owed, tokens) = (sum(&owed, &first.owed)?, sum(&tokens, &first.tokens)?);
        }
        require(owed == site.counts, Flaw::Start)?;
        Ok(tokens)
    }

    fn site(&self, number: u32, site: &Site) -> Result<(), Flaw> {
        require(site.memory.len() == self.code.initial_memory.len(), Flaw::Malformed)?;
        let levels = entry(&self.certificate.levels, site.levels)?;
        let lowest = least_level(levels, &site.counts)?;
        let left: Vec<Bag> = site.effects.iter().map(|effect| site.counts.minus(&effect.owed)).collect();
        for view in &site.views {
            let private = entry(&self.certificate.privates, view.private)?;
            let rank = entry(&self.certificate.ranks, view.rank)?;
            if let Some(bound) = rank.iter().map(|&(_, bound)| bound).max().filter(|&bound| bound > 0) {
                require(least_level(levels, &private.owed)?.is_none_or(|owed| bound <= owed), Flaw::Bound)?;
            }
            let source = Source { number, site, private, rank, lowest };
            let branches =
                semantics::branches(self.code, &private.thread, &mut CopyOnWrite::new(&site.memory));
            require(view.branches.len() == branches.unwrap_or(1) as usize, Flaw::Step)?;
            (0..).zip(&view.branches).try_for_each(|(branch, &next)| self.step(&source, branch, next))?;

            // Separation: two threads cannot hold the same obligation, nor the same token.
            for (effect, left) in site.effects.iter().zip(&left) {
                if private.owed.fits_in(left) && effect.makers.meets(&self.others[view.private as usize]) {
                    let target = self.view(effect.after, view.private)?;
                    require(effect.is_progress || self.descends(&source, target, false)?, Flaw::Rank)?;
                }
            }
        }
        Ok(())
    }

    fn step(&self, source: &Source, branch: u32, next: Option<Next>) -> Result<(), Flaw> {
        let Source { site, private, .. } = source;
        let (mut thread, mut memory) = (private.thread.clone(), CopyOnWrite::new(&site.memory));
        let step = match step_thread(self.code, &mut thread, &mut memory, branch) {
            Ok(step) if step.ghost_fault.is_none() => step,
            Err(Stop::Fault(_)) => return Ok(()),
            _ => return Err(Flaw::Step),
        };
        let (thread, child) = match step.effect {
            semantics::PoolChange::Exit => return Ok(()),
            semantics::PoolChange::End => (None, None),
            semantics::PoolChange::None => (Some(thread), None),
            semantics::PoolChange::Fork(child) => (Some(thread), Some(child)),
        };
        let next = next.ok_or(Flaw::Step)?;
        let after = entry(&self.certificate.sites, next.site)?;
        match memory.changed() {
            None => require(next.site == source.number, Flaw::Step)?,
            Some(memory) => {
                require(after.memory == memory, Flaw::Step)?;
                let is_listed = site.effects.iter().any(|effect| {
                    (effect.after, effect.is_progress) == (next.site, step.progress)
                        && effect.owed.fits_in(&private.owed)
                        && effect.makers.meets(&private.tokens)
                });
                require(is_listed, Flaw::MissingEffect)?;
            }
        }
        let (mut owed, mut tokens) = (site.counts.clone(), Bag::default());
        for (thread, listed) in [(thread, next.private), (child, next.child)] {
            require(thread.is_some() == listed.is_some(), Flaw::Step)?;
            let Some((thread, listed)) = thread.zip(listed) else { continue };
            self.view(next.site, listed)?;
            let listed = self.private(listed, thread).ok_or(Flaw::Step)?;
            (owed, tokens) = (sum(&owed, &listed.owed)?, sum(&tokens, &listed.tokens)?);
        }
        // What is owed changes by just as much as the counts do.
        require(owed == sum(&private.owed, &after.counts)?, Flaw::Obligations)?;
        require(tokens.fits_in(&private.tokens), Flaw::Tokens)?;
        let Some(listed) = next.private.filter(|_| !step.progress) else { return Ok(()) };
        require(self.descends(source, self.view(next.site, listed)?, true)?, Flaw::Rank)
    }

    /// Compares two ranks from the left. Only another thread's step may leave a rank as it is without a wait.
    fn descends(&self, source: &Source, target: &View, is_own: bool) -> Result<bool, Flaw> {
        let target = entry(&self.certificate.ranks, target.rank)?;
        for (from, to) in source.rank.iter().zip(target) {
            if from != to {
                return Ok(to.0 < from.0);
            }
            if source.lowest.is_some_and(|level| level < from.1) {
                return Ok(true);
            }
        }
        Ok(target.len() < source.rank.len() || (target.len() == source.rank.len() && !is_own))
    }

    fn view(&self, site: u32, private: u32) -> Result<&View, Flaw> {
        let views = &entry(&self.certificate.sites, site)?.views;
        let found = views.binary_search_by_key(&private, |view| view.private);
        found.map(|at| &views[at]).map_err(|_| Flaw::MissingView)
    }

    /// A listed private state, if it is that of this thread.
    fn private(&self, number: u32, mut thread: Thread) -> Option<&Private> {
        self.certificate.slice.iter().for_each(|slice| slice.forget(&mut thread));
        self.certificate.privates.get(number as usize).filter(|private| private.thread == thread)
    }
}

fn least_level(levels: &[u32], signals: &Bag) -> Result<Option<u32>, Flaw> {
    require(signals.runs().all(|(run, _)| run.end as usize <= levels.len()), Flaw::Malformed)?;
    Ok(signals.members().map(|signal| levels[signal as usize]).min())
}

fn sum(left: &Bag, right: &Bag) -> Result<Bag, Flaw> {
    left.plus(right).ok_or(Flaw::Malformed)
}

fn entry<T>(list: &[T], index: u32) -> Result<&T, Flaw> {
    list.get(index as usize).ok_or(Flaw::Malformed)
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}
