//! Solves for levels. The views do not depend on levels, so this needs no new ones.
//!
//! A signal that no spinning thread owes can go at the bottom. The views where it is unset are then
//! waiting, which frees more signals, and so on upwards. If this gets stuck, no order works.

use super::graph::{Components, Graph};
use crate::signals::views::budget::Exhausted;
use crate::signals::views::closure::{SiteId, ViewId, Views};
use crate::signals::views::meaning::{Level, Member};
use crate::signals::views::table::Table;

/// What a signal's level is in some memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    Fixed(Level),
    /// The caller chooses the two numbers. Equal unknowns get equal levels.
    Unknown(u32, i64),
}

pub struct Order {
    /// From the lowest. A tier holds one fixed level, or unknowns that may share a level. Terms that no
    /// loop sees are left out.
    pub tiers: Vec<Vec<Term>>,
    /// The loops that were left when the search first got stuck. It is empty if the order works.
    pub stuck: Vec<Vec<ViewId>>,
}

/// A loop that has no reason to end yet, with the terms of all that it owes.
struct Open {
    views: Vec<ViewId>,
    owed: Vec<u32>,
}

/// With `goes_on` it gives up on some loops when it is stuck, and still orders every term.
pub fn solve(
    views: &Views,
    graph: &Graph,
    goes_on: bool,
    mut term_of: impl FnMut(SiteId, Member) -> Term,
) -> Result<Order, Exhausted> {
    let budget = &views.signals.budget;
    let mut components = Components::new(graph, budget);
    let loops = components.loops(&graph.views())?;

    let (mut terms, mut sites_of) = (Table::default(), Vec::<Vec<SiteId>>::new());
    let mut unset: Vec<Vec<(Member, u32)>> = vec![vec![]; views.sites.len()];
    for site in loops.iter().flatten().map(|&view| views.views[view].site) {
        if unset[site as usize].is_empty() {
            for member in views.sites[site as usize].counts.members() {
                budget.spend(4)?;
                let (term, is_new) = terms.add(term_of(site, member));
                sites_of.extend(is_new.then(Vec::new));
                sites_of[term as usize].push(site);
                unset[site as usize].push((member, term));
            }
        }
    }
    let opened = |inside: Vec<ViewId>| {
        let mut owed = vec![];
        for &view in &inside {
            let (mine, unset) = (&views.private(view).owed, &unset[views.views[view].site as usize]);
            for (run, _) in mine.runs() {
                let [from, to] = [run.start, run.end].map(|end| unset.partition_point(|it| it.0 < end));
                owed.extend(unset[from..to].iter().map(|it| it.1));
            }
        }
        // The caller notices a spent budget.
        _ = budget.spend(owed.len());
        owed.sort_unstable();
        owed.dedup();
        Open { views: inside, owed }
    };

    let mut open: Vec<Open> = loops.into_iter().map(opened).collect();
    let mut holders = vec![0_u32; sites_of.len()];
    open.iter().flat_map(|it| &it.owed).for_each(|&term| holders[term as usize] += 1);
    let (mut fixed, mut unknown): (Vec<u32>, Vec<u32>) =
        (0..terms.count()).partition(|&term| matches!(terms[term], Term::Fixed(_)));
    fixed.sort_by_key(|&term| std::cmp::Reverse(terms[term]));
    let (mut order, mut is_waiting) = (Order { tiers: vec![], stuck: vec![] }, vec![false; unset.len()]);
    loop {
        budget.spend(unknown.len() + open.iter().map(|it| it.views.len()).sum::<usize>())?;
        let mut tier: Vec<u32> = unknown.extract_if(.., |term| holders[*term as usize] == 0).collect();
        if tier.is_empty() {
            // Nothing goes above `exit`.
            let next = fixed.pop_if(|term| unknown.is_empty() || terms[*term] != Term::Fixed(Level::Exit));
            let least_held = (0..unknown.len()).min_by_key(|&at| holders[unknown[at] as usize]);
            tier.extend(next.or_else(|| Some(unknown.remove(least_held?))));
        }
        let is_stuck = tier.first().map_or(!open.is_empty(), |&term| holders[term as usize] > 0);
        if is_stuck && order.stuck.is_empty() {
            order.stuck = open.iter().map(|it| it.views.clone()).collect();
        }
        if tier.is_empty() || (is_stuck && !goes_on) {
            return Ok(order);
        }
        tier.iter()
            .flat_map(|&term| &sites_of[term as usize])
            .for_each(|&site| is_waiting[site as usize] = true);
        let is_waiting = |view: &ViewId| is_waiting[views.views[*view].site as usize];
        let is_given_up = |it: &Open| is_stuck && it.owed.contains(&tier[0]);
        let changed: Vec<Open> =
            open.extract_if(.., |it| is_given_up(it) || it.views.iter().any(is_waiting)).collect();
        for mut old in changed {
            old.owed.iter().for_each(|&term| holders[term as usize] -= 1);
            old.views.retain(|view| !is_waiting(view));
            if !is_given_up(&old) {
                for new in components.loops(&old.views)?.into_iter().map(opened) {
                    new.owed.iter().for_each(|&term| holders[term as usize] += 1);
                    open.push(new);
                }
            }
        }
        order.tiers.push(tier.into_iter().map(|term| terms[term]).collect());
    }
}

impl Order {
    /// A level for each unknown. It is a whole number wherever the fixed levels leave room for one.
    pub fn levels(&self) -> Vec<(Term, Level)> {
        let whole = |tier: &Vec<Term>| {
            if let Term::Fixed(Level::At(whole, _)) = tier[0] { Some(whole) } else { None }
        };
        let (mut levels, mut below) = (vec![], None);
        for group in self.tiers.split_inclusive(|tier| matches!(tier[0], Term::Fixed(_))) {
            let above = group.last().and_then(whole);
            let tiers: Vec<_> = group.iter().filter(|tier| matches!(tier[0], Term::Unknown(..))).collect();
            let count = tiers.len() as i64;
            let start = below.unwrap_or(
                above.map_or(0, |above: i64| above.saturating_sub(count).min(0)).saturating_sub(1),
            );
            let has_room =
                start.checked_add(count).is_some_and(|last| above.is_none_or(|above| last < above));
            for (number, tier) in (1..).zip(tiers) {
                let level =
                    if has_room { Level::At(start + i64::from(number), 0) } else { Level::At(start, number) };
                levels.extend(tier.iter().map(|&term| (term, level)));
            }
            below = above;
        }
        levels
    }
}
