//! Writes complete views and their ranks down as the kernel's certificate.

use busywait_kernel::certificate::{Bag, Certificate, Effect, Next, Private, Site, View};

use super::closure::{self, ViewId, Views};
use super::identity::Identities;
use super::loops::ranks::{Levels, Ranks};

/// `None` if there are too many threads to count in 64 bits.
pub fn certificate(views: &Views, levels: &Levels, ranks: &Ranks) -> Option<Certificate> {
    let private_of = |view: ViewId| views.views[view].private;
    let view = |&view: &ViewId| View {
        private: private_of(view),
        rank: ranks.of_view[view as usize],
        branches: (views.successors(view).iter())
            .map(|it| {
                it.map(|it| Next {
                    site: it.site,
                    private: it.view.map(private_of),
                    child: it.child.map(private_of),
                })
            })
            .collect(),
    };
    let effect = |&effect: &u32| {
        let closure::Change { after, ref owed, is_progress, .. } = views.changes[effect];
        Effect {
            makers: views.makers[effect as usize].identities.clone(),
            owed: owed.clone(),
            after,
            is_progress,
        }
    };
    let site = |(site, memory): (&closure::Site, &Vec<i64>)| {
        let mut listed: Vec<View> = site.views.iter().map(view).collect();
        listed.sort_unstable_by_key(|view| view.private);
        let effects = site.effects.iter().map(effect).collect();
        Site {
            memory: memory.clone(),
            counts: site.counts.clone(),
            levels: site.levels,
            effects,
            views: listed,
        }
    };
    let private = |(private, tokens): (&closure::Private, Bag)| Private {
        thread: private.thread.clone(),
        owed: private.owed.clone(),
        tokens,
    };
    let mut lists: Vec<Vec<(u32, u32)>> = vec![];
    for rank in ranks.distinct.values() {
        let before = rank.before.map_or(&[][..], |before| &lists[before as usize]);
        lists.push([before, &[(rank.number, rank.bound)]].concat());
    }
    Some(Certificate {
        slice: views.abstraction.slice.clone(),
        privates: views.privates.values().iter().zip(tokens(views)?).map(private).collect(),
        sites: views.sites.iter().zip(views.memories.values()).map(site).collect(),
        levels: levels.tables.clone(),
        ranks: lists,
        first: views.first.iter().copied().map(private_of).collect(),
    })
}

/// The tokens of each private state. A kind of token is an identity.
fn tokens(views: &Views) -> Option<Vec<Bag>> {
    let at_birth = tokens_at_birth(&views.identities)?;
    let born_with = |view: ViewId| &at_birth[views.private(view).identity as usize];
    let mut tokens = vec![Bag::default(); views.privates.count() as usize];
    // A view comes after the one that led to it.
    for view in 0..views.views.count() {
        let own = views.views[view].private as usize;
        if tokens[own].is_empty() {
            tokens[own] = born_with(view).clone();
        }
        for successor in views.successors(view).iter().flatten() {
            let next = successor.view.map(|next| views.views[next].private as usize);
            if let Some(next) = next.filter(|&next| tokens[next].is_empty()) {
                tokens[next] = successor
                    .child
                    .map_or_else(|| tokens[own].clone(), |it| tokens[own].minus(born_with(it)));
            }
        }
    }
    Some(tokens)
}

/// A thread starts with a token of its own, and those of all the descendants that it may have.
fn tokens_at_birth(identities: &Identities) -> Option<Vec<Bag>> {
    let mut tokens: Vec<Bag> = (0..identities.births.count()).map(Bag::one).collect();
    for identity in (0..identities.births.count()).rev() {
        let Some(parent) = identities.births[identity].parent else { continue };
        let copies = identities.family(identity).copies;
        let runs =
            tokens[identity as usize].runs().map(|(run, count)| Some((run, count.checked_mul(copies)?)));
        let all = Bag::from_runs(runs.collect::<Option<Vec<_>>>()?);
        tokens[parent as usize] = tokens[parent as usize].plus(&all)?;
    }
    Some(tokens)
}
