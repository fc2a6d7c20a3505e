//! The rule for loops: a thread may go round a cycle of views for ever only while it waits for a signal
//! below all that it owes. Where the rule holds, each view gets a rank that shows it.

use std::collections::BTreeSet;

use busywait_kernel::certificate::Bag;

use super::graph::{Components, Graph};
use super::order::{self, Term};
use crate::semantics::program::SignalLevel;
use crate::signals::views::budget::Exhausted;
use crate::signals::views::closure::{Site, SiteId, ViewId, Views};
use crate::signals::views::meaning::{Level, Member};
use crate::signals::views::rules::Premise;
use crate::signals::views::table::Table;

/// The level of every signal in every memory, as its place among all levels.
pub struct Levels {
    /// In rising order.
    scale: Vec<Level>,
    /// One for each entry of [`Views::levels`].
    pub tables: Vec<Vec<u32>>,
    /// For each signal, the level that it has unless one is written.
    pub found: Vec<Level>,
}

impl Levels {
    pub fn of(views: &Views, graph: &Graph) -> Result<Self, Exhausted> {
        let mut found = vec![Level::At(0, 0); views.signals.all().len()];
        if views.signals.declarations().iter().any(|signal| matches!(signal.level, SignalLevel::Found)) {
            let term = |site: SiteId, member: Member| {
                let written = views.levels[views.sites[site as usize].levels][member as usize];
                written.map_or(Term::Unknown(member, 0), Term::Fixed)
            };
            for (term, level) in order::solve(views, graph, true, term)?.levels() {
                if let Term::Unknown(member, _) = term {
                    found[member as usize] = level;
                }
            }
        }
        let filled = |table: &Vec<Option<Level>>| -> Vec<Level> {
            table.iter().zip(&found).map(|(written, found)| written.unwrap_or(*found)).collect()
        };
        let scale = Vec::from_iter(views.levels.values().iter().flat_map(filled).collect::<BTreeSet<_>>());
        let place = |level| scale.partition_point(|&lower| lower < level) as u32;
        let tables =
            views.levels.values().iter().map(|it| filled(it).into_iter().map(place).collect()).collect();
        Ok(Self { scale, tables, found })
    }

    pub fn level(&self, site: &Site, member: Member) -> Level {
        self.scale[self.tables[site.levels as usize][member as usize] as usize]
    }

    /// The least place of some unset signals, and one that has it.
    fn lowest(&self, views: &Views, site: &Site, signals: &Bag) -> Option<(u32, Member)> {
        let table = &self.tables[site.levels as usize];
        // The search for components notices a spent budget.
        _ = views.signals.budget.spend(signals.runs().map(|(run, _)| run.len()).sum::<usize>() / 2);
        signals.members().map(|member| (table[member as usize], member)).min()
    }
}

/// Strongly connected views of one thread, with an own step among them and none that is waiting.
pub struct Unjustified {
    pub views: Vec<ViewId>,
    /// The least signal owed in any of them, and where.
    pub low: Option<(Member, ViewId)>,
}

/// A rank, as its last pair and the rank before that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rank {
    pub before: Option<u32>,
    pub number: u32,
    pub bound: u32,
}

pub struct Ranks {
    pub distinct: Table<Rank>,
    /// For each view, an entry of `distinct`.
    pub of_view: Vec<u32>,
    /// In the order in which the views reached them. The ranks are valid only if there are none.
    pub unjustified: Vec<Unjustified>,
}

pub fn rank(views: &Views, graph: &Graph, levels: &Levels) -> Result<Ranks, Exhausted> {
    let lowest: Vec<_> = views.sites.iter().map(|site| levels.lowest(views, site, &site.counts)).collect();
    let is_waiting = |view: ViewId, bound: u32| {
        let is_below = |level| level < bound || (level == bound && !Premise::WaitsStrictlyBelow.applies());
        lowest[views.views[view].site as usize].is_some_and(|(level, _)| is_below(level))
    };
    let count = views.views.count() as usize;
    let mut ranks = Ranks { distinct: Table::default(), of_view: vec![0; count], unjustified: vec![] };
    let (mut numbers, mut open) = (vec![0; count], vec![(None, graph.views())]);
    let mut components = Components::new(graph, &views.signals.budget);
    while let Some((before, among)) = open.pop() {
        components.for_each(&among, |component, is_loop| {
            let edges = component.iter().flat_map(|&view| graph.edges(view));
            let number = edges.map(|&next| numbers[next as usize] + 1).max().unwrap_or(0);
            let owed = |&view: &ViewId| {
                Some((levels.lowest(views, views.site(view), &views.private(view).owed)?, view))
            };
            let low = if is_loop { component.iter().filter_map(owed).min() } else { None };
            let bound = if is_loop { low.map_or(u32::MAX, |((level, _), _)| level) } else { 0 };
            let (rank, _) = ranks.distinct.add(Rank { before, number, bound });
            for &view in component {
                (numbers[view as usize], ranks.of_view[view as usize]) = (number, rank);
            }
            if is_loop {
                let rest: Vec<_> =
                    component.iter().copied().filter(|&view| !is_waiting(view, bound)).collect();
                if rest.len() == component.len() && Premise::LoopsWait.applies() {
                    let low = low.map(|((_, member), view)| (member, view));
                    ranks.unjustified.push(Unjustified { views: rest, low });
                } else if (1..component.len()).contains(&rest.len()) && Premise::RemainderWaitsToo.applies() {
                    open.push((Some(rank), rest));
                }
            }
        })?;
    }
    ranks.unjustified.sort_by_cached_key(|unjustified| unjustified.views.iter().min().copied());
    Ok(ranks)
}
